package solver

import (
	"flag"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/wcnsim/wcnsim/analysis/solver/internal/refined"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/scene"
	"github.com/wcnsim/wcnsim/channel"
	_ "github.com/wcnsim/wcnsim/data/testdata/seeded"
	"github.com/wcnsim/wcnsim/mobility"
)

var survey = flag.Bool("survey", false, "run the accuracy and convergence tests on many more networks")

// evaluateBy evaluates with the given model at every AP, and the given smallest crowd.
func evaluateBy(t testing.TB, g Game, alpha []float64, model scene.Model, minCrowd int) *Solution {
	t.Helper()
	net := mustNetwork(t, g)
	e := &engine{net: net, field: scene.New(net, alpha, minCrowd, 2), models: []scene.Model{model}}
	s, err := e.solution(t.Context(), alpha)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// deviations collects relative errors in percent.
type deviations []float64

func (d *deviations) add(got, want []float64) {
	for i := range got {
		*d = append(*d, 100*math.Abs(got[i]-want[i])/(want[i]+1e-12))
	}
}

func (d deviations) check(t *testing.T, what string, most99, most float64) {
	t.Helper()
	slices.Sort(d)
	quantile := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, d, nil) }
	t.Logf("%s: median %.2f%%, 99th percentile %.2f%%, largest %.2f%%", what, quantile(0.5), quantile(0.99), quantile(1))
	if !(quantile(0.99) <= most99 && quantile(1) <= most) {
		t.Errorf("%s: want at most %v%% and %v%%", what, most99, most)
	}
}

// The approximation is measured by itself, without the exact play of small APs that Refined adds to it.
func TestRefinedApproximationIsNearExact(t *testing.T) {
	t.Run("the paper's channel", func(t *testing.T) { measureApproximation(t, nil, 1) })
	t.Run("standards and fast lines", func(t *testing.T) { measureApproximation(t, realChannels[:4], 1) })
	// Here each guest moves the others far more, and the approximation is that much rougher.
	t.Run("slow lines and rates", func(t *testing.T) { measureApproximation(t, realChannels[4:], 12) })
}

func approximation(t testing.TB, g Game) scene.Model {
	channels, _ := mustNetwork(t, g).Channels()
	return refined.NewModel(refined.NewTables(channels))
}

func measureApproximation(t *testing.T, channels []*channel.Channel, slack float64) {
	games := 100
	if *survey {
		games = 1000
	}
	var revenue, total, payments, payoffs deviations
	for seed := range games {
		r, users := seeded(uint64(seed)), 3+seed%10
		g := ordinaryGame(r, 2+r.IntN(min(users-1, 5)), users)
		if g.Channel = paper; channels != nil {
			g = withSites(g, 1+r.IntN(len(g.Population.APs)), channels...)
		}
		alpha := randomProfile(r, g)
		got, want := evaluateBy(t, g, alpha, approximation(t, g), minCrowd), mustEvaluate(t, g, alpha, Exact)
		revenue.add([]float64{got.OperatorRevenue}, []float64{want.OperatorRevenue})
		total.add([]float64{got.TotalPayoff}, []float64{want.TotalPayoff})
		payments.add(got.Payments, want.Payments)
		payoffs.add(got.Payoff, want.Payoff)
	}
	revenue.check(t, "revenue", 0.3*slack, slack)
	total.check(t, "total payoff", 0.3*slack, slack)
	payments.check(t, "an AP's payments", 0.5*slack, 2*slack)
	payoffs.check(t, "a user's payoff", slack, 5*slack)
}

func TestRefinedIsExactAmongFewGuests(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		g := drawGame(rt, 7)
		alpha := randomProfile(seeded(1), g)
		payoff, _ := bruteForce(g, alpha)
		for u, got := range mustEvaluate(t, g, alpha, Refined).Payoff {
			if !near(got, payoff[u], 1e-8) {
				rt.Fatalf("payoff %d is %v, want %v", u, got, payoff[u])
			}
		}
	})
}

// Guests who are nearly always there and barely willing to pay are the approximation's worst case.
func TestRefinedIsExactOnSmallNetworks(t *testing.T) {
	for _, size := range []struct{ aps, users, busy int }{{12, 12, 1}, {1, 16, 1}, {20, 24, 3}} {
		r := seeded(1)
		g := buildGame(size.aps, size.users, 1, func(u int) (float64, []mobility.Share) {
			return 0.05 + 0.45*r.Float64(), []mobility.Share{{AP: int32(u % size.busy), Probability: 1 - math.Pow(r.Float64(), 4)}}
		})
		alpha := slices.Repeat([]float64{1}, size.aps)
		want := mustEvaluate(t, g, alpha, Exact)
		for u, got := range mustEvaluate(t, g, alpha, Refined).Payoff {
			if !near(got, want.Payoff[u], 1e-8) {
				t.Errorf("%+v: payoff %d is %v, want %v", size, u, got, want.Payoff[u])
			}
		}
	}
}

func TestQuickRefinedApproximatesTwelveUsers(t *testing.T) {
	g := ordinaryGame(seeded(1), 3, 12)
	alpha := randomProfile(seeded(1), g)
	got, err := Evaluate(t.Context(), g, alpha, Settings{Model: Refined, Quick: true})
	if err != nil {
		t.Fatal(err)
	}
	if off := math.Abs(got.TotalPayoff/mustEvaluate(t, g, alpha, Exact).TotalPayoff - 1); !(off > 1e-8 && off < 0.01) {
		t.Errorf("the total payoff is off by the share %g", off)
	}
}

// hotspot is a game in which users of one ρ all go to AP 0, and a tenth of them are subscribers.
func hotspot(users int, rho float64, eta func(u int) float64) Game {
	return buildGame(1+users/10, 1+users, 1, func(u int) (float64, []mobility.Share) {
		return rho, []mobility.Share{{AP: 0, Probability: eta(u)}}
	})
}

func TestRefinedIsNearExactInCrowds(t *testing.T) {
	for name, eta := range map[string]func(int) float64{
		"rare":          func(int) float64 { return 0.02 },
		"frequent":      func(int) float64 { return 0.5 },
		"sure":          func(int) float64 { return 1 },
		"nearly sure":   func(u int) float64 { return 1 - math.Pow(0.7, float64(u)) },
		"sure and rare": func(u int) float64 { return []float64{1, 1e-12, 0.999, 0.01}[u%4] },
	} {
		for _, users := range []int{15, 60, 200} {
			for _, rho := range []float64{1, 3} {
				g := hotspot(users, rho, eta)
				alpha := slices.Repeat([]float64{0.5}, g.Population.Subscribers())
				got, want := mustEvaluate(t, g, alpha, Refined), mustEvaluate(t, g, alpha, Exact)
				if math.Abs(got.OperatorRevenue/want.OperatorRevenue-1) > 0.003 || math.Abs(got.TotalPayoff/want.TotalPayoff-1) > 0.003 {
					t.Errorf("%d %s guests at ρ = %v: revenue %v and payoff %v, want %v and %v",
						users, name, rho, got.OperatorRevenue, got.TotalPayoff, want.OperatorRevenue, want.TotalPayoff)
				}
			}
		}
	}
}

func TestCrowdsEqualTheirMembers(t *testing.T) {
	for seed := range uint64(6) {
		r := seeded(seed)
		g := sharedGame(r, 40, 100)
		if g.Channel = paper; seed%2 == 1 {
			g = withSites(g, 30, realChannels...)
		}
		g.Population.Rho[1], g.Population.Rho[50] = 0, 0
		for k := range g.Tariff.Prices {
			g.Tariff.Prices[k] = float64(min(k%9, 1)) * math.Exp(1+r.NormFloat64())
		}
		alpha := randomProfile(r, g)
		for model, tolerance := range map[Model]float64{MeanField: 1e-12, Refined: 2e-3} {
			e, err := newEngine(t.Context(), mustNetwork(t, g), alpha, Settings{Model: model})
			if err != nil {
				t.Fatal(err)
			}
			got, want := mustEvaluate(t, g, alpha, model), evaluateBy(t, g, alpha, e.models[0], scene.NoCrowds)
			all := func(s *Solution) []float64 {
				return slices.Concat(s.Payoff, s.PayoffLinus, s.PayoffBill, s.Payments, s.HomeThreshold)
			}
			for i, x := range all(got) {
				if !near(x, all(want)[i], tolerance) {
					t.Fatalf("%s, seed %d: value %d is %v as a crowd and %v one by one", model, seed, i, x, all(want)[i])
				}
			}
		}
	}
}

// With Aliens of one ρ and one η, the number of guests is binomial, and the sum over it is short.
func TestErrorBoundCoversWhatExactLeavesOut(t *testing.T) {
	const aliens, eta, rho = 400, 0.004, 0.9
	g := buildGame(1, 1+aliens, 1, func(int) (float64, []mobility.Share) {
		return rho, []mobility.Share{{AP: 0, Probability: eta}}
	})
	game, others := channel.NewGame(channel.Default()), distuv.Binomial{N: aliens - 1, P: eta}
	payoff, payments := 0.0, 0.0
	for n := range 60 {
		guests := []channel.Group{{Value: rho, Count: n + 1}}
		game.PlayGroups(0, guests)
		sigma := guests[0].AccessTime
		payoff += eta * others.Prob(float64(n)) * (rho*math.Log1p(guests[0].Rate*sigma) - sigma)
		payments += aliens * eta * others.Prob(float64(n)) * sigma
	}
	s := mustEvaluate(t, g, []float64{0}, Exact)
	if !(s.ErrorBound > 0 && s.ErrorBound < 1e-10) || math.Abs(s.Payoff[1]-payoff) > s.ErrorBound || math.Abs(s.OperatorRevenue-payments) > s.ErrorBound {
		t.Errorf("payoff off by %g and revenue by %g, with the bound %g", s.Payoff[1]-payoff, s.OperatorRevenue-payments, s.ErrorBound)
	}
}

// Guests who are always there leave one state, however many valuations they have.
func TestExactPlaysOneGameForSureGuests(t *testing.T) {
	guests := make([]channel.Guest, 40)
	for i := range guests {
		guests[i] = channel.Guest{Rho: 0.5 + float64(i)/40, Pays: true}
	}
	g := buildGame(1, 1+len(guests), 1, func(u int) (float64, []mobility.Share) {
		return guests[max(u-1, 0)].Rho, []mobility.Share{{AP: 0, Probability: 1}}
	})
	s := mustEvaluate(t, g, []float64{1}, Exact)
	channel.NewGame(channel.Default()).Play(1, guests)
	for i, guest := range guests {
		if want := guest.Rho*math.Log1p(guest.Rate*guest.AccessTime) - guest.AccessTime; !near(s.Payoff[1+i], want, 1e-10) {
			t.Errorf("payoff %d is %v, want %v", i, s.Payoff[1+i], want)
		}
	}
}

// Were all of them to transmit, the rate would underflow. Only the keenest do.
func TestRefinedPlaysThousandsOfGuests(t *testing.T) {
	for _, size := range []int{500, 20_000} {
		guests := make([]channel.Guest, size)
		for i := range guests {
			guests[i] = channel.Guest{Rho: float64(1+i%10) / 5, Pays: true}
		}
		g := buildGame(1, 1+size, 1, func(u int) (float64, []mobility.Share) {
			return guests[max(u-1, 0)].Rho, []mobility.Share{{AP: 0, Probability: 1}}
		})
		channel.NewGame(channel.Default()).Play(1, guests)
		want := 0.0
		for _, guest := range guests {
			want += guest.AccessTime
		}
		if got := mustEvaluate(t, g, []float64{0}, Refined).Payments[0]; !near(got, want, 0.003) {
			t.Errorf("%d guests pay %v, want %v", size, got, want)
		}
	}
}

// Payers of one value ρ/p transmit until 1/r is about that value, however high it is.
func TestNearlyFreeAccessFillsTheChannel(t *testing.T) {
	for _, model := range []Model{Refined, MeanField} {
		for _, price := range []float64{1e-6, 1e-13, 1e-30} {
			g := hotspot(9, 1, func(int) float64 { return 1 })
			for range 20_000 {
				g.Population.Patterns.AddLike(1)
				g.Population.IDs, g.Population.Rho = append(g.Population.IDs, "a"), append(g.Population.Rho, 1)
			}
			g.Tariff.Prices[0] = price
			want := 1.0 // the load at which the mean-field rate is p
			for channel.Default().Rate(want) > price {
				want++
			}
			// The rate is convex in the number who transmit, so it takes a few percent more of them when that varies.
			if got := mustEvaluate(t, g, []float64{0}, model).Payments[0] / price; got < want-1 || got > 1.06*want {
				t.Errorf("%s at price %g: load %v, want about %v", model, price, got, want)
			}
		}
	}
}
