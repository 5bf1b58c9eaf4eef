package validate

import (
	"math"

	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator/network"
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
	net, solution := run.Net, run.Solution
	patterns, prices := net.Patterns(), net.PeakPrices()
	j := &jumps{payments: make([]jump, net.APs()), payoff: make([]jump, net.Users()), advantage: make([]jump, net.Subscribers()), visitSlots: 1}
	switch m := net.Movement().(type) {
	case *mobility.Replay:
		j.visitSlots = 0 // every round has the same visits
	case *mobility.Bootstrap:
		j.visitSlots = float64(min(m.Day(), run.settings.Slots))
	case *mobility.Sticky:
		stay := m.LargestStickiness() // a stay's length L is geometric, and this is E[L²]/E[L]
		j.visitSlots = min((1+stay)/(1-stay), float64(run.settings.Slots))
	}

	// keenest[k] is the largest η at AP k of a guest whose membership is drawn.
	keenest, swing := make([]float64, net.APs()), make([]float64, net.Subscribers())
	for u, alpha := range solution.BillProbability {
		if alpha == 0 || alpha == 1 {
			continue
		}
		j.surprises += min(alpha, 1-alpha)
		swing[u] = math.Abs(solution.PayoffBill[u] - solution.PayoffLinus[u])
		pays := 0.0
		for _, eta := range patterns.Of(u) {
			if int(eta.AP) != net.Home(u) {
				keenest[eta.AP] = max(keenest[eta.AP], eta.Probability)
				pays += eta.Probability * prices[eta.AP]
			}
		}
		j.revenue.membership = max(j.revenue.membership, pays, net.Advantage(u, 0, solution.Payments[net.Home(u)]))
	}
	for k, price := range prices {
		j.payments[k] = jump{price, price * keenest[k]}
		j.revenue.visit = max(j.revenue.visit, price)
	}

	bestGain, crowding := gainBounds(net)
	meets := make([]float64, patterns.Distinct())
	for p := range meets {
		for _, eta := range patterns.Pattern(p) {
			meets[p] += eta.Probability * keenest[eta.AP]
		}
	}
	for u, rho := range net.Rho() {
		own := jump{rho * bestGain, rho * crowding * meets[patterns.Index(u)]}
		if home := net.Home(u); home != network.None {
			own = jump{max(own.visit, net.Advantage(u, 0, prices[home])), max(own.membership, net.Advantage(u, 0, j.payments[home].membership))}
			j.advantage[u] = own
			own.membership = max(own.membership, swing[u])
		}
		j.payoff[u] = own
		j.totalPayoff = jump{max(j.totalPayoff.visit, own.visit), max(j.totalPayoff.membership, own.membership)}
	}
	return j
}

// gainBounds returns the most ln(1 + r) that a slot gives on any channel, and the most of it that one
// more guest takes away. Under a formula that is the second guest, but measured rates can fall anywhere.
func gainBounds(net *network.Network) (best, crowding float64) {
	channels, _ := net.Channels()
	for _, c := range channels {
		best = max(best, math.Log1p(max(c.Rate(1), c.HomeRate())))
		for n := range max(len(c.Spec().Rates), 1) {
			crowding = max(crowding, math.Log(c.Rate(float64(n+1))/c.Rate(float64(n+2))))
		}
	}
	return best, crowding
}
