package paper

import (
	"context"
	"fmt"

	"github.com/wcnsim/wcnsim/analysis/internal/figure"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/scenario"
)

// The paper's threshold of η₁₁, above which subscriber 1 is always a Bill.
const paperThreshold = 0.82

// smallAt returns the small network with subscriber 1's ρ and his probability of being at home.
func smallAt(base *scenario.Scenario, rho, home float64, overrides ...string) (*scenario.Scenario, error) {
	return base.With(append([]string{
		fmt.Sprint("subscribers.s1.rho=", rho), fmt.Sprintf("subscribers.s1.eta={s1: %v, s2: %v}", home, (1-home)/2),
	}, overrides...)...)
}

// small maps subscriber 1's membership over his ρ and η₁₁.
func (l *lab) small(ctx context.Context) (findings, error) {
	base, err := builtIn("small")
	if err != nil {
		return findings{}, err
	}
	const cells = 41
	heat := &figure.Heat{
		X: span(cells, 0, 1), Y: span(cells, 0, 1), Z: make([][]float64, cells),
		Bar: figure.Axis{Label: "probability of Bill", Max: 1},
	}
	err = l.each(ctx, cells, func(ctx context.Context, j int) error {
		for _, rho := range heat.X {
			sc, err := smallAt(base, rho, heat.Y[j])
			if err != nil {
				return err
			}
			s, err := equilibrium(ctx, sc, solver.Exact)
			if err != nil {
				return err
			}
			heat.Z[j] = append(heat.Z[j], s.Solution.BillProbability[0])
		}
		return nil
	})
	if err != nil {
		return findings{}, err
	}
	claims, err := smallClaims(ctx, base)
	return findings{
		assumed: fmt.Sprintf("γ = %v, ρ = 1 for subscriber 2 and the Alien, and the home rate R(1). Exact model.", base.Gamma),
		claims:  claims,
		figures: []figure.Figure{{
			Name: "membership-map", Title: "Subscriber 1's membership at equilibrium",
			X: figure.Axis{Label: "his valuation ρ₁"}, Y: figure.Axis{Label: "his time at home η₁₁"},
			Heat: heat, Guides: []figure.Guide{{Name: "the paper's threshold", Value: paperThreshold}},
		}},
	}, err
}

func smallClaims(ctx context.Context, base *scenario.Scenario) ([]Claim, error) {
	assumed, err := switching(ctx, base)
	if err != nil {
		return nil, err
	}
	thrifty, err := switching(ctx, base, "aliens.a1.rho=0.6")
	if err != nil {
		return nil, err
	}
	corner, err := smallAdvantage(ctx, base, 0)
	if err != nil {
		return nil, err
	}
	threshold := func(a []float64) float64 { return max(billFrom(a[0], a[1]), billFrom(a[2], a[3])) }
	return []Claim{
		assumed.test(Claim{
			Name: "home-bill", Statement: "At home more than 82% of the time, subscriber 1 prefers Bill whatever subscriber 2 does",
			Measure: "the time at home η₁₁ from which he does, at ρ₁ = 1", Paper: new(paperThreshold),
		}, threshold),
		thrifty.test(Claim{
			Name: "home-bill-alien", Statement: "That threshold depends on the Alien's ρ, which the paper does not give",
			Measure: "the same η₁₁ when the Alien has ρ = 0.6",
		}, threshold),
		corner.test(Claim{
			Name: "roamer-linus", Statement: "A subscriber who roams much and values access is a Linus",
			Measure: "probability of Bill at ρ₁ = 1, η₁₁ = 0", Paper: new(0.0),
		}, func(a []float64) float64 { return responses(a, base.Gamma)[0] }),
	}, nil
}

// billFrom returns the η₁₁ from which Bill is best, given the advantages at η₁₁ = 0 and 1. The advantage
// is linear between them. It is never negative at 1, since a subscriber who stays at home pays nothing.
func billFrom(away, home float64) float64 {
	if away >= 0 {
		return 0
	}
	return away / (away - home)
}

// switching returns subscriber 1's advantage at η₁₁ = 0 and 1, against a Linus and then against a Bill.
func switching(ctx context.Context, base *scenario.Scenario, overrides ...string) (all evidence, err error) {
	for other := range 2 {
		for home := range 2 {
			pin := fmt.Sprint("subscribers.s2.bill_probability=", other)
			e, err := smallAdvantage(ctx, base, float64(home), append([]string{pin}, overrides...)...)
			if err != nil {
				return all, err
			}
			all.join(e)
		}
	}
	return all, nil
}

// smallAdvantage returns subscriber 1's advantage at ρ₁ = 1.
func smallAdvantage(ctx context.Context, base *scenario.Scenario, home float64, overrides ...string) (evidence, error) {
	sc, err := smallAt(base, 1, home, overrides...)
	if err != nil {
		return evidence{}, err
	}
	s, err := equilibrium(ctx, sc, solver.Exact)
	if err != nil {
		return evidence{}, err
	}
	e, err := advantages(ctx, s, 50, 1000)
	e.analytic = e.analytic[:1]
	for r, run := range e.runs {
		e.runs[r] = run[:1]
	}
	return e, err
}
