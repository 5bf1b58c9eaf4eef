package mobility

import (
	"fmt"
	"sort"
	"time"
)

// Timed is movement whose patterns follow the clock, as fitted from a trace: a user
// has one pattern for each hour of each type of day. Within an hour, users and slots
// are independent. A round goes through the trace's calendar, and again if it is longer,
// so over the trace's length a user's mean pattern is his η in the trace.
type Timed struct {
	periods  []*Independent // by type of day and hour; nil where the trace has no slot
	patterns []Patterns     // likewise
	spans    []span         // the calendar
	users    int
	usual    []int32 // by user, as in Sparse
}

// span is a run of slots that lie in one period, from the end of the span before.
type span struct{ end, period int }

// FitTimed fits hourly patterns to a trace, which must pass Trace.Check. Hours are
// those of the zone of the trace's Start. dayTypes is 1 if all days are alike, 2 to tell
// Saturday and Sunday from the other days, or 7 to tell all the days of the week apart.
func FitTimed(t *Trace, dayTypes int) (*Timed, error) {
	if dayTypes != 1 && dayTypes != 2 && dayTypes != 7 {
		return nil, fmt.Errorf("there can be 1, 2 or 7 types of day, not %d", dayTypes)
	}
	m := &Timed{periods: make([]*Independent, 24*dayTypes), users: len(t.Stays), usual: t.usualPlaces()}
	slots := make([]float64, len(m.periods)) // by period
	counter := periodCounter{counts: make([][]Share, len(m.periods)), position: map[int32]int{}, runs: make([][]run, len(m.periods))}
	first := 0
	t.hours(func(end int, at time.Time) {
		period := 24*dayType(at.Weekday(), dayTypes) + at.Hour()
		counter.runs[period] = append(counter.runs[period], run{first, end, int(slots[period])})
		m.spans, slots[period], first = append(m.spans, span{end, period}), slots[period]+float64(end-first), end
	})
	patterns := make([]Patterns, len(m.periods))
	m.patterns = patterns
	for _, stays := range t.Stays {
		for period, pattern := range counter.count(m, stays) {
			for i := range pattern {
				pattern[i].Probability /= max(slots[period], 1)
			}
			if err := patterns[period].Add(pattern); err != nil {
				return nil, err
			}
		}
	}
	for period := range patterns {
		if slots[period] > 0 {
			m.periods[period] = NewIndependent(&patterns[period])
		}
	}
	return m, nil
}

// sinceMidnight returns what a clock shows at a time, in that time's zone.
func sinceMidnight(at time.Time) time.Duration {
	h, m, s := at.Clock()
	return time.Duration((h*60+m)*60+s)*time.Second + time.Duration(at.Nanosecond())
}

func dayType(day time.Weekday, types int) int {
	switch {
	case types == 7:
		return int(day)
	case types == 2 && (day == time.Saturday || day == time.Sunday):
		return 1
	}
	return 0
}

// periodCounter counts the slots that one user at a time spends at each AP in each period.
type periodCounter struct {
	counts   [][]Share     // by period; each lists all the user's APs in the same order
	position map[int32]int // AP → its position in those lists
	runs     [][]run       // by period
}

// run is a span, with the slots that its period has before it.
type run struct{ first, end, earlier int }

// before returns the slots that a period has before a given one.
func (c *periodCounter) before(period, slot int) int {
	runs := c.runs[period]
	i := sort.Search(len(runs), func(i int) bool { return runs[i].first >= slot }) - 1
	if i < 0 {
		return 0
	}
	return runs[i].earlier + min(slot, runs[i].end) - runs[i].first
}

func (c *periodCounter) count(m *Timed, stays []Stay) [][]Share {
	for _, s := range c.counts[0] {
		delete(c.position, s.AP)
	}
	for period := range c.counts {
		c.counts[period] = c.counts[period][:0]
	}
	for _, s := range stays {
		at, seen := c.position[s.AP]
		if !seen {
			at = len(c.position)
			c.position[s.AP] = at
			for period := range c.counts {
				c.counts[period] = append(c.counts[period], Share{AP: s.AP})
			}
		}
		slot, end := int(s.First), int(s.First+s.Slots)
		if m.spanOf(end-1)-m.spanOf(slot) > 4*len(c.counts) { // two searches for each period then beat a walk through the stay
			for period, counts := range c.counts {
				counts[at].Probability += float64(c.before(period, end) - c.before(period, slot))
			}
			continue
		}
		for i := m.spanOf(slot); slot < end; i++ {
			next := min(m.spans[i].end, end)
			c.counts[m.spans[i].period][at].Probability += float64(next - slot)
			slot = next
		}
	}
	return c.counts
}

func (m *Timed) spanOf(slot int) int {
	return sort.Search(len(m.spans), func(i int) bool { return m.spans[i].end > slot })
}

// slots returns the length of the calendar.
func (m *Timed) slots() int { return m.spans[len(m.spans)-1].end }

// periodAt returns the period of a slot of a round, and for how many slots it lasts from there.
func (m *Timed) periodAt(slot int) (period, slots int) {
	slot %= m.slots()
	s := m.spans[m.spanOf(slot)]
	return s.period, s.end - slot
}

// NewMover implements Model. The movement has no state, so it is its own Mover.
func (m *Timed) NewMover() Mover { return m }

// Move implements Mover.
func (m *Timed) Move(places []int32, key uint64, first int) {
	for len(places) > 0 {
		period, n := m.periodAt(first)
		n = min(n, len(places)/m.users)
		m.periods[period].Move(places[:n*m.users], key, first)
		places, first = places[n*m.users:], first+n
	}
}
