package mobility

import (
	"errors"
	"fmt"
	"time"
)

// Stay is a run of consecutive slots that a user spends at one AP.
type Stay struct {
	First int32 // the first slot
	Slots int32 // the length, at least 1
	AP    int32
}

// Trace is recorded movement, cut into slots and run-length coded.
type Trace struct {
	Start      time.Time     // when slot 0 begins, in the zone where the trace was recorded
	SlotLength time.Duration // the length of a slot
	Slots      int           // the number of slots
	Stays      [][]Stay      // by user, in order of time; he is uncovered between them

	// Skips are the stretches of the calendar that the trace leaves out, in order. See Time.
	Skips []Skip
}

// Skip is a stretch of time that was not recorded, and so has no slots in a Trace.
type Skip struct {
	Before int // the slot that follows it
	Slots  int // its length, in slots
}

// Time returns when a slot begins, in the zone of Start.
func (t *Trace) Time(slot int) time.Time {
	elapsed := slot
	for _, skip := range t.Skips {
		if skip.Before <= slot {
			elapsed += skip.Slots
		}
	}
	// In two parts, since a Duration holds only 292 years.
	seconds, rest := int64(t.SlotLength/time.Second), int64(t.SlotLength%time.Second)
	return time.Unix(t.Start.Unix()+int64(elapsed)*seconds, int64(t.Start.Nanosecond())+int64(elapsed)*rest).In(t.Start.Location())
}

// Check reports whether the stays are in order, apart, inside the trace and at APs below aps.
func (t *Trace) Check(aps int) error {
	if t.Slots < 1 || t.SlotLength <= 0 {
		return errors.New("the trace has no slots")
	}
	for i, skip := range t.Skips {
		if skip.Slots < 1 || skip.Before < 1 || skip.Before >= t.Slots || i > 0 && skip.Before <= t.Skips[i-1].Before {
			return fmt.Errorf("the skip before slot %d is empty, out of order or outside the trace", skip.Before)
		}
	}
	for u, stays := range t.Stays {
		end := 0
		for _, s := range stays {
			switch {
			case s.Slots < 1 || int(s.First) < end:
				return fmt.Errorf("user %d: the stay from slot %d is empty or overlaps the one before", u, s.First)
			case int(s.First)+int(s.Slots) > t.Slots:
				return fmt.Errorf("user %d: the stay from slot %d ends after the trace's %d slots", u, s.First, t.Slots)
			case s.AP < 0 || int(s.AP) >= aps:
				return fmt.Errorf("user %d: the stay from slot %d is at AP %d of %d", u, s.First, s.AP, aps)
			}
			end = int(s.First + s.Slots)
		}
	}
	return nil
}

// Patterns returns each user's η: the share of the trace's slots that he spends at each AP.
// It fails only on a trace that Check rejects.
func (t *Trace) Patterns() (*Patterns, error) {
	patterns := new(Patterns)
	position := map[int32]int{}
	var pattern []Share
	for u, stays := range t.Stays {
		pattern = pattern[:0]
		for _, s := range stays {
			i, ok := position[s.AP]
			if !ok {
				i, pattern = len(pattern), append(pattern, Share{AP: s.AP})
				position[s.AP] = i
			}
			pattern[i].Probability += float64(s.Slots)
		}
		for i := range pattern {
			pattern[i].Probability /= float64(t.Slots)
			delete(position, pattern[i].AP)
		}
		if err := patterns.Add(pattern); err != nil {
			return nil, fmt.Errorf("user %d: %w", u, err)
		}
	}
	return patterns, nil
}
