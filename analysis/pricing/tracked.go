package pricing

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/operator/network"
)

const (
	// A tariff's revenue is estimated to within the share gapShare of what it lacks of the best so far, and a new best to the share finest of itself.
	gapShare, finest = 1e-2, 3e-7

	neighbours = 4  // whose leads are blended into a start
	keptLeads  = 16 // each is two numbers for every subscriber
)

// tracked is the market of a large network during one search for prices. Its solutions hold nothing but the revenue.
type tracked struct {
	market  // answers where the tracker cannot
	tracker *solver.Tracker
	known   []landmark
	best    float64
}

// landmark is a tariff that has been estimated.
type landmark struct {
	at      []float64 // its log prices and its share, scaled so that distances do not grow with the number of prices
	lead    solver.Lead
	revenue float64
}

func (m *tracked) settle(ctx context.Context, t tariff, _ []float64) (*solver.Solution, error) {
	at := []float64{t.share}
	for _, price := range t.prices {
		at = append(at, math.Log(price)/math.Sqrt(float64(len(t.prices))))
	}
	if i := slices.IndexFunc(m.known, func(l landmark) bool { return slices.Equal(l.at, at) }); i >= 0 {
		return &solver.Solution{OperatorRevenue: m.known[i].revenue}, nil
	}
	revenue, lead, err := m.tracker.Revenue(ctx, t.byAP(), m.leadTo(at), func(revenue, doubt float64) bool {
		return doubt <= max(gapShare*(m.best-revenue), finest*revenue)
	})
	if err != nil || math.IsNaN(revenue) {
		return m.market.settle(ctx, t, nil)
	}
	m.known, m.best = append(m.known[:min(len(m.known), keptLeads)], landmark{at, lead, revenue}), max(m.best, revenue)
	return &solver.Solution{OperatorRevenue: revenue}, nil
}

// leadTo blends the leads of the nearest tariffs. The weights add up to 1, and put the blend of those tariffs as near
// as they can to the one that is asked for, while the error of a straight line counts against the far ones.
func (m *tracked) leadTo(at []float64) (lead solver.Lead) {
	slices.SortStableFunc(m.known, func(a, b landmark) int {
		return cmp.Compare(floats.Distance(a.at, at, 2), floats.Distance(b.at, at, 2))
	})
	n := min(len(m.known), neighbours)
	if n == 0 {
		return lead
	}
	offsets := mat.NewDense(n, len(at), nil)
	for i := range n {
		floats.SubTo(offsets.RawRowView(i), m.known[i].at, at)
	}
	var cost mat.Dense
	cost.Mul(offsets, offsets.T())
	for i := range n {
		cost.Set(i, i, cost.At(i, i)*(1+cost.At(i, i)))
	}
	weights := slices.Repeat([]float64{1}, n)
	if w := mat.NewVecDense(n, weights); w.SolveVec(&cost, w) != nil { // the tariff is nearly one that is known
		return m.known[0].lead
	}
	lead = solver.Lead{Answers: make([]float64, len(m.known[0].lead.Answers)), Correction: make([]float64, len(m.known[0].lead.Answers))}
	for i, weight := range weights {
		floats.AddScaled(lead.Answers, weight/floats.Sum(weights), m.known[i].lead.Answers)
		floats.AddScaled(lead.Correction, weight/floats.Sum(weights), m.known[i].lead.Correction)
	}
	return lead
}

// ceiling returns a revenue that a tariff cannot exceed: if every guest paid, were alone at the AP, and the operator kept it all.
func ceiling(net *network.Network, t tariff) (revenue float64) {
	if net.MorePlans() || net.Tables().FollowedSlots > 0 {
		return math.Inf(1)
	}
	for u, rho := range net.Rho() {
		for _, s := range net.Patterns().Of(u) {
			if k := int(s.AP); k != net.Home(u) {
				price := t.prices[t.group[k]]
				revenue += s.Probability * min(price, max(rho-price/net.Channel(k).Rate(1), 0))
			}
		}
	}
	return revenue
}
