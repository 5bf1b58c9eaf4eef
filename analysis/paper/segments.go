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

// segments is how many groups the paper draws.
const segments = 5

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
	aps = slices.SortedFunc(slices.Values(aps), func(a, b pricing.AP) int { return cmp.Compare(a.OwnerRho, b.OwnerRho) })
	f := findings{figures: []figure.Figure{scatter("attributes", "The APs of the stand-in network", aps, make([]int, len(aps)))}}
	var groupings [][]int
	for _, beta := range []float64{0.7, 1} {
		s, err := segment(aps, beta, segments, seed)
		if err != nil {
			return f, err
		}
		groupings = append(groupings, s.Group)
		f.figures = append(f.figures, scatter(fmt.Sprint("segments-beta-", beta), "Five groups at "+betaName(beta), aps, s.Group))
	}
	f.claims = segmentClaims(aps, groupings[0], groupings[1])
	return f, nil
}

// segmentClaims tests the groups of the APs at β = 0.7 and at β = 1.
func segmentClaims(aps []pricing.AP, mixed, byRho []int) []Claim {
	rho := func(k int) float64 { return aps[k].OwnerRho }
	popularity := func(k int) float64 { return aps[k].Popularity }
	return []Claim{
		Claim{
			Name: "segments-both", Statement: "At β = 0.7 the groups depend on ρ and on popularity",
			Measure:  "stretches that the five groups form along ρ or along popularity, whichever are fewer",
			Analytic: min(stretches(mixed, rho), stretches(mixed, popularity)),
		}.judged(),
		Claim{
			Name: "segments-rho", Statement: "At β = 1 the groups depend on ρ alone",
			Measure: "stretches that the five groups form along ρ", Analytic: stretches(byRho, rho),
		}.judged().uninformativeIf(true, "β = 1 gives popularity no weight, so this is true of every network."),
	}
}

// stretches counts the runs of one group when the APs are sorted by an attribute.
// If that attribute alone decides the groups, each of them is one run.
func stretches(group []int, attribute func(k int) float64) float64 {
	order := make([]int, len(group))
	for k := range order {
		order[k] = k
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(attribute(a), attribute(b)), group[a]-group[b]) })
	return float64(len(slices.CompactFunc(order, func(a, b int) bool { return group[a] == group[b] })))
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
	return claim.judged(), nil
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
