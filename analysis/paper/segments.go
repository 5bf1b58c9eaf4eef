package paper

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/analysis/internal/figure"
	"github.com/wcnsim/wcnsim/analysis/pricing"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/operator"
	"github.com/wcnsim/wcnsim/operator/dycors"
)

// segment groups APs by the paper's two attributes.
func segment(aps []pricing.AP, beta float64, groups int, seed uint64) (operator.Segmentation, error) {
	rho, popularity := operator.Attribute{Weight: beta}, operator.Attribute{Weight: 1 - beta}
	for _, ap := range aps {
		rho.Values, popularity.Values = append(rho.Values, ap.OwnerRho), append(popularity.Values, ap.Popularity)
	}
	return operator.Segment([]operator.Attribute{rho, popularity}, groups, seed)
}

// segmentations draws the APs' attributes, and their five groups at β = 0.7 and 1.
func segmentations(aps []pricing.AP, seed uint64) (findings, error) {
	const groups = 5
	aps = slices.SortedFunc(slices.Values(aps), func(a, b pricing.AP) int { return cmp.Compare(a.OwnerRho, b.OwnerRho) })
	f := findings{figures: []figure.Figure{scatter("attributes", "The APs of the stand-in network", aps, make([]int, len(aps)))}}
	for _, c := range []struct {
		beta                  float64
		name, statement, when string
		holds                 func(float64) bool
	}{
		{0.7, "segments-both", "At β = 0.7 the groups depend on ρ and on popularity", "above 5", above(groups)},
		{1, "segments-rho", "At β = 1 the groups depend on ρ alone", "at 5", near(groups, 0)},
	} {
		s, err := segment(aps, c.beta, groups, seed)
		if err != nil {
			return f, err
		}
		runs := float64(len(slices.Compact(slices.Clone(s.Group))))
		f.claims = append(f.claims, Claim{
			Name: c.name, Statement: c.statement, Measure: "runs of one group along ρ, of five groups; holds " + c.when,
			Analytic: runs, Holds: new(c.holds(runs)),
		})
		f.figures = append(f.figures, scatter(fmt.Sprint("segments-beta-", c.beta), "Five groups at "+betaName(c.beta), aps, s.Group))
	}
	return f, nil
}

func scatter(name, title string, aps []pricing.AP, group []int) figure.Figure {
	f := figure.Figure{
		Name: name, Title: title, Series: make([]figure.Series, slices.Max(group)+1),
		X: figure.Axis{Label: "owner's valuation ρ"}, Y: figure.Axis{Label: "popularity (expected guests)", Log: true},
	}
	for k, ap := range aps {
		s := &f.Series[group[k]]
		s.Kind, s.X, s.Y, s.IDs = figure.Points, append(s.X, ap.OwnerRho), append(s.Y, ap.Popularity), append(s.IDs, ap.ID)
		if len(f.Series) > 1 {
			s.Name = fmt.Sprint("group ", group[k]+1)
		}
	}
	return f
}

// countedTwice tries whether a slip explains the paper's gain from a second price: its
// large-network revenue multiplies the payments by the price once more.
func countedTwice(ctx context.Context, sc *scenario.Scenario, aps []pricing.AP) (Claim, error) {
	claim := Claim{
		Name: "price-twice", Statement: "The paper's revenue formula counts the price twice",
		Measure: "gain of a second price in % under that formula, greatest over β",
	}
	single, err := bestTwice(ctx, sc, make([]int, len(aps)), nil)
	if err != nil {
		return claim, err
	}
	for _, beta := range betas {
		s, err := segment(aps, beta, 2, sc.Seed)
		if err != nil {
			return claim, err
		}
		two, err := bestTwice(ctx, sc, s.Group, [][]float64{slices.Repeat(single.X, s.Groups)})
		if err != nil {
			return claim, err
		}
		claim.Analytic = max(claim.Analytic, gain(single.F, two.F))
	}
	return claim, nil
}

// bestTwice minimises the negative of that revenue over the groups' log prices.
func bestTwice(ctx context.Context, sc *scenario.Scenario, group []int, start [][]float64) (dycors.Result, error) {
	groups, priced := slices.Max(group)+1, *sc
	top := math.Log(floats.Max(sc.Population.Rho) * sc.Channel.Rate(0))
	return dycors.Minimize(ctx, dycors.Problem{
		Lower: slices.Repeat([]float64{top - 6}, groups), Upper: slices.Repeat([]float64{top}, groups),
		Func: func(x []float64) (loss float64, err error) {
			prices := make([]float64, groups)
			for g := range prices {
				prices[g] = math.Exp(x[g])
			}
			priced.Tariff = tariffOf(group, prices, sc.Tariff.RevenueShare)
			set, err := equilibrium(ctx, &priced, solver.MeanField)
			if set == nil {
				return 0, err
			} else if err != nil {
				return math.NaN(), nil // DYCORS passes over a tariff that has no equilibrium
			}
			for k, payments := range set.Solution.Payments {
				_, revenue := set.Net.Terms(set.Net.Owner(k), set.Solution.BillProbability).Split(payments)
				loss -= set.Net.Prices()[k] * revenue
			}
			return loss, nil
		},
	}, dycors.Settings{Evaluations: 100, Seed: sc.Seed, Start: start})
}
