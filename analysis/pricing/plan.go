package pricing

import (
	"math"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/operator"
)

// plan is a tariff as the search for prices sees it. Good prices lie near ρ, far below the
// highest that anyone pays, so it holds their logarithms. Its slices are never changed.
type plan struct {
	group     []int     // by AP
	logPrices []float64 // by group
	share     float64
}

// offer is a plan and how users answer it: nil if no equilibrium is known.
type offer struct {
	plan
	solution *solver.Solution
}

func (o offer) revenue() float64 {
	if o.solution == nil {
		return math.Inf(-1)
	}
	return o.solution.OperatorRevenue
}

func (p plan) with(logPrices []float64) plan { return plan{p.group, logPrices, p.share} }

func (p plan) tariff() tariff {
	t := tariff{group: p.group, share: p.share}
	for _, logPrice := range p.logPrices {
		t.prices = append(t.prices, math.Exp(logPrice))
	}
	return t
}

// regroup gives each new group the mean log price of its APs.
func (p plan) regroup(groups operator.Segmentation) plan {
	return plan{groups.Group, groupMeans(p.logPrices, p.group, groups.Group), p.share}
}

func results(offers []offer) (found []result) {
	for _, o := range offers {
		found = append(found, result{o.tariff(), o.solution})
	}
	return found
}
