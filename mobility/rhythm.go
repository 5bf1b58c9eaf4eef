package mobility

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"
)

// Rhythm is movement in which everyone roams more at some times than at others. In a
// slot whose activity is a, a user is a guest at AP k with probability a·η_k. The rest of
// the time is split between his home and being uncovered, in the proportion of his pattern.
// Activity has mean 1, so over a whole cycle his mean pattern is η. Given the slot, users
// and slots are independent.
type Rhythm struct {
	fresh    *Independent
	patterns *Patterns
	homes    []int32   // by user: his own AP, or Uncovered
	activity []float64 // by slot of the cycle
	roaming  []float64 // by user: his mean probability of being a guest
	home     []float64 // by user: his probability of being at home when he is no guest

	slotLength time.Duration // 0 if it has no clock
}

// PeakError says that a user would have to roam with a probability above 1.
type PeakError struct {
	User    int
	Roaming float64 // his mean probability of being a guest
	Peak    float64 // the highest activity, as a multiple of the mean
}

func (e *PeakError) Error() string {
	return fmt.Sprintf("user %d roams with probability %.4g, so he cannot roam %.4g times as much at the peak", e.User, e.Roaming, e.Peak)
}

// NewRhythmWithHomes returns movement that repeats a cycle of slots with the given activities,
// of which only the ratios matter. home returns a user's own AP, or Uncovered if he has none.
// A slotLength above 0 gives it a clock, by which the cycle starts at midnight.
// If the peak is too high, the error is a *PeakError.
func NewRhythmWithHomes(p *Patterns, home func(user int) int, activity []float64, slotLength time.Duration) (*Rhythm, error) {
	sum := 0.0
	for _, a := range activity {
		if !(a >= 0) {
			return nil, fmt.Errorf("an activity is %v, not 0 or more", a)
		}
		sum += a
	}
	if sum == 0 || math.IsInf(sum, 0) {
		return nil, errors.New("the activities need a finite sum above 0")
	}
	m := &Rhythm{NewIndependent(p), p, make([]int32, p.Users()), slices.Clone(activity), make([]float64, p.Users()), make([]float64, p.Users()), slotLength}
	for i, a := range activity {
		m.activity[i] = a / sum * float64(len(activity))
	}
	peak := slices.Max(m.activity)
	covered := make([]float64, p.Distinct())
	for i := range covered {
		for _, s := range p.Pattern(i) {
			covered[i] += s.Probability
		}
	}
	for u := range m.roaming {
		m.homes[u] = int32(home(u))
		atHome := p.At(u, home(u))
		m.roaming[u] = covered[p.Index(u)] - atHome
		if m.roaming[u]*peak > 1+1e-9 {
			return nil, &PeakError{u, m.roaming[u], peak}
		}
		m.home[u] = atHome / max(1-m.roaming[u], 1e-300)
	}
	return m, nil
}

// NewMover implements Model. The movement has no state, so it is its own Mover.
func (m *Rhythm) NewMover() Mover { return m }

// Move implements Mover. It draws from η, and then turns some guests back or sends more out.
func (m *Rhythm) Move(places []int32, key uint64, first int) {
	m.fresh.Move(places, key, first)
	for users := len(m.roaming); len(places) > 0; places, first = places[users:], first+1 {
		extra, seed := m.activity[first%len(m.activity)]-1, slotSeed(coinKey(key), first)
		for u, place := range places[:users] {
			bits, guest := draw(seed, u), place != Uncovered && place != m.homes[u]
			switch coin := unit(bits); {
			case extra > 0:
				if coin*(1-m.roaming[u]) < extra*m.roaming[u] && !guest {
					places[u] = m.asGuest(u, bits)
				}
			case guest && coin < -extra*m.home[u]:
				places[u] = m.homes[u]
			case guest && coin < -extra:
				places[u] = Uncovered
			}
		}
	}
}

// unit maps 64 random bits to [0, 1).
func unit(bits uint64) float64 { return float64(int64(bits>>11)) / (1 << 53) }

// asGuest draws a user's place given that he is a guest.
func (m *Rhythm) asGuest(user int, seed uint64) (place int32) {
	const tries = 32
	for try := range tries {
		if place = m.fresh.place(user, draw(seed, try)); place != Uncovered && place != m.homes[user] {
			return place
		}
	}
	// He rarely roams, so invert the distribution instead of waiting for it.
	left := float64(unit(draw(seed, tries)) * m.roaming[user])
	for _, s := range m.patterns.Of(user) {
		if s.AP != m.homes[user] {
			if place, left = s.AP, left-s.Probability; left < 0 {
				break
			}
		}
	}
	return place
}
