package generate

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator/stream"
)

func TestLawsHaveTheirMoments(t *testing.T) {
	const n, far = 200_000, 1e12
	for _, c := range []struct {
		law            Law
		mean, variance float64
	}{
		{Law{"uniform", 1, 4, 0, 0}, 2.5, 0.75},
		{Law{"linear", 1, 4, 0, 0}, 2.5, 0.75},
		{Law{"normal", 0, far, 50, 2}, 50, 4},
		{Law{"normal", 3, far, 3, 1}, 3 + math.Sqrt(2/math.Pi), 1 - 2/math.Pi}, // half-normal: truncated, not clipped
		{Law{"normal", 0, far, 3, 0}, 3, 0},
		{Law{"lognormal", 0, far, 2, 0.5}, 2 * math.Exp(0.125), 4 * math.Exp(0.25) * math.Expm1(0.25)},
	} {
		mean, variance := stat.MeanVariance(c.law.Sample(n, stream.New(1, "test")), nil)
		if !(math.Abs(mean-c.mean) <= 5*math.Sqrt(c.variance/n) && math.Abs(variance-c.variance) <= 0.03*c.variance) {
			t.Errorf("%v: mean %v and variance %v, want %v and %v", c.law, mean, variance, c.mean, c.variance)
		}
	}
}

func TestPlacesArePickedByWeightWithoutReplacement(t *testing.T) {
	const users = 60_000
	patterns := new(mobility.Patterns)
	habits := Habits{Areas: []Area{{First: 10, APs: 4, Probability: 0.5}}, Exponent: 1, Places: 2}
	if err := habits.AddTo(patterns, users, stream.New(1, "test")); err != nil {
		t.Fatal(err)
	}
	var pairs [4][4]float64
	for u := range users {
		p := patterns.Of(u)
		if len(p) != 2 || p[0].Probability != 0.25 || p[1].Probability != 0.25 {
			t.Fatalf("pattern %v", p)
		}
		pairs[p[0].AP-10][p[1].AP-10] += 1.0 / users
	}
	for i := range 4 {
		for j := i + 1; j < 4; j++ {
			a, b := float64(i+1)/10, float64(j+1)/10
			if want := a*b/(1-a) + b*a/(1-b); math.Abs(pairs[i][j]-want) > 5*math.Sqrt(want/users) {
				t.Errorf("APs %d and %d: %v of the users, want %v", i, j, pairs[i][j], want)
			}
		}
	}
}

func TestEveryOtherAPCanBePickedUnderTheSteepestWeights(t *testing.T) {
	const aps = 100
	patterns := new(mobility.Patterns)
	habits := Habits{HasHome: true, Home: 0.01, Areas: []Area{{APs: aps, Probability: 0.99}}, Exponent: -10, Places: MaxPlaces}
	if err := habits.AddTo(patterns, aps, stream.New(1, "test")); err != nil {
		t.Fatal(err)
	}
	for u := range aps {
		if p := patterns.Of(u); len(p) != aps || slices.ContainsFunc(p, func(s mobility.Share) bool { return math.Abs(s.Probability-0.01) > 1e-15 }) {
			t.Fatalf("user %d has the pattern %v", u, p)
		}
	}
}
