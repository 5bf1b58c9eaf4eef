package compare

import (
	"cmp"

	"github.com/wcnsim/wcnsim/operator/network"
)

// FormatVersion is the version of the Document that this package writes.
const FormatVersion = 1

// FileName is the name of the Document in an output folder.
const FileName = "comparison.json"

// Document is a comparison, as `wcnsim trace compare --json` prints it.
// Money and payoffs are per slot. A standard error is 0 where there is no sampling error.
// Those of the totals allow for few samples and rare events, so that a value ± 1.96 of it is a 95% interval.
type Document struct {
	FormatVersion int     `json:"format_version"`
	Scenario      string  `json:"scenario"`
	Slots         int     `json:"slots"`        // of the trace, and of each replication
	Days          float64 `json:"days"`         // of the trace
	Replications  int     `json:"replications"` // of each simulated model
	Seed          uint64  `json:"seed"`
	DayTypes      int     `json:"day_types"`      // of the timed model
	AnalyticModel string  `json:"analytic_model"` // the solver's
	Converged     bool    `json:"converged"`      // whether the memberships are its equilibrium

	Users []string `json:"users"` // ids, subscribers first
	APs   []string `json:"aps"`   // ids; the k-th belongs to the k-th subscriber, and any further ones to the operator

	// Added says, by user, whether he is an owner whom an import added. It is nil if there are none.
	Added []bool `json:"added,omitempty"`

	// BillProbability is, by subscriber, the α that every model uses.
	BillProbability []float64 `json:"bill_probability"`

	// Models are "replay", "bootstrap" (if the trace allows one), "timed", "sticky",
	// "independent" and "analytic": from the trace to the theory.
	Models []Model `json:"models"`

	// TraceEquilibrium is nil if the model that was asked for cannot afford it, and in a document of release 0.1.0.
	TraceEquilibrium *Equilibrium `json:"trace_equilibrium"`

	// The 95% intervals of the replay's values, had other days like these been
	// recorded. They are nil without a bootstrap.
	RevenueInterval *Interval `json:"revenue_interval"`
	PayoffInterval  *Interval `json:"total_payoff_interval"`
	TracedInterval  *Interval `json:"traced_payoff_interval,omitempty"` // without the added owners, if there are any

	Warnings []string `json:"warnings"`
}

// Interval is a confidence interval.
type Interval struct {
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

// Model is the outcome under one model of movement.
type Model struct {
	Name string `json:"name"`

	OperatorRevenue   float64 `json:"operator_revenue"`
	OperatorRevenueSE float64 `json:"operator_revenue_se"`
	TotalPayoff       float64 `json:"total_payoff"`
	TotalPayoffSE     float64 `json:"total_payoff_se"`

	// The 95% intervals of the simulation. They are nil for the analytic values, and in a document of release 0.1.0.
	RevenueInterval *Interval `json:"revenue_interval,omitempty"`
	PayoffInterval  *Interval `json:"total_payoff_interval,omitempty"`

	// The gaps are the model's value over the replay's, less 1; nil where the replay's is 0.
	RevenueGap *float64 `json:"revenue_gap"`
	PayoffGap  *float64 `json:"total_payoff_gap"`
	TracedGap  *float64 `json:"traced_payoff_gap,omitempty"` // without the added owners

	*network.Apart // nil unless an import added owners

	// MeanCrowd is how many guests a guest finds at his AP, himself included.
	MeanCrowd float64 `json:"mean_crowd"`
	// Alone is the share of guests' slots that they have an AP to themselves.
	Alone float64 `json:"alone"`
	// Crowds[m] is the mean number of APs with m ≥ 1 guests in a slot. Crowds[0] is 0.
	// It has one length in all models, and its last entry counts larger crowds too.
	Crowds []float64 `json:"crowds"`

	// Switches are the subscribers who would choose another membership than the analytic
	// model gives them, beyond sampling error, with the largest gain first.
	Switches []Switch `json:"switches"`

	Payoff    []float64 `json:"payoff"`    // by user
	Payments  []float64 `json:"payments"`  // by AP
	Advantage []float64 `json:"advantage"` // by subscriber: his payoff as a Bill less that as a Linus
}

// Switch is a subscriber who would gain by the other membership, if nobody else changed his.
type Switch struct {
	ID     string  `json:"id"`
	To     string  `json:"to"` // "bill" or "linus"
	Gain   float64 `json:"gain"`
	GainSE float64 `json:"gain_se"`
}

// People is what a Model gives the real people of a trace: its totals without the owners whom an import added.
type People struct {
	Payoff, PayoffSE float64
	Gap              *float64
}

// People returns the total payoff that is worth quoting.
func (m Model) People() People {
	if m.Apart == nil {
		return People{m.TotalPayoff, m.TotalPayoffSE, m.PayoffGap}
	}
	return People{m.Traced.TotalPayoff, *cmp.Or(m.Traced.TotalPayoffSE, new(0.0)), m.TracedGap}
}
