package sim

// Recorder receives the outcome of each round and replication, in order and from
// one goroutine at a time. Arguments are valid only during the call. An error stops the run.
type Recorder interface {
	RecordRound(*Round) error

	// RecordReplication follows a replication's last round, with the tally of that
	// replication alone.
	RecordReplication(replication int, tally *Tally) error
}

// Round holds the totals of one round, summed over its slots.
type Round struct {
	Replication, Round int
	Slots              int

	Payments        float64 // by all guests
	OperatorRevenue float64 // Payments less the owners' shares, plus Fees
	TotalPayoff     float64 // of all users: utility − paid + earned − fee − sharing cost
	AddedPayoff     float64 // the part of TotalPayoff that goes to the owners whom an import added
	Bills           int
	Members         int     // subscribers whose AP was open
	Fees            float64 // for memberships and passes
	TurnedAway      int64   // visits that found an AP closed

	Utility []float64 // by user, home use included
	Paid    []float64 // by user

	Bill            []bool    // by subscriber: his membership
	BillProbability []float64 // by subscriber: the α it was drawn with
	Earned          []float64 // by subscriber: his share of the payments at his AP

	// These three are by user who has a choice of plans: the first network.Network.Choosers of them.
	Plan        []uint8 // his row in the table of plans
	Fee         []float64
	SharingCost []float64

	Profile []float64 // the network.Profile that the plans were drawn with; BillProbability is its head

	// Advantage is laid out as a Profile, and says what each plan would have paid a user above his last one.
	// It is nil unless the counterfactual is measured.
	Advantage []float64

	APPayments []float64 // by AP
	Visits     []int64   // by AP: guest-slots while it was open; the owner is no guest
}

// Payoff returns a user's payoff in the round.
func (r *Round) Payoff(user int) float64 {
	payoff := r.Utility[user] - r.Paid[user]
	if user < len(r.Earned) {
		payoff += r.Earned[user]
	}
	if user < len(r.Fee) {
		payoff -= r.Fee[user] + r.SharingCost[user]
	}
	return payoff
}

// Coverage returns the share of the round's visits to others' APs that found one open, or 1 if there was none.
func (r *Round) Coverage() float64 {
	served := int64(0)
	for _, visits := range r.Visits {
		served += visits
	}
	return 1 - float64(r.TurnedAway)/float64(max(served+r.TurnedAway, 1))
}

// SlotRecorder receives slot rows sorted by slot and user, in portions of bounded
// size, from one goroutine at a time. The rows are valid only during the call.
// An error stops the run.
type SlotRecorder interface {
	RecordSlots(replication, round int, rows []SlotRow) error
}

// SlotRow is one user at an open AP, or at his own, in one slot.
type SlotRow struct {
	Slot, User, AP int32
	AccessTime     float64 // σ; 1 at home
	Rate           float64 // Mbit/s
	Utility        float64
	Paid           float64
}

// SlotFilter chooses slot rows. A row must pass all three tests; the zero value keeps every row.
type SlotFilter struct {
	Every int   // keep slots 0, Every, 2·Every, …
	Users []int // keep these users; nil keeps all
	APs   []int // keep these APs; nil keeps all
}
