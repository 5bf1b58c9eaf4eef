package pricing

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/wcnsim/wcnsim/analysis/job"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/progress"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator/dycors"
	"github.com/wcnsim/wcnsim/operator/network"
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
	// If it is empty and the scenario has price groups, those are priced.
	Groups []int

	Model         solver.Model // an analytic model or Simulation; default solver.Auto
	Weights       Weights      // default: those of a few that promise most
	OptimizeShare bool         // search δ as well as the prices

	// These search the fee of membership, the price of a pass, and the 24 factors by the hour as well.
	// The scenario need have no pass and no factors, but a fee needs its joining.
	OptimizeFee, OptimizePass, OptimizeHours bool

	// KeepPrices leaves the APs' prices as the scenario has them.
	KeepPrices bool

	// Objective is what to maximise: "revenue", which is the default, "welfare" or "members".
	Objective string

	// Floors are what the tariff must give at least, such as "coverage=80%", "payoff=-5%" or "no-cohort-loses".
	// A percentage with a sign is a change against the scenario's own tariff.
	Floors []string

	// Frontier asks for the most revenue at each of several payoffs of the users.
	Frontier bool

	// WorstCase maximises what a tariff earns in the worst equilibrium found for it, and reports that equilibrium.
	WorstCase bool

	// DycorsOnly leaves out the polishing by slopes and the regrouping, as the paper does.
	DycorsOnly bool

	// Evaluations is the budget of DYCORS for each number of groups.
	// The default grows with the number of prices, and is larger for a quick model.
	Evaluations int

	// Pairs is how often to simulate the best tariff beside the single price: 0, or at least 2.
	Pairs int

	// Output, if its Dir is set, is where the study is stored; see Document.Store. Under its Resume,
	// one that was stopped goes on from its last step, and gives the same numbers.
	Output job.Options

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
	for _, text := range s.Floors {
		if _, err := parseFloor(text); err != nil {
			return err
		}
	}
	switch {
	case !slices.Contains([]string{"", "revenue", "welfare", "members"}, s.Objective):
		return fmt.Errorf("unknown objective %q: choose revenue, welfare or members", s.Objective)
	case s.WorstCase && s.Objective != "" && s.Objective != "revenue":
		return fmt.Errorf("the worst equilibrium is the one that earns least, and need not be the worst for %s", s.Objective)
	case len(s.free()) == 0:
		return errors.New("no part of the tariff is free")
	case s.KeepPrices && (len(s.Groups) > 0 || s.Weights != Weights{} || s.Evaluations > 0):
		return errors.New("groups, weights and evaluations concern the search for prices, and the prices are not free")
	case len(s.Groups) > MaxPoints:
		return fmt.Errorf("%d numbers of groups are above the limit of %d", len(s.Groups), MaxPoints)
	case s.Evaluations < 0 || s.Evaluations > dycors.MaxEvaluations:
		return fmt.Errorf("evaluations is %d, not between 0 and %d", s.Evaluations, dycors.MaxEvaluations)
	case s.Pairs < 0 || s.Pairs == 1 || s.Pairs > MaxPairs:
		return fmt.Errorf("pairs is %d, neither 0 nor between 2 and %d", s.Pairs, MaxPairs)
	}
	return nil
}

// fit refuses settings that ask for what a network does not have.
func (s Settings) fit(sc *scenario.Scenario, net *network.Network) error {
	switch {
	case s.WorstCase && s.Model == Simulation && sc.Learning != nil:
		return dataset.Refusef("--worst-case chooses among solved equilibria, and these memberships are learned: give --set learning=none")
	case s.OptimizeFee && !net.MayClose():
		return dataset.Refusef("a fee can be searched only where subscribers may stay out: give --set joining.fee=0")
	case s.Objective == "members" && !net.MayClose():
		return dataset.Refusef("every subscriber is a member under any tariff, unless he may stay out: give --set joining.fee=0")
	case s.OptimizePass && !net.MayClose() && net.Users() == net.Subscribers():
		return dataset.Refusef("nobody could take a pass: there is no Alien, and subscribers can only under joining")
	case s.OptimizeHours && mobility.ClockOf(net.Movement()) == nil:
		return dataset.Refusef("%v", network.ErrNoClock)
	}
	return nil
}

// free names the terms that are searched.
func (s Settings) free() (terms []string) {
	for i, free := range []bool{!s.KeepPrices, s.OptimizeShare, s.OptimizeFee, s.OptimizePass, s.OptimizeHours} {
		if free {
			terms = append(terms, []string{"prices", "share", "fee", "pass", "hours"}[i])
		}
	}
	return terms
}

// wide reports whether there is more to search than the prices and the share that earn most.
func (s Settings) wide() bool {
	return s.OptimizeFee || s.OptimizePass || s.OptimizeHours || s.KeepPrices || s.Frontier || len(s.Floors) > 0 || cmp.Or(s.Objective, "revenue") != "revenue"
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
