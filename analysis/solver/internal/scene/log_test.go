package scene

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestLogGainIsLog1p(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 100_000 {
		x := math.Exp(r.NormFloat64() * []float64{3, 200}[r.IntN(2)])
		if got, want := logGain(x), math.Log1p(x); got != want && !(math.Abs(got-want) <= 6e-16*max(want, 1)) {
			t.Fatalf("ln(1 + %v) is %v, not %v", x, want, got)
		}
	}
}
