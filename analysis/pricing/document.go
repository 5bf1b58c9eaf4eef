package pricing

import (
	"cmp"
	"encoding/json"

	"github.com/wcnsim/wcnsim/analysis/diff"
	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/operator/network"
)

// FormatVersion is the version of Document.
const FormatVersion = 1

// FileName is the name under which a folder holds its Document.
const FileName = "pricing.json"

// Document is a pricing study, as `wcnsim price --json` prints it. It holds what
// `solve` gives at the best tariff, which is the last point of the curve. Money and
// payoffs are per slot.
type Document struct {
	FormatVersion int `json:"format_version"`
	solver.Document
	APs []AP `json:"aps"`

	Scenario string  `json:"scenario"`
	Seed     uint64  `json:"seed"`
	Weights  Weights `json:"weights"` // all 0 if none were given or needed
	// Regrouped says that the weights gave only the first groups, and APs then moved to those whose price earns most.
	Regrouped bool `json:"regrouped"`

	Objective string   `json:"objective"` // what was maximised
	Free      []string `json:"free"`      // which of prices, share, fee, pass and hours were searched
	Floors    []Floor  `json:"floors,omitempty"`

	// PriceByHour is that of the best tariff, and GroupIDs names its groups as the saved scenario does.
	PriceByHour []float64 `json:"price_by_hour,omitempty"`
	GroupIDs    []string  `json:"group_ids,omitempty"`

	// Frontier has, by falling revenue, tariffs of which none is better than another for both the operator and the users.
	Frontier []Point `json:"frontier,omitempty"`

	// WorstCase says that every tariff is valued at the worst equilibrium found for it.
	WorstCase bool `json:"worst_case"`
	// WorstRevenue is what the best tariff earns in the worst equilibrium found.
	WorstRevenue *float64 `json:"worst_revenue,omitempty"`

	// Current is the scenario's own tariff, or nil if its equilibrium was not found.
	Current *Outcome `json:"current"`
	// Change says who gains and who loses by the best tariff, against Current. It is nil if that is.
	Change *diff.Summary `json:"change,omitempty"`
	// Curve starts at the single price. Its objective never falls.
	Curve []Point `json:"curve"`
	// Check is nil if the tariff was not simulated.
	Check *Check `json:"check"`

	Evaluations        int      `json:"evaluations"`         // tariffs that the scans and DYCORS tried
	FurtherEvaluations int      `json:"further_evaluations"` // those tried after that
	Unconverged        int      `json:"unconverged"`         // of those, how many were dropped for want of an equilibrium
	Warnings           []string `json:"warnings,omitempty"`
}

// Tried returns how many tariffs were tried in all.
func (d *Document) Tried() int { return d.Evaluations + d.FurtherEvaluations }

// Floor is the least that a measure may be, beside what the best tariff gives. That of a cohort is its mean payoff.
type Floor struct {
	Of    string  `json:"of"`
	Least float64 `json:"least"`
	Value float64 `json:"value"`
}

// AP is an access point under the best tariff, with the attributes that group it.
type AP struct {
	solver.APValues
	Group      int     `json:"group"`      // indexes the last point's Prices
	OwnerRho   float64 `json:"owner_rho"`  // its owner's ρ; NaN, and null in JSON, if it is the operator's
	Popularity float64 `json:"popularity"` // the expected number of guests
	GuestRho   float64 `json:"guest_rho"`  // its guests' ρ, weighted by their visits
}

// MarshalJSON writes the OwnerRho of an AP of the operator's as null.
func (ap AP) MarshalJSON() ([]byte, error) {
	type plain AP // without this method
	return json.Marshal(struct {
		plain
		OwnerRho *float64 `json:"owner_rho"`
	}{plain(ap), precision.Known(ap.OwnerRho)})
}

// UnmarshalJSON undoes MarshalJSON.
func (ap *AP) UnmarshalJSON(data []byte) error {
	type plain AP
	stored := struct {
		*plain
		OwnerRho *float64 `json:"owner_rho"`
	}{(*plain)(ap), new(0.0)}
	err := json.Unmarshal(data, &stored)
	ap.OwnerRho = precision.OrNaN(stored.OwnerRho)
	return err
}

// Weights say how much each attribute of the APs counts in grouping them.
type Weights struct {
	OwnerRho   float64 `json:"owner_rho"`
	Popularity float64 `json:"popularity"`
	GuestRho   float64 `json:"guest_rho"`
	Rate       float64 `json:"rate,omitempty"` // on ln R(1), where APs have different channels
}

// Outcome is what a tariff brings at its equilibrium.
type Outcome struct {
	RevenueShare    float64 `json:"revenue_share"`
	OperatorRevenue float64 `json:"operator_revenue"`
	TotalPayoff     float64 `json:"total_payoff"`
	Bills           float64 `json:"bills"` // the expected number
	Members         float64 `json:"members"`
	Coverage        float64 `json:"coverage"`
	Welfare         float64 `json:"welfare"`

	network.Fees
	PriceByHour *[24]float64 `json:"price_by_hour,omitempty"`

	// Equilibria is how many the tariff is known to have, and WorstRevenue what it earns in the worst of them.
	// They are 0 and nil where memberships are learned.
	Equilibria   int      `json:"equilibria_found,omitempty"`
	WorstRevenue *float64 `json:"worst_revenue,omitempty"`

	*network.Apart // nil unless an import added owners
}

// atRisk reports whether the tariff is known to have an equilibrium that earns less, by more than rounding.
func (o Outcome) atRisk() bool {
	return o.WorstRevenue != nil && *o.WorstRevenue < o.OperatorRevenue*(1-1e-4)
}

// People returns the total payoff and the expected Bills without the owners whom an import added.
func (o Outcome) People() (payoff, bills float64) {
	if o.Apart == nil {
		return o.TotalPayoff, o.Bills
	}
	return o.Traced.TotalPayoff, o.Traced.Bills
}

// Point is the best tariff found for a number of groups.
type Point struct {
	Groups   int  `json:"groups"`   // as asked for; Prices is shorter if fewer APs differ
	Complete bool `json:"complete"` // every AP has its own price
	// MissesFloors says that no tariff with so few groups was found to meet the floors. This one comes nearest.
	MissesFloors bool `json:"misses_floors,omitempty"`
	Outcome
	Gain float64 `json:"gain"` // in revenue over the single price, as a fraction of it
	// GainOverCurrent is that over the scenario's own tariff. It is nil if that earns nothing, or has no equilibrium.
	GainOverCurrent *float64  `json:"gain_over_current,omitempty"`
	Prices          []float64 `json:"prices"` // by group, rising
	Group           []int     `json:"group"`  // by AP, from 0
}

// Check compares the best tariff with the single price in simulations that the search
// never saw. The two runs of a pair share their random numbers.
type Check struct {
	Seed       uint64  `json:"seed"`
	Pairs      int     `json:"pairs"`
	Rounds     int     `json:"rounds"` // in each run
	Slots      int     `json:"slots"`  // in each round
	Confidence float64 `json:"confidence"`

	// Replayed says that every run, like the search, went through the same recorded
	// movements. The intervals then cover only the drawing of memberships.
	Replayed bool `json:"replayed"`

	OperatorRevenue Comparison  `json:"operator_revenue"`
	TotalPayoff     Comparison  `json:"total_payoff"`
	TracedPayoff    *Comparison `json:"traced_payoff,omitempty"` // without the owners whom an import added, if it did
}

// Comparison is one simulated quantity under the two tariffs.
type Comparison struct {
	Single float64 `json:"single"`
	Best   float64 `json:"best"`
	// BestSE is the standard error of Best, or nil if nothing was left to chance.
	BestSE *float64 `json:"best_se,omitempty"`

	// Difference is Best − Single. Low and High bound its paired interval, which allows for rare memberships.
	Difference   float64 `json:"difference"`
	DifferenceSE float64 `json:"difference_se"`
	Low          float64 `json:"low"`
	High         float64 `json:"high"`
}

// BestInterval returns the 95% interval of Best, which is a point if it has no standard error.
func (c Comparison) BestInterval() (low, high float64) {
	half := precision.Z * *cmp.Or(c.BestSE, new(0.0))
	return c.Best - half, c.Best + half
}
