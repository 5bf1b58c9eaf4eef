package scene_test

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/meanfield"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/scene"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator"
	"github.com/wcnsim/wcnsim/operator/network"
)

func TestResidentsInCrowdsGetWhatTheyGetApart(t *testing.T) {
	const users = 400
	for exponent, tolerance := range map[float64]float64{0: 1e-10, -1: 1e-4} {
		pop, profile, sum := &agents.Population{Patterns: new(mobility.Patterns)}, make([]float64, users), 0.0
		var roaming []mobility.Share
		for u := range users {
			pop.IDs, pop.Rho, profile[u] = append(pop.IDs, strconv.Itoa(u)), append(pop.Rho, 0.5+float64(u%7)), float64(u%5)/4
			sum += math.Pow(float64(u+1), exponent)
		}
		for k := range users {
			roaming = append(roaming, mobility.Share{AP: int32(k), Probability: 0.3 * math.Pow(float64(k+1), exponent) / sum})
		}
		pop.APs, pop.Pinned = pop.IDs, profile
		err := pop.Patterns.AddResidents(users, mobility.Share{Probability: 0.6}, roaming, 0, users)
		net, unmade := network.New(network.Tables{Population: pop, Tariff: operator.Tariff{Prices: slices.Repeat([]float64{2}, users)}})
		if err != nil || unmade != nil {
			t.Fatal(err, unmade)
		}
		values := func(minCrowd int) (all []float64, crowds int) {
			f, sums := scene.New(net, profile, minCrowd, 2), make([]scene.Value, users)
			if err := f.Update(t.Context(), profile, []scene.Model{meanfield.Model{}}); err != nil {
				t.Fatal(err)
			}
			var s scene.Scene
			f.Load(&s, 0)
			f.Roaming(sums)
			for u, sum := range sums {
				all = append(all, sum.Free, sum.Cost, f.Payments[u])
			}
			return all, len(s.Crowds)
		}
		got, crowds := values(8)
		want, _ := values(scene.NoCrowds)
		if crowds == 0 || !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance*b }) {
			t.Errorf("exponent %v, %d crowds: got %v, want %v", exponent, crowds, got[len(got)-3:], want[len(got)-3:])
		}
	}
}
