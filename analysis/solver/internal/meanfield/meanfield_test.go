package meanfield

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/wcnsim/wcnsim/analysis/solver/internal/scene"
	"github.com/wcnsim/wcnsim/channel"
	_ "github.com/wcnsim/wcnsim/data/testdata/seeded"
)

// The paper's equations are solved here by plain bisection.
func TestPlaySolvesThePapersEquations(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, err := channel.FromSpec(rapid.SampledFrom([]channel.Spec{{}, {Standard: "802.11ac", LineRate: 10}, {Rates: []float64{3, 3, 1}}}).Draw(t, "channel"))
		if err != nil {
			t.Fatal(err)
		}
		s := &scene.Scene{Price: rapid.Float64Range(0.1, 4).Draw(t, "price"), Channel: c}
		for range rapid.IntRange(1, 30).Draw(t, "guests") {
			s.Guests = append(s.Guests, scene.Guest{
				Rho: rapid.Float64Range(0, 5).Draw(t, "rho"), Eta: rapid.Float64Range(0.01, 1).Draw(t, "eta"), Pays: rapid.Float64Range(0, 1).Draw(t, "pays"),
			})
		}
		sigma := func(g scene.Guest, load float64) float64 { return min(max(g.Rho/s.Price-1/c.Rate(load), 0), 1) }
		load, high, payments := 0.0, 30.0, 0.0
		for range 60 {
			middle, wanted := (load+high)/2, 0.0
			for _, g := range s.Guests {
				wanted += g.Eta * (1 - g.Pays + g.Pays*sigma(g, middle))
			}
			if wanted > middle {
				load = middle
			} else {
				high = middle
			}
		}
		got, rate := Model{}.Play(t.Context(), s), c.Rate(load)
		for i, g := range s.Guests {
			payments += g.Eta * g.Pays * s.Price * sigma(g, load)
			free, payer := g.Rho*math.Log1p(rate), g.Rho*math.Log1p(rate*sigma(g, load))-s.Price*sigma(g, load)
			if !(math.Abs(g.Free-free) < 1e-9 && math.Abs(g.Free-g.Cost-payer) < 1e-9) {
				t.Fatalf("guest %d has %+v, want %v if free and %v as a payer", i, g.Value, free, payer)
			}
		}
		if !(math.Abs(got-payments) < 1e-9) {
			t.Fatalf("the payments are %v, want %v", got, payments)
		}
	})
}
