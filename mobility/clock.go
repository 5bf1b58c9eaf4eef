package mobility

import "time"

// Clock returns the local hour, from 0 to 23, in which a slot of a round begins. The key is that of
// Mover.Move, since a Bootstrap's slot has the hour of the recorded one that it repeats.
type Clock func(key uint64, slot int) (hour int)

// ClockOf returns the clock of a movement, or nil if it has none. Timed movement, a Replay and a
// Bootstrap keep the local time of their trace, changes of the clock included.
func ClockOf(m Model) Clock {
	switch m := m.(type) {
	case *Rhythm:
		if m.slotLength > 0 {
			return func(_ uint64, slot int) int { return m.hour(slot) }
		}
	case *Timed:
		return func(_ uint64, slot int) int { return m.spans[m.spanOf(slot%m.slots())].period % 24 }
	case *Replay:
		return func(_ uint64, slot int) int { return m.trace.Time(slot % m.trace.Slots).Hour() }
	case *Bootstrap:
		return func(key uint64, slot int) int { return m.replay.trace.Time(m.source(key, slot)).Hour() }
	}
	return nil
}

func (m *Rhythm) hour(slot int) int {
	return int(time.Duration(slot%len(m.activity)) * m.slotLength / time.Hour % 24)
}

// hours cuts a trace into the runs of slots that begin in one local hour. It calls do with each one's end and first time.
func (t *Trace) hours(do func(end int, at time.Time)) {
	for slot := 0; slot < t.Slots; {
		at := t.Time(slot)
		slot += t.restOfHour(slot, at)
		do(slot, at)
	}
}

// restOfHour returns how many slots begin in the local hour of one that begins at that time, from that one on.
func (t *Trace) restOfHour(slot int, at time.Time) int {
	left := time.Hour - sinceMidnight(at)%time.Hour
	n := min(int((left-1)/t.SlotLength)+1, t.Slots-slot)
	for _, skip := range t.Skips {
		if skip.Before > slot {
			n = min(n, skip.Before-slot)
		}
	}
	return n
}
