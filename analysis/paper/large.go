package paper

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/wcnsim/wcnsim/analysis/internal/figure"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/scenario"
)

// trend is one of the networks of 500 APs, in which one property grows with the index.
type trend struct {
	example, name, statement, axis string
	rises                          bool // whether the paper has the probability of Bill rise with it
	property                       func(sc *scenario.Scenario, k int) float64
}

var trends = []trend{
	{
		"paper-popularity", "popularity", "Owners of more popular APs are likelier to be Bills",
		"popularity of his AP (expected guests)", true,
		func(sc *scenario.Scenario, k int) float64 {
			return float64(sc.Population.Users()-1) * sc.Population.Patterns.Of(0)[k].Probability
		},
	},
	{
		"paper-valuation", "valuation", "Subscribers who value access more are less likely to be Bills",
		"his valuation ρ", false,
		func(sc *scenario.Scenario, k int) float64 { return sc.Population.Rho[k] },
	},
}

// large draws membership against popularity and against ρ.
func (l *lab) large(ctx context.Context) (findings, error) {
	f := findings{
		assumed: "γ = 0.05. Popularity grows linearly, and users are uncovered a tenth of the time; or ρ is evenly spaced " +
			"up to 1, with Aliens at 5. Meanfield model; simulated is the smoothed response to the payoffs measured at the " +
			"refined model's memberships.",
		claims: make([]Claim, len(trends)), figures: make([]figure.Figure, len(trends)),
	}
	return f, l.each(ctx, len(trends), func(ctx context.Context, i int) error {
		sc, err := builtIn(trends[i].example)
		if err == nil {
			f.claims[i], f.figures[i], err = trends[i].measure(ctx, sc)
		}
		return err
	})
}

func (t trend) measure(ctx context.Context, sc *scenario.Scenario) (Claim, figure.Figure, error) {
	meanField, err := equilibrium(ctx, sc, solver.MeanField)
	if err != nil {
		return Claim{}, figure.Figure{}, err
	}
	refined, err := equilibrium(ctx, sc, solver.Refined)
	if err != nil {
		return Claim{}, figure.Figure{}, err
	}
	e, err := advantages(ctx, refined, 10, 400)
	if err != nil {
		return Claim{}, figure.Figure{}, err
	}
	x := make([]float64, len(e.analytic))
	for k := range x {
		x[k], e.analytic[k] = t.property(sc, k), meanField.Solution.PayoffBill[k]-meanField.Solution.PayoffLinus[k]
	}
	claim := e.test(Claim{
		Name: t.name, Statement: t.statement,
		Measure: "probability of Bill, last fifth of subscribers less the first, with no step the other way",
	}, func(a []float64) float64 {
		alpha, fifth := responses(a, sc.Gamma), len(a)/5
		return stat.Mean(alpha[len(a)-fifth:], nil) - stat.Mean(alpha[:fifth], nil)
	})
	ordered := slices.Clone(e.analytic)
	if !t.rises {
		slices.Reverse(ordered)
	}
	claim = claim.failsIf(!slices.IsSorted(ordered), "Between some subscribers the trend is reversed.")
	return claim, figure.Figure{
		Name: "membership-by-" + t.name, Title: "Membership against " + t.name + ", at 500 APs",
		X: figure.Axis{Label: t.axis}, Y: figure.Axis{Label: "probability of Bill", Max: 1},
		Series: []figure.Series{
			{Name: "simulated", Kind: figure.Points, X: x, Y: responses(e.simulated(-1), sc.Gamma)},
			{Name: "meanfield (the paper's)", X: x, Y: meanField.Solution.BillProbability},
			{Name: "refined", Kind: figure.Dashed, X: x, Y: refined.Solution.BillProbability},
		},
	}, nil
}
