package solver

import (
	"math"
	"slices"
	"testing"

	"github.com/wcnsim/wcnsim/mobility"
)

// crowdGame has like subscribers who all go to one more AP, the operator's, and an Alien who visits their APs by weight.
// The more of them are Linus, the worse that AP is, and the less it costs to give up roaming free.
func crowdGame(subscribers int, eta, price float64, weight func(k int) float64) Game {
	g := buildGame(subscribers+1, subscribers+1, price, func(u int) (float64, []mobility.Share) {
		if u == subscribers {
			return 1000, spread(1, subscribers, weight)
		}
		return 1, []mobility.Share{{AP: int32(subscribers), Probability: eta}}
	})
	return withSites(g, subscribers, paper)
}

// The Alien is alone wherever he goes and transmits throughout, so an owner earns δp/N. Under MeanField,
// if the load is so high that no payer transmits, paying costs η ln(1 + R(load)), where load = ηN(1 − α).
func TestLikeSubscribersMixAsTheClosedFormSays(t *testing.T) {
	const subscribers, eta, price = 3000, 0.3, 0.5
	g := crowdGame(subscribers, eta, price, func(int) float64 { return 1 })
	s := mustSolve(t, g, Settings{Model: MeanField})
	alpha := s.BillProbability[0]
	rate := paper.Rate(eta * subscribers * (1 - alpha))
	if cost, earned := eta*math.Log1p(rate), 0.5*price/subscribers; rate > price || math.Abs(cost/earned-1) > 1e-8 {
		t.Errorf("at α = %v the rate is %v, and a Bill gives up %v to earn %v", alpha, rate, cost, earned)
	}
	if low, high := slices.Min(s.BillProbability), slices.Max(s.BillProbability); high-low > 1e-9 {
		t.Errorf("like subscribers play from %v to %v", low, high)
	}
}

// Owners who earn slightly different amounts have the same cost of paying, so those who earn most must be the Bills.
func TestNearlyLikeSubscribersSplitAtAThreshold(t *testing.T) {
	const subscribers = 3000
	for _, model := range []Model{MeanField, Refined} {
		g := crowdGame(subscribers, 0.3, 0.5, func(k int) float64 { return 1 - 1e-7*float64(k) })
		alpha := mustSolve(t, g, Settings{Model: model}).BillProbability
		bills := slices.IndexFunc(alpha, func(a float64) bool { return a < 1 })
		if bills < 1 || bills > subscribers-2 || slices.Max(alpha[bills+1:]) > 0 {
			t.Errorf("%s: the first %d are Bills, and the rest are not all Linus but for one", model, bills)
		}
	}
}
