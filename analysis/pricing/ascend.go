package pricing

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"github.com/wcnsim/wcnsim/analysis/solver"
)

// worth returns solver.Worth at an offer.
func (s *search) worth(ctx context.Context, at offer) (func(plan) ([]float64, error), error) {
	net, err := at.tariff().on(s.net)
	if err != nil {
		return nil, err
	}
	worth, err := solver.Worth(ctx, net, at.solution, solver.Settings{Workers: s.settings.Workers, Quick: true})
	return func(p plan) ([]float64, error) { return worth(p.tariff().byAP()) }, err
}

// slopes returns those of revenue by each group's log price, and last by the share.
func (s *search) slopes(ctx context.Context, at offer) ([]float64, error) {
	worth, err := s.worth(ctx, at)
	if err != nil {
		return nil, err
	}
	dearer, shared := at.with(slices.Clone(at.logPrices)), at.plan
	floats.AddConst(nudge, dearer.logPrices)
	shared.share += math.Copysign(nudge, 0.5-at.share)
	plans, values := []plan{at.plan, dearer, shared}, make([][]float64, 3)
	if !s.settings.OptimizeShare {
		plans = plans[:2]
	}
	for i, p := range plans {
		if values[i], err = worth(p); err != nil {
			return nil, err
		}
	}
	slopes := make([]float64, len(at.logPrices)+1)
	for k, g := range at.group {
		if slopes[g] += (values[1][k] - values[0][k]) / nudge; values[2] != nil {
			slopes[len(at.logPrices)] += (values[2][k] - values[0][k]) / (shared.share - at.share)
		}
	}
	return slopes, nil
}

// ascend runs L-BFGS from the best plan. It ends where that does, and the search keeps the best plan that it met.
func (s *search) ascend(ctx context.Context) (err error) {
	origin, n := s.best, len(s.best.logPrices)
	total := floats.Sum(origin.solution.Payments)
	if total == 0 || origin.revenue() <= 0 {
		return nil
	}
	// Revenue bends with a group's price in proportion to what is paid there. In these units it bends alike with all.
	unit := append(slices.Repeat([]float64{0.01 / float64(n)}, n), 1)
	for k, g := range origin.group {
		unit[g] += origin.solution.Payments[k] / total
	}
	for g := range unit {
		unit[g] = 0.1 / math.Sqrt(unit[g])
	}
	var last offer
	var lastX []float64
	at := func(x []float64) offer {
		if slices.Equal(x, lastX) || err != nil {
			return last
		}
		p := plan{origin.group, make([]float64, n), min(max(origin.share+unit[n]*x[n], 0), 1)}
		for g, from := range origin.logPrices {
			p.logPrices[g] = s.inRange(from + unit[g]*x[g])
		}
		last, err = s.offer(ctx, p)
		lastX = slices.Clone(x)
		return last
	}
	scale := -100 / origin.revenue()
	// The search's own failures, as at a kink, only mean that it has gone as far as it can.
	_, _ = optimize.Minimize(optimize.Problem{
		Func: func(x []float64) float64 { return scale * max(at(x).revenue(), 0) },
		Grad: func(slope, x []float64) {
			clear(slope)
			o := at(x)
			if o.solution == nil || err != nil {
				return
			}
			var slopes []float64
			if slopes, err = s.slopes(ctx, o); err != nil {
				return
			}
			if o.share == 0 && slopes[n] < 0 || o.share == 1 && slopes[n] > 0 {
				slopes[n] = 0
			}
			floats.Scale(scale, floats.MulTo(slope, slopes, unit))
		},
		Status: func() (optimize.Status, error) { return optimize.NotTerminated, err },
	}, make([]float64, n+1), &optimize.Settings{
		FuncEvaluations: ascentSteps, GradientThreshold: 5e-3, Converger: &optimize.FunctionConverge{Absolute: 1e-3, Iterations: 1},
	}, &optimize.LBFGS{Linesearcher: &optimize.MoreThuente{CurvatureFactor: 0.9}})
	return err
}
