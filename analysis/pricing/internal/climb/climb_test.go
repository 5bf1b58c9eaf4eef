package climb

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func at(f func(x []float64) Values, start ...float64) *Climber {
	return New(func(x []float64) (Values, error) { return f(x), nil }, slices.Repeat([]float64{3}, len(start)), start)
}

// A linear value over a ball is greatest where the radius points its way.
func TestAscendFollowsACurvedEdge(t *testing.T) {
	for seed := range uint64(40) {
		r, n := rand.New(rand.NewPCG(seed, 1)), 2+int(seed%6)
		direction, start, centre := make([]float64, n), make([]float64, n), slices.Repeat([]float64{1.5}, n)
		for i := range n {
			direction[i], start[i] = r.NormFloat64(), 3*r.Float64()
		}
		c := at(func(x []float64) Values {
			return Values{floats.Dot(direction, x), 1 - math.Pow(floats.Distance(x, centre, 2), 2)}
		}, start...)
		c.Ascend(0.3, 1e-4)
		if want := floats.Dot(direction, centre) + floats.Norm(direction, 2); c.At.Shortfall() > 0 || math.Abs(c.At[0]-want) > 1e-5 {
			t.Errorf("seed %d: %v, want the value %v", seed, c.At, want)
		}
	}
}

func TestAscendFindsTheCornerOfTwoConstraints(t *testing.T) {
	c := at(func(x []float64) Values {
		return Values{x[0] + x[1] - x[2], 2 - x[0]*x[0] - x[1], 2 - x[0] - x[1]*x[1]}
	}, 3, 0.1, 2)
	if c.Ascend(0.3, 1e-4); !floats.EqualApprox(c.X, []float64{1, 1, 0}, 1e-4) || c.At.Shortfall() > 0 {
		t.Errorf("it ends at %v with %v", c.X, c.At)
	}
}

func TestAscendGoesAlongANarrowRidge(t *testing.T) {
	c := at(func(x []float64) Values {
		across, along := x[0]-x[1], x[0]+x[1]-4
		return Values{-30*across*across - along*along}
	}, 0.2, 0.3)
	if c.Ascend(0.3, 1e-3); !floats.EqualApprox(c.X, []float64{2, 2}, 1e-3) {
		t.Errorf("it ends at %v", c.X)
	}
}

func TestLeapCrossesAPlainAndScrambleFollowsACliff(t *testing.T) {
	c := at(func(x []float64) Values {
		switch {
		case x[0] > 2.5 && x[1] > 2.5:
			return nil
		case x[0]*x[0]+x[1]*x[1] > 2:
			return Values{0}
		}
		return Values{x[0] + x[1]}
	}, 2.4, 0.1)
	c.Leap(8)
	if c.Scramble(0.3, 3000, rand.NewPCG(1, 2)); c.At[0] < 1.999 {
		t.Errorf("it ends at %v with %v", c.X, c.At)
	}
}

func TestAnErrorEndsEveryMove(t *testing.T) {
	calls, broken := 0, errors.New("broken")
	c := New(func(x []float64) (Values, error) {
		if calls++; calls > 2 {
			return nil, broken
		}
		return Values{x[0]}, nil
	}, []float64{3, 3}, []float64{1, 1})
	c.Ascend(0.3, 1e-4)
	c.Leap(8)
	if c.Scramble(0.3, 100, rand.NewPCG(1, 2)); !errors.Is(c.Err, broken) || calls != 3 {
		t.Errorf("%v after %d calls", c.Err, calls)
	}
}
