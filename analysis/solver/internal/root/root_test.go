package root

import (
	"math"
	"testing"
)

func TestFind(t *testing.T) {
	for name, c := range map[string]struct {
		f    func(float64) float64
		want float64
	}{
		"smooth":      {func(x float64) float64 { return x*x*x + x - 10 }, 2},
		"exponential": {func(x float64) float64 { return math.Exp(5*x) - math.Exp(15) }, 3},
		"step":        {func(x float64) float64 { return x - 100*min(max(1e9*(7-x), 0), 1) }, 7},
		"below":       {func(x float64) float64 { return x + 1 }, 0},
		"above":       {func(x float64) float64 { return x - 101 }, 100},
	} {
		for _, guess := range []float64{-5, 0, 50, 100} {
			last := math.NaN()
			got := Find(func(x float64) float64 { last = x; return c.f(x) }, 0, 100, guess, 1e-12)
			if math.Abs(got-c.want) > 1e-9 || got != last {
				t.Errorf("%s from %v: got %v after a call at %v, want %v", name, guess, got, last, c.want)
			}
		}
	}
}
