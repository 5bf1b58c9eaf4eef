package solver

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator"
	"github.com/wcnsim/wcnsim/operator/network"
)

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 1)) }

// buildGame returns an unpinned game at δ = ½ whose users are given by a function.
func buildGame(aps, users int, price float64, user func(u int) (rho float64, eta []mobility.Share)) Game {
	pop := &agents.Population{Patterns: &mobility.Patterns{}}
	for u := range users {
		rho, eta := user(u)
		if err := pop.Patterns.Add(eta); err != nil {
			panic(err)
		}
		pop.IDs, pop.Rho = append(pop.IDs, "u"+strconv.Itoa(u)), append(pop.Rho, rho)
		if u < aps {
			pop.APs, pop.Pinned = append(pop.APs, pop.IDs[u]), append(pop.Pinned, agents.Unpinned)
		}
	}
	return Game{Population: pop, Tariff: operator.SinglePrice(aps, price, 0.5)}
}

// spread returns the pattern that divides a probability among the APs by weight.
func spread(probability float64, aps int, weight func(k int) float64) []mobility.Share {
	pattern, sum := make([]mobility.Share, aps), 1e-300
	for k := range pattern {
		pattern[k] = mobility.Share{AP: int32(k), Probability: weight(k)}
		sum += pattern[k].Probability
	}
	for k := range pattern {
		pattern[k].Probability *= probability / sum
	}
	return pattern
}

// ordinaryGame has distinct valuations and prices of like size, and everyone visits every AP.
func ordinaryGame(r *rand.Rand, aps, users int) Game {
	g := buildGame(aps, users, 1, func(int) (float64, []mobility.Share) {
		return 0.5 + 4.5*r.Float64(), spread(0.5+0.5*r.Float64(), aps, func(int) float64 { return r.ExpFloat64() })
	})
	for k := range g.Tariff.Prices {
		g.Tariff.Prices[k] = 0.5 + 3.5*r.Float64()
	}
	g.Tariff.RevenueShare = r.Float64()
	return g
}

// awkwardGame is full of edge cases: ρ, prices and η of 0, η of 1 and near it, twins and pins.
func awkwardGame(r *rand.Rand, aps, users int) Game {
	pick := func(values ...float64) float64 { return values[r.IntN(len(values))] }
	g := buildGame(aps, users, 1, func(int) (float64, []mobility.Share) {
		rho := pick(0, 0.3, 1, 1, 5, 3*r.Float64(), math.Exp(2*r.NormFloat64()))
		return rho, spread(pick(1, 1, 1-1e-9, 0.9, r.Float64()), aps, func(int) float64 { return pick(0, 0, 1, 1e-7, r.Float64()) })
	})
	for k := range aps {
		g.Tariff.Prices[k] = pick(0, 1, 1, 1, 4*r.Float64(), 4*r.Float64(), 50)
		if r.IntN(4) == 0 {
			g.Population.Pinned[k] = pick(0, 1, r.Float64())
		}
	}
	g.Tariff.RevenueShare = pick(0, 0.5, 1, r.Float64(), r.Float64())
	return g
}

// cityGame is a network in which everyone has a few favourite places, and owners are mostly at home.
func cityGame(r *rand.Rand, aps, users, places int, roaming float64) Game {
	return buildGame(aps, users, 4, func(u int) (float64, []mobility.Share) {
		pattern, taken := spread(roaming, places, func(int) float64 { return 0.1 + r.Float64() }), map[int]bool{u: true}
		for i := range pattern {
			k := u
			for taken[k] {
				k = int(float64(aps) * math.Pow(r.Float64(), 1.5))
			}
			pattern[i].AP, taken[k] = int32(k), true
		}
		if u < aps {
			pattern = append(pattern, mobility.Share{AP: int32(u), Probability: 0.9 - roaming})
		}
		return max(0.2, 4+math.Sqrt2*r.NormFloat64()), pattern
	})
}

// sharedGame is a network in which all users have one pattern, with Zipf popularity.
func sharedGame(r *rand.Rand, aps, users int) Game {
	pattern := spread(0.9, aps, func(k int) float64 { return 1 / float64(k+1) })
	return buildGame(aps, users, 4, func(int) (float64, []mobility.Share) {
		return max(0.2, 4+math.Sqrt2*r.NormFloat64()), pattern
	})
}

// randomProfile returns the pins, and a pure or mixed membership for everyone else.
func randomProfile(r *rand.Rand, g Game) []float64 {
	alpha := make([]float64, len(g.Population.Pinned))
	for k, pinned := range g.Population.Pinned {
		if alpha[k] = pinned; pinned == agents.Unpinned {
			alpha[k] = min(max(2*r.Float64()-0.5, 0), 1)
		}
	}
	return alpha
}

// balanced returns the game with one more Alien for each AP, who is there just often enough to leave
// its owner nearly indifferent when everyone plays ½. Such games have many equilibria, often mixed.
func balanced(t testing.TB, g Game, model Model) Game {
	old, aps := g.Population, g.Population.Subscribers()
	half, etas := slices.Repeat([]float64{0.5}, aps), make([]float64, aps)
	for round := 0; ; round++ {
		b := buildGame(aps, old.Users()+aps, 1, func(u int) (float64, []mobility.Share) {
			if k := u - old.Users(); k >= 0 {
				return 1000, []mobility.Share{{AP: int32(k), Probability: etas[k]}}
			}
			return old.Rho[u], old.Patterns.Of(u)
		})
		b.Tariff.Prices, b.Gamma, b.Population.Pinned = g.Tariff.Prices, g.Gamma, old.Pinned
		if round == 6 {
			return b
		}
		s := mustEvaluate(t, b, half, model)
		for k := range etas {
			shortfall := (s.PayoffLinus[k] - s.PayoffBill[k]) / (b.Tariff.RevenueShare*b.Tariff.Prices[k] + 1e-9)
			etas[k] = min(max(etas[k]+shortfall, 0), 1)
		}
	}
}

// rivalGame is a game in which subscribers meet at a few APs whose owners stay at home, so that
// one who turns Bill makes the others prefer Linus. Balanced, it often has no pure equilibrium.
func rivalGame(r *rand.Rand, subscribers, hotspots int) Game {
	aps := subscribers + hotspots
	g := buildGame(aps, aps, 1, func(u int) (float64, []mobility.Share) {
		if u >= subscribers {
			return 1, nil
		}
		return 0.1 + r.Float64(), spread(0.9, aps, func(k int) float64 {
			if k >= subscribers {
				return r.ExpFloat64()
			}
			return float64(r.IntN(subscribers)/(subscribers-1)) * 0.1 * r.Float64()
		})
	})
	return g
}

func mustEvaluate(t testing.TB, g Game, alpha []float64, model Model) *Solution {
	t.Helper()
	s, err := Evaluate(t.Context(), g, alpha, Settings{Model: model})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func mustNetwork(t testing.TB, g Game) *network.Network {
	t.Helper()
	net, err := g.network()
	if err != nil {
		t.Fatal(err)
	}
	return net
}

var paper = channel.Default()

// realChannels has curves that are capped by the air, by the line and by both, and flat or stepped ones. The first four are fast.
var realChannels = func() (all []*channel.Channel) {
	for _, spec := range []channel.Spec{
		{Standard: "802.11g"}, {Standard: "802.11ac", LineRate: 100}, {Standard: "802.11g", LineRate: 29}, {Standard: "802.11ax"},
		{Standard: "802.11n", LineRate: 4}, {LineRate: 12}, {Rates: []float64{9, 4, 2.5}}, {Rates: []float64{5, 5, 5}},
	} {
		c, err := channel.FromSpec(spec)
		if err != nil {
			panic(err)
		}
		all = append(all, c)
	}
	return all
}()

// withSites gives the APs the channels in turn, and hands those from the owned-th on to the operator. Their owners become Aliens.
func withSites(g Game, owned int, channels ...*channel.Channel) Game {
	pop := *g.Population
	pop.Pinned, g.Population = pop.Pinned[:owned], &pop
	for k := range pop.APs {
		pop.Sites = append(pop.Sites, agents.Site{Channel: channels[(k+pop.Users())%len(channels)]})
	}
	return g
}
