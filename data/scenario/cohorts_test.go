package scenario

import (
	"math"
	"runtime"
	"slices"
	"testing"
)

func wantEta(t *testing.T, s *Scenario, id string, want map[string]float64) {
	t.Helper()
	got := etaOf(s, id)
	for ap, p := range want {
		if math.Abs(got[ap]-p) > 1e-15 || len(got) != len(want) {
			t.Fatalf("eta of %s: got %v, want %v", id, got, want)
		}
	}
}

func TestCohortsBesideListedUsers(t *testing.T) {
	s := loadText(t, `subscribers: [{id: me, rho: 9, eta: {n2: 1}}]
cohorts:
  - {id: a, kind: alien, count: 2, rho: 5, roaming: {n: 0.6, s: 0.3}, popularity: linear}
  - {id: n, kind: subscriber, count: 3, rho: {law: linear, min: 1, max: 2}, home: 0.5, roaming: {n: 0.4}, popularity: zipf}
  - {id: s, kind: subscriber, count: 2, rho: 3, bill_probability: 1, roaming: 0.6}
  - {id: none, kind: alien, count: 0, rho: 3, roaming: 0.6}
`)
	p := s.Population
	wantEqual(t, "users", []any{p.IDs, p.Rho, p.Pinned}, []any{
		[]string{"me", "n1", "n2", "n3", "s1", "s2", "a1", "a2"}, []float64{9, 1, 1.5, 2, 3, 3, 5, 5}, []float64{-1, -1, -1, -1, 1, 1}})
	wantEta(t, s, "me", map[string]float64{"n2": 1})
	wantEta(t, s, "n2", map[string]float64{"n1": 0.3, "n2": 0.5, "n3": 0.1})
	wantEta(t, s, "s1", map[string]float64{"me": 0.1, "n1": 0.1, "n2": 0.1, "n3": 0.1, "s1": 0.1, "s2": 0.1})
	wantEta(t, s, "a2", map[string]float64{"n1": 0.1, "n2": 0.2, "n3": 0.3, "s1": 0.1, "s2": 0.2})
}

func TestThePapersNetworksStoreOnePattern(t *testing.T) {
	for _, name := range []string{"paper-popularity", "paper-valuation"} {
		p := mustLoad(t, name).Population
		wantEqual(t, name, []int{p.Subscribers(), p.Users(), p.Patterns.Distinct()}, []int{500, 1000, 1})
	}
}

func TestChangingOneCohortLeavesTheOthersDraws(t *testing.T) {
	s := mustLoad(t, "districts")
	next := mustWith(t, s, "cohorts.traveller.count=7", "cohorts.shopper.rho.median=8", "seed=2")
	rho := func(s *Scenario, id string) float64 { return s.Population.Rho[slices.Index(s.Population.IDs, id)] }
	wantEqual(t, "a student", []any{rho(next, "student9"), etaOf(next, "student9")}, []any{rho(s, "student9"), etaOf(s, "student9")})
	if ratio := rho(next, "shopper9") / rho(s, "shopper9"); math.Abs(ratio-2) > 1e-9 {
		t.Errorf("doubling the median multiplied a rho by %v", ratio)
	}
	if rho(mustWith(t, s, "population_seed=2"), "student9") == rho(s, "student9") {
		t.Error("population_seed changes nothing")
	}
}

func TestACohortWithHomesTakesMemoryForItsUsersPlusItsAPs(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	s := loadText(t, `
cohorts:
  - {id: n, kind: subscriber, count: 10, rho: 2, roaming: 0.3}
  - {id: s, kind: subscriber, count: 30001, rho: 2, home: 0.6, roaming: {s: 0.3, n: 0.1}}`)
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 50<<20 { // written out, its η would take 14 GB
		t.Errorf("loading took %d MiB", (after.TotalAlloc-before.TotalAlloc)>>20)
	}
	eta := etaOf(s, "s7")
	if len(eta) != 30011 || eta["s7"] != 0.6 || math.Abs(eta["s30001"]-1e-5)+math.Abs(eta["n1"]-0.01) > 1e-15 {
		t.Errorf("s7 has %d places, with %v, %v and %v", len(eta), eta["s7"], eta["s30001"], eta["n1"])
	}
}
