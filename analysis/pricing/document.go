package pricing

import "github.com/wcnsim/wcnsim/analysis/solver"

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

	// Current is the scenario's own tariff, or nil if its equilibrium was not found.
	Current *Outcome `json:"current"`
	// Curve starts at the single price. Its revenue never falls.
	Curve []Point `json:"curve"`
	// Check is nil if the tariff was not simulated.
	Check *Check `json:"check"`

	Evaluations int      `json:"evaluations"` // tariffs tried
	Unconverged int      `json:"unconverged"` // of those, how many were dropped for want of an equilibrium
	Warnings    []string `json:"warnings,omitempty"`
}

// AP is an access point under the best tariff, with the attributes that group it.
type AP struct {
	solver.APValues
	Group      int     `json:"group"`      // indexes the last point's Prices
	OwnerRho   float64 `json:"owner_rho"`  // its owner's ρ
	Popularity float64 `json:"popularity"` // the expected number of guests
	GuestRho   float64 `json:"guest_rho"`  // its guests' ρ, weighted by their visits
}

// Weights say how much each attribute of the APs counts in grouping them.
type Weights struct {
	OwnerRho   float64 `json:"owner_rho"`
	Popularity float64 `json:"popularity"`
	GuestRho   float64 `json:"guest_rho"`
}

// Outcome is what a tariff brings at its equilibrium.
type Outcome struct {
	RevenueShare    float64 `json:"revenue_share"`
	OperatorRevenue float64 `json:"operator_revenue"`
	TotalPayoff     float64 `json:"total_payoff"`
	Bills           float64 `json:"bills"` // the expected number
}

// Point is the best tariff found for a number of groups.
type Point struct {
	Groups   int  `json:"groups"`   // as asked for; Prices is shorter if fewer APs differ
	Complete bool `json:"complete"` // every AP has its own price
	Outcome
	Gain   float64   `json:"gain"`   // in revenue over the single price, as a fraction of it
	Prices []float64 `json:"prices"` // by group, rising
	Group  []int     `json:"group"`  // by AP, from 0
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

	OperatorRevenue Comparison `json:"operator_revenue"`
	TotalPayoff     Comparison `json:"total_payoff"`
}

// Comparison is one simulated quantity under the two tariffs.
type Comparison struct {
	Single float64 `json:"single"`
	Best   float64 `json:"best"`

	// Difference is Best − Single. Low and High bound its paired Student interval.
	Difference   float64 `json:"difference"`
	DifferenceSE float64 `json:"difference_se"`
	Low          float64 `json:"low"`
	High         float64 `json:"high"`
}
