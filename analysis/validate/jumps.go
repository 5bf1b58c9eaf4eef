package validate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator/network"
)

// jump bounds what one random event can add to a quantity in a slot.
type jump struct {
	visit      float64 // one user being at one AP
	membership float64 // one user drawing another plan, in expectation
}

// jumps holds the jump of every quantity that is checked.
type jumps struct {
	revenue, totalPayoff, members, coverage jump
	payments, payoff, advantage             []jump

	visitSlots float64 // how many slots of the run one visit amounts to
	surprises  float64 // the expected number of users who draw another plan than their likeliest in a round
}

func newJumps(run simulation) *jumps {
	net, solution := run.Net, run.Solution
	patterns, prices := net.Patterns(), net.PeakPrices()
	j := &jumps{payments: make([]jump, net.APs()), payoff: make([]jump, net.Users()), advantage: make([]jump, net.Choosers()), visitSlots: 1}
	switch m := net.Movement().(type) {
	case *mobility.Replay:
		j.visitSlots = 0 // every round has the same visits
	case *mobility.Bootstrap:
		j.visitSlots = float64(min(m.Day(), run.settings.Slots))
	case *mobility.Sticky:
		stay := m.LargestStickiness() // a stay's length L is geometric, and this is E[L²]/E[L]
		j.visitSlots = min((1+stay)/(1-stay), float64(run.settings.Slots))
	}

	// keenest[k] is the largest η at AP k of a guest whose plan is drawn. closing[k] is 1 if the AP is open in some rounds only.
	keenest, closing, swing := make([]float64, net.APs()), make([]float64, net.APs()), make([]float64, net.Choosers())
	share, fee := net.Stakes()
	var chances, advantages []float64
	for u := range net.Choosers() {
		if chances = net.Chances(chances[:0], u, solution.Profile); !network.Mixed(chances) {
			continue
		}
		advantages = net.Entries(advantages[:0], u, solution.Advantage)
		swing[u] = slices.Max(advantages) - slices.Min(advantages)
		slices.Sort(chances)
		j.surprises += floats.Sum(chances[:len(chances)-1]) // 1 less the largest would round a tiny chance to none
		pays, takings := 0.0, 0.0
		for _, eta := range patterns.Of(u) {
			if int(eta.AP) != net.Home(u) {
				keenest[eta.AP] = max(keenest[eta.AP], eta.Probability)
				pays += eta.Probability * prices[eta.AP]
			}
		}
		if home := net.Home(u); home != network.None {
			if takings = share * solution.PaymentsIfOpen[home]; network.Mixed([]float64{net.Terms(u, solution.Profile).Opens}) {
				closing[home], takings, j.members.membership = 1, solution.PaymentsIfOpen[home], 1
			}
		}
		j.revenue.membership = max(j.revenue.membership, pays+fee, takings+fee)
	}
	for k, price := range prices {
		j.payments[k] = jump{price, max(price*keenest[k], closing[k]*solution.PaymentsIfOpen[k])}
		j.revenue.visit = max(j.revenue.visit, price)
	}

	bestGain, crowding := gainBounds(net)
	meets, loses := make([]float64, patterns.Distinct()), make([]float64, patterns.Distinct()) // loses: the largest η at an AP that may close
	for p := range meets {
		for _, eta := range patterns.Pattern(p) {
			meets[p], loses[p] = meets[p]+eta.Probability*keenest[eta.AP], max(loses[p], eta.Probability*closing[eta.AP])
		}
	}
	for u, rho := range net.Rho() {
		own := jump{rho * bestGain, rho * max(crowding*meets[patterns.Index(u)], bestGain*loses[patterns.Index(u)])}
		if home := net.Home(u); home != network.None {
			own = jump{max(own.visit, share*prices[home]), max(own.membership, share*j.payments[home].membership)}
		}
		if u < net.Choosers() {
			j.advantage[u] = own
			own.membership = max(own.membership, swing[u])
		}
		j.payoff[u] = own
		j.totalPayoff = jump{max(j.totalPayoff.visit, own.visit), max(j.totalPayoff.membership, own.membership)}
	}
	if net.MayClose() {
		j.addClosings(net, closing, bestGain)
	}
	return j
}

// addClosings allows for what all the guests of one AP lose if it is closed.
func (j *jumps) addClosings(net *network.Network, closing []float64, bestGain float64) {
	load, valued := make([]float64, net.APs()), make([]float64, net.APs())
	for u, rho := range net.Rho() {
		for _, eta := range net.Patterns().Of(u) {
			if k := int(eta.AP); k != net.Home(u) {
				load[k], valued[k] = load[k]+eta.Probability, valued[k]+rho*eta.Probability*closing[k]
			}
		}
	}
	j.totalPayoff.membership += bestGain * slices.Max(valued)
	if visits := floats.Sum(load); visits > 0 {
		floats.Mul(load, closing)
		j.coverage = jump{1 / visits, slices.Max(load) / visits}
	}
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
