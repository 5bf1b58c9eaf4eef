package paper

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/wcnsim/wcnsim/analysis/internal/figure"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/scenario"
)

// mostGroups is where the paper's revenue curves end.
const mostGroups = 7

// The paper's figures, in percent.
const (
	paperSecondGain  = 124.44 // of two prices over one
	paperSeventhGain = 0.78   // of seven prices over six
	paperShare       = 80.0   // of two prices, in the revenue of a price per AP
)

// betas are the paper's weights. The first of them goes on to a price for each AP.
var betas = []float64{0, 0.3, 0.5, 0.7, 1}

// standIn returns a network of that many APs and Aliens, in place of the one in the paper.
func standIn(aps int) (*scenario.Scenario, error) {
	var overrides []string
	for _, cohort := range []string{"cohorts.s.", "cohorts.a."} {
		overrides = append(overrides,
			fmt.Sprint(cohort, "count=", aps), cohort+"popularity=zipf",
			fmt.Sprintf("%srho={law: normal, mean: 4, sd: %v}", cohort, math.Sqrt2))
	}
	return builtIn("paper-popularity", overrides...)
}

// pricing draws the segmentations and the revenue curves.
func (l *lab) pricing(ctx context.Context) (findings, error) { return l.pricingAt(ctx, 100) }

func (l *lab) pricingAt(ctx context.Context, aps int) (findings, error) {
	sc, err := standIn(aps)
	if err != nil {
		return findings{}, err
	}
	curves := make([]curve, len(betas))
	err = l.each(ctx, len(betas), func(ctx context.Context, i int) (err error) {
		groups := []int{mostGroups}
		if i == 0 {
			groups = append(groups, aps)
		}
		curves[i], err = newCurve(ctx, sc, solver.MeanField, byBeta(betas[i]), groups...)
		return err
	})
	if err != nil {
		return findings{}, err
	}
	f, err := segmentations(curves[0].APs, sc.Seed)
	if err != nil {
		return f, err
	}
	twice, err := countedTwice(ctx, sc, curves[0].APs)
	f.assumed = "A stand-in for the paper's mobility data: Zipf popularity with exponent 1, one pattern for all, uncovered a tenth " +
		"of the time. Aliens' ρ follows the subscribers' law, cut at 0. γ = 0.05, δ = 0.5. Prices are found under the meanfield " +
		"model, and simulated with the refined model's memberships."
	f.claims = slices.Concat(f.claims, revenueClaims(curves), []Claim{twice})
	f.figures = append(f.figures, revenueFigures(curves)...)
	return f, err
}

// revenues holds the curves one after the other; the first has one more point, the complete one.
type revenues []float64

func (r revenues) complete() float64 { return r[mostGroups] }

// over returns a quantity for each β. It is given the revenue by number of groups, from 1.
func (r revenues) over(quantity func(at func(groups int) float64) float64) []float64 {
	var values []float64
	for i := range betas {
		values = append(values, quantity(func(groups int) float64 { return r[i*mostGroups+min(i, 1)+groups-1] }))
	}
	return values
}

func (r revenues) gains(from, to int) []float64 {
	return r.over(func(at func(int) float64) float64 { return gain(at(from), at(to)) })
}

func (r revenues) at(groups int) []float64 {
	return r.over(func(at func(int) float64) float64 { return at(groups) })
}

// shareOfOne is the revenue of a single price, in percent of that of a price per AP.
func (r revenues) shareOfOne() float64 { return 100 * r[0] / r.complete() }

// widestGap returns the greatest gap between the worst and the best β at one number of groups.
func (r revenues) widestGap(gap func(worst, best float64) float64) (widest float64) {
	for groups := 1; groups <= mostGroups; groups++ {
		widest = max(widest, gap(floats.Min(r.at(groups)), floats.Max(r.at(groups))))
	}
	return widest
}

// betaStake is the widest gap between two β, in percent of all that more prices can gain. That is
// all that β can affect, so against the whole revenue the gap is small wherever the gain is.
func (r revenues) betaStake() float64 {
	stake := max(r.complete()-r[0], r[0]*leastGain/100) // the floor keeps the ratio finite
	return r.widestGap(func(worst, best float64) float64 { return 100 * (best - worst) / stake })
}

func revenueClaims(curves []curve) []Claim {
	var e evidence
	for _, c := range curves {
		e.join(c.revenue)
	}
	test := func(name, statement, measure string, paper *float64, statistic func(revenues) float64) Claim {
		c := Claim{Name: name, Statement: statement, Measure: measure, Paper: paper}
		return e.test(c, func(v []float64) float64 { return statistic(v) })
	}
	model := revenues(e.analytic)
	flat, noGain := floats.Max(model.gains(1, mostGroups)) <= leastGain, "More prices gain next to nothing on this network."
	return []Claim{
		test("groups-gain", "Revenue rises with the number of groups", "gain of 7 prices over one in %, least over β",
			nil, func(r revenues) float64 { return floats.Min(r.gains(1, 7)) }),
		test("gain-slows", "The rise slows as groups are added", "gain from 4 to 7 prices less that from 1 to 4 in %, mean over β",
			nil, func(r revenues) float64 { return stat.Mean(r.gains(4, 7), nil) - stat.Mean(r.gains(1, 4), nil) }).
			uninformativeIf(flat, noGain),
		test("beta-small", "The weight β makes little difference",
			"widest gap between two β, in % of what a price per AP gains over one price", nil, revenues.betaStake).
			uninformativeIf(flat, noGain),
		test("beta-gap", "Against the whole revenue, that difference is small", "widest gap between two β, in % of revenue",
			nil, func(r revenues) float64 { return r.widestGap(gain) }),
		test("second-price", "A second price raises revenue by up to 124.44%", "its gain in %, greatest over β",
			new(paperSecondGain), func(r revenues) float64 { return floats.Max(r.gains(1, 2)) }),
		test("seventh-price", "A seventh price adds 0.78%", "its gain in %, mean over β",
			new(paperSeventhGain), func(r revenues) float64 { return stat.Mean(r.gains(6, 7), nil) }),
		test("two-of-complete", "Two prices reach 80% of the revenue of a price per AP", "that share in %, mean over β",
			new(paperShare), func(r revenues) float64 { return 100 * stat.Mean(r.at(2), nil) / r.complete() }).
			uninformativeIf(model.shareOfOne() >= paperShare,
				fmt.Sprintf("One price already reaches %.1f%%, and two can do no worse.", model.shareOfOne())),
		test("one-of-complete", "One price already reaches most of the revenue of a price per AP", "that share in %", nil, revenues.shareOfOne),
	}
}

func revenueFigures(curves []curve) []figure.Figure {
	draw := func(name, title string, of func(evidence) []float64) figure.Figure {
		f := figure.Figure{
			Name: name, Title: title,
			X: figure.Axis{Label: "groups", Integer: true}, Y: figure.Axis{Label: "operator's revenue per slot"},
		}
		groups := span(mostGroups, 1, mostGroups)
		for i, c := range curves {
			f.Series = append(f.Series, figure.Series{Name: betaName(betas[i]), Kind: figure.LinePoints, X: groups, Y: of(c.revenue)[:mostGroups]})
		}
		complete := slices.Repeat([]float64{revenues(of(curves[0].revenue)).complete()}, mostGroups)
		f.Series = append(f.Series, figure.Series{Name: "a price per AP", Kind: figure.Dashed, X: groups, Y: complete})
		return f
	}
	return []figure.Figure{
		draw("revenue", "Revenue by number of prices, under the paper's model", func(e evidence) []float64 { return e.analytic }),
		draw("revenue-simulated", "The same tariffs, simulated", func(e evidence) []float64 { return e.simulated(-1) }),
	}
}
