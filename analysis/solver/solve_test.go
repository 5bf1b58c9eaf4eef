package solver

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"github.com/wcnsim/wcnsim/mobility"
)

var models = []Model{Exact, Refined, MeanField}

func TestSolveConvergesOnRandomNetworks(t *testing.T) {
	games := 150
	if *survey {
		games = 5000
	}
	for _, model := range models {
		failed, mixed := 0, 0
		for seed := range games {
			r := seeded(uint64(seed))
			aps := 2 + r.IntN(4)
			g := []Game{ordinaryGame(r, aps, aps+2), awkwardGame(r, aps, aps+2), rivalGame(r, aps, 2)}[seed%3]
			if seed%4 > 0 {
				g = balanced(t, g, model)
			}
			g.Gamma = []float64{0, 0, 1e-9, 1e-3, 0.05}[seed%5]
			s, err := Solve(t.Context(), g, Settings{Model: model})
			if err != nil || !s.Converged {
				failed++
				t.Errorf("%s, seed %d: no equilibrium (error %v)", model, seed, err)
			} else if g.Gamma == 0 && !s.PureEquilibrium {
				mixed++
			}
		}
		t.Logf("%s: %d games, %d not solved, %d mixed Nash equilibria", model, games, failed, mixed)
	}
}

func TestSolveConvergesOnLargerNetworks(t *testing.T) {
	games := 20
	if *survey {
		games = 300
	}
	for _, model := range []Model{Refined, MeanField} {
		for seed := range games {
			r := seeded(uint64(seed))
			aps := 33 + r.IntN(games/4)
			g := []Game{cityGame(r, aps, aps, 3, 0.6), cityGame(r, aps, 2*aps, 4, 0.3), sharedGame(r, aps, aps+5), rivalGame(r, aps, aps/3)}[seed%4]
			if seed%3 > 0 {
				g = balanced(t, g, model)
			}
			g.Gamma = []float64{0, 0, 1e-9, 1e-3, 0.05}[seed%5]
			if s, err := Solve(t.Context(), g, Settings{Model: model}); err != nil || !s.Converged {
				t.Errorf("%s, seed %d: no equilibrium (error %v)", model, seed, err)
			}
		}
	}
}

// Twins make the path of logit equilibria fork.
func TestIdenticalSubscribers(t *testing.T) {
	for _, aps := range []int{2, 5, 40} {
		for _, model := range models {
			for _, gamma := range []float64{0, 1e-4} {
				g := buildGame(aps, aps+1, 1, func(int) (float64, []mobility.Share) {
					return 0.8, spread(0.9, aps, func(int) float64 { return 1 })
				})
				g = balanced(t, g, model)
				g.Gamma = gamma
				mustSolve(t, g, Settings{Model: model})
			}
		}
	}
}

func TestTinyGammaApproachesTheMixedEquilibrium(t *testing.T) {
	g, values := readVector(t, "only-mixed")
	for _, g.Gamma = range []float64{1e-10, 1e-15, 5e-324} {
		for k, a := range mustSolve(t, g, Settings{}).BillProbability {
			if want := values[Exact].BillProbability[g.Population.IDs[k]]; math.Abs(a-want) > 1e-5 {
				t.Errorf("γ = %g: α of %d is %v, want %v", g.Gamma, k, a, want)
			}
		}
	}
}

func TestTiesGoToBill(t *testing.T) {
	for _, model := range models {
		for _, aps := range []int{3, 80} {
			// At price 0 both memberships are the same thing.
			free := sharedGame(seeded(1), aps, aps+1)
			clear(free.Tariff.Prices)
			// No one visits a hermit, and he visits no one.
			hermits := buildGame(aps, aps, 1, func(u int) (float64, []mobility.Share) {
				return 1, []mobility.Share{{AP: int32(u), Probability: 1}}
			})
			for _, g := range []Game{free, hermits} {
				for _, start := range [][]float64{nil, make([]float64, aps)} {
					if s := mustSolve(t, g, Settings{Model: model, Start: start}); slices.Min(s.BillProbability) != 1 {
						t.Errorf("%s, %d APs: α = %v", model, aps, s.BillProbability)
					}
				}
			}
		}
	}
}

func TestPureEquilibriumTest(t *testing.T) {
	for name, want := range map[string]bool{"only-mixed": false, "small": true, "five": true} {
		g, _ := readVector(t, name)
		g.Gamma = 0
		found := false
		for profile := range 1 << g.Population.Subscribers() {
			alpha, stable := make([]float64, g.Population.Subscribers()), true
			for k := range alpha {
				alpha[k] = float64(profile >> k & 1)
			}
			for k := range alpha {
				linus, bill := bruteMemberships(g, alpha, k)
				stable = stable && (2*alpha[k]-1)*(bill-linus) >= 0
			}
			s := mustEvaluate(t, g, alpha, Exact)
			if s.PureEquilibrium != stable || s.Converged != stable || (s.Regret == 0) != stable {
				t.Errorf("%s at %v: pure %v, converged %v, regret %v; want an equilibrium: %v", name, alpha, s.PureEquilibrium, s.Converged, s.Regret, stable)
			}
			found = found || stable
		}
		if found != want {
			t.Errorf("%s has a pure equilibrium: %v, want %v", name, found, want)
		}
	}
}

// With one other AP to go to, Proposition 2 is tight: at the threshold the owner is indifferent.
func TestHomeThresholdIsWhereBillBegins(t *testing.T) {
	game := func(home float64) Game {
		return buildGame(2, 3, 1, func(u int) (float64, []mobility.Share) {
			if u == 0 {
				return 1, []mobility.Share{{AP: 0, Probability: home}, {AP: 1, Probability: 1 - home}}
			}
			return 0.8, spread(2.0/3, 2, func(int) float64 { return 1 })
		})
	}
	alpha := []float64{0, 0.4}
	threshold := mustEvaluate(t, game(0.5), alpha, Exact).HomeThreshold[0]
	if linus, bill := bruteMemberships(game(threshold), alpha, 0); threshold <= 0.5 || !near(linus, bill, 1e-12) {
		t.Errorf("at the threshold %v a Linus gets %v and a Bill %v", threshold, linus, bill)
	}
}

func TestAboveTheHomeThresholdBillIsBest(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		g := drawGame(rt, 6)
		s := mustEvaluate(t, g, randomProfile(seeded(1), g), rapid.SampledFrom(models).Draw(rt, "model"))
		for k, threshold := range s.HomeThreshold {
			if etaOf(g, k, k) >= threshold && s.PayoffBill[k] < s.PayoffLinus[k]-1e-12 {
				rt.Fatalf("subscriber %d is above %v and prefers Linus", k, threshold)
			}
		}
	})
}

func TestWorkersChangeNothing(t *testing.T) {
	for _, model := range models {
		games := []Game{ordinaryGame(seeded(1), 6, 7), cityGame(seeded(1), 60, 60, 2, 0.3)}
		if model != Exact {
			games = append(games, sharedGame(seeded(1), 40, 80))
		}
		for i, g := range games {
			g.Gamma = 0.05
			if !reflect.DeepEqual(mustSolve(t, g, Settings{Model: model, Workers: 1}), mustSolve(t, g, Settings{Model: model, Workers: 8})) {
				t.Errorf("%s, game %d: the results differ", model, i)
			}
		}
	}
}

func TestWarmStartFindsTheSameUniqueEquilibrium(t *testing.T) {
	for _, g := range []Game{ordinaryGame(seeded(1), 4, 6), sharedGame(seeded(1), 50, 100)} {
		g.Gamma = 2
		cold := mustSolve(t, g, Settings{})
		warm := mustSolve(t, g, Settings{Start: make([]float64, len(cold.Payments))})
		if !slices.EqualFunc(cold.BillProbability, warm.BillProbability, func(a, b float64) bool { return near(a, b, 1e-8) }) {
			t.Errorf("cold %v, warm %v", cold.BillProbability, warm.BillProbability)
		}
	}
}

func TestAutoSaysWhatItChose(t *testing.T) {
	dozen := ordinaryGame(seeded(1), 6, 12)
	for k := range dozen.Tariff.Prices {
		dozen.Tariff.Prices[k] = 5
	}
	if s := mustSolve(t, dozen, Settings{}); s.Model != Exact || s.Reason == "" {
		t.Errorf("twelve users got %s: %q", s.Model, s.Reason)
	}
	large := sharedGame(seeded(1), 30, 60)
	if s := mustSolve(t, large, Settings{}); s.Model != Refined || !strings.Contains(s.Reason, "59 possible guests") {
		t.Errorf("sixty users got %s: %q", s.Model, s.Reason)
	}
	if _, err := Solve(t.Context(), large, Settings{Model: Exact}); !errors.Is(err, ErrUnaffordable) || !strings.Contains(err.Error(), `AP "u0"`) {
		t.Errorf("exact on sixty users: %v", err)
	}
}

// impatient is a context that is cancelled once it has been asked so many times.
type impatient struct {
	context.Context
	left atomic.Int64
}

func (c *impatient) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellationStopsTheWork(t *testing.T) {
	for _, model := range models {
		for _, patience := range []int64{0, 10, 100} {
			g := ordinaryGame(seeded(1), 6, 12)
			g.Gamma = 0.01
			ctx := &impatient{Context: t.Context()}
			ctx.left.Store(patience)
			if _, err := Solve(ctx, g, Settings{Model: model}); !errors.Is(err, context.Canceled) || ctx.left.Load() < -50 {
				t.Errorf("%s after %d: error %v, and %d more checks", model, patience, err, -ctx.left.Load())
			}
		}
	}
}

func TestBadInputIsRefused(t *testing.T) {
	for want, spoil := range map[string]func(*Game, *Settings){
		"no subscriber":        func(g *Game, _ *Settings) { g.Population = nil },
		"gamma is NaN":         func(g *Game, _ *Settings) { g.Gamma = math.NaN() },
		"gamma is -1":          func(g *Game, _ *Settings) { g.Gamma = -1 },
		"1 prices for 2":       func(g *Game, _ *Settings) { g.Tariff.Prices = []float64{1} },
		`unknown model "best"`: func(_ *Game, s *Settings) { s.Model = "best" },
		"workers is -1":        func(_ *Game, s *Settings) { s.Workers = -1 },
		"1 bill probabilities": func(_ *Game, s *Settings) { s.Start = []float64{1} },
		"probability NaN":      func(_ *Game, s *Settings) { s.Start = []float64{1, math.NaN()} },
	} {
		g, _ := readVector(t, "small")
		var s Settings
		spoil(&g, &s)
		if _, err := Solve(t.Context(), g, s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one with %q", err, want)
		}
	}
	g, _ := readVector(t, "small")
	if _, err := Evaluate(t.Context(), g, []float64{0, 2}, Settings{}); err == nil {
		t.Error("Evaluate took a probability of 2")
	}
}
