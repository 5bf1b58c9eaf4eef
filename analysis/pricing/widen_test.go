package pricing

import (
	"errors"
	"flag"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator"
	"github.com/wcnsim/wcnsim/operator/network"
)

var networks = flag.Uint64("networks", 1, "on how many seeded networks each goal of the whole tariff is tried")

// open returns a seeded scenario in which subscribers may stay out. Those of odd seeds have γ = 0.
func open(seed uint64) *scenario.Scenario {
	sc := scenario.Of(seededNetwork(seed, 2))
	sc.Gamma, sc.Offer.Joining = float64(1-seed%2)*sc.Gamma/2, &network.Joining{Cost: 0.15}
	return sc
}

func solved(t *testing.T, sc *scenario.Scenario) *solver.Solution {
	return must(solver.Search(t.Context(), must(sc.Network()), solver.Settings{Workers: 1}))
}

// dense solves a scenario on a grid of single prices, fees and prices of a pass.
func dense(t *testing.T, sc scenario.Scenario) (all []*solver.Solution) {
	n := int(min(8+*networks, 14))
	for _, price := range floats.LogSpan(make([]float64, n), 0.1, 40) {
		for _, fee := range floats.Span(make([]float64, n), 0, 2) {
			for _, pass := range floats.LogSpan(make([]float64, n), 0.1, 8) {
				sc.Tariff = operator.SinglePrice(2, price, sc.Tariff.RevenueShare)
				sc.Offer = network.Offer{Joining: &network.Joining{Fee: fee, Cost: sc.Offer.Joining.Cost}, PassPrice: &pass}
				if s := solved(t, &sc); s.Converged {
					all = append(all, s)
				}
			}
		}
	}
	return all
}

func TestEveryGoalReachesADenseGrid(t *testing.T) {
	const goals = 5
	for seed := range goals * *networks {
		sc := open(seed)
		grid, now := dense(t, *sc), solved(t, sc)
		revenue := func(s *solver.Solution) float64 { return s.OperatorRevenue }
		c := [goals]struct {
			objective, floor string
			value            func(*solver.Solution) float64
			allowed          func(*solver.Solution) bool
		}{
			{"revenue", "members=0", revenue, func(*solver.Solution) bool { return true }},
			{"revenue", "coverage=80%", revenue, func(s *solver.Solution) bool { return s.Coverage >= 0.8 }},
			{"revenue", "no-cohort-loses", revenue, func(s *solver.Solution) bool {
				return floats.Sum(s.Payoff[:2]) >= floats.Sum(now.Payoff[:2])-1e-9 && floats.Sum(s.Payoff[2:]) >= floats.Sum(now.Payoff[2:])-1e-9
			}},
			{
				"welfare", "revenue=+10%", func(s *solver.Solution) float64 { return s.OperatorRevenue + s.TotalPayoff },
				func(s *solver.Solution) bool { return s.OperatorRevenue >= 1.1*now.OperatorRevenue-1e-9 },
			},
			{
				"members", "revenue>=0.5", func(s *solver.Solution) float64 { return s.Members },
				func(s *solver.Solution) bool { return s.OperatorRevenue >= 0.5 },
			},
		}[seed%goals]
		best := math.Inf(-1)
		for _, s := range grid {
			if c.allowed(s) {
				best = max(best, c.value(s))
			}
		}
		d, err := Optimize(t.Context(), sc, Settings{OptimizeFee: true, OptimizePass: true, Objective: c.objective, Floors: []string{c.floor}, Workers: 1})
		if errors.Is(err, ErrFloors) && math.IsInf(best, -1) {
			continue
		} else if err != nil {
			t.Errorf("seed %d, %s under %s: %v, but the grid has %v", seed, c.objective, c.floor, err, best)
			continue
		}
		if s := solved(t, d.Priced(sc)); !c.allowed(s) || c.value(s) < 0.999*best || s.OperatorRevenue != d.OperatorRevenue {
			t.Errorf("seed %d, %s under %s: %v (allowed: %v), and the grid has %v", seed, c.objective, c.floor, c.value(s), c.allowed(s), best)
		}
	}
}

func TestMoreFreedomNeverEarnsLess(t *testing.T) {
	for seed := range *networks {
		var earned [8]float64 // by the set of free terms, as bits
		for set := range earned {
			s := Settings{OptimizeShare: set&1 > 0, OptimizeFee: set&2 > 0, OptimizePass: set&4 > 0, Workers: 1}
			earned[set] = must(Optimize(t.Context(), open(seed), s)).OperatorRevenue
			for part := range set {
				if part&set == part && earned[set] < earned[part]*(1-5e-4) {
					t.Errorf("seed %d: %v earn %v, and the part %03b of them %v", seed, s.free(), earned[set], part, earned[part])
				}
			}
		}
	}
}

// Revenue is in proportion to P (1 + √(1 − 4P)), which peaks at P = 2/9, with two thirds of the subscribers as members.
func TestTheFeeOfATippingNetworkMeetsTheClosedForm(t *testing.T) {
	sc := must(scenario.Load("tipping", "cohorts.s.count=400"))
	unit := 0.05 * math.Log1p(must(sc.Network()).Channel(0).Rate(1))
	for floor, want := range map[string][2]float64{"members=0": {2.0 / 9, 2.0 / 3}, "members=90%": {0.09, 0.9}} {
		d := must(Optimize(t.Context(), sc, Settings{KeepPrices: true, OptimizeFee: true, Floors: []string{floor}}))
		if math.Abs(*d.Fee/unit-want[0]) > 0.01 || math.Abs(d.Members/400-want[1]) > 0.03 || d.APs[0].Price != 1000 || !d.Curve[0].atRisk() {
			t.Errorf("under %s, P is %v with %v members at the price %v, want %v", floor, *d.Fee/unit, d.Members, d.APs[0].Price, want)
		}
	}
}

// One guest comes alone at 2:00 and another at 9:00, so each hour has a lone guest's best price.
func TestHoursAreChargedTheClosedForm(t *testing.T) {
	sc := build([]float64{1, 0.5, 8}, [][]float64{{1}, {1.0 / 24}, {1.0 / 24}}, []float64{0})
	sc.Slots, sc.Trace = 24, &mobility.Trace{SlotLength: time.Hour, Slots: 24, Stays: [][]mobility.Stay{{{Slots: 24}}, {{First: 2, Slots: 1}}, {{First: 9, Slots: 1}}}}
	sc.Movement = mobility.NewReplay(sc.Trace)
	for _, keep := range []bool{false, true} {
		d := must(Optimize(t.Context(), sc, Settings{OptimizeHours: true, KeepPrices: keep, Pairs: 2}))
		price, want := d.APs[0].Price, []float64{lonePrice(0.5), lonePrice(8), (lonePrice(0.5) + lonePrice(8)) / 24}
		got := []float64{price * d.PriceByHour[2], price * d.PriceByHour[9], d.Check.OperatorRevenue.Best}
		if !floats.EqualApprox(got, want, 5e-3) || keep && price != 1 || d.PriceByHour[0] != 1 {
			t.Errorf("the two prices and the simulated revenue are %v, want %v; the price is %v times %v", got, want, price, d.PriceByHour)
		}
	}
}

func TestNoTariffOfAGridLiesBeyondTheFrontier(t *testing.T) {
	sc := open(0)
	d := must(Optimize(t.Context(), sc, Settings{OptimizeFee: true, OptimizePass: true, Frontier: true, Workers: 1}))
	if len(d.Frontier) != frontierPoints || math.Abs(d.Frontier[0].OperatorRevenue/d.OperatorRevenue-1) > 1e-4 {
		t.Fatalf("the best earns %v, and the frontier is %+v", d.OperatorRevenue, d.Frontier)
	}
	grid := dense(t, *sc)
	for _, p := range d.Frontier {
		if slices.ContainsFunc(grid, func(s *solver.Solution) bool {
			return s.TotalPayoff >= p.TotalPayoff && s.OperatorRevenue > p.OperatorRevenue+1e-3
		}) {
			t.Errorf("the grid beats %+v", p)
		}
		at := *sc
		at.Tariff, at.Offer = operator.SinglePrice(2, p.Prices[0], p.RevenueShare), withFees(sc.Offer, p.Fee, p.PassPrice)
		if s := solved(t, &at); s.OperatorRevenue != p.OperatorRevenue || s.TotalPayoff != p.TotalPayoff {
			t.Errorf("the solver gives %v and %v at %+v", s.OperatorRevenue, s.TotalPayoff, p)
		}
	}
}

// Above eight users an approximation scouts, and the floors must hold by the exact model all the same.
func TestFloorsHoldByTheModelThatIsReported(t *testing.T) {
	sc := must(scenario.Load("paper-popularity", "cohorts.s.count=3", "cohorts.a.count=9", "gamma=0.05"))
	settings := Settings{Groups: []int{2}, Floors: []string{"payoff=-1%"}, Workers: 1}
	d := must(Optimize(t.Context(), sc, settings))
	if ratio := d.TotalPayoff / d.Current.TotalPayoff; d.Model != solver.Exact || ratio < 0.99-1e-9 || ratio > 0.9905 || d.Curve[1].Gain < 0 {
		t.Errorf("the %s model leaves users %v of their payoff: %+v", d.Model, ratio, d.Curve)
	}
	settings.Workers = 3
	if !reflect.DeepEqual(d, must(Optimize(t.Context(), sc, settings))) {
		t.Error("the study depends on the workers")
	}
}

func TestASavedTariffKeepsItsGroups(t *testing.T) {
	sc := must(scenario.Load("five", "price_groups=[{id: outer, price: 3, aps: [s1, s3]}]", "prices=null"))
	d := must(Optimize(t.Context(), sc, Settings{OptimizePass: true}))
	dir := t.TempDir()
	must(0, d.Priced(sc).Save(dir))
	again := must(scenario.Load(dir))
	outer := slices.IndexFunc(again.PriceGroups, func(g scenario.PriceGroup) bool { return g.ID == "outer" })
	if len(again.PriceGroups) != 2 || outer < 0 || !slices.Equal(again.PriceGroups[outer].APs, []int{0, 2}) || solved(t, again).OperatorRevenue != d.OperatorRevenue {
		t.Errorf("the groups are %v, and earn %v against %v", again.PriceGroups, solved(t, again).OperatorRevenue, d.OperatorRevenue)
	}
}

func TestMisleadingTariffsAreWarnedOf(t *testing.T) {
	for want, overrides := range map[string][]string{
		"stands at an edge":     {"gamma=0"},
		"better off out":        {"gamma=5"},
		"pay whatever is asked": {"bill_probability=0"},
	} {
		sc := must(scenario.Load("small", append(overrides, "joining.fee=0")...))
		if d := must(Optimize(t.Context(), sc, Settings{KeepPrices: true, OptimizeFee: true})); !strings.Contains(strings.Join(d.Warnings, " "), want) {
			t.Errorf("under %v the warnings are %q", overrides, d.Warnings)
		}
	}
	for price, idle := range map[string]bool{"price=1000": true, "price=1": false} {
		d := must(Optimize(t.Context(), must(scenario.Load("small", "joining.fee=0.01", price)), Settings{KeepPrices: true, OptimizeShare: true}))
		if strings.Contains(strings.Join(d.Warnings, " "), "hardly anybody pays") != idle {
			t.Errorf("at %s the warnings are %q", price, d.Warnings)
		}
	}
}

func TestGoalsThatMakeNoSenseAreRefused(t *testing.T) {
	for want, s := range map[string]Settings{
		"may stay out": {OptimizeFee: true}, "every subscriber is a member": {Objective: "members"}, "a clock": {OptimizeHours: true},
		"unknown objective": {Objective: "fame"}, "no part": {KeepPrices: true}, "not free": {KeepPrices: true, OptimizeShare: true, Groups: []int{2}},
		"need not be the worst": {WorstCase: true, Objective: "welfare"}, "not of the form": {Floors: []string{"coverage"}},
		"needs a sign": {Floors: []string{"payoff=95%"}}, "above 100%": {Floors: []string{"coverage=80"}}, "on none of": {Floors: []string{"joy=1"}},
		"does not end in a number": {Floors: []string{"payoff=NaN"}}, "cohorts.subscriber, cohorts.alien": {Floors: []string{"cohorts.x=0"}},
		"the nearest has revenue at 0.639": {Floors: []string{"revenue=1"}},
	} {
		if _, err := Optimize(t.Context(), must(scenario.Load("small")), s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v gives %v, want %q", s, err, want)
		}
	}
}
