package sim

import (
	"slices"

	"github.com/wcnsim/wcnsim/mobility"
)

// timeline puts the beginnings and ends of a batch's trips in order.
type timeline struct {
	trips         []mobility.Trip
	first         int
	events, spare []event
}

// event is the beginning or the end of a trip.
type event struct {
	slot uint32 // from the first of the batch
	trip int32  // its index; for its end, the complement of that
}

// sort lists the events by slot, and within a slot the ends first. A radix sort costs nothing for empty slots.
func (t *timeline) sort(first, end int) {
	const digitBits = 11 // its counts fit the first cache, and most batches need two passes or one
	n := len(t.trips)
	t.first, t.events, t.spare = first, slices.Grow(t.events[:0], 2*n)[:2*n], slices.Grow(t.spare[:0], 2*n)[:2*n]
	for i, trip := range t.trips {
		t.events[i], t.events[n+i] = event{uint32(int(trip.End) - first), ^int32(i)}, event{uint32(int(trip.First) - first), int32(i)}
	}
	for shift := 0; n > 0 && (end-first)>>shift > 0; shift += digitBits {
		var next [1 << digitBits]int32
		for _, e := range t.events {
			next[e.slot>>shift%(1<<digitBits)]++
		}
		sum := int32(0)
		for digit, count := range next {
			next[digit], sum = sum, sum+count
		}
		for _, e := range t.events {
			at := &next[e.slot>>shift%(1<<digitBits)]
			t.spare[*at] = e
			*at++
		}
		t.events, t.spare = t.spare, t.events
	}
}

// read returns an event as a user's move from one place to another.
func (t *timeline) read(e event, usual []int32) (slot int, user, from, to int32) {
	if slot = t.first + int(e.slot); e.trip < 0 {
		trip := &t.trips[^e.trip]
		return slot, trip.User, trip.Place, usual[trip.User]
	}
	trip := &t.trips[e.trip]
	return slot, trip.User, usual[trip.User], trip.Place
}
