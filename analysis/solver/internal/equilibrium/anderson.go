package equilibrium

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// andersonDepth is how many earlier rounds an extrapolation draws on.
const andersonDepth = 6

// anderson speeds up the iteration p ← p + move by Anderson's method: it goes to the
// combination of the last rounds' outcomes whose moves come nearest to cancelling. It
// extrapolates only while the moves shrink, and pauses for longer after each failure.
type anderson struct {
	outcome, move []float64 // of the last round
	size          float64   // of that move
	// The differences between successive moves, made orthonormal, and the same
	// combinations of the differences between successive outcomes.
	moves, outcomes [][]float64

	extrapolated bool // the last round did not go where its move led
	pause, wait  int
}

func (a *anderson) forget() { a.moves, a.outcomes, a.move = nil, nil, nil }

// next returns the profile to try after one whose move is given.
func (a *anderson) next(profile, move []float64) []float64 {
	outcome, size := floats.AddTo(make([]float64, len(move)), profile, move), floats.Norm(move, 2)
	if a.move != nil && size >= a.size {
		if a.forget(); a.extrapolated {
			a.pause = 2*a.pause + 1
			a.wait = a.pause
		}
	}
	if a.wait--; a.move != nil && a.wait < 0 {
		a.remember(floats.SubTo(a.move, move, a.move), floats.SubTo(a.outcome, outcome, a.outcome))
	}
	a.outcome, a.move, a.size = slices.Clone(outcome), slices.Clone(move), size
	// Far from the end, the responses are too far from linear.
	a.extrapolated = len(a.moves) > 0 && max(slices.Max(move), -slices.Min(move)) < 0.2
	if !a.extrapolated {
		a.moves, a.outcomes = nil, nil
	}
	for k, direction := range a.moves {
		floats.AddScaled(outcome, -floats.Dot(direction, move), a.outcomes[k])
	}
	return outcome
}

// remember puts a pair of differences first, and makes the older ones orthogonal to it.
func (a *anderson) remember(move, outcome []float64) {
	moves, outcomes := append([][]float64{move}, a.moves...), append([][]float64{outcome}, a.outcomes...)
	a.moves, a.outcomes = nil, nil
	for k, m := range moves[:min(len(moves), andersonDepth)] {
		before := floats.Norm(m, 2)
		for j, newer := range a.moves {
			overlap := floats.Dot(newer, m)
			floats.AddScaled(m, -overlap, newer)
			floats.AddScaled(outcomes[k], -overlap, a.outcomes[j])
		}
		size := floats.Norm(m, 2)
		if size <= 1e-2*before || size < 1e-100 {
			return // the older rounds add nothing but the error of taking the responses as linear
		}
		floats.Scale(1/size, m)
		floats.Scale(1/size, outcomes[k])
		a.moves, a.outcomes = append(a.moves, m), append(a.outcomes, outcomes[k])
	}
}
