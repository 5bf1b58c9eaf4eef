package pricing

import (
	"math"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/operator"
)

// plan is a tariff as the search sees it. Good prices lie near ρ, far below the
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

func (p plan) tariff() operator.Tariff {
	t := operator.Tariff{Prices: make([]float64, len(p.group)), RevenueShare: p.share}
	for k, g := range p.group {
		t.Prices[k] = math.Exp(p.logPrices[g])
	}
	return t
}

// regroup gives each new group the mean log price of its APs. Where the new groups lie
// within the old ones, the running mean leaves the tariff exactly as it is.
func (p plan) regroup(groups operator.Segmentation) plan {
	logPrices, sizes := make([]float64, groups.Groups), make([]float64, groups.Groups)
	for k, g := range groups.Group {
		sizes[g]++
		logPrices[g] += (p.logPrices[p.group[k]] - logPrices[g]) / sizes[g]
	}
	return plan{groups.Group, logPrices, p.share}
}
