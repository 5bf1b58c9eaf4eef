package dycors

import "math"

// The standard deviation of a perturbation, on the unit box.
const (
	maxStep = 0.2
	minStep = maxStep / 64
)

// stepper adapts the step to the run of successes or failures.
type stepper struct {
	size     float64
	patience int // failures in a row that halve the step
	streak   int // successes in a row at this size, or failures if negative
	failures int // in a row, at any size
}

// record takes the value of a new point and the best value before it. A success
// is a gain of more than a thousandth.
func (s *stepper) record(f, best float64) {
	if f < best && (math.IsInf(best, 1) || best-f > 1e-3*math.Abs(best)) {
		s.streak, s.failures = max(s.streak, 0)+1, 0
	} else {
		s.streak, s.failures = min(s.streak, 0)-1, s.failures+1
	}
	switch s.streak {
	case 3:
		s.size, s.streak = min(2*s.size, maxStep), 0
	case -s.patience:
		s.size, s.streak = max(s.size/2, minStep), 0
	}
}

// exhausted reports whether to restart. A restart must pay for a new design and
// for a descent from it, so with less budget than that the search stays where it is.
func (s *stepper) exhausted(left, design int) bool {
	return (s.size <= minStep || s.failures >= 4*s.patience) && left >= design+4*s.patience
}

// perturbProbability is the chance that a coordinate is perturbed after done of
// the total adaptive evaluations. It falls from min(20/d, 1) to 1/d.
func perturbProbability(d, done, total int) float64 {
	p := min(20/float64(d), 1)
	if total > 1 { // else the formula is 0/0
		p *= 1 - math.Log(float64(done+1))/math.Log(float64(total))
	}
	return max(p, 1/float64(d))
}
