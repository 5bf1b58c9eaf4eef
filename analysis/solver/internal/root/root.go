// Package root finds where a rising function of one variable is zero.
package root

import "math"

// Find returns the zero of f in [low, high], or the end nearest to it, to within
// tolerance. f must rise with a slope of about 1 or more, as x − g(x) does for a
// falling g. The last call of f is at the point returned.
//
// It takes secant steps from guess, and bisects when they leave the bracket or dawdle.
func Find(f func(float64) float64, low, high, guess, tolerance float64) float64 {
	x, slope := min(max(guess, low), high), 1.0
	y := f(x)
	lowTried, highTried := false, false
	for step := range 200 {
		if y > 0 {
			high, highTried = x, true
		} else {
			low, lowTried = x, true
		}
		if math.Abs(y) <= tolerance || high-low <= 4e-16*math.Abs(x) {
			break
		}
		next := x - y/slope
		switch {
		case next <= low && !lowTried:
			next = low
		case next >= high && !highTried:
			next = high
		case !(next > low && next < high) || step > 7 && step%2 == 0:
			next = (low + high) / 2
		}
		nextY := f(next)
		if s := (nextY - y) / (next - x); s > 0 {
			slope = s
		}
		x, y = next, nextY
	}
	return x
}
