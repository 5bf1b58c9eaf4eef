package stream_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/wcnsim/wcnsim/operator/stream"
)

// These values are pinned: stored runs are resumed on the strength of them.
func ExampleNew() {
	fmt.Println(stream.Key(1, "movement", 0, 0))
	fmt.Println(stream.New(1, "membership", 0, 0).Float64())
	// Output:
	// 18193616069113795639
	// 0.20813109435469568
}

func TestNearbyNamesHaveDifferentKeys(t *testing.T) {
	seen := map[uint64]bool{}
	for seed := range uint64(20) {
		for _, purpose := range []string{"", "a", "b", "ab"} {
			for i := range 120 {
				for _, key := range []uint64{stream.Key(seed, purpose, i), stream.Key(seed, purpose, i, 0), stream.Key(seed, purpose, 0, i+1)} {
					if seen[key] {
						t.Fatalf("seed %d, purpose %q, index %d repeats a key", seed, purpose, i)
					}
					seen[key] = true
				}
			}
		}
	}
}

// A round's memberships are the first draws of a stream of its own, so those must be uniform and uncorrelated.
func TestFirstDrawsOfNeighbouringStreams(t *testing.T) {
	const n = 100_000
	var mean, within, across, last float64
	for i := range n {
		s := stream.New(0, "test", i)
		a, b := s.Float64()-0.5, s.Float64()-0.5
		mean, within, across, last = mean+a*math.Sqrt(12), within+12*a*b, across+12*a*last, a
	}
	for _, sum := range []float64{mean, within, across} {
		if z := sum / math.Sqrt(n); math.Abs(z) > 4 {
			t.Errorf("z = %v", z)
		}
	}
}
