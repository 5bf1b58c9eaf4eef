package validate

import (
	"math"

	"github.com/wcnsim/wcnsim/mobility"
)

// jump bounds what one random event can add to a quantity in a slot.
type jump struct {
	visit      float64 // one user being at one AP
	membership float64 // one subscriber drawing his other membership, in expectation
}

// jumps holds the jump of every quantity that is checked.
type jumps struct {
	revenue, totalPayoff        jump
	payments, payoff, advantage []jump

	visitSlots float64 // how many slots of the run one visit amounts to
	surprises  float64 // the expected number of subscribers who draw their rarer membership in a round
}

func newJumps(run simulation) *jumps {
	s, solution := run.scenario, run.solution
	pop, prices, share := s.Population, s.Tariff.Prices, s.Tariff.RevenueShare
	aps := pop.Subscribers()
	j := &jumps{payments: make([]jump, aps), payoff: make([]jump, pop.Users()), advantage: make([]jump, aps), visitSlots: 1}
	if sticky, ok := s.Movement.(*mobility.Sticky); ok {
		stay := sticky.LargestStickiness() // a stay's length L is geometric, and this is E[L²]/E[L]
		j.visitSlots = min((1+stay)/(1-stay), float64(s.Slots))
	}

	// keenest[k] is the largest η at AP k of a guest whose membership is drawn.
	keenest, swing := make([]float64, aps), make([]float64, aps)
	for i, alpha := range solution.BillProbability {
		if alpha == 0 || alpha == 1 {
			continue
		}
		j.surprises += min(alpha, 1-alpha)
		swing[i] = math.Abs(solution.PayoffBill[i] - solution.PayoffLinus[i])
		pays := 0.0
		for _, eta := range pop.Patterns.Of(i) {
			if int(eta.AP) != i {
				keenest[eta.AP] = max(keenest[eta.AP], eta.Probability)
				pays += eta.Probability * prices[eta.AP]
			}
		}
		j.revenue.membership = max(j.revenue.membership, pays, share*solution.Payments[i])
	}
	for k, price := range prices {
		j.payments[k] = jump{price, price * keenest[k]}
		j.revenue.visit = max(j.revenue.visit, price)
	}

	bestGain := math.Log1p(max(s.Channel.Rate(1), s.Channel.HomeRate()))
	crowding := math.Log(s.Channel.Rate(1) / s.Channel.Rate(2)) // the most gain that one more guest takes away
	meets := make([]float64, pop.Patterns.Distinct())
	for p := range meets {
		for _, eta := range pop.Patterns.Pattern(p) {
			meets[p] += eta.Probability * keenest[eta.AP]
		}
	}
	for u, rho := range pop.Rho {
		own := jump{rho * bestGain, rho * crowding * meets[pop.Patterns.Index(u)]}
		if u < aps {
			own = jump{max(own.visit, share*prices[u]), max(own.membership, share*j.payments[u].membership)}
			j.advantage[u] = own
			own.membership = max(own.membership, swing[u])
		}
		j.payoff[u] = own
		j.totalPayoff = jump{max(j.totalPayoff.visit, own.visit), max(j.totalPayoff.membership, own.membership)}
	}
	return j
}
