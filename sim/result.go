package sim

// Estimate is a mean per slot with its standard error.
type Estimate struct {
	Mean float64
	SE   float64 // NaN where there are fewer than two independent samples
}

// SampleUnit is the stretch of a run that counts as one independent sample.
type SampleUnit string

// A run takes the shortest unit that is independent of the others.
const (
	Batches      SampleUnit = "batches"      // of slots: memberships are fixed and movement has no memory
	Rounds       SampleUnit = "rounds"       // memberships are drawn, or movement has memory
	Replications SampleUnit = "replications" // subscribers learn, so rounds depend on each other
)

// Result is the outcome of a run. Money and payoffs are per slot, averaged over
// rounds and replications.
type Result struct {
	Replications int
	Unit         SampleUnit
	Samples      int // how many units the standard errors rest on; degrees of freedom are one fewer

	OperatorRevenue Estimate
	TotalPayoff     Estimate

	Payoff   []Estimate // by user, with his home use, his share and what his plan costs
	Payments []Estimate // by AP, before the split
	Load     []float64  // by AP: guests per slot

	// Crowds[m] is the mean number of APs with m ≥ 1 guests in a slot. The last entry
	// counts larger crowds too, and Crowds[0] is 0.
	Crowds []float64

	// BillProbability is, by subscriber, α after the last round, averaged over replications.
	BillProbability []Estimate

	// BillShare is, by subscriber, the share of rounds that he spent as a Bill.
	BillShare []float64

	// Advantage is, by subscriber, his payoff as a Bill less his payoff as a Linus, on
	// the same movements and against the same others. It is nil unless measured.
	Advantage []Estimate

	// LastProfile, PlanShare and PlanAdvantage are laid out as a network.Profile. They go
	// on from BillProbability, BillShare and Advantage, which are their heads, to the other plans.
	LastProfile   []Estimate
	PlanShare     []float64
	PlanAdvantage []Estimate

	Members  Estimate // subscribers whose AP was open
	Coverage Estimate // the share of the visits to others' APs that found one open; 1 if there was none

	// Welfare is the revenue and the users' payoff together, without owners whom an import added.
	// It is nil if a part of the run was stored by release 0.1.0.
	Welfare *Estimate

	// Apart holds the total payoff of the traced users and then that of the owners whom an import
	// added. It is nil if there are none, or if a part of the run was stored by release 0.1.0.
	Apart []Estimate
}

// Means returns the means of some estimates.
func Means(estimates []Estimate) []float64 {
	means := make([]float64, len(estimates))
	for i, e := range estimates {
		means[i] = e.Mean
	}
	return means
}
