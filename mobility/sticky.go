package mobility

import (
	"fmt"
)

// MaxStickiness is the largest stickiness: a new draw once in 100,000 slots.
const MaxStickiness = 0.99999

// Sticky is movement with memory. In each slot a user keeps his place with probability
// s, his stickiness, and otherwise draws it from his pattern. He starts with a draw, so
// his place follows η in every slot, and its correlation over n slots is s^n.
// Users are independent of each other.
type Sticky struct {
	fresh   *Independent
	keep    []uint32 // by user: a coin below it keeps the place
	largest float64
}

// NewSticky returns sticky movement, given each user's stickiness in [0, MaxStickiness].
func NewSticky(p *Patterns, stickiness []float64) (*Sticky, error) {
	if len(stickiness) != p.Users() {
		return nil, fmt.Errorf("%d values of stickiness for %d users", len(stickiness), p.Users())
	}
	m := &Sticky{fresh: NewIndependent(p), keep: make([]uint32, p.Users())}
	for u, s := range stickiness {
		if !(s >= 0 && s <= MaxStickiness) {
			return nil, fmt.Errorf("user %d: stickiness is %v, not between 0 and %v", u, s, MaxStickiness)
		}
		m.keep[u], m.largest = uint32(s*(1<<32)), max(m.largest, s)
	}
	return m, nil
}

// LargestStickiness returns the stickiness s of the stickiest user. A round of T slots
// holds at least about T(1−s)/(1+s) independent samples of any user's place.
func (m *Sticky) LargestStickiness() float64 { return m.largest }

// FitStickiness returns, for each user, the stickiness with which he changes place as
// often as in the trace, which must pass Trace.Check. Sticky movement changes place in a
// share (1−s)(1−Σ η²) of the slots, where the sum includes being uncovered.
// A user who never moves gets 0, since every value describes him equally well.
func FitStickiness(t *Trace) ([]float64, error) {
	patterns, err := t.Patterns()
	if err != nil {
		return nil, err
	}
	stickiness := make([]float64, len(t.Stays))
	for u, stays := range t.Stays {
		moves := countMoves(stays, t.Slots)
		if moves == 0 {
			continue
		}
		same, uncovered := 0.0, 1.0
		for _, s := range patterns.Of(u) {
			same, uncovered = same+s.Probability*s.Probability, uncovered-s.Probability
		}
		redraws := float64(moves) / float64(t.Slots-1) / (1 - same - uncovered*uncovered)
		stickiness[u] = min(max(1-redraws, 0), MaxStickiness)
	}
	return stickiness, nil
}

// countMoves returns in how many slots a user's place differs from that in the slot before.
func countMoves(stays []Stay, slots int) (moves int) {
	end, place := 0, int32(Uncovered)
	for _, s := range stays {
		if int(s.First) > end && place != Uncovered {
			moves, place = moves+1, Uncovered
		}
		if s.First > 0 && s.AP != place {
			moves++
		}
		end, place = int(s.First+s.Slots), s.AP
	}
	if end < slots && place != Uncovered {
		moves++
	}
	return moves
}

// NewMover implements Model.
func (m *Sticky) NewMover() Mover {
	return &stickyMover{Sticky: m, places: make([]int32, len(m.keep)), pending: make([]int32, len(m.keep)), slot: -1}
}

// stickyMover remembers the last slot it wrote, which shortens the search for the next.
type stickyMover struct {
	*Sticky
	places  []int32 // everyone's place in slot, under key
	key     uint64
	slot    int
	pending []int32 // scratch
}

// coinKey derives the key of a model's own coins from that of its places.
func coinKey(key uint64) uint64 { return mix(^key) }

func (m *stickyMover) Move(places []int32, key uint64, first int) {
	users := len(m.keep)
	if len(places) == 0 {
		return
	}
	m.fresh.Move(places, key, first)
	m.seek(key, max(first-1, 0))
	before := m.places
	for slot := first; len(places) > 0; places, slot = places[users:], slot+1 {
		row, seed := places[:users], slotSeed(coinKey(key), slot)
		before = before[:users]
		for u, keep := range m.keep[:users] {
			kept := int32((int64(uint32(draw(seed, u))) - int64(keep)) >> 63) // all ones, or 0
			row[u] = before[u]&kept | row[u]&^kept
		}
		before, m.slot = row, slot
	}
	copy(m.places, before)
}

// seek sets m.places to everyone's place in a slot: what he drew when he last drew.
// It walks back in time until all have drawn, or it meets the slot that it remembers.
func (m *stickyMover) seek(key uint64, slot int) {
	known := m.slot
	if key != m.key || known > slot {
		known = -1
	}
	m.key, m.slot = key, slot
	if known == slot {
		return
	}
	pending := m.pending
	for u := range pending {
		pending[u] = int32(u)
	}
	for t := slot; t > known && len(pending) > 0; t-- {
		coins, draws, n := slotSeed(coinKey(key), t), slotSeed(key, t), 0
		for _, u := range pending {
			if t > 0 && uint32(draw(coins, int(u))) < m.keep[u] {
				pending[n], n = u, n+1
			} else {
				m.places[u] = m.fresh.place(int(u), draw(draws, int(u)))
			}
		}
		pending = pending[:n]
	}
}
