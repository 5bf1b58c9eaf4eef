package pricing

import (
	"fmt"
	"slices"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/progress"
	"github.com/wcnsim/wcnsim/operator/dycors"
)

// Simulation is the Settings.Model that measures each tariff's revenue in the simulator,
// by one replication with the scenario's movement and seed.
const Simulation solver.Model = "simulation"

// Limits of a study.
const (
	MaxPoints = 100     // numbers of groups
	MaxPairs  = 100_000 // of simulations

	// maxGroups keeps k-means quick. A price for each AP needs no k-means and has no limit.
	maxGroups = 1000
)

// climbTo is the number of groups up to which a study takes every smaller number on the way.
const climbTo = 8

// Settings say what to search for. The zero value finds the single price and does not simulate it.
type Settings struct {
	// Groups lists the numbers of groups to price. The number of APs means a price
	// for each. The single price is always found, and on the way to a number up to 8, every smaller one.
	Groups []int

	Model         solver.Model // an analytic model or Simulation; default solver.Auto
	Weights       Weights      // default: those of a few that promise most
	OptimizeShare bool         // search δ as well as the prices

	// WorstCase maximises what a tariff earns in the worst equilibrium found for it, and reports that equilibrium.
	WorstCase bool

	// DycorsOnly leaves out the polishing by slopes and the regrouping, as the paper does.
	DycorsOnly bool

	// Evaluations is the budget of DYCORS for each number of groups.
	// The default grows with the number of prices, and is larger for a quick model.
	Evaluations int

	// Pairs is how often to simulate the best tariff beside the single price: 0, or at least 2.
	Pairs int

	Workers int // changes the speed and nothing else

	Watch progress.Func // hears of the phase "pricing"

	// Progress, if not nil, is told how many of the planned steps are done.
	//
	// Deprecated: Use Watch.
	Progress func(done, total int)
}

// Check reports the first setting that is unusable for a network of that many APs.
func (s Settings) Check(aps int) error {
	if s.Model != "" && s.Model != Simulation {
		if m, err := solver.ParseModel(string(s.Model)); err != nil || m != s.Model {
			return fmt.Errorf("unknown model %q: choose auto, exact, refined, meanfield or simulation", s.Model)
		}
	}
	for _, g := range s.Groups {
		if g < 1 || g > aps {
			return fmt.Errorf("%d groups are not between 1 and the network's %d APs", g, aps)
		}
		if g > maxGroups && g < aps {
			return fmt.Errorf("%d groups are above the limit of %d; a price for every AP has no limit", g, maxGroups)
		}
	}
	for _, w := range []float64{s.Weights.OwnerRho, s.Weights.Popularity, s.Weights.GuestRho, s.Weights.Rate} {
		if !(w >= 0 && w <= 1) {
			return fmt.Errorf("an attribute's weight is %v, not between 0 and 1", w)
		}
	}
	switch {
	case len(s.Groups) > MaxPoints:
		return fmt.Errorf("%d numbers of groups are above the limit of %d", len(s.Groups), MaxPoints)
	case s.Evaluations < 0 || s.Evaluations > dycors.MaxEvaluations:
		return fmt.Errorf("evaluations is %d, not between 0 and %d", s.Evaluations, dycors.MaxEvaluations)
	case s.Pairs < 0 || s.Pairs == 1 || s.Pairs > MaxPairs:
		return fmt.Errorf("pairs is %d, neither 0 nor between 2 and %d", s.Pairs, MaxPairs)
	}
	return nil
}

// ladder returns the numbers of groups to price, in rising order.
func (s Settings) ladder() []int {
	rungs := append([]int{1}, s.Groups...)
	for _, g := range s.Groups {
		for smaller := 2; smaller < g && g <= climbTo; smaller++ {
			rungs = append(rungs, smaller)
		}
	}
	slices.Sort(rungs)
	return slices.Compact(rungs)
}
