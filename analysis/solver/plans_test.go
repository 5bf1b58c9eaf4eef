package solver

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/wcnsim/wcnsim/analysis/solver/internal/meanfield"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/scene"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator/network"
)

// withOffer gives a game joining, a pass or both, at sizes that matter to its users.
func withOffer(g Game, r *rand.Rand) Game {
	kind := r.IntN(4)
	if kind > 0 {
		g.Offer.Joining = &network.Joining{Fee: 0.3 * r.Float64(), Cost: 0.2 * r.Float64()}
	}
	if kind != 1 {
		g.Offer.PassPrice = new(r.Float64())
	}
	return g
}

// brutePlans returns every user's payoff when each has a plan for sure. A closed AP is taken out of the visitors' patterns.
func brutePlans(g Game, plans []string) []float64 {
	pop, subscribers := *g.Population, g.Population.Subscribers()
	pays, member := make([]float64, len(plans)), func(u int) bool { return plans[u] == "linus" || plans[u] == "bill" }
	pop.Patterns = new(mobility.Patterns)
	for u, plan := range plans {
		pattern := slices.DeleteFunc(slices.Clone(g.Population.Patterns.Of(u)), func(s mobility.Share) bool {
			return int(s.AP) != u && int(s.AP) < subscribers && !member(int(s.AP))
		})
		if err := pop.Patterns.Add(pattern); err != nil {
			panic(err)
		}
		if plan == "bill" || plan == "out" {
			pays[u] = 1
		}
	}
	g.Population = &pop
	payoff, _ := bruteForce(g, pays) // with an entry for every user, it lets Aliens roam free too
	for u, plan := range plans {
		if j := g.Offer.Joining; j != nil && member(u) {
			payoff[u] -= j.Fee + j.Cost
		} else if plan == "pass" {
			payoff[u] -= *g.Offer.PassPrice
		}
	}
	return payoff
}

// brutePlanPayoffs returns, by user and plan of his menu, the mean of brutePlans over the others' plans.
func brutePlanPayoffs(g Game, net *network.Network, profile network.Profile) [][]float64 {
	payoffs, chances, taken := make([][]float64, net.Users()), make([][]float64, net.Users()), make([]int, net.Users())
	for u := range payoffs {
		chances[u], payoffs[u] = net.Chances(nil, u, profile), make([]float64, len(net.Menu(u)))
	}
	plans := make([]string, net.Users())
	var choose func(u int)
	choose = func(u int) {
		if u < len(plans) {
			for j, plan := range net.Menu(u) {
				taken[u], plans[u] = j, net.Plans()[plan].Name
				choose(u + 1)
			}
			return
		}
		for user, payoff := range brutePlans(g, plans) {
			for other, j := range taken {
				if other != user {
					payoff *= chances[other][j]
				}
			}
			payoffs[user][taken[user]] += payoff
		}
	}
	choose(0)
	return payoffs
}

func TestEveryListedEquilibriumOfMorePlansIsOneByBruteForce(t *testing.T) {
	several, mixed := 0, 0
	rapid.Check(t, func(rt *rapid.T) {
		r, aps := seeded(rapid.Uint64().Draw(rt, "seed")), rapid.IntRange(1, 3).Draw(rt, "aps")
		g := withOffer(ordinaryGame(r, aps, rapid.IntRange(aps, 4).Draw(rt, "users")), r)
		g.Gamma = rapid.SampledFrom([]float64{0, 0, 0.002, 0.05, 0.6}).Draw(rt, "gamma")
		net := mustNetwork(t, g)
		s, err := Search(t.Context(), net, Settings{Model: Exact, Equilibrium: First, Quick: true})
		if err != nil || !s.Converged {
			rt.Fatalf("no equilibrium: %v", err)
		}
		for i, q := range s.Equilibria.List {
			for u, payoffs := range brutePlanPayoffs(g, net, q.Profile) {
				chances, best, sum := net.Chances(nil, u, q.Profile), slices.Max(payoffs), 0.0
				if got := s.PlanPayoffs(nil, net, u); i == 0 && !floats.EqualApprox(got, payoffs, 1e-9) {
					rt.Fatalf("user %d's plans pay %v, want %v", u, got, payoffs)
				}
				for _, v := range payoffs {
					sum += math.Exp((v - best) / g.Gamma)
				}
				for j, v := range payoffs {
					if g.Gamma == 0 && chances[j]*(best-v) > 1e-8 || g.Gamma > 0 && math.Abs(chances[j]-math.Exp((v-best)/g.Gamma)/sum) > 1e-6 {
						rt.Fatalf("user %d takes his plans with %v, and they pay %v", u, chances, payoffs)
					}
				}
			}
			several, mixed = several+min(i, 1), mixed+map[bool]int{true: 1}[g.Gamma == 0 && !q.Pure]
		}
	})
	if several == 0 || mixed == 0 {
		t.Errorf("the games had %d further equilibria and %d mixed ones", several, mixed)
	}
}

func TestMorePlansConvergeInLargerNetworksUnderEveryModel(t *testing.T) {
	for seed := range uint64(12) {
		r := seeded(seed)
		g := withOffer([]Game{cityGame(r, 60, 120, 4, 0.5), sharedGame(r, 40, 100), ordinaryGame(r, 5, 8)}[seed%3], r)
		g.Gamma = []float64{0, 0.02}[seed/3%2]
		for _, model := range []Model{Refined, MeanField} {
			if s := mustSolve(t, g, Settings{Model: model}); !s.Converged {
				t.Errorf("seed %d: %v", seed, s.Unsettled())
			}
		}
	}
}

// A crowd's running sums must weigh each AP by its being open, as the sums of single guests do.
func TestCrowdsMeetClosedAPsAsSingleGuestsDo(t *testing.T) {
	r := seeded(5)
	g := sharedGame(r, 40, 100)
	g.Offer = network.Offer{Joining: &network.Joining{Fee: 0.1}, PassPrice: new(0.3)}
	net := mustNetwork(t, g)
	profile := net.Undecided(nil)
	for i := range profile {
		profile[i] *= r.Float64()
	}
	together, apart := evaluateBy(t, g, profile, meanfield.Model{}, minCrowd), evaluateBy(t, g, profile, meanfield.Model{}, scene.NoCrowds)
	if !floats.EqualApprox(together.Payoff, apart.Payoff, 1e-5) || !near(together.Coverage, apart.Coverage, 1e-12) || together.Coverage > 0.95 {
		t.Errorf("crowds have the coverage %v and the payoffs %v, want %v and %v", together.Coverage, together.Payoff[:3], apart.Coverage, apart.Payoff[:3])
	}
}
