package equilibrium

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/wcnsim/wcnsim/data/testdata/seeded"
)

// linear returns the game with advantages base + slopes·(profile − ½).
func linear(base []float64, slopes [][]float64) Oracle {
	return func(profile, advantage, stake []float64) error {
		for i, row := range slopes {
			advantage[i], stake[i] = base[i], 1
			for j, slope := range row {
				advantage[i] += slope * (profile[j] - 0.5)
			}
		}
		return nil
	}
}

// randomGame has players who each depend on about three others, in either direction.
func randomGame(seed uint64, players int) Oracle {
	r := rand.New(rand.NewPCG(seed, 1))
	base, slopes := make([]float64, players), make([][]float64, players)
	for i := range players {
		base[i], slopes[i] = 0.1*r.NormFloat64(), make([]float64, players)
		for range 3 {
			slopes[i][r.IntN(players)] = 0.3 * r.NormFloat64()
		}
		slopes[i][i] = 0
	}
	return linear(base, slopes)
}

// violation returns how far a profile is from an equilibrium, by the definition.
func violation(oracle Oracle, profile []float64, gamma float64) (worst float64) {
	advantage, stake := make([]float64, len(profile)), make([]float64, len(profile))
	if oracle(profile, advantage, stake) != nil {
		return math.Inf(1)
	}
	for i, p := range profile {
		if gamma < 1e-6 {
			worst = max(worst, (1-p)*advantage[i]-gamma, -p*advantage[i]-gamma)
		} else {
			worst = max(worst, math.Abs(p-1/(1+math.Exp(-advantage[i]/gamma)))*min(1, 100*gamma))
		}
	}
	return worst
}

func TestRandomGames(t *testing.T) {
	for seed := range uint64(240) {
		players, gamma := []int{2, 3, 5, 12, 30, 60}[seed%6], []float64{0, 0, 1e-9, 1e-3, 0.05}[seed%5]
		oracle := randomGame(seed, players)
		profile, err := Find(Search{Players: players, Gamma: gamma, Oracle: oracle})
		if v := violation(oracle, profile, gamma); err != nil || !(v < 1e-9) {
			t.Errorf("seed %d, %d players, γ = %g: off by %g, error %v", seed, players, gamma, v, err)
		}
	}
}

// Responses circle for ever in matching pennies, whatever the start and however many play it.
func TestMatchingPennies(t *testing.T) {
	for _, pairs := range []int{1, 40} {
		base, slopes := make([]float64, 2*pairs), make([][]float64, 2*pairs)
		for i := range slopes {
			slopes[i] = make([]float64, 2*pairs)
			sign := float64(1 - 2*(i%2))
			base[i], slopes[i][i^1] = -0.2*sign, sign
		}
		for _, start := range [][]float64{nil, make([]float64, 2*pairs)} {
			profile, _ := Find(Search{Players: 2 * pairs, Start: start, Oracle: linear(base, slopes)})
			for i, p := range profile {
				if math.Abs(p-0.7) > 1e-9 {
					t.Fatalf("%d pairs: player %d plays %v, want 0.7", pairs, i, p)
				}
			}
		}
	}
}

// Of the two pure equilibria of a coordination game, the logit path leads to the risk-dominant one.
func TestColdStartPicksRiskDominanceAndWarmStartStays(t *testing.T) {
	for _, lean := range []float64{-0.01, 0.01} {
		game := linear([]float64{lean, lean}, [][]float64{{0, 1}, {1, 0}})
		want := 0.5 + math.Copysign(0.5, lean)
		if got, _ := Find(Search{Players: 2, Oracle: game}); got[0] != want || got[1] != want {
			t.Errorf("lean %v: cold start gave %v", lean, got)
		}
		if got, _ := Find(Search{Players: 2, Oracle: game, Start: []float64{1 - want, 1 - want}}); got[0] != 1-want {
			t.Errorf("lean %v: warm start gave %v", lean, got)
		}
	}
}

func TestMisleadingGuideChangesNothing(t *testing.T) {
	oracle := randomGame(1, 40)
	for _, gamma := range []float64{0, 0.05} {
		profile, _ := Find(Search{Players: 40, Gamma: gamma, Oracle: oracle, Guide: randomGame(2, 40)})
		if v := violation(oracle, profile, gamma); !(v < 1e-9) {
			t.Errorf("γ = %g: off by %g", gamma, v)
		}
	}
}

func TestOracleErrorEndsTheSearch(t *testing.T) {
	failure := errors.New("failure")
	for _, players := range []int{5, 60} {
		game, calls := randomGame(3, players), 0
		_, err := Find(Search{Players: players, Oracle: func(profile, advantage, stake []float64) error {
			if calls++; calls >= 8 {
				return failure
			}
			return game(profile, advantage, stake)
		}})
		if !errors.Is(err, failure) || calls != 8 {
			t.Errorf("%d players: error %v after %d calls", players, err, calls)
		}
	}
}

func TestResolveInvertsItsEquation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		z, g := rapid.Float64Range(-30, 30).Draw(t, "z"), math.Pow(10, rapid.Float64Range(-30, 6).Draw(t, "g"))
		want := 1 / (1 + math.Exp(-z))
		if got := resolve(want+g*z, g); !(math.Abs(got-want) < 1e-14) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
