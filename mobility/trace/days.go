package trace

import (
	"slices"
	"sort"
	"strings"
	"time"

	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/source"
)

// This file finds the days on which nothing was recorded of anybody. A log that was off tells nothing
// of where people were, yet its slots would count as slots in which everyone was away.

// mostNamedGaps is how many runs of such days a warning lists.
const mostNamedGaps = 3

// Gap is a run of days of the local calendar that hold no record.
type Gap struct {
	From string `json:"from"` // the first day, as 2024-03-05
	To   string `json:"to"`   // the last
	Days int    `json:"days"`

	first, end int // its slots, before any are left out
}

// findGaps lists the runs of days in which no record begins, ends or lasts. It needs the records and the stays.
func (im *importer) findGaps() {
	if !im.calendar || im.Kind == source.Waypoints {
		return
	}
	days := im.dayStarts()
	recorded := make([]bool, len(days)-1)
	dayOf := make([]int32, im.slots)
	for day := range recorded {
		for slot := days[day]; slot < days[day+1]; slot++ {
			dayOf[slot] = int32(day)
		}
	}
	note := func(t int64) {
		if t >= im.start && t < im.end {
			recorded[dayOf[(t-im.start)/im.slot]] = true
		}
	}
	for r := range im.Fixes.All() {
		note(r.Time)
	}
	for r := range im.Visits.All() {
		if note(r.Time); r.What.Event == source.Session && r.What.End > r.Time {
			note(r.What.End - 1)
		}
	}
	// A session can outlast a day. What is merely held after the last record ends within one, unless --max-gap says otherwise.
	for _, stays := range im.stays {
		for _, s := range stays {
			for day, end := dayOf[s.First], int(s.First+s.Slots); int(day) < len(recorded) && days[day+1] <= end; day++ {
				recorded[day] = recorded[day] || days[day] >= int(s.First)
			}
		}
	}
	for day, seen := range recorded {
		if seen {
			continue
		}
		date := im.slotTime(days[day]).Format(time.DateOnly)
		if day == 0 || recorded[day-1] {
			im.gaps = append(im.gaps, Gap{From: date, first: days[day]})
		}
		gap := &im.gaps[len(im.gaps)-1]
		gap.To, gap.Days, gap.end = date, gap.Days+1, days[day+1]
	}
}

func (im *importer) slotTime(slot int) time.Time { return im.instant(im.start + int64(slot)*im.slot) }

// dayStarts returns the first slot of each local day in which one begins, and last the number of slots.
func (im *importer) dayStarts() (starts []int) {
	for slot := 0; slot < im.slots; {
		starts = append(starts, slot)
		today := im.slotTime(slot).Format(time.DateOnly)
		slot += sort.Search(im.slots-slot, func(n int) bool { return im.slotTime(slot+n).Format(time.DateOnly) > today })
	}
	return append(starts, im.slots)
}

// warnOfGaps names the days without a record, and the way to leave them out.
func (im *importer) warnOfGaps() {
	if len(im.gaps) == 0 {
		return
	}
	var names []string
	days, slots := 0, 0
	for _, gap := range im.gaps {
		days, slots = days+gap.Days, slots+gap.end-gap.first
		if names = append(names, gap.From); gap.Days > 1 {
			names[len(names)-1] += " to " + gap.To
		}
	}
	if len(names) > mostNamedGaps {
		names = append(names[:mostNamedGaps], "and more")
	}
	im.Warnf("%d day(s) hold no record of anybody: %s. They count as days on which everyone was away, and are %.3g%% of the slots; "+
		"if the log was off then, leave them out with --skip-empty-days", days, strings.Join(names, ", "), 100*float64(slots)/float64(im.slots))
}

// skipGaps takes the gaps' slots out of the stays and of the trace, which keeps the calendar of the rest.
func (im *importer) skipGaps(t *mobility.Trace) {
	skipped := make([]int, len(im.gaps)+1) // by gap: the slots of those before it
	for i, gap := range im.gaps {
		if skipped[i+1] = skipped[i] + gap.end - gap.first; gap.first == 0 {
			t.Start = im.slotTime(gap.end)
		} else if gap.end < im.slots {
			t.Skips = append(t.Skips, mobility.Skip{Before: gap.first - skipped[i], Slots: gap.end - gap.first})
		}
	}
	kept := func(slot int32) int32 { // how many of the slots before it stay
		i := sort.Search(len(im.gaps), func(i int) bool { return im.gaps[i].end > int(slot) })
		if i < len(im.gaps) {
			slot = min(slot, int32(im.gaps[i].first))
		}
		return slot - int32(skipped[i])
	}
	for user, stays := range im.stays {
		for i, s := range stays {
			stays[i].First, stays[i].Slots = kept(s.First), kept(s.First+s.Slots)-kept(s.First)
		}
		im.stays[user] = slices.DeleteFunc(stays, func(s mobility.Stay) bool { return s.Slots == 0 })
	}
	t.Slots -= skipped[len(im.gaps)]
}
