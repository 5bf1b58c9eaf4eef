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

	// By user: times |activity − 1|, his chance of being sent out, and of being turned back.
	odds, ones []float32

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
	users := p.Users()
	m := &Rhythm{
		fresh: NewIndependent(p), patterns: p, homes: make([]int32, users), activity: slices.Clone(activity), slotLength: slotLength,
		roaming: make([]float64, users), home: make([]float64, users), odds: make([]float32, users), ones: slices.Repeat([]float32{1}, users),
	}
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
		m.odds[u] = float32(min(max(m.roaming[u], 0)/max(1-m.roaming[u], 0), math.MaxFloat32))
	}
	return m, nil
}

// NewMover implements Model. The movement has no state, so it is its own Mover.
func (m *Rhythm) NewMover() Mover { return m }

// Move implements Mover. It draws from η, and then turns some guests back or sends more out.
func (m *Rhythm) Move(places []int32, key uint64, first int) {
	m.fresh.Move(places, key, first)
	var list [sieveUsers + siftSlack]int32
	var seeds [sieveUsers]uint64 // scratch for sendOut
	for users := len(m.roaming); len(places) > 0; places, first = places[users:], first+1 {
		extra, seed := m.activity[first%len(m.activity)]-1, slotSeed(coinKey(key), first)
		for from := 0; from < users && extra != 0; from += sieveUsers {
			// The margin covers the rounding to float32, so that the list has all whose coin can move them.
			q := shortlist{places[:min(from+sieveUsers, users)], m.homes, m.odds, from, seed, float32(math.Abs(extra) * (1 << coinBits) * 1.001), extra < 0}
			if q.guests {
				q.odds = m.ones
				m.turnBack(places, list[:q.fill(list[:])], seed, -extra)
			} else {
				m.sendOut(places[:users], list[:q.fill(list[:])], &seeds, seed, extra)
			}
		}
	}
}

// coinBits is how much of a coin a shortlist reads: all that a float32 holds.
const coinBits = 24

// shortlist asks, of the users from one on, for the guests or for the others whose coin is at most scale times their odds.
type shortlist struct {
	places, homes []int32
	odds          []float32
	from          int
	seed          uint64
	scale         float32
	guests        bool
}

// fillPortable lists those users, and returns their number.
func (q *shortlist) fillPortable(list []int32) (n int) {
	places, homes, odds, seed, scale, others := q.places, q.homes[:len(q.places)], q.odds[:len(q.places)], q.seed, q.scale, bit(!q.guests)
	for u := q.from; u < len(places); u++ {
		guest, coin := bit(places[u] != Uncovered)&bit(places[u] != homes[u]), float32(int32(draw(seed, u)>>(64-coinBits)))
		list[n] = int32(u)
		n += (guest ^ others) & bit(coin <= scale*odds[u])
	}
	return n
}

// bit returns 1 for true and 0 for false. It compiles to no branch.
func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// turnBack takes each of some guests home, or out of cover, with a probability.
func (m *Rhythm) turnBack(places, guests []int32, seed uint64, probability float64) {
	for _, u := range guests {
		if coin := unit(draw(seed, int(u))); coin < probability {
			places[u] = m.homes[u] | int32(bit(coin < probability*m.home[u])-1)
		}
	}
}

// sendOut makes guests of enough of the others. Each draws from his pattern until he finds another's AP.
// All take their tries together, since a loop for each would end when the processor least expects it.
func (m *Rhythm) sendOut(places, others []int32, seeds *[sieveUsers]uint64, seed uint64, extra float64) {
	n, fresh, homes, roaming := 0, m.fresh, m.homes[:len(places)], m.roaming[:len(places)]
	for _, u := range others {
		bits := draw(seed, int(u))
		others[n], seeds[n] = u, bits
		n += bit(unit(bits)*(1-roaming[u]) < extra*roaming[u])
	}
	for try := 0; try < guestTries && n > 0; try++ {
		others, n = others[:n], 0
		for i, u := range others {
			var place int32
			if bits := draw(seeds[i], try); fresh.towns == nil { // the usual case, which needs no call
				place = pick(fresh.table(int(u)), bits)
			} else {
				place = fresh.place(int(u), bits)
			}
			places[u], others[n], seeds[n] = place, u, seeds[i]
			n += bit(place == Uncovered) | bit(place == homes[u])
		}
	}
	for i, u := range others[:n] {
		places[u] = m.invert(int(u), unit(draw(seeds[i], guestTries)), places[u])
	}
}

// unit maps 64 random bits to [0, 1).
func unit(bits uint64) float64 { return float64(int64(bits>>11)) / (1 << 53) }

// guestTries is when a user is taken to roam so rarely that inverting his distribution beats waiting for it.
const guestTries = 32

// invert returns the place of a guest at a quantile, or the given one if he never is a guest.
func (m *Rhythm) invert(user int, quantile float64, place int32) int32 {
	left := float64(quantile * m.roaming[user])
	for _, s := range m.patterns.Of(user) {
		if s.AP != m.homes[user] {
			if place, left = s.AP, left-s.Probability; left < 0 {
				break
			}
		}
	}
	return place
}
