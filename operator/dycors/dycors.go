package dycors

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/operator/stream"
)

// Limits of a search. The surface takes memory and time of the square of the evaluations.
const (
	MaxDimensions  = 1000
	MaxEvaluations = 20_000
)

// Problem is a function and the box in which to minimise it.
type Problem struct {
	// Func returns the value at x, which it must not keep or change. NaN or an
	// infinity marks a point that has no value: it is never the result, and the
	// search moves away from it. An error ends the search.
	Func func(x []float64) (float64, error)

	// Lower and Upper are the corners of the box. Where they are equal, the coordinate is fixed.
	Lower, Upper []float64
}

// Settings steer a search. The zero value works.
type Settings struct {
	Evaluations int // the budget, Start and the design included; 50(d+1), within the limit
	Candidates  int // how many points the surface ranks for each evaluation; min(100d, 5000)
	Seed        uint64

	// Start holds points in the box to evaluate first. The result is no worse than any of them.
	Start [][]float64
}

// Status says why a search ended.
type Status string

// The ends of a search.
const (
	BudgetSpent Status = "budget spent"
	DesignOnly  Status = "budget spent before the initial design was complete"
	SinglePoint Status = "the box is a single point"
	Stopped     Status = "stopped by an error"
)

// Result is the best point that a search evaluated.
type Result struct {
	X           []float64 // nil if no point had a value
	F           float64
	Evaluations int
	Restarts    int
	Status      Status
}

// ErrNoValue is returned when the function had a finite value at none of the points tried.
var ErrNoValue = errors.New("the function had no finite value at any point tried")

// Minimize searches the box for the least value of the function. When the
// context or the function ends the search, it returns the best point so far with the error.
func Minimize(ctx context.Context, p Problem, s Settings) (Result, error) {
	if err := errors.Join(p.check(), s.check(p)); err != nil {
		return Result{Status: Stopped}, err
	}
	r := &search{Problem: p, random: stream.New(s.Seed, "dycors"), result: Result{F: math.Inf(1)}}
	for i := range p.Lower {
		if p.Lower[i] < p.Upper[i] {
			r.free = append(r.free, i)
		}
	}
	d := len(r.free)
	r.budget, r.candidates = s.Evaluations, s.Candidates
	if r.budget == 0 {
		r.budget = min(max(50*(d+1), len(s.Start)), MaxEvaluations)
	}
	if r.candidates == 0 {
		r.candidates = min(100*d, 5000)
	}
	if err := r.run(ctx, s.Start); err != nil {
		r.result.Status = Stopped
		return r.result, err
	}
	if r.result.X == nil {
		return r.result, ErrNoValue
	}
	return r.result, nil
}

func (p Problem) check() error {
	switch d := len(p.Lower); {
	case p.Func == nil:
		return errors.New("the problem has no function")
	case d != len(p.Upper):
		return fmt.Errorf("the box has %d lower and %d upper bounds", d, len(p.Upper))
	case d < 1 || d > MaxDimensions:
		return fmt.Errorf("the box has %d dimensions, not between 1 and %d", d, MaxDimensions)
	}
	for i, low := range p.Lower {
		if width := p.Upper[i] - low; !(width >= 0) || math.IsInf(width, 0) {
			return fmt.Errorf("coordinate %d: [%v, %v] is not a finite interval", i, low, p.Upper[i])
		}
	}
	return nil
}

func (s Settings) check(p Problem) error {
	const maxCandidates = 100_000
	switch {
	case s.Evaluations < 0 || s.Evaluations > MaxEvaluations:
		return fmt.Errorf("the budget is %d evaluations, not between 0 and %d", s.Evaluations, MaxEvaluations)
	case s.Candidates < 0 || s.Candidates > maxCandidates:
		return fmt.Errorf("the number of candidates is %d, not between 0 and %d", s.Candidates, maxCandidates)
	case len(s.Start) > MaxEvaluations || s.Evaluations > 0 && len(s.Start) > s.Evaluations:
		return fmt.Errorf("%d starting points are more than the budget", len(s.Start))
	}
	for j, x := range s.Start {
		if len(x) != len(p.Lower) || len(x) != len(p.Upper) {
			return fmt.Errorf("starting point %d has %d coordinates for a box of %d", j, len(x), len(p.Lower))
		}
		for i, v := range x {
			if !(v >= p.Lower[i] && v <= p.Upper[i]) {
				return fmt.Errorf("starting point %d: coordinate %d is %v, outside [%v, %v]", j, i, v, p.Lower[i], p.Upper[i])
			}
		}
	}
	return nil
}

// search is the state of one call of Minimize. It works on the unit box of the free coordinates.
type search struct {
	Problem
	free               []int
	budget, candidates int
	random             *stream.Source
	result             Result
}

func (r *search) run(ctx context.Context, start [][]float64) error {
	if len(r.free) == 0 {
		r.result.Status = SinglePoint
		_, err := r.evaluate(ctx, r.Lower)
		return err
	}
	r.result.Status = BudgetSpent
	if r.budget < len(start)+designSize(len(r.free)) {
		r.result.Status = DesignOnly
	}
	for {
		if err := r.descend(ctx, start); err != nil || r.spent() {
			return err
		}
		start = nil
		r.result.Restarts++
	}
}

// descend evaluates a new design and improves on its best point until the step
// has shrunk to nothing or the budget is spent.
func (r *search) descend(ctx context.Context, start [][]float64) error {
	d := len(r.free)
	model := newSurface(r.random, d)
	designed := len(model.points)
	for _, x := range start {
		model.add(r.toUnit(x))
	}
	model.values = make([]float64, len(model.points))
	for j, x := range start {
		f, err := r.evaluate(ctx, x)
		if err != nil {
			return err
		}
		model.values[designed+j] = f
	}
	for j := 0; j < designed && !r.spent(); j++ {
		f, err := r.evaluate(ctx, r.fromUnit(model.points[j]))
		if err != nil {
			return err
		}
		model.values[j] = f
	}

	step := stepper{size: maxStep, patience: max(d, 4)}
	pool := candidatePool{random: r.random, size: r.candidates}
	for turn := 0; !r.spent() && !step.exhausted(r.budget-r.result.Evaluations, designed); turn++ {
		best := slices.Min(model.values)
		centre := model.points[slices.Index(model.values, best)]
		probability := perturbProbability(d, r.result.Evaluations-designed, r.budget-designed)
		u := pool.choose(model, centre, step.size, probability, meritWeights[turn%len(meritWeights)])
		f, err := r.evaluate(ctx, r.fromUnit(u))
		if err != nil {
			return err
		}
		model.add(u)
		model.values = append(model.values, f)
		step.record(f, best)
	}
	return nil
}

func (r *search) spent() bool { return r.result.Evaluations >= r.budget }

// evaluate calls the function and keeps the best point. A point without a value gives +Inf.
func (r *search) evaluate(ctx context.Context, x []float64) (float64, error) {
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	f, err := r.Func(x)
	if err != nil {
		return 0, err
	}
	r.result.Evaluations++
	if math.IsNaN(f) || math.IsInf(f, 0) {
		f = math.Inf(1)
	}
	if f < r.result.F {
		r.result.X, r.result.F = slices.Clone(x), f
	}
	return f, nil
}

func (r *search) toUnit(x []float64) []float64 {
	u := make([]float64, len(r.free))
	for j, i := range r.free {
		u[j] = (x[i] - r.Lower[i]) / (r.Upper[i] - r.Lower[i])
	}
	return u
}

func (r *search) fromUnit(u []float64) []float64 {
	x := slices.Clone(r.Lower)
	for j, i := range r.free {
		x[i] = min(r.Lower[i]+u[j]*(r.Upper[i]-r.Lower[i]), r.Upper[i])
	}
	return x
}
