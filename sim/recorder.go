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
	OperatorRevenue float64 // Payments less the owners' shares
	TotalPayoff     float64 // of all users: utility − paid + earned
	AddedPayoff     float64 // the part of TotalPayoff that goes to the owners whom an import added
	Bills           int

	Utility []float64 // by user, home use included
	Paid    []float64 // by user

	Bill            []bool    // by subscriber: his membership
	BillProbability []float64 // by subscriber: the α it was drawn with
	Earned          []float64 // by subscriber: his share of the payments at his AP

	APPayments []float64 // by AP
	Visits     []int64   // by AP: guest-slots; the owner is no guest
}

// SlotRecorder receives slot rows sorted by slot and user, in portions of bounded
// size, from one goroutine at a time. The rows are valid only during the call.
// An error stops the run.
type SlotRecorder interface {
	RecordSlots(replication, round int, rows []SlotRow) error
}

// SlotRow is one user at an AP, his own included, in one slot.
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
