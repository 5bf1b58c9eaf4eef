package pricing

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/analysis/internal/rare"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
	_ "github.com/wcnsim/wcnsim/data/testdata/seeded"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator"
)

func Example() {
	sc, err := scenario.Load("small")
	if err != nil {
		panic(err)
	}
	study, err := Optimize(context.Background(), sc, Settings{})
	if err != nil {
		panic(err)
	}
	fmt.Printf("price %.2f, revenue %.3f\n", study.Curve[0].Prices[0], study.OperatorRevenue)
	// Output: price 0.93, revenue 0.639
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// build makes a scenario from each user's ρ and η. The first len(pinned) users are subscribers.
func build(rho []float64, eta [][]float64, pinned []float64) *scenario.Scenario {
	pop := &agents.Population{Rho: rho, Pinned: pinned, Patterns: new(mobility.Patterns)}
	for u, row := range eta {
		var pattern []mobility.Share
		for k, p := range row {
			pattern = append(pattern, mobility.Share{AP: int32(k), Probability: p})
		}
		pop.IDs = append(pop.IDs, fmt.Sprint("u", u))
		must(0, pop.Patterns.Add(pattern))
	}
	pop.APs = pop.IDs[:len(pinned)]
	return &scenario.Scenario{Population: pop, Tariff: operator.SinglePrice(len(pinned), 1, 0.5), Slots: 500}
}

// loneGuests has two APs, each with an Alien of its own.
func loneGuests() *scenario.Scenario {
	return build([]float64{1, 1, 1, 10}, [][]float64{{1, 0}, {0, 1}, {0.8, 0}, {0, 0.1}}, []float64{1, 0})
}

// A lone guest pays min(p, ρ − p/r), which peaks at p = ρ r/(1+r).
func lonePrice(rho float64) float64 { r := channel.Default().Rate(1); return rho * r / (1 + r) }

func TestLoneGuestsAreChargedTheClosedForm(t *testing.T) {
	d := must(Optimize(t.Context(), loneGuests(), Settings{Groups: []int{2}, Pairs: 20}))
	low, high := lonePrice(1), lonePrice(10)
	single := 0.5*0.8*(1-high/channel.Default().Rate(1)) + 0.1*high
	best := 0.5*0.8*low + 0.1*high
	got := []float64{d.APs[0].Price, d.APs[1].Price, d.Curve[0].OperatorRevenue, d.OperatorRevenue, 1 + d.Curve[1].Gain}
	if want := []float64{low, high, single, best, best / single}; !floats.EqualApprox(got, want, 2e-4) {
		t.Errorf("prices, revenues and ratio are %v, want %v", got, want)
	}
	c := d.Check.OperatorRevenue
	if math.Abs(c.Difference-(best-single)) > 4*c.DifferenceSE || d.Check.Seed == d.Seed {
		t.Errorf("the check gives %+v, and the true gain is %v", d.Check, best-single)
	}
	// The second AP has one price in both tariffs, so common random numbers cancel its noise.
	if paired := (best - single) / 0.8 * math.Sqrt(0.8*0.2/500/20); c.DifferenceSE > 1.5*paired {
		t.Errorf("the standard error is %v, want about %v", c.DifferenceSE, paired)
	}
}

func TestAttributes(t *testing.T) {
	sc := build([]float64{1, 2, 3, 10}, [][]float64{{0.5, 0.1, 0}, {0.2, 0.8, 0}, {0, 0, 1}, {0.2, 0.3, 0}}, []float64{1, 1, 1})
	a := measure(must(sc.Network()))
	if !floats.EqualApprox(a.popularity, []float64{0.4, 0.4, 0}, 1e-12) ||
		!floats.EqualApprox(a.guestRho, []float64{2.4 / 0.4, 3.1 / 0.4, 5.5 / 0.8}, 1e-12) {
		t.Errorf("%+v", a)
	}
}

func TestPinnedMembershipsMatchAPerAPScan(t *testing.T) {
	for _, c := range []struct {
		model solver.Model
		sc    *scenario.Scenario
	}{
		{solver.MeanField, must(scenario.Load("districts", "bill_probability=0.7"))},
		{solver.Exact, must(scenario.Load("five", "bill_probability=1"))},
	} {
		game, aps := c.sc.Game(), c.sc.Population.Subscribers()
		best := make([]float64, aps)
		for _, price := range floats.LogSpan(make([]float64, 1500), 0.2, 30) {
			game.Tariff = operator.SinglePrice(aps, price, c.sc.Tariff.RevenueShare)
			s := must(solver.Solve(t.Context(), game, solver.Settings{Model: c.model, Workers: 1}))
			for k, paid := range s.Payments {
				best[k] = max(best[k], (1-game.Tariff.RevenueShare*s.BillProbability[k])*paid)
			}
		}
		d := must(Optimize(t.Context(), c.sc, Settings{Groups: []int{aps}, Model: c.model}))
		if ratio := d.OperatorRevenue / floats.Sum(best); ratio < 0.999 || ratio > 1.002 {
			t.Errorf("%s: revenue is %v of the scan's", c.sc.Name, ratio)
		}
	}
}

// With free memberships, a plain grid over both prices and δ is the reference.
func TestFreeMembershipsMatchAGrid(t *testing.T) {
	sc := must(scenario.Load("small", "aliens.a1.eta={s1: 0.1, s2: 0.05}", "aliens.a1.rho=0.3"))
	for _, shares := range [][]float64{{0.5}, {0, 0.2, 0.4, 0.6, 0.8, 1}} {
		game, best := sc.Game(), 0.0
		prices := floats.LogSpan(make([]float64, 30), 0.05, 5)
		for _, share := range shares {
			for _, p := range prices {
				for _, q := range prices {
					game.Tariff = operator.Tariff{Prices: []float64{p, q}, RevenueShare: share}
					best = max(best, must(solver.Solve(t.Context(), game, solver.Settings{Workers: 1})).OperatorRevenue)
				}
			}
		}
		d := must(Optimize(t.Context(), sc, Settings{Groups: []int{2}, OptimizeShare: len(shares) > 1}))
		if d.OperatorRevenue < 0.999*best || len(shares) == 1 && d.RevenueShare != 0.5 {
			t.Errorf("δ among %v: revenue %v at δ = %v, and the grid has %v", shares, d.OperatorRevenue, d.RevenueShare, best)
		}
	}
}

func TestEveryCurveRisesAndIsWhatTheSolverGives(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		aps := rapid.IntRange(1, 4).Draw(t, "aps")
		users := aps + rapid.IntRange(0, 1).Draw(t, "aliens")
		pick := func(n int, values ...float64) *rapid.Generator[[]float64] {
			return rapid.SliceOfN(rapid.SampledFrom(values), n, n)
		}
		sc := build(pick(users, 1, 0, 0.2, 6).Draw(t, "rho"), rapid.SliceOfN(pick(aps, 0.1, 0, 0.25), users, users).Draw(t, "eta"),
			pick(aps, agents.Unpinned, agents.Unpinned, 1, 0.3).Draw(t, "pinned"))
		sc.Gamma = rapid.SampledFrom([]float64{0.05, 0}).Draw(t, "gamma")
		settings := Settings{
			Groups: []int{aps}, Evaluations: rapid.IntRange(1, 12).Draw(t, "evaluations"), Workers: 1,
			Model:   rapid.SampledFrom([]solver.Model{solver.MeanField, solver.Exact}).Draw(t, "model"),
			Weights: Weights{OwnerRho: 1}, OptimizeShare: rapid.Bool().Draw(t, "share"),
		}
		d := must(Optimize(context.Background(), sc, settings))
		game := sc.Game()
		for i, p := range d.Curve {
			game.Tariff = operator.Tariff{RevenueShare: p.RevenueShare}
			for _, g := range p.Group {
				game.Tariff.Prices = append(game.Tariff.Prices, p.Prices[g])
			}
			s := must(solver.Solve(context.Background(), game, solver.Settings{Model: settings.Model}))
			if p.Groups != i+1 || p.OperatorRevenue < d.Curve[max(i-1, 0)].OperatorRevenue || !slices.IsSorted(p.Prices) ||
				!s.Converged || s.OperatorRevenue != p.OperatorRevenue || s.TotalPayoff != p.TotalPayoff {
				t.Fatalf("point %d of %+v; the solver gives %+v", i, d.Curve, s)
			}
		}
		if !reflect.DeepEqual(game.Tariff, d.Tariff()) {
			t.Fatalf("the tariff %v is not that of the last point, %v", d.Tariff(), game.Tariff)
		}
	})
}

func TestGuestsRhoTellsDistrictsApart(t *testing.T) {
	sc := must(scenario.Load("districts"))
	gain := func(w Weights) float64 {
		return must(Optimize(t.Context(), sc, Settings{Groups: []int{2}, Model: solver.MeanField, Weights: w, Evaluations: 40})).Curve[1].Gain
	}
	if guests, paper := gain(Weights{GuestRho: 1}), gain(Weights{OwnerRho: 0.5, Popularity: 0.5}); guests < 0.01 || guests < 2*paper {
		t.Errorf("the gain is %v by guests' ρ and %v by the paper's attributes", guests, paper)
	}
}

func TestDefaultWeightsFollowTheNetwork(t *testing.T) {
	for name, wantGuests := range map[string]bool{"districts": true, "paper-popularity": false} {
		sc := must(scenario.Load(name, "bill_probability=0"))
		if !wantGuests { // one ρ for all, as in an imported trace
			sc = must(sc.With("cohorts.a.rho=1", "cohorts.s.count=20", "cohorts.a.count=50"))
		}
		d := must(Optimize(t.Context(), sc, Settings{Groups: []int{3}, Model: solver.MeanField}))
		if wantGuests && d.Weights.GuestRho == 0 || !wantGuests && d.Weights.Popularity == 0 || len(d.Curve[2].Prices) != 3 {
			t.Errorf("%s: weights %+v, prices %v", name, d.Weights, d.Curve[2].Prices)
		}
	}
}

// Above a handful of users, the refined model scouts after a rehearsal by meanfield.
func TestWorkersAndProgress(t *testing.T) {
	sc := must(scenario.Load("paper-popularity", "cohorts.s.count=4", "cohorts.a.count=6"))
	done, total := 0, 0
	settings := Settings{Groups: []int{3}, Evaluations: 8, Pairs: 2, Workers: 1, Progress: func(d, n int) {
		if d < done || d > n {
			t.Errorf("progress went from %d to %d of %d", done, d, n)
		}
		done, total = d, n
	}}
	one := must(Optimize(t.Context(), sc, settings))
	settings.Workers, settings.Progress = 3, nil
	if three := must(Optimize(t.Context(), sc, settings)); !reflect.DeepEqual(one, three) {
		t.Errorf("one worker gives %+v, three give %+v", one, three)
	}
	if done != total || one.Model != solver.Exact {
		t.Errorf("progress ended at %d of %d, with the model %s", done, total, one.Model)
	}
}

// fickle spoils a market's answer.
type fickle struct {
	market
	spoil func(price float64, s *solver.Solution) *solver.Solution
}

func (f fickle) settle(ctx context.Context, t tariff, start []float64) (*solver.Solution, error) {
	s, err := f.market.settle(ctx, t, start)
	return f.spoil(t.prices[0], s), err
}

func TestOnlyTrueEquilibriaAreChosen(t *testing.T) {
	climb := func(judge, scout func(float64, *solver.Solution) *solver.Solution) (*study, error) {
		sc := must(scenario.Load("small"))
		s := newStudy(sc, must(sc.Network()), Settings{})
		exact := s.analytic(solver.Exact)
		s.judge, s.scout = counted{fickle{exact, judge}, s}, counted{fickle{exact, scout}, s}
		s.current = must(s.judge.settle(t.Context(), given(s.net), nil))
		offers, err := s.climb(t.Context())
		if err == nil {
			must(0, s.describe(t.Context(), results(offers)))
		}
		return s, err
	}
	honest := func(_ float64, s *solver.Solution) *solver.Solution { return s }
	never := func(float64, *solver.Solution) *solver.Solution { return nil }
	onlyCheap := func(price float64, s *solver.Solution) *solver.Solution {
		return map[bool]*solver.Solution{true: s}[price < 0.5]
	}
	boastful := func(price float64, s *solver.Solution) *solver.Solution {
		s.OperatorRevenue += price
		return s
	}
	if _, err := climb(never, honest); !errors.Is(err, ErrNoEquilibrium) {
		t.Errorf("without any equilibrium: %v", err)
	}
	d := must(climb(onlyCheap, honest)).document
	if p := d.APs[0].Price; p < 0.45 || p >= 0.5 || d.Current != nil || !strings.Contains(d.Warnings[0], "no equilibrium") {
		t.Errorf("with equilibria only below 0.5: %+v", d)
	}
	if d := must(climb(honest, boastful)).document; math.Abs(d.APs[0].Price-lonePrice(1)) > 0.01 {
		t.Errorf("a wrong scout led to the price %v", d.APs[0].Price)
	}
}

// Two guests always come together, which their η does not show: only the simulator prices the crowd.
func TestSimulationPricesAReplay(t *testing.T) {
	sc := build([]float64{1, 1, 1}, [][]float64{{1}, {0.1}, {0.1}}, []float64{0})
	visit := []mobility.Stay{{First: 3, Slots: 1}}
	sc.Slots, sc.Trace = 10, &mobility.Trace{SlotLength: 1, Slots: 10, Stays: [][]mobility.Stay{{{Slots: 10}}, visit, visit}}
	sc.Movement = mobility.NewReplay(sc.Trace)
	d := must(Optimize(t.Context(), sc, Settings{Model: Simulation, Pairs: 20}))
	r := channel.Default().Rate(2)
	if price := r / (1 + r); math.Abs(d.APs[0].Price-price) > 1e-3 || math.Abs(d.OperatorRevenue-0.2*price) > 1e-4 {
		t.Errorf("price %v and revenue %v, want %v and %v", d.APs[0].Price, d.OperatorRevenue, price, 0.2*price)
	}
	sc.Population.Pinned[0] = agents.Unpinned // his Nash choice, Bill, is no more random than a pin
	if free := must(Optimize(t.Context(), sc, Settings{Model: Simulation, Pairs: 20})); free.Check.Pairs != 1 {
		t.Errorf("%d pairs of a replay without chance", free.Check.Pairs)
	}
	if !d.Check.Replayed || d.Check.Pairs != 1 || d.Users[0].PayoffBill != nil {
		t.Errorf("%+v with %+v", d, d.Check)
	}
}

func TestLearnedMembershipsAreNotCalledAnEquilibrium(t *testing.T) {
	sc := must(scenario.Load("small", "learning=experience", "rounds=5", "slots=40"))
	if d := must(Optimize(t.Context(), sc, Settings{Model: Simulation, Groups: []int{2}, Evaluations: 5})); d.Converged || d.Regret == 0 {
		t.Errorf("converged %v, regret %v", d.Converged, d.Regret)
	}
}

// Student's "Probable error of a mean" (1908): the extra sleep under two drugs, whose paired interval is 0.70 to 2.46.
func TestPairedInterval(t *testing.T) {
	c := (&Check{Pairs: 10, Rounds: 1}).compare([]float64{0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2}, []float64{1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4}, rare.Events{}, rare.Events{})
	if !floats.EqualApprox([]float64{c.Difference, c.Low, c.High}, []float64{1.58, 0.7001142, 2.4598858}, 1e-6) {
		t.Errorf("%+v", c)
	}
}

func TestCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := Optimize(ctx, loneGuests(), Settings{Progress: func(int, int) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestStoredSampleOpens(t *testing.T) {
	var d Document
	if err := dataset.ReadJSON("testdata/"+FileName, FormatVersion, &d); err != nil {
		t.Fatal(err)
	}
	if len(d.Curve) != 3 || d.Tariff().Check(3) != nil || d.Check.Pairs != 20 || d.OperatorRevenue != d.Curve[2].OperatorRevenue {
		t.Errorf("%+v", d)
	}
}

func TestADozenUsersAreScoutedQuicklyAndJudgedInFull(t *testing.T) {
	sc := build(slices.Repeat([]float64{1}, 12), slices.Repeat([][]float64{{0.3, 0.3}}, 12), []float64{1, 1})
	for _, model := range []solver.Model{solver.Auto, solver.Refined} {
		s := newStudy(sc, must(sc.Network()), Settings{Model: model})
		scout, judge := s.scout.market.(analytic).settings, s.judge.market.(analytic).settings
		if !scout.Quick || judge.Quick || judge.Model != model {
			t.Errorf("%s is scouted with %+v and judged with %+v", model, scout, judge)
		}
	}
}
