package paper

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/pricing"
)

// onRevenues judges curves that are the same for every β, except that each β earns step more at two prices than the last.
func onRevenues(byGroups []float64, step, complete float64) []Claim {
	var curves []curve
	for i := range betas {
		revenue := slices.Clone(byGroups)
		revenue[1] += step * float64(i)
		if i == 0 {
			revenue = append(revenue, complete)
		}
		curves = append(curves, curve{revenue: evidence{analytic: revenue}})
	}
	return revenueClaims(curves)
}

func onRates(rates ...float64) []Claim { return rateClaims(evidence{analytic: rates}) }

// onGroups judges one grouping of a grid of APs, five values of ρ by five of popularity, as that of both β.
func onGroups(groupOf func(rho, popularity int) int) []Claim {
	var aps []pricing.AP
	var group []int
	for k := range segments * segments {
		rho, popularity := k/segments, k%segments
		aps = append(aps, pricing.AP{OwnerRho: float64(rho), Popularity: float64(popularity)})
		group = append(group, groupOf(rho, popularity))
	}
	return segmentClaims(aps, group, group)
}

func onSmall(t *testing.T, overrides ...string) []Claim {
	return must(smallClaims(t.Context(), must(builtIn("small", overrides...))))
}

func onTrends(t *testing.T, overrides ...string) (claims []Claim) {
	for _, trend := range trends {
		sc := must(builtIn(trend.example, append(overrides, "cohorts.s.count=20", "cohorts.a.count=20")...))
		c, _, err := trend.measure(t.Context(), sc)
		claims = append(claims, must(c, err))
	}
	return claims
}

func TestEveryVerdictCanFail(t *testing.T) {
	type verdicts = map[string]Verdict
	failed := map[string]bool{}
	for _, c := range []struct {
		input  string
		claims []Claim
		want   verdicts
	}{
		{"a rate that stops falling", onRates(10, 8, 8), verdicts{"rate-falls": Fails, "unique-two": Holds, "unique-three": Fails}},
		{"a rate that collapses", onRates(10, 2, 1), verdicts{"rate-falls": Holds, "unique-two": Fails, "unique-three": Fails}},

		{"a thrifty Alien", onSmall(t, "aliens.a1.rho=0.6"), verdicts{"home-bill": Fails, "roamer-linus": Holds}},
		{"nearly free access", onSmall(t, "price=0.01"), verdicts{"home-bill": Holds, "roamer-linus": Fails}},
		{"choices made almost at random", onTrends(t, "gamma=1000"), verdicts{"popularity": Fails, "valuation": Fails}},

		{"groups by ρ", onGroups(func(rho, _ int) int { return rho }), verdicts{"segments-both": Fails, "segments-rho": Uninformative}},
		{"groups by popularity", onGroups(func(_, p int) int { return p }), verdicts{"segments-both": Fails, "segments-rho": Fails}},
		{"groups by both", onGroups(func(rho, p int) int { return (rho + p) / 2 }), verdicts{"segments-both": Holds}},

		{"revenues like the paper's", onRevenues([]float64{100, 220, 240, 250, 255, 258, 260}, 1, 270), verdicts{
			"groups-gain": Holds, "gain-slows": Holds, "beta-small": Holds, "second-price": Holds, "seventh-price": Holds, "two-of-complete": Holds,
		}},
		{"no gain", onRevenues(slices.Repeat([]float64{100}, mostGroups), 0, 100), verdicts{
			"groups-gain": Fails, "beta-small": Uninformative, "second-price": Fails, "seventh-price": Fails, "two-of-complete": Uninformative,
		}},
		{"a gain of rounding errors", onRevenues([]float64{100, 100, 100, 100.001, 100.001, 100.001, 100.001}, 0, 100.001), verdicts{
			"groups-gain": Fails, "gain-slows": Uninformative,
		}},
		{"a late gain", onRevenues([]float64{100, 101, 102, 103, 120, 150, 200}, 0, 210), verdicts{
			"gain-slows": Fails, "seventh-price": Fails, "two-of-complete": Fails,
		}},
		{"a small gain that β decides", onRevenues([]float64{100, 100, 102, 102, 102, 102, 102}, 0.5, 102), verdicts{"beta-small": Fails}},
		{"a gain far above the paper's", onRevenues([]float64{100, 400, 400, 400, 400, 400, 400}, 0, 400), verdicts{"second-price": Fails}},
	} {
		claims := byName(t, findings{claims: c.claims})
		for name, want := range c.want {
			got := claims[name]
			if got.Verdict != want || want == Uninformative && got.Reason == "" {
				t.Errorf("on %s, %s should have the verdict %q: %+v", c.input, name, want, got)
			}
			failed[name] = failed[name] || want == Fails
		}
		if _, err := json.Marshal(c.claims); err != nil {
			t.Errorf("on %s: %v", c.input, err)
		}
	}
	for name := range rules {
		if !failed[name] {
			t.Errorf("no input above makes %s fail: add one", name)
		}
	}
}

func TestThresholdOfASubscriberWhoAlwaysPrefersBill(t *testing.T) {
	if always, late := billFrom(2, 1), billFrom(-3, 1); always != 0 || late != 0.75 {
		t.Errorf("got %v and %v, want 0 and 0.75", always, late)
	}
}
