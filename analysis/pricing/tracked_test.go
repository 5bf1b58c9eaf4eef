package pricing

import (
	"math"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/scenario"
)

func TestTrackedRevenueIsThatOfSolvingAfresh(t *testing.T) {
	net := must(must(scenario.Load("city", "cohorts.s.count=3200", "cohorts.a.count=3200")).Network())
	fresh := analytic{net, solver.Settings{Model: solver.Refined}}
	m := &tracked{tracker: must(solver.NewTracker(t.Context(), net, fresh.settings))}
	at := given(net)
	for _, c := range [][2]float64{{4, 0.5}, {5.5, 0.5}, {5.52, 0.51}, {9, 0.3}} {
		at.prices, at.share = c[:1], c[1]
		best := m.best
		got, want := must(m.settle(t.Context(), at, nil)).OperatorRevenue, must(fresh.settle(t.Context(), at, nil)).OperatorRevenue
		if math.Abs(got-want) > max(gapShare*(best-want), finest*want) || ceiling(net, at) < want {
			t.Errorf("at %v the estimate is %v and the ceiling %v, against %v", c, got, ceiling(net, at), want)
		}
	}
}
