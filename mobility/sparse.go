package mobility

// Trip is a run of slots, from First to before End, that a user spends at one place other than his usual one.
type Trip struct {
	User, Place int32 // the place may be Uncovered
	First, End  int32
}

// Sparse tells a movement by its exceptions: everyone is at his usual place, but for his trips. In a long trace
// few are on a trip at any time, and a simulation that follows the trips need not look at the others.
// It gives the very places of the model's Mover. It never changes, so goroutines may share it.
type Sparse struct {
	Usual []int32 // by user: an AP, or Uncovered

	// Away is the mean number of users who are on a trip. Work is the cost of finding and following one slot's trips,
	// and Setup that of starting at a slot. Both are estimates, in which following one trip counts 1.
	Away, Work, Setup float64

	tripper
}

// tripper is what each model adds to a Sparse.
type tripper interface {
	// Trips appends, in any order, the trips of a round's slots from first to before end, cut off at those.
	// One trip may come in several pieces. The key is that of Mover.Move.
	Trips(to []Trip, key uint64, first, end int) []Trip

	// HourEnd returns a later slot, before which the model's Clock shows the hour of the given one.
	HourEnd(key uint64, slot int) int
}

// SparseOf returns the sparse form of a model, or nil for a Rhythm, for the draws of residents, and for a model from outside this package.
func SparseOf(m Model) *Sparse {
	switch m := m.(type) {
	case *Replay:
		return m.sparse(m)
	case *Bootstrap:
		return m.sparse()
	case *Independent:
		if m.towns == nil {
			return m.sparse()
		}
	case *Sticky:
		if m.fresh.towns == nil {
			return m.sparse()
		}
	case *Timed:
		return m.sparse()
	}
	return nil
}

// usualPlaces returns where each user spends the most slots.
func (t *Trace) usualPlaces() []int32 {
	usual, slotsAt := make([]int32, len(t.Stays)), []int32(nil)
	for u, stays := range t.Stays {
		uncovered, most := t.Slots, int32(0)
		for _, s := range stays {
			if more := int(s.AP) + 1 - len(slotsAt); more > 0 {
				slotsAt = append(slotsAt, make([]int32, more)...)
			}
			if slotsAt[s.AP], uncovered = slotsAt[s.AP]+s.Slots, uncovered-int(s.Slots); slotsAt[s.AP] > most {
				usual[u], most = s.AP, slotsAt[s.AP]
			}
		}
		if uncovered >= int(most) {
			usual[u] = Uncovered
		}
		for _, s := range stays {
			slotsAt[s.AP] = 0
		}
	}
	return usual
}
