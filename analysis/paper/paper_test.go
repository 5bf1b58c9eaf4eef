package paper

import (
	"context"
	"fmt"
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/wcnsim/wcnsim/analysis/internal/figure"
	"github.com/wcnsim/wcnsim/analysis/pricing"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/data/dataset"
)

func Example() {
	d, err := Reproduce(context.Background(), Settings{Only: []string{"rate"}})
	if err != nil {
		panic(err)
	}
	for _, c := range d.Experiments[0].Claims[1:] {
		fmt.Printf("%s: analytic %.3g, simulated %.3g, %s\n", c.Name, c.Analytic, *c.Simulated, c.Verdict)
	}
	// Output:
	// unique-two: analytic 0.0454, simulated 0.0454, holds
	// unique-three: analytic 4.55, simulated 4.55, fails
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func quietLab() *lab { return &lab{report: func(float64) {}} }

// byName checks that the figures can be drawn and that the verdicts come from the rules, and indexes the claims.
func byName(t *testing.T, f findings) map[string]Claim {
	t.Helper()
	for _, fig := range f.figures {
		if _, err := fig.Files(figure.SVG); err != nil {
			t.Errorf("%s: %v", fig.Name, err)
		}
	}
	claims := map[string]Claim{}
	for _, c := range f.claims {
		if (c.Holds == nil) != (c.Verdict == Finding) || c.Verdict == "" || c.Holds != nil && *c.Holds == (c.Verdict == Fails) {
			t.Errorf("the verdict and Holds disagree: %+v", c)
		}
		if _, ruled := rules[c.Name]; ruled == (c.Verdict == Finding) {
			t.Errorf("%s must have a verdict exactly if it has a rule", c.Name)
		}
		claims[c.Name] = c
	}
	return claims
}

// The thresholds come from a brute-force evaluation of the model's equations.
func TestSmallNetwork(t *testing.T) {
	t.Chdir(t.TempDir()) // a user's own "small" must not be taken for the paper's
	must(0, os.WriteFile("small", []byte("price: 9"), 0o600))
	claims := byName(t, must(quietLab().small(t.Context())))
	for name, want := range map[string]float64{"home-bill": 0.693, "home-bill-alien": 0.827} {
		c := claims[name]
		if math.Abs(c.Analytic-want) > 1e-3 || math.Abs(*c.Simulated-c.Analytic) > 5**c.SimulatedSE {
			t.Errorf("%s: analytic %v, simulated %v ± %v, want %v", name, c.Analytic, *c.Simulated, *c.SimulatedSE, want)
		}
	}
}

func TestTrendsAreJudged(t *testing.T) {
	for _, trend := range trends {
		sc := must(builtIn(trend.example, "cohorts.s.count=20", "cohorts.a.count=20"))
		for _, wantHolds := range []bool{true, false} {
			c, _, err := trend.measure(t.Context(), sc)
			if err != nil || *c.Holds != wantHolds || math.Abs(*c.Simulated-c.Analytic) > 0.2 {
				t.Errorf("%s, rising %v: %+v, %v", trend.name, trend.rises, c, err)
			}
			trend.rises = !trend.rises // the opposite claim must fail
		}
	}
}

func TestRevenueClaimsReadTheRightPoints(t *testing.T) {
	claims := byName(t, findings{claims: onRevenues([]float64{100, 110, 120, 130, 131, 200, 202}, 1, 224)})
	for name, want := range map[string]float64{
		"groups-gain": 102, "gain-slows": 7200.0/130 - 30, "beta-small": 400.0 / 124, "beta-gap": 400.0 / 110, "second-price": 14,
		"seventh-price": 1, "two-of-complete": 50, "one-of-complete": 10000.0 / 224,
	} {
		if got := claims[name].Analytic; math.Abs(got-want) > 1e-9 {
			t.Errorf("%s is %v, want %v", name, got, want)
		}
	}
}

func TestPricingOnASmallerNetwork(t *testing.T) {
	f := must(quietLab().pricingAt(t.Context(), 9))
	claims := byName(t, f)
	if one := claims["one-of-complete"]; len(f.figures) != 5 || claims["segments-rho"].Verdict != Uninformative ||
		one.Analytic > 100 || math.Abs(*one.Simulated-one.Analytic) > 5 {
		t.Errorf("%d figures, and the claims %+v", len(f.figures), claims)
	}
}

// At a great contrast one price serves one district only, so the second adds the lesser of the two.
// Under meanfield, guests who buy the whole slot pay ρ r/(1+r) with r = R(load).
func TestSecondPriceForRareKeenGuests(t *testing.T) {
	c := must(newCurve(t.Context(), must(twoDistricts(64, true)), solver.MeanField, pricing.Weights{}, 2))
	perVisit := func(load float64) float64 { r := channel.Default().Rate(load); return r / (1 + r) }
	if want := perVisit(1) / perVisit(1.0/64); math.Abs(c.Curve[1].Gain-want) > 0.02 {
		t.Errorf("the gain is %v, want %v", c.Curve[1].Gain, want)
	}
}

func TestJackknifeOfAMeanIsItsStandardError(t *testing.T) {
	values := []float64{3, 1, 4, 1, 5}
	e := evidence{analytic: []float64{0}}
	for _, v := range values {
		e.runs = append(e.runs, []float64{v})
	}
	c := e.test(Claim{}, func(v []float64) float64 { return v[0] })
	if want := stat.StdDev(values, nil) / math.Sqrt(5); math.Abs(*c.SimulatedSE-want) > 1e-12 {
		t.Errorf("got %v, want %v", *c.SimulatedSE, want)
	}
}

func TestStoredSampleOpens(t *testing.T) {
	var d Document
	must(0, dataset.ReadJSON("testdata/"+FileName, FormatVersion, &d))
	if c := d.Experiments[0].Claims[0]; c.Name != "rate-falls" || !*c.Holds || d.Experiments[0].Figures[0] != "rate" {
		t.Errorf("%+v", d)
	}
}
