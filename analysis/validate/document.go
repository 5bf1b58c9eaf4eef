package validate

import (
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/sim"
)

// FormatVersion is the version of Document that this release writes.
const FormatVersion = 1

// FileName is the name of the Document in a run folder.
const FileName = "validation.json"

// Document is the outcome of a validation. Money and payoffs are per slot.
type Document struct {
	FormatVersion int `json:"format_version"`

	// Passed says that the solver converged and that no check failed, those of the Equilibrium included.
	Passed bool `json:"passed"`

	Model      solver.Model `json:"model"`
	Reason     string       `json:"reason,omitempty"` // why the model was chosen
	Converged  bool         `json:"converged"`
	ErrorBound float64      `json:"error_bound"` // the exact model's own, which every check allows for

	// MembershipsGiven says that the memberships are the user's, and were not solved. Regret is theirs in either case.
	MembershipsGiven bool    `json:"memberships_given"`
	Regret           float64 `json:"regret"`
	solver.Restless
	*solver.Equilibria // nil if the memberships were given

	Alpha     float64 `json:"alpha"`      // the chance that any check fails when nothing is wrong
	CriticalZ float64 `json:"critical_z"` // the |z| above which a difference is significant
	Tolerance float64 `json:"tolerance"`  // the relative error that the model is allowed

	Seed         uint64         `json:"seed"`
	Slots        int            `json:"slots"`
	Rounds       int            `json:"rounds"`
	Replications int            `json:"replications"`
	Samples      int            `json:"samples"`
	SampleUnit   sim.SampleUnit `json:"sample_unit"`

	// Checks holds the revenue, the total payoff, then each AP's payments and each user's payoff.
	// Where subscribers may stay out, the members and the coverage follow.
	Checks []Check `json:"checks"`

	// AddedOwners is how many users an import added. They are no real people, so if there are any,
	// TracedPayoff is the total payoff without them. It is no check of its own, since each user's payoff is one.
	AddedOwners  int  `json:"added_owners,omitempty"`
	TracedPayoff *Gap `json:"traced_payoff,omitempty"`

	Equilibrium *Equilibrium `json:"equilibrium"` // nil if every membership is pinned
	Finding     *Finding     `json:"finding"`     // nil unless the scenario's movement breaks the model's assumptions
	Notes       []string     `json:"notes"`
}

// Kind says what a Check is of.
type Kind string

// The kinds of check.
const (
	OperatorRevenue Kind = "operator_revenue"
	TotalPayoff     Kind = "total_payoff"
	Payments        Kind = "payments"  // at an AP
	Payoff          Kind = "payoff"    // of a user
	Advantage       Kind = "advantage" // a subscriber's payoff as a Bill less that as a Linus, or likewise for two other plans
	Members         Kind = "members"
	Coverage        Kind = "coverage"
)

// Check is one simulated mean beside its expected value.
type Check struct {
	Name string `json:"name"` // the kind, and the id in brackets
	Kind Kind   `json:"kind"`
	ID   string `json:"id,omitempty"`

	Simulated float64 `json:"simulated"`
	Expected  float64 `json:"expected"`

	// SE is the standard error if Expected is right: the sample's, widened for rare
	// events that the run may have missed. Z is (Simulated − Expected)/SE.
	SE float64 `json:"se"`
	Z  float64 `json:"z"`

	// Significant says that the two are statistically different, and Failed that they
	// are so even after allowing the tolerance.
	Significant bool `json:"significant"`
	Failed      bool `json:"failed"`

	// TooShort says that the two are over 1% apart, and that the run was too short to tell whether that is chance.
	TooShort bool `json:"too_short"`

	// Unsure says that the refined model itself doubts Expected. See solver.Unsure.
	Unsure bool `json:"unsure,omitempty"`

	// Detectable is the error in Expected that would be significant nine times in ten.
	Detectable float64 `json:"detectable"`
}

// Equilibrium is what the simulation alone says about the solved memberships.
type Equilibrium struct {
	Gamma           float64 `json:"gamma"`
	Regret          float64 `json:"regret"`           // the solver's; above 0 at a logit equilibrium
	SimulatedRegret float64 `json:"simulated_regret"` // the largest estimate, which noise raises

	// RegretBound exceeds every subscriber's true regret, with confidence 1 − Alpha.
	RegretBound float64 `json:"regret_bound"`

	Subscribers []Subscriber `json:"subscribers"` // the unpinned ones
}

// Subscriber is the check of one subscriber's Advantage, and the regret that follows from it.
type Subscriber struct {
	Check

	// With more plans than Linus and Bill, every user who has a choice has an entry for each Plan but the one Against which it is measured.
	Plan    string `json:"plan,omitempty"`
	Against string `json:"against,omitempty"`

	BillProbability float64 `json:"bill_probability"`
	Regret          float64 `json:"regret"`
	SimulatedRegret float64 `json:"simulated_regret"`
}

// Finding sets the scenario's own movement, such as a replayed trace, beside the
// analytic value. A gap here tells about the model's assumptions and fails no check.
type Finding struct {
	OperatorRevenue Gap  `json:"operator_revenue"`
	TotalPayoff     Gap  `json:"total_payoff"`
	TracedPayoff    *Gap `json:"traced_payoff,omitempty"` // nil unless an import added owners
}

// Gap is a simulated mean beside an analytic value that need not be its expectation.
type Gap struct {
	Simulated float64 `json:"simulated"`
	SE        float64 `json:"se"`
	Expected  float64 `json:"expected"`
}

// Title returns a check's Name for a reader, who should know if a total includes added owners.
func (d *Document) Title(c Check) string {
	if c.Kind == TotalPayoff && d.AddedOwners > 0 {
		return c.Name + " (with added owners)"
	}
	if c.Unsure {
		return c.Name + " (model unsure)"
	}
	return c.Name
}
