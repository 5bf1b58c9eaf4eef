package precision

import (
	"math"
	"testing"

	"github.com/wcnsim/wcnsim/sim"
)

func TestHalfWidthFollowsStudent(t *testing.T) {
	// With one degree of freedom t is Cauchy; with two its quantile is (2p−1)/√(2p(1−p)).
	for samples, want := range map[int]float64{2: math.Tan(math.Pi * 0.475), 3: 0.95 / math.Sqrt(2*0.975*0.025)} {
		if got := HalfWidth(2, samples); math.Abs(got-2*want) > 1e-8 {
			t.Errorf("%d samples: %v, want %v", samples, got, 2*want)
		}
	}
	if got := HalfWidth(2, 1); !math.IsNaN(got) {
		t.Errorf("one sample gives %v", got)
	}
}

func TestFewSamplesNeverMeetTheTarget(t *testing.T) {
	rule := Rule{Target: 0.01, SE: func(*sim.Result) float64 { return 0 }}
	for samples, want := range map[int]bool{leastSamples - 1: false, leastSamples: true} {
		if got := rule.Met(&sim.Result{Samples: samples}); got != want {
			t.Errorf("no revenue in %d samples: met is %v", samples, got)
		}
	}
}

func TestDefaultLimitFitsTheSimulator(t *testing.T) {
	s := sim.Settings{Slots: 1e9, Rounds: 1000}
	s.Replications = NewRule(0.01, 0, s).Most
	if err := s.Check(); err != nil || s.Replications < 2 {
		t.Errorf("at most %d replications: %v", s.Replications, err)
	}
}
