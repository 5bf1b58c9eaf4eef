package equilibrium

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/agents"
)

// pairwise returns a game in which a player's advantage is linear in the others' distance from ½.
func pairwise(slopes [][]float64, bias []float64) Oracle {
	return func(profile, advantage, stake []float64) error {
		for i, row := range slopes {
			advantage[i], stake[i] = bias[i], 1
			for j, slope := range row {
				advantage[i] += slope * (profile[j] - 0.5)
			}
		}
		return nil
	}
}

// Two players who gain by matching have p = logit((p − ½)/γ), with one root above γ = ¼ and three below.
func TestLogitEquilibriaForkWhereTheClosedFormSays(t *testing.T) {
	oracle := pairwise([][]float64{{0, 1}, {1, 0}}, []float64{0, 0})
	for gamma, want := range map[float64]int{0: 3, 1e-3: 3, 0.1: 3, 0.24: 3, 0.26: 1, 5: 1} {
		v := Survey{Search: Search{Players: 2, Gamma: gamma, Oracle: oracle}}
		if finished, err := v.Enumerate(1e8); !finished || err != nil || len(v.Found) != want {
			t.Fatalf("γ %v: found %v, finished %v, %v", gamma, v.Found, finished, err)
		}
		for _, p := range v.Found {
			middle := math.Abs(p[0]-0.5) < 1e-6
			if stable, _ := Stable(oracle, p, gamma); stable != (want == 1 || !middle) {
				t.Errorf("γ %v: %v has stable %v", gamma, p, stable)
			}
		}
	}
}

func TestAnEnumerationThatRunsOutSaysSo(t *testing.T) {
	v := Survey{Search: Search{Players: 2, Oracle: pairwise([][]float64{{0, 1}, {1, 0}}, []float64{0, 0})}}
	if finished, _ := v.Enumerate(1); finished || len(v.Found) != 2 {
		t.Errorf("finished is %v, with %v", finished, v.Found)
	}
}

// The dynamics themselves, in small steps, are the reference for Stable and for what Enumerate must find.
func TestStabilityIsThatOfTheDynamics(t *testing.T) {
	verdicts := map[bool]int{}
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 7))
		n, gamma := 2+r.IntN(4), 0.02+0.2*r.Float64()
		slopes, bias := make([][]float64, n), make([]float64, n)
		for i := range n {
			slopes[i], bias[i] = make([]float64, n), 0.05*r.NormFloat64()
			for j := range n {
				if i != j {
					slopes[i][j] = 0.3 + 0.6*r.NormFloat64()
				}
			}
		}
		v := Survey{Search: Search{Players: n, Gamma: gamma, Oracle: pairwise(slopes, bias)}}
		if finished, err := v.Enumerate(1e9); !finished || err != nil || len(v.Found)%2 != 1 {
			t.Fatalf("seed %d: %d equilibria, finished %v, %v", seed, len(v.Found), finished, err)
		}
		for _, rest := range v.Found {
			s := v.at(rest)
			for i, p := range rest {
				s.profile[i] += 1e-5 * p * (1 - p) * r.NormFloat64()
			}
			before := floats.Distance(s.profile, rest, 2)
			for range 20_000 {
				_ = v.Oracle(s.profile, s.advantage, s.stake)
				for i, p := range s.profile {
					s.profile[i] += 0.01 * (agents.Logit(s.advantage[i], gamma) - p)
				}
			}
			returns := floats.Distance(s.profile, rest, 2) < max(before, 1e-9)
			if stable, _ := Stable(v.Oracle, rest, gamma); stable != returns {
				t.Errorf("seed %d: %v has stable %v, and the dynamics end at %v", seed, rest, stable, s.profile)
			}
			verdicts[returns]++
		}
	}
	if verdicts[true] < 30 || verdicts[false] < 10 {
		t.Errorf("the games do not try both verdicts: %v", verdicts)
	}
}

func TestACrowdThatGainsByMatchingHasBothCorners(t *testing.T) {
	const n, gamma = 500, 0.1
	oracle := func(profile, advantage, stake []float64) error {
		mean := floats.Sum(profile) / n
		for i := range profile {
			advantage[i], stake[i] = mean-0.5, 1
		}
		return nil
	}
	v := Survey{Search: Search{Players: n, Gamma: gamma, Oracle: oracle}, Corners: [][]float64{make([]float64, n), slices.Repeat([]float64{1}, n)}}
	if err := v.Wander(6, nil); err != nil || len(v.Found) != 2 || v.Found[0][0] > 0.01 || v.Found[1][0] < 0.99 {
		t.Fatalf("found %d, %v", len(v.Found), err)
	}
	corner, _ := Stable(oracle, v.Found[0], gamma)
	if middle, _ := Stable(oracle, slices.Repeat([]float64{0.5}, n), gamma); middle || !corner {
		t.Errorf("stable is %v in the middle and %v at a corner", middle, corner)
	}
}

// Whoever is indifferent may mix in any way, so no list is whole. The pure equilibria are still all found, if they are few.
func TestIndifferenceEndsAnEnumeration(t *testing.T) {
	for _, stake := range []float64{0, 1} {
		for players, want := range map[int]int{2: 4, 6: 64, 12: MaxFound} {
			v := Survey{Search: Search{Players: players, Oracle: func(_, advantages, stakes []float64) error {
				for i := range advantages {
					advantages[i], stakes[i] = 0, stake
				}
				return nil
			}}}
			if finished, err := v.Enumerate(1e9); finished || err != nil || len(v.Found) != want {
				t.Errorf("%d players with the stake %v: found %d, finished %v, %v", players, stake, len(v.Found), finished, err)
			}
		}
	}
}
