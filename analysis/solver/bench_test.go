package solver

import (
	"fmt"
	"slices"
	"testing"
)

// BenchmarkEvaluate shows how the cost grows with the network: compare ns/user across sizes.
func BenchmarkEvaluate(b *testing.B) {
	for _, model := range []Model{MeanField, Refined} {
		for _, users := range []int{20_000, 200_000} {
			b.Run(fmt.Sprintf("%s/%d", model, users), func(b *testing.B) {
				g := cityGame(seeded(1), users/2, users, 8, 0.3)
				alpha := randomProfile(seeded(2), g)
				for b.Loop() {
					if _, err := Evaluate(b.Context(), g, alpha, Settings{Model: model, Workers: 1}); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*users), "ns/user")
			})
		}
	}
}

// BenchmarkRepricing solves 100 APs and 100 Aliens again after a change of prices, as a price search does.
func BenchmarkRepricing(b *testing.B) {
	games := map[string]Game{"shared": sharedGame(seeded(1), 100, 200), "favourites": cityGame(seeded(1), 100, 200, 8, 0.3)}
	for _, name := range []string{"shared", "favourites"} {
		for _, model := range []Model{MeanField, Refined} {
			b.Run(name+"/"+string(model), func(b *testing.B) {
				g, r := games[name], seeded(2)
				g.Gamma, g.Tariff.Prices = 0.05, slices.Clone(g.Tariff.Prices)
				settings := Settings{Model: model, Workers: 1}
				settings.Start = mustSolve(b, g, settings).BillProbability
				for b.Loop() {
					g.Tariff.Prices[r.IntN(100)] = 3 + 2*r.Float64()
					settings.Start = mustSolve(b, g, settings).BillProbability
				}
			})
		}
	}
}

// BenchmarkExact solves twelve users with distinct ρ, who all visit all six APs.
func BenchmarkExact(b *testing.B) {
	g := ordinaryGame(seeded(1), 6, 12)
	for k := range g.Tariff.Prices {
		g.Tariff.Prices[k] = 5 // above every ρ, so that no access time is settled
	}
	for b.Loop() {
		mustSolve(b, g, Settings{Model: Exact, Workers: 1})
	}
}
