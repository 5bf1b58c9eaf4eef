package pricing

import (
	"flag"
	"math"
	"slices"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/operator"
)

var seeds = flag.Int("seeds", 200, "how many seeds the test of coverage runs")

// The two tariffs are so close that most checks draw the same memberships under both.
func TestCheckCoversTheExactDifference(t *testing.T) {
	sc := must(scenario.Load("small", "slots=200"))
	net := must(sc.Network())
	single, best := operator.Tariff{RevenueShare: 0.5, Prices: []float64{1, 1}}, operator.Tariff{RevenueShare: 0.5, Prices: []float64{1.01, 1.02}}
	solve := func(tariff operator.Tariff) *solver.Solution {
		return must(solver.Search(t.Context(), must(net.WithTariff(tariff)), solver.Settings{Model: solver.Exact}))
	}
	from, to := solve(single), solve(best)
	var covered [3]int
	for seed := range *seeds {
		sc.Seed = uint64(seed + 1)
		s := newStudy(sc, net, Settings{Pairs: 20, Workers: 1})
		if err := s.check(t.Context(), result{given(must(net.WithTariff(single))), from}, result{given(must(net.WithTariff(best))), to}); err != nil {
			t.Fatal(err)
		}
		for i, exact := range []float64{to.OperatorRevenue - from.OperatorRevenue, to.TotalPayoff - from.TotalPayoff} {
			c := []Comparison{s.document.Check.OperatorRevenue, s.document.Check.TotalPayoff}[i]
			if c.Low <= exact && exact <= c.High && math.Abs(c.Difference-exact) <= 1.96*c.DifferenceSE {
				covered[i]++
			}
		}
		if low, high := s.document.Check.OperatorRevenue.BestInterval(); low <= to.OperatorRevenue && to.OperatorRevenue <= high {
			covered[2]++
		}
	}
	if t.Logf("of %d: %v", *seeds, covered); 100*slices.Min(covered[:]) < 93**seeds {
		t.Errorf("the changes of revenue and payoff, and the best revenue, are covered in %v of %d seeds", covered, *seeds)
	}
}
