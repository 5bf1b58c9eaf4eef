package agents

import (
	"math"
	"testing"

	"github.com/wcnsim/wcnsim/mobility"
)

func TestLogit(t *testing.T) {
	for _, c := range [][3]float64{{0, 1, 0.5}, {math.Log(3), 1, 0.75}, {1e6, 1e-300, 1}, {-1e6, 1e-300, 0}, {0, 0, 1}, {-1e-300, 0, 0}} {
		if got := Logit(c[0], c[1]); !(math.Abs(got-c[2]) < 1e-15) {
			t.Errorf("Logit(%v, %v) = %v, want %v", c[0], c[1], got, c[2])
		}
	}
}

func TestRules(t *testing.T) {
	history := []Experience{{Round: 0, Advantage: 4}, {Round: 1, Advantage: 0}, {Round: 2, Advantage: -1, Bill: true, Draw: 0.6}}
	for _, c := range []struct {
		rule Rule
		want float64
	}{
		{FictitiousPlay{Gamma: 1}, math.E / (1 + math.E)},
		{SmoothedBestResponse{Gamma: 1}, 1 / (1 + math.E)},
		{BestResponse{Inertia: 0.5}, 0},
		{BestResponse{Inertia: 0.7}, 1},
	} {
		var s State
		for _, e := range history {
			s = c.rule.Learn(s, e)
		}
		if math.Abs(s.BillProbability-c.want) > 1e-15 {
			t.Errorf("%#v ends at %v, want %v", c.rule, s.BillProbability, c.want)
		}
	}
}

func TestCheckRejectsBrokenPopulations(t *testing.T) {
	for name, spoil := range map[string]func(*Population){
		"":                   func(*Population) {},
		"no subscriber":      func(p *Population) { p.APs, p.Pinned = nil, nil },
		"NaN rho":            func(p *Population) { p.Rho[0] = math.NaN() },
		"a missing rho":      func(p *Population) { p.Rho = p.Rho[:1] },
		"no patterns":        func(p *Population) { p.Patterns = nil },
		"an unknown AP":      func(p *Population) { p.APs, p.Pinned = p.APs[:1], p.Pinned[:1] },
		"too few pins":       func(p *Population) { p.Pinned = p.Pinned[:1] },
		"too few sites":      func(p *Population) { p.Sites = make([]Site, 1) },
		"too few cohorts":    func(p *Population) { p.Cohorts = []string{"x"} },
		"off the globe":      func(p *Population) { p.Sites = []Site{{}, {Position: &Position{Y: 91, Degrees: true}}} },
		"degrees and metres": func(p *Population) { p.Sites = []Site{{Position: &Position{}}, {Position: &Position{Degrees: true}}} },
		"alpha above 1":      func(p *Population) { p.Pinned[1] = 1.5 },
		"negative alpha":     func(p *Population) { p.Pinned[1] = -0.5 },
	} {
		p := &Population{IDs: []string{"a", "b"}, Rho: []float64{1, 2}, Patterns: new(mobility.Patterns), APs: []string{"a", "b"}, Pinned: []float64{Unpinned, 1}}
		if err := p.Patterns.Add([]mobility.Share{{AP: 1, Probability: 0.5}}); err != nil {
			t.Fatal(err)
		}
		p.Patterns.AddLike(0)
		spoil(p)
		if err := p.Check(); (err == nil) != (name == "") {
			t.Errorf("%q: %v", name, err)
		}
	}
}
