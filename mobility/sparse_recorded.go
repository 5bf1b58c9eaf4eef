package mobility

import (
	"slices"
	"sort"
)

// tape says which recorded slots a round repeats.
type tape interface {
	// piece returns the slot of the trace that a slot of the round repeats, and for how many slots both go on together.
	piece(key uint64, slot int) (source, slots int)
}

func (r *Replay) piece(_ uint64, slot int) (source, slots int) {
	source = slot % r.trace.Slots
	return source, r.trace.Slots - source
}

// A piece of a bootstrap ends at midnight, and at the times of day at which the trace begins and ends, since a
// drawn day that was not recorded may be so from there on, or the other way round.
func (m *Bootstrap) piece(key uint64, slot int) (source, slots int) {
	now, end := (slot+m.lead)%m.day, m.day
	for _, edge := range [...]int{m.lead % m.day, (m.lead + m.replay.trace.Slots) % m.day} {
		if edge > now {
			end = min(end, edge)
		}
	}
	return m.source(key, slot), end - now
}

// recordedTrips is the tripper of a Replay and of a Bootstrap.
type recordedTrips struct {
	tape
	trace *Trace
	trips []Trip // in order of First
	marks []mark
}

// mark lets a search start among the trips. Of those before next, only the ongoing ones last until that one begins.
type mark struct {
	next    int
	ongoing []Trip
}

// Marks are at least so many trips apart, and never closer than the last has ongoing ones. So they take
// no more memory than twice the trips, and a search reads little more than it finds.
const markGap = 32

func (r *Replay) sparse(t tape) *Sparse {
	s, x := &Sparse{Usual: r.trace.usualPlaces()}, &recordedTrips{tape: t, trace: r.trace, marks: []mark{{}}}
	latest := slices.Repeat([]int{-1}, len(s.Usual)) // by user: the trip that he is on
	move := func(c change) {
		if i := latest[c.user]; i >= 0 {
			x.trips[i].End = c.slot
		}
		if latest[c.user] = -1; c.place != s.Usual[c.user] && int(c.slot) < r.trace.Slots {
			latest[c.user], x.trips = len(x.trips), append(x.trips, Trip{c.user, c.place, c.slot, int32(r.trace.Slots)})
		}
	}
	for u, stays := range r.trace.Stays {
		if len(stays) > 0 && stays[0].First > 0 {
			move(change{0, int32(u), Uncovered})
		}
	}
	for _, c := range r.changes {
		move(c)
	}
	for i, trip := range x.trips {
		s.Away += float64(trip.End-trip.First) / float64(r.trace.Slots)
		if last := x.marks[len(x.marks)-1]; i-last.next >= max(markGap, len(last.ongoing)) {
			over := func(t Trip) bool { return t.End <= trip.First }
			x.marks = append(x.marks, mark{i, slices.DeleteFunc(slices.Concat(last.ongoing, x.trips[last.next:i]), over)})
		}
	}
	s.Work, s.Setup, s.tripper = float64(len(x.trips)+1)/float64(r.trace.Slots), s.Away, x
	return s
}

func (m *Bootstrap) sparse() *Sparse {
	s := m.replay.sparse(m)
	s.Work += 3 * (s.Away + 1) / float64(m.day) // each of a day's three pieces cuts the trips under way
	return s
}

func (x *recordedTrips) Trips(to []Trip, key uint64, first, end int) []Trip {
	for first < end {
		source, slots := x.piece(key, first)
		slots = min(slots, end-first)
		from, until, shift := int32(source), int32(source+slots), int32(first-source)
		m := x.marks[sort.Search(len(x.marks)-1, func(i int) bool { return x.trips[x.marks[i+1].next].First > from })]
		for _, trips := range [...][]Trip{m.ongoing, x.trips[m.next:]} {
			for _, t := range trips {
				if t.First >= until {
					break
				}
				if t.End > from {
					to = append(to, Trip{t.User, t.Place, max(t.First, from) + shift, min(t.End, until) + shift})
				}
			}
		}
		first += slots
	}
	return to
}

func (x *recordedTrips) HourEnd(key uint64, slot int) int {
	source, slots := x.piece(key, slot)
	return slot + min(slots, x.trace.restOfHour(source, x.trace.Time(source)))
}
