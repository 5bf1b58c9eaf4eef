package mobility

import (
	"fmt"
	"time"
)

// Bootstrap replays the days of a trace in random order, drawn with replacement. All
// users take the same day, so they still meet as they did. The spread between rounds as
// long as the trace estimates how much a replay owes to the days that were recorded.
//
// Days are spans of 24 hours from the midnight before the trace's Start, and a round starts
// at the same time of day as the trace. Where a drawn day was not recorded, at either end of
// the trace, another draw fills the gap. So in a round as long as the trace, every
// recorded slot is expected once.
type Bootstrap struct {
	replay *Replay
	day    int // slots in a day
	lead   int // slots from midnight to the trace's start
	days   int // the days that the trace touches
}

// NewBootstrap prepares a trace, which must pass Trace.Check. It fails if the trace is
// shorter than two days, or a day is no whole number of slots.
func NewBootstrap(t *Trace) (*Bootstrap, error) {
	const day = 24 * time.Hour
	if day%t.SlotLength != 0 {
		return nil, fmt.Errorf("a bootstrap of days needs slots that divide a day, not slots of %v", t.SlotLength)
	}
	m := &Bootstrap{day: int(day / t.SlotLength), lead: int(sinceMidnight(t.Start) / t.SlotLength)}
	if t.Slots < 2*m.day {
		return nil, fmt.Errorf("a bootstrap of days needs a trace of at least two days, not of %v", time.Duration(t.Slots)*t.SlotLength)
	}
	m.replay, m.days = NewReplay(t), (m.lead+t.Slots+m.day-1)/m.day
	return m, nil
}

// Day returns the number of slots that are drawn together.
func (m *Bootstrap) Day() int { return m.day }

// NewMover implements Model.
func (m *Bootstrap) NewMover() Mover { return bootstrapMover{m, m.replay.NewMover()} }

type bootstrapMover struct {
	*Bootstrap
	recorded Mover
}

func (m bootstrapMover) Move(places []int32, key uint64, first int) {
	for users := len(m.replay.trace.Stays); len(places) > 0; places, first = places[users:], first+1 {
		m.recorded.Move(places[:users], 0, m.source(key, first))
	}
}

// source returns the slot of the trace that a slot of the round repeats.
func (m *Bootstrap) source(key uint64, slot int) int {
	seed, timeOfDay := slotSeed(key, (slot+m.lead)/m.day), (slot+m.lead)%m.day
	for try := 0; ; try++ {
		day := int((draw(seed, try) >> 32) * uint64(m.days) >> 32)
		if s := day*m.day + timeOfDay - m.lead; s >= 0 && s < m.replay.trace.Slots {
			return s
		}
	}
}
