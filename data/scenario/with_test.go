package scenario

import (
	"os"
	"path/filepath"
	"testing"

	"pgregory.net/rapid"
)

func TestWithEqualsLoadingAfresh(t *testing.T) {
	path := tracedScenario(t)
	choices := map[string][]string{
		"small": {"subscribers.s1.rho=3", "subscribers.s2.eta.s1=0.1", "aliens=null", "prices.s2=4", "subscribers.s1.bill_probability=1",
			"cohorts=[{id: c, kind: subscriber, count: 4, rho: {law: uniform, min: 1, max: 2}, roaming: 0.2, places: 2}]", "population_seed=5",
			"mobility={model: timed, daily: [2, 2, 2, 2, 2, 1, 1], slot_minutes: 60}", "mobility={model: sticky, stickiness: 0.5}", "mobility=null"},
		path: {"mobility.model=sticky", "mobility.model=timed", "mobility.model=bootstrap", "mobility.model=independent",
			"mobility.stickiness=0.3", "mobility.day_types=1", "encoding=latin1", "prices.cafe=9"},
	}
	common := []string{"price=2", "price=3", "revenue_share=0.1", "gamma=1", "slots=7", "slots=null", "rounds=2", "replications=3", "seed=9",
		"learning=experience", "learning=best-response", "inertia=0.1", "bill_probability=0.3", "bill_probability=null", "channel.tau=0.1", "channel.payload_bits=100"}
	for ref, own := range choices {
		rapid.Check(t, func(t *rapid.T) {
			overrides := rapid.SliceOfN(rapid.SampledFrom(append(own, common...)), 1, 6).Draw(t, "overrides")
			base := mustLoad(t, ref)
			s := base
			for _, override := range overrides {
				s = mustWith(t, s, override)
			}
			for _, pair := range [][2]*Scenario{{s, mustLoad(t, ref, overrides...)}, {base, mustLoad(t, ref)}} {
				wantSame(t, pair[0], pair[1])
				wantEqual(t, "resolved", pair[0].Resolved(), pair[1].Resolved())
				wantEqual(t, "warnings", pair[0].Warnings, pair[1].Warnings)
			}
		})
	}
}

func TestWithReadsNoFileAgain(t *testing.T) {
	path := tracedScenario(t)
	s := mustLoad(t, path)
	if err := os.RemoveAll(filepath.Dir(path)); err != nil {
		t.Fatal(err)
	}
	next := mustWith(t, s, "price=2", "prices.cafe=3", "channel.tau=0.1", "bill_probability=1", "mobility.model=sticky")
	if next.Population.Patterns != s.Population.Patterns || next.Trace != s.Trace {
		t.Error("the patterns or the trace were built again")
	}
}

func TestWithKeepsFieldsThatItDoesNotTouch(t *testing.T) {
	s := mustLoad(t, "small")
	s.Slots, s.Tariff.Prices = 3, []float64{5, 6}
	next := mustWith(t, s, "revenue_share=0.2")
	wantEqual(t, "fields", []any{next.Slots, next.Tariff.Prices, next.Tariff.RevenueShare}, []any{3, []float64{5, 6}, 0.2})
}
