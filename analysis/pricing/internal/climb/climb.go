// Package climb maximises a costly function in a box, under constraints, without being given its slopes.
// gonum has no method for constraints, and a penalty alone stalls on the edge where they bind, which is where a best tariff lies.
//
// A [Climber] keeps the best point that it has met. Its three moves suit different ground: [Climber.Ascend] smooth hills,
// [Climber.Leap] plains and separate peaks, and [Climber.Scramble] the edges of cliffs.
package climb

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
)

// Values holds the value to maximise, and then a slack for each constraint, which is met if that is at least 0.
// All should be of the order of 1. Nil stands for a point that has no value.
type Values []float64

// Rounding is how far a slack may be below 0 and still count as met.
const Rounding = 1e-10

// Shortfall returns by how much the constraints are missed in all.
func (v Values) Shortfall() (sum float64) {
	if v == nil {
		return math.Inf(1)
	}
	for _, slack := range v[1:] {
		if slack < -Rounding {
			sum -= slack
		}
	}
	return sum
}

// Beats reports whether v comes nearer to meeting the constraints than w, or as near with a value that is greater by more than a margin.
func (v Values) Beats(w Values, margin float64) bool {
	own, other := v.Shortfall(), w.Shortfall()
	return own < other || v != nil && own == other && v[0] > w[0]+margin
}

// penalty is what a unit of shortfall costs in Merit. It is above what meeting a floor costs a tariff, but for extreme floors.
const penalty = 10

// Merit is one number for a point, which may be worth starting from although it misses a constraint a little.
func (v Values) Merit() float64 {
	if v == nil {
		return math.Inf(-1)
	}
	return v[0] - penalty*v.Shortfall()
}

// Climber searches the box from 0 to an upper corner. A step of 0.1 should be a modest one in every coordinate.
type Climber struct {
	X   []float64 // the best point so far
	At  Values    // what it has
	Err error     // the function's first error, after which nothing is tried

	f     func(x []float64) (Values, error)
	upper []float64
}

// New returns a Climber who stands at the start.
func New(f func(x []float64) (Values, error), upper, start []float64) *Climber {
	c := &Climber{f: f, upper: upper}
	c.X = c.inside(start)
	c.Try(start)
	return c
}

func (c *Climber) inside(x []float64) []float64 {
	x = slices.Clone(x)
	for i := range x {
		if x[i] = min(x[i], c.upper[i]); x[i] < Rounding {
			x[i] = 0
		}
	}
	return x
}

// Try returns the values at the point of the box that is nearest to x, and moves there if that is the best so far.
func (c *Climber) Try(x []float64) (v Values) {
	if x = c.inside(x); c.Err != nil {
		return nil
	}
	if v, c.Err = c.f(x); v.Beats(c.At, noise) {
		c.X, c.At = x, v
	}
	return v
}

// noise is the gain that rounding can make. A climber who followed it would drift along coordinates that do not matter.
const noise = 1e-9

// Leap tries that many evenly spread values for each coordinate in turn.
func (c *Climber) Leap(values int) {
	for i, upper := range c.upper {
		x := slices.Clone(c.X)
		for _, x[i] = range floats.Span(make([]float64, values), 0, upper) {
			c.Try(x)
		}
	}
}

// Scramble runs CMA-ES from the best point, with first steps of about that size. It needs many evaluations,
// but it only ranks points, and so can follow an edge at which the function jumps.
func (c *Climber) Scramble(size float64, evaluations int, random rand.Source) {
	origin := c.X
	// Its own failures only mean that it has gone as far as it can.
	_, _ = optimize.Minimize(optimize.Problem{
		Func: func(step []float64) float64 {
			x := floats.AddScaledTo(make([]float64, len(step)), origin, size, step)
			// The distance leads back from outside the box, where the function is flat.
			return min(-c.Try(x).Merit(), math.MaxFloat32) + 0.01*floats.Distance(x, c.inside(x), 1)
		},
		Status: func() (optimize.Status, error) { return optimize.NotTerminated, c.Err },
	}, make([]float64, len(origin)), &optimize.Settings{FuncEvaluations: evaluations, Converger: optimize.NeverTerminate{}},
		&optimize.CmaEsChol{InitStepSize: 1, StopLogDet: math.Log(1e-9) * float64(len(origin)), Src: random})
}
