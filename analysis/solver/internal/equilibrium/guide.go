package equilibrium

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	maxCorrections = 40
	// maxStalls is how many corrections may fail to halve the smallest change so far.
	maxStalls = 6
)

// follow searches with few calls of the Oracle. It solves the guide's game, adds to the guide
// whatever the Oracle says differently at that profile, and solves again. When the correction
// stops changing, the two agree on the equilibrium. follow reports whether that happened.
func (s *state) follow(guide Oracle, gamma float64, start []float64) bool {
	correction := make([]float64, len(s.profile))
	rough := newState(func(profile, advantage, stake []float64) error {
		err := guide(profile, advantage, stake)
		floats.Add(advantage, correction)
		for i, own := range s.stake {
			// Half, so that whoever is content by the guide is so by the Oracle.
			if own > 0 {
				stake[i] = own
			}
			stake[i] /= 2
		}
		return err
	}, len(s.profile))
	if rough.crowded = s.crowded; start == nil {
		rough.descend(gamma)
	} else {
		copy(rough.profile, start)
		rough.evaluate()
	}
	least, stalls := math.Inf(1), 0
	for round := range maxCorrections {
		copy(s.profile, rough.profile)
		if s.err = rough.err; s.err != nil {
			return true
		}
		if s.evaluate(); s.solved(gamma) || s.err != nil {
			return true
		}
		change := floats.SubTo(slices.Clone(correction), s.advantage, rough.advantage)
		if size := floats.Norm(change, 1); size < least/2 {
			least = size
		} else if stalls++; stalls > maxStalls {
			break
		}
		floats.Add(correction, change)
		if round == 0 && start == nil {
			rough.descend(gamma) // the first descent was blind to the Oracle
		} else {
			rough.evaluate()
			rough.resume(gamma)
		}
	}
	copy(s.profile, rough.profile)
	s.glided = rough.glided
	s.evaluate()
	return false
}

// Near returns a profile at which every player is content with the guide's advantage plus a correction, but for
// the share slack of his stake. The start may be nil. If the search fails, Near returns where it stopped.
func Near(guide Oracle, correction, start []float64, gamma, slack float64) ([]float64, error) {
	s := newState(func(profile, advantage, stake []float64) error {
		err := guide(profile, advantage, stake)
		floats.Add(advantage, correction)
		return err
	}, len(correction))
	if s.slack = slack; start == nil {
		s.descend(gamma)
	} else {
		copy(s.profile, start)
		s.evaluate()
		s.resume(gamma)
	}
	if errors.Is(s.err, errExhausted) {
		return s.profile, nil
	}
	return s.profile, s.err
}
