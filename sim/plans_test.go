package sim

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/operator/network"
	"github.com/wcnsim/wcnsim/operator/stream"
)

const testFee, testCost, testPass = 0.15, 0.2, 0.4

// fourPlans offers joining and a pass, and gives everyone random probabilities of his plans, or one plan for sure.
func fourPlans(m Model, seed uint64, pure bool) (*network.Network, Memberships) {
	offer := network.Offer{Joining: &network.Joining{Fee: testFee, Cost: testCost}, PassPrice: new(testPass)}
	net, random := must(compiled(m).net.WithOffer(offer)), rand.New(rand.NewPCG(seed, 3))
	profile := net.Undecided(new(random.Float64()))
	for u := 0; u < net.Users() && pure; u++ {
		chances := make([]float64, len(net.Menu(u)))
		chances[random.IntN(len(chances))] = 1
		net.SetChances(profile, u, chances)
	}
	return net, Memberships{Profile: profile}
}

// plainOutcome is a round of plans by name, played the obvious way.
type plainOutcome struct {
	payoff                  []float64
	crowds                  [crowdSizes]float64
	revenue, served, visits float64
	rows                    int
}

func plainPlans(m Model, subscribers int, plans []string, key uint64, slots int) (o plainOutcome) {
	rho, places := m.Population.Rho, make([]int32, len(plans))
	o.payoff = make([]float64, len(plans))
	for slot := range slots {
		m.Movement.NewMover().Move(places, key, slot)
		for k, price := range m.Tariff.Prices {
			var guests []channel.Guest
			var users []int
			for u, place := range places {
				if int(place) == k && u == k && u < subscribers {
					o.payoff[u], o.rows = o.payoff[u]+rho[u]*math.Log1p(m.Channel.HomeRate()), o.rows+1
				} else if int(place) == k {
					guests, users = append(guests, channel.Guest{Rho: rho[u], Pays: plans[u] == "bill" || plans[u] == "out"}), append(users, u)
				}
			}
			if o.visits += float64(len(guests)); plans[k] == "out" || plans[k] == "pass" || guests == nil {
				continue
			}
			o.served, o.rows = o.served+float64(len(guests)), o.rows+len(guests)
			o.crowds[min(len(guests), crowdSizes-1)] += 1 / float64(slots)
			channel.NewGame(m.Channel).Play(price, guests)
			for i, g := range guests {
				paid := float64(bit(g.Pays)) * price * g.AccessTime
				earned := float64(bit(plans[k] == "bill")) * m.Tariff.RevenueShare * paid
				o.payoff[users[i]] += g.Rho*math.Log1p(g.Rate*g.AccessTime) - paid
				o.payoff[k], o.revenue = o.payoff[k]+earned, o.revenue+paid-earned
			}
		}
		for u, plan := range plans {
			fee := map[string]float64{"linus": testFee, "bill": testFee, "pass": testPass}[plan]
			o.payoff[u] -= fee + testCost*float64(bit(fee == testFee))
			o.revenue += fee
		}
	}
	return o
}

func TestFourPlansAgreeWithThePlainLoop(t *testing.T) {
	memoised := map[bool]int{}
	rapid.Check(t, func(t *rapid.T) {
		seed := rapid.Uint64().Draw(t, "seed")
		size := rapid.SampledFrom([][3]int{{1, 1, 1}, {3, 2, 3}, {6, 14, 2}, {20, 3, 4}, {2, 50, 2}}).Draw(t, "size")
		m, slots, got := randomModel(seed, size[0], size[1], size[2]), rapid.IntRange(1, 8).Draw(t, "slots"), new(memory)
		if rapid.Bool().Draw(t, "few classes") {
			m = fewClasses(m)
		}
		net, memberships := fourPlans(m, seed, rapid.Bool().Draw(t, "pure"))
		memoised[findClasses(net) != nil]++
		result := must(Simulate(t.Context(), net, memberships, Settings{Seed: seed, Slots: slots, Counterfactual: true, Recorder: got, SlotRecorder: got})).Result()
		round, key, plans, members := got.rounds[0], stream.Key(seed, "movement", 0, 0), make([]string, net.Users()), 0.0
		for u, plan := range round.Plan {
			plans[u], members = net.Plans()[plan].Name, members+float64(bit(plan <= network.Bill))
		}
		want, n := plainPlans(m, size[0], plans, key, slots), float64(slots)
		check := func(what string, got, want float64) {
			if !near(got, want, 1e-7) {
				t.Fatalf("%s is %v, want %v", what, got, want)
			}
		}
		check("the revenue", result.OperatorRevenue.Mean, want.revenue/n)
		check("the round's revenue", round.OperatorRevenue, want.revenue)
		check("the round's payoff", round.TotalPayoff/n, result.TotalPayoff.Mean)
		check("the welfare", result.Welfare.Mean, want.revenue/n+result.TotalPayoff.Mean)
		check("the members", result.Members.Mean, members)
		check("the coverage", result.Coverage.Mean*want.visits, want.served)
		check("the number of rows", float64(len(got.rows[0])), float64(want.rows))
		for guests, aps := range want.crowds {
			check("a count of crowds", result.Crowds[guests], aps)
		}
		for u := range plans {
			check("a payoff", result.Payoff[u].Mean, want.payoff[u]/n)
			check("a payoff in the round", round.Payoff(u), want.payoff[u])
		}
		for _, u := range []int{0, size[0] - 1, net.Users() - 1} {
			var payoffs []float64
			for _, plan := range net.Menu(u) {
				other := slices.Clone(plans)
				other[u] = net.Plans()[plan].Name
				payoffs = append(payoffs, plainPlans(m, size[0], other, key, slots).payoff[u]/n)
			}
			for j, advantage := range net.Entries(nil, u, Means(result.PlanAdvantage)) {
				check("an advantage", advantage, payoffs[j]-payoffs[len(payoffs)-1])
			}
		}
	})
	if memoised[true] == 0 || memoised[false] == 0 {
		t.Errorf("one host went untested: %v", memoised)
	}
}

func TestLearningAmongFourPlansGoesOnFromABookmark(t *testing.T) {
	net, _ := fourPlans(randomModel(4, 5, 4, 3), 1, false)
	learning, mark := Memberships{Learning: agents.FictitiousPlay{Gamma: 0.3}}, []byte(nil)
	whole := must(Simulate(t.Context(), net, learning, Settings{Slots: 20, Rounds: 6, Between: func(bookmark func() []byte) error {
		if mark == nil {
			mark = bookmark()
		}
		return nil
	}}))
	resumed := must(Simulate(t.Context(), net, learning, Settings{Slots: 20, Rounds: 6, Bookmark: mark, Workers: 1}))
	if !slices.Equal(stored(t, whole), stored(t, resumed)) {
		t.Error("the resumed replication differs")
	}
	if _, err := Simulate(t.Context(), net, Memberships{Learning: brokenRule{}}, Settings{}); err == nil {
		t.Error("a rule for two plans was let choose among four")
	}
}
