package equilibrium

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// congestion returns the game in which each player gains his worth, less the mean choice of his group.
func congestion(groups int, worth func(player int) float64) Oracle {
	return func(profile, advantage, stake []float64) error {
		means := make([]float64, groups)
		for i, p := range profile {
			means[i%groups] += p * float64(groups) / float64(len(profile))
		}
		for i := range profile {
			advantage[i], stake[i] = worth(i)-means[i%groups], 1
		}
		return nil
	}
}

func TestGlideSettlesCrowds(t *testing.T) {
	for _, groups := range []int{1, 3} {
		for _, gap := range []float64{0, 1e-12, 1e-8, 1e-5} {
			for _, gamma := range []float64{0, 1e-9, 1e-4} {
				game := congestion(groups, func(i int) float64 { return 0.2*float64(1+i%groups) + gap*float64(i) })
				s := newState(game, 900)
				s.evaluate()
				if found, v := s.glide(gamma), violation(game, s.profile, gamma); !found || !(v < 1e-8) {
					t.Errorf("%d groups, gap %g, γ = %g: found is %v, off by %g", groups, gap, gamma, found, v)
				}
			}
		}
	}
}

// Everyone gains by the second choice, and the more so the more take it. At 0 that gain is all but nothing.
func TestGlideLeavesAPointThatIsNearlyAnEquilibrium(t *testing.T) {
	s := newState(func(profile, advantage, stake []float64) error {
		mean := floats.Sum(profile) / float64(len(profile))
		for i := range profile {
			advantage[i], stake[i] = 1e-4+mean, 1
		}
		return nil
	}, 300)
	if s.evaluate(); !s.glide(0) || floats.Min(s.profile) != 1 {
		t.Errorf("players play from %v, want 1", floats.Min(s.profile))
	}
}

func TestGlideThatFailsChangesNothing(t *testing.T) {
	failure := errors.New("failure")
	for _, want := range []error{nil, failure} {
		// Everyone wants the opposite of the majority, by a jump, so there is no equilibrium.
		s := newState(func(profile, advantage, stake []float64) error {
			sum := floats.Sum(profile)
			for i := range profile {
				advantage[i], stake[i] = math.Copysign(1, 4.5-sum), 1
			}
			if sum > 0 {
				return want
			}
			return nil
		}, 10)
		if s.evaluate(); s.glide(0) || !errors.Is(s.err, want) || floats.Sum(s.profile) != 0 {
			t.Errorf("the profile is %v with error %v, want error %v", s.profile, s.err, want)
		}
	}
}

func TestGMRESSolvesARotation(t *testing.T) {
	got := gmres(func(x []float64) []float64 { return []float64{x[1], -x[0], 2 * x[2]} }, []float64{1, 2, 3})
	if want := []float64{-2, 1, 1.5}; !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestASmallCrowdIsSettledInFewerCalls(t *testing.T) {
	game, calls := congestion(3, func(i int) float64 { return 0.2*float64(1+i%3) + 1e-7*float64(i) }), map[bool]int{}
	for _, crowded := range []bool{false, true} {
		profile, err := Find(Search{Players: 120, Crowded: crowded, Oracle: func(profile, advantage, stake []float64) error {
			calls[crowded]++
			return game(profile, advantage, stake)
		}})
		if v := violation(game, profile, 0); err != nil || crowded && !(v < 1e-8) {
			t.Errorf("off by %g: %v", v, err)
		}
	}
	if 2*calls[true] > calls[false] {
		t.Errorf("it took %d calls as a crowd, and %d otherwise", calls[true], calls[false])
	}
}
