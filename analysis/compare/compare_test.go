package compare

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
	_ "github.com/wcnsim/wcnsim/data/testdata/seeded"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator"
)

// hourly returns a scenario of hourly slots, whose subscribers are those that pinned covers.
func hourly(t *testing.T, days int, pinned, rho []float64, stays ...[]mobility.Stay) *scenario.Scenario {
	t.Helper()
	trace := &mobility.Trace{Start: time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC), SlotLength: time.Hour, Slots: 24 * days, Stays: stays}
	patterns, err := trace.Patterns()
	if err != nil {
		t.Fatal(err)
	}
	ids := strings.Split("abcdef", "")[:len(stays)]
	return &scenario.Scenario{
		Population: &agents.Population{IDs: ids, Rho: rho, Patterns: patterns, APs: ids[:len(pinned)], Pinned: pinned},
		Tariff:     operator.SinglePrice(len(pinned), 1, 0.5), Trace: trace, Seed: 1,
	}
}

// daily returns a stay at an AP on each day, from the given hour and as long as hours says.
func daily(ap, from int32, hours ...int32) (stays []mobility.Stay) {
	for day, n := range hours {
		stays = append(stays, mobility.Stay{First: int32(24*day) + from, Slots: n, AP: ap})
	}
	return stays
}

func mustRun(t *testing.T, s *scenario.Scenario, settings Settings) (*Document, map[string]Model) {
	t.Helper()
	d, err := Run(t.Context(), s, settings)
	if err != nil {
		t.Fatal(err)
	}
	byName := map[string]Model{}
	for _, m := range d.Models {
		byName[m.Name] = m
	}
	return d, byName
}

func wantNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v ± %v", what, got, want, tolerance)
	}
}

// Two Aliens, who value access so much that they take all of it, share an AP for a quarter of each day.
func companions(t *testing.T) *scenario.Scenario {
	visits := daily(0, 9, 6, 6, 6)
	return hourly(t, 3, []float64{0}, []float64{1, 5, 5}, nil, visits, visits)
}

func TestCompanionsAreMoreCrowdedThanIndependenceAllows(t *testing.T) {
	d, models := mustRun(t, companions(t), Settings{Replications: 400})
	payoff := func(guests float64) float64 { return 5*math.Log1p(channel.Default().Rate(guests)) - 1 }
	together, apart := 0.5*payoff(2), 0.5*(0.75*payoff(1)+0.25*payoff(2))
	for name, want := range map[string][3]float64{
		"replay": {together, 2, 0}, "bootstrap": {together, 2, 0}, "timed": {together, 2, 0},
		"sticky": {apart, 1.25, 0.75}, "independent": {apart, 1.25, 0.75}, "analytic": {apart, 1.25, 0.75},
	} {
		m, slack := models[name], 1e-9
		if m.TotalPayoffSE > 1e-9 {
			slack = 0.03
		}
		wantNear(t, name+": revenue", m.OperatorRevenue, 0.5, 4*m.OperatorRevenueSE+1e-9)
		wantNear(t, name+": total payoff", m.TotalPayoff, want[0], 4*m.TotalPayoffSE+1e-9)
		wantNear(t, name+": gap", *m.PayoffGap, want[0]/together-1, 4*m.TotalPayoffSE/together+1e-9)
		wantNear(t, name+": crowd", m.MeanCrowd, want[1], slack)
		wantNear(t, name+": alone", m.Alone, want[2], slack)
	}
	if got := models["analytic"].Crowds; !floats.EqualApprox(got, []float64{0, 0.375, 0.0625}, 1e-12) || len(d.Warnings) > 0 {
		t.Errorf("analytic crowds %v, warnings %q", got, d.Warnings)
	}
}

// A lone guest pays 1 in each slot of his visits, so a day's revenue is known.
func TestTheIntervalIsATIntervalOverDays(t *testing.T) {
	s := hourly(t, 5, []float64{0}, []float64{1, 5}, nil, daily(0, 0, 6, 12, 18, 12, 12))
	d, _ := mustRun(t, s, Settings{Replications: 4000})
	const t975 = 2.776445 // for four degrees of freedom
	half := t975 * math.Sqrt(2*0.25*0.25/4/5)
	wantNear(t, "the low end", d.RevenueInterval.Low, 0.5-half, 0.04*half)
	wantNear(t, "the high end", d.RevenueInterval.High, 0.5+half, 0.04*half)
}

func TestFewReplicationsWidenTheInterval(t *testing.T) {
	const t975 = 12.706205 // for one degree of freedom
	wantNear(t, "the high end", interval(0, []float64{0}, []float64{-1, 1}, 101).High, t975*math.Sqrt(1.01*2), 1e-5)
}

func TestDrawnMembershipsAddOnlyTheReplaysOwnError(t *testing.T) {
	s := companions(t)
	s.Population.Pinned[0] = 0.5
	d, models := mustRun(t, s, Settings{})
	if models["replay"].OperatorRevenueSE < 0.005 {
		t.Errorf("the replay's standard error is %v", models["replay"].OperatorRevenueSE)
	}
	wantNear(t, "the width over days that are all alike", d.RevenueInterval.High-d.RevenueInterval.Low, 2*1.959964*models["replay"].OperatorRevenueSE, 1e-6)
}

func TestTraceEquilibriumIsWhatAReplayGivesAtItsMemberships(t *testing.T) {
	s, err := scenario.Load("campus", "gamma=0")
	if err != nil {
		t.Fatal(err)
	}
	d, models := mustRun(t, s, Settings{Replications: 2})
	e := d.TraceEquilibrium
	if !e.Converged || len(d.Models) != 6 || e.OperatorRevenue > 0.8*models["analytic"].OperatorRevenue {
		t.Fatalf("got %+v beside an analytic revenue of %v", e, models["analytic"].OperatorRevenue)
	}
	copy(s.Population.Pinned, e.BillProbability)
	_, pinned := mustRun(t, s, Settings{Replications: 2})
	wantNear(t, "the revenue", e.OperatorRevenue, pinned["replay"].OperatorRevenue, 1e-6)
	wantNear(t, "the payoff", e.PeoplesPayoff(), pinned["replay"].People().Payoff, 1e-6)
}

// As a Bill, a gives up the utility of roaming, since he would not pay, and earns from c.
// In the trace d is always beside him when he roams, which lowers that utility.
func TestWhoWouldSwitch(t *testing.T) {
	const rho = 0.05
	out := daily(1, 0, 6, 6)
	s := hourly(t, 2, []float64{agents.Unpinned, 1}, []float64{rho, 1, 5, 5}, out, nil, daily(0, 12, 6, 6), out)
	utility := func(guests float64) float64 { return rho * math.Log1p(channel.Default().Rate(guests)) }
	crowded, usual := utility(2), 0.75*utility(1)+0.25*utility(2)
	s.Tariff.RevenueShare = (crowded + usual) / 2
	d, models := mustRun(t, s, Settings{})
	if d.BillProbability[0] != 0 {
		t.Fatalf("memberships %v", d.BillProbability)
	}
	for name, m := range models {
		if want := name == "replay" || name == "bootstrap" || name == "timed"; want != (len(m.Switches) == 1) {
			t.Fatalf("%s: switches %v", name, m.Switches)
		}
	}
	got := models["replay"].Switches[0]
	if wantNear(t, "the gain", got.Gain, 0.25*(usual-crowded)/2, 1e-12); got.ID != "a" || got.To != "bill" {
		t.Errorf("got %v", got)
	}
}

func TestExpectedCrowdsAgreeWithEnumeration(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		eta := rapid.SliceOfN(rapid.Float64Range(0, 1), 1, 8).Draw(t, "eta")
		sizes := rapid.IntRange(2, 9).Draw(t, "sizes")
		p := &agents.Population{IDs: make([]string, len(eta)), Rho: make([]float64, len(eta)), Pinned: []float64{1}, APs: []string{""}, Patterns: new(mobility.Patterns)}
		for _, x := range eta {
			if err := p.Patterns.Add([]mobility.Share{{Probability: x}}); err != nil {
				t.Fatal(err)
			}
		}
		want := make([]float64, sizes)
		for present := range 1 << (len(eta) - 1) { // the owner is no guest
			chance, guests := 1.0, 0
			for i, x := range eta[1:] {
				if present>>i&1 == 1 {
					chance, guests = chance*x, guests+1
				} else {
					chance *= 1 - x
				}
			}
			want[min(guests, sizes-1)] += chance
		}
		want[0] = 0
		net, err := (&scenario.Scenario{Population: p, Tariff: operator.SinglePrice(1, 1, 0)}).Network()
		if err != nil {
			t.Fatal(err)
		}
		if got, _ := expectedCrowds(net, sizes); !floats.EqualApprox(got, want, 1e-12) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestWorkersChangeNothingAndProgressAddsUp(t *testing.T) {
	done := 0.0
	one, _ := mustRun(t, companions(t), Settings{Workers: 1, Progress: func(share float64) { done += share }})
	if three, _ := mustRun(t, companions(t), Settings{Workers: 3}); !reflect.DeepEqual(one, three) {
		t.Error("the documents differ")
	}
	wantNear(t, "the work done", done, 1, 1e-9)
}

func TestAShortEmptyTraceWithAnotherEta(t *testing.T) {
	s := hourly(t, 1, []float64{1}, []float64{1, 1, 1}, nil, nil, nil)
	s.Population.Patterns = companions(t).Population.Patterns
	d, models := mustRun(t, s, Settings{})
	if _, has := models["bootstrap"]; has || d.RevenueInterval != nil || models["analytic"].RevenueGap != nil || models["analytic"].OperatorRevenue != 0 {
		t.Errorf("got %+v", d)
	}
	if all := strings.Join(d.Warnings, "\n"); !strings.Contains(all, "two days") || !strings.Contains(all, `as for "b"`) {
		t.Errorf("warnings:\n%s", all)
	}
	if err := d.Store(t.TempDir(), s, "test", false); err != nil { // JSON takes no NaN
		t.Error(err)
	}
}

func TestRefusals(t *testing.T) {
	if _, err := Run(t.Context(), &scenario.Scenario{}, Settings{}); !errors.Is(err, ErrNoTrace) {
		t.Errorf("without a trace: %v", err)
	}
	for _, settings := range []Settings{{Replications: 1}, {Replications: -1}, {DayTypes: 3}, {Model: "best"}} {
		if _, err := Run(t.Context(), companions(t), settings); err == nil {
			t.Errorf("%+v was taken", settings)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Run(ctx, companions(t), Settings{}); !errors.Is(err, context.Canceled) {
		t.Errorf("when cancelled: %v", err)
	}
}

func TestTheStoredSampleOpens(t *testing.T) {
	var stored Document
	if err := dataset.ReadJSON(filepath.Join("testdata", FileName), FormatVersion, &stored); err != nil {
		t.Fatal(err)
	}
	d, _ := mustRun(t, companions(t), Settings{})
	for _, i := range []int{0, 5} { // the models without sampling error
		got, want := stored.Models[i], d.Models[i]
		if got.Name != want.Name || !floats.EqualApprox(got.Payoff, want.Payoff, 1e-9) || !floats.EqualApprox(got.Crowds, want.Crowds, 1e-9) {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}
