package paper

import (
	"context"
	"fmt"

	"github.com/wcnsim/wcnsim/analysis/internal/figure"
	"github.com/wcnsim/wcnsim/analysis/pricing"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/operator"
	"github.com/wcnsim/wcnsim/sim"
)

// curve is a pricing study, with the revenue of each of its points.
type curve struct {
	*pricing.Document
	revenue evidence
}

// newCurve prices a network under a model and simulates every point, with
// the memberships that the refined model finds at its prices.
func newCurve(ctx context.Context, sc *scenario.Scenario, model solver.Model, w pricing.Weights, groups ...int) (curve, error) {
	d, err := pricing.Optimize(ctx, sc, pricing.Settings{Groups: groups, Model: model, Weights: w, Workers: 1, DycorsOnly: true})
	if err != nil {
		return curve{}, err
	}
	c := curve{Document: d}
	for _, p := range d.Curve {
		priced := *sc
		priced.Tariff = tariffOf(p.Group, p.Prices, p.RevenueShare)
		s, err := equilibrium(ctx, &priced, solver.Refined)
		if err != nil {
			return c, err
		}
		runs, err := simulate(ctx, s, sim.Settings{Rounds: 25, Slots: 40},
			func(r *sim.Result) []float64 { return []float64{r.OperatorRevenue.Mean} })
		if err != nil {
			return c, err
		}
		c.revenue.join(evidence{[]float64{p.OperatorRevenue}, runs})
	}
	return c, nil
}

func tariffOf(group []int, prices []float64, share float64) operator.Tariff {
	t := operator.Tariff{RevenueShare: share}
	for _, g := range group {
		t.Prices = append(t.Prices, prices[g])
	}
	return t
}

func byBeta(beta float64) pricing.Weights {
	return pricing.Weights{OwnerRho: beta, Popularity: 1 - beta}
}

// gain is the rise from one revenue to another, in percent.
func gain(from, to float64) float64 { return 100 * (to/from - 1) }

// gainSeries draws the gain of the first n revenues over the first of them.
func gainSeries(name string, kind figure.Kind, color int, revenues []float64, n int) figure.Series {
	s := figure.Series{Name: name, Kind: kind, Color: color, X: span(n, 1, float64(n))}
	for _, revenue := range revenues[:n] {
		s.Y = append(s.Y, gain(revenues[0], revenue))
	}
	return s
}

func betaName(beta float64) string { return fmt.Sprint("β = ", beta) }
