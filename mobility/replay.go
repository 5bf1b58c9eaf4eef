package mobility

import (
	"cmp"
	"slices"
	"sort"
)

// Replay moves users exactly as a trace says. Every round starts at the trace's
// first slot, and a round longer than the trace goes through it again.
type Replay struct {
	trace   *Trace
	changes []change // in order of time
}

// change says that a user is at a new place from a slot on.
type change struct{ slot, user, place int32 }

// NewReplay indexes a trace, which must pass Trace.Check, by time.
func NewReplay(t *Trace) *Replay {
	r := &Replay{trace: t}
	for u, stays := range t.Stays {
		for i, s := range stays {
			r.changes = append(r.changes, change{s.First, int32(u), s.AP})
			if end := s.First + s.Slots; i+1 == len(stays) || stays[i+1].First > end {
				r.changes = append(r.changes, change{end, int32(u), Uncovered})
			}
		}
	}
	slices.SortFunc(r.changes, func(a, b change) int { return cmp.Compare(a.slot, b.slot) })
	return r
}

// NewMover implements Model.
func (r *Replay) NewMover() Mover {
	return &replayMover{Replay: r, places: make([]int32, len(r.trace.Stays)), slot: -2}
}

// replayMover remembers one slot, so that the next costs only its changes.
type replayMover struct {
	*Replay
	places []int32 // everyone's place in slot
	slot   int
	next   int // the first change after slot
}

func (m *replayMover) Move(places []int32, _ uint64, first int) {
	for users := len(m.places); len(places) > 0; places, first = places[users:], first+1 {
		slot := first % m.trace.Slots
		if slot != m.slot+1 {
			m.seek(slot)
		}
		for ; m.next < len(m.changes) && int(m.changes[m.next].slot) <= slot; m.next++ {
			c := m.changes[m.next]
			m.places[c.user] = c.place
		}
		m.slot = slot
		copy(places, m.places)
	}
}

func (m *replayMover) seek(slot int) {
	for u, stays := range m.trace.Stays {
		i := sort.Search(len(stays), func(i int) bool { return int(stays[i].First+stays[i].Slots) > slot })
		m.places[u] = Uncovered
		if i < len(stays) && int(stays[i].First) <= slot {
			m.places[u] = stays[i].AP
		}
	}
	m.next = sort.Search(len(m.changes), func(i int) bool { return int(m.changes[i].slot) > slot })
}
