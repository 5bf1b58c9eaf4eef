package sweep

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	_ "github.com/wcnsim/wcnsim/data/testdata/seeded"
)

func TestRanges(t *testing.T) {
	for text, want := range map[string][]float64{
		"0.2:0.3:0.025": {0.2, 0.225, 0.25, 0.275, 0.3}, "0.1:0.3:0.1": {0.1, 0.2, 0.3}, "1:2:0.4": {1, 1.4, 1.8},
		"3:1:-1": {3, 2, 1}, "2:2:1": {2}, " 5, 1e-3": {5, 0.001}, "7": {7}, "0:1:0.33333333333333337": {0, 1. / 3, 2. / 3, 1},
	} {
		d, err := newDesign([]string{"price=" + text}, 0)
		if err != nil {
			t.Fatal(err)
		}
		var got []float64
		for point := range d.size {
			got = append(got, d.values(point)[0])
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s gives %v, want %v", text, got, want)
		}
	}
}

func TestRangeHitsItsDecimals(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		start, step := rapid.IntRange(-9999, 9999).Draw(t, "start"), rapid.IntRange(1, 999).Draw(t, "step")
		steps := rapid.IntRange(0, 500).Draw(t, "steps")
		a, err := parseAxis(fmt.Sprintf("x=%de-3:%de-3:%de-3", start, start+steps*step, step), false)
		if err != nil || a.Count != steps+1 {
			t.Fatal(a, err)
		}
		i := rapid.IntRange(0, steps).Draw(t, "i")
		if want, _ := strconv.ParseFloat(fmt.Sprint(start+i*step, "e-3"), 64); a.at(i) != want {
			t.Fatalf("value %d is %v, want %v", i, a.at(i), want)
		}
	})
}

func TestBadDesignsAreRefused(t *testing.T) {
	for vary, says := range map[string]string{
		"": "write it as", "a": "write it as", "=1": "write it as", "a=": "not a finite number", "a=1,,2": "not a finite number",
		"a=NaN": "not a finite number", "a=0:inf:1": "not a finite number", "a=0:1:0": "step is zero", "a=1:0:0.1": "leads away",
		"a=0:1:1e-300": "limit", "a=0:1": "needs --lhs", "a=1,2,1": "listed twice", "a=1 a=2": "varied twice",
		"a=1:1000:1 b=1:1000:1 c=1,2": "2e+06 points", "a=1e17:1.0000000000001e17:1": "too small", "seed=1,9007199254740993": "rounded",
	} {
		if _, err := newDesign(strings.Split(vary, " "), 0); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%q: error %v, want %q", vary, err, says)
		}
	}
	for _, vary := range []string{"a=1,2", "a=0:1:0.1", "a=1:1", "a=2:1"} {
		if _, err := newDesign([]string{vary}, 10); err == nil {
			t.Errorf("a hypercube took %q", vary)
		}
	}
}

func TestHypercubeHasOnePointInEachStratum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 200).Draw(t, "points")
		d, err := newDesign([]string{"a=0:1", "b=0:1"}, n)
		if err != nil {
			t.Fatal(err)
		}
		d.seed = rapid.Uint64().Draw(t, "seed")
		taken := map[[2]int]bool{}
		for point := range n {
			for i, v := range d.values(point) {
				taken[[2]int{i, int(v * float64(n))}] = true
			}
		}
		if len(taken) != 2*n {
			t.Fatalf("%d strata are taken", len(taken))
		}
	})
}

// Two independent permutations of n have a correlation of mean 0 and variance 1/(n−1).
func TestHypercubeAxesAreIndependent(t *testing.T) {
	for _, n := range []int{5, 60} {
		correlations := make([]float64, 1000)
		for seed := range correlations {
			a, b := make([]float64, n), make([]float64, n)
			for i := range n {
				a[i], b[i] = float64(shuffled(i, n, uint64(2*seed))), float64(shuffled(i, n, uint64(2*seed+1)))
			}
			correlations[seed] = stat.Correlation(a, b, nil) * math.Sqrt(float64(n-1))
		}
		if mean, variance := stat.MeanVariance(correlations, nil); math.Abs(mean) > 0.13 || math.Abs(variance-1) > 0.18 {
			t.Errorf("%d points: scaled correlations have mean %v and variance %v", n, mean, variance)
		}
	}
}
