package trace

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/source"
)

const (
	maxSlots = 10_000_000
	fewSlots = 12

	// Times are stray beyond a silence of longSilence days; or beyond one of shortSilence days
	// that is ten times as long as the rest of the trace, if they are a hundredth of all.
	shortSilence = 90
	longSilence  = 5 * 365

	// firstUnixTime, in March 1973, parts Unix times from those since a simulation began.
	firstUnixTime = 1e11
)

// window is the span of time that becomes slots, in Unix milliseconds.
type window struct {
	start, end int64
	slot       int64
	slots      int
	low, high  int64 // times outside these are stray
	calendar   bool  // times are dates, and not counted from the start of a simulation
}

func (w *window) stray(t int64) bool { return t < w.low || t > w.high }

func (im *importer) instant(t int64) time.Time {
	if !im.calendar {
		return time.UnixMilli(t).UTC()
	}
	return time.UnixMilli(t).In(im.zone)
}

// show spells a time for a message.
func (im *importer) show(t int64) string {
	if !im.calendar {
		return fmt.Sprintf("%g s", float64(t)/clock.Second)
	}
	return im.instant(t).Format(time.RFC3339)
}

// findWindow settles the slots: from the first record to the last, without strays, within --from and --to.
func (im *importer) findWindow() error {
	from, to, err := im.settings.bounds(im.Clock.Order, im.Clock.Unit)
	if err != nil {
		return err
	}
	if err := im.findStrays(from, to); err != nil {
		return err
	}
	first, last := im.extent()
	im.calendar = im.Dated || last > firstUnixTime
	switch {
	case first > last:
		return fmt.Errorf("no record is usable%s", im.losses())
	case im.instant(first).Year() < 1 || im.instant(last).Year() > 9999:
		return fmt.Errorf("the trace runs from %s to %s, outside the years 1 to 9999: check --time-unit", im.show(first), im.show(last))
	case from >= max(last, first+1) || to <= first:
		return fmt.Errorf("no record lies between --from and --to: the trace runs from %s to %s", im.show(first), im.show(last))
	}
	last = min(last, to)
	im.slot = cmp.Or(im.settings.Slot.Milliseconds(), im.defaultSlot(last-max(first, from)))
	// Slots are counted from --from, or else from local midnight.
	origin := from
	if from == math.MinInt64 {
		t := im.instant(first)
		origin = first - int64(t.Hour()*clock.Hour+t.Minute()*clock.Minute+t.Second()*clock.Second+t.Nanosecond()/1e6)
	}
	im.start = origin + max(0, first-origin)/im.slot*im.slot
	slots := max(1, (last-im.start+im.slot-1)/im.slot)
	if slots > maxSlots {
		return fmt.Errorf("the trace runs from %s to %s, which makes %d slots, and the limit is %d: cut it with --from and --to, or lengthen --slot",
			im.show(im.start), im.show(last), slots, maxSlots)
	}
	im.slots, im.end = int(slots), min(im.start+slots*im.slot, to)
	if slots < fewSlots && im.settings.Slot == 0 {
		im.Warnf("the trace is only %d slot(s) long; a shorter --slot shows more of its movement", slots)
	}
	return nil
}

// defaultSlot is five minutes, unless that would leave a simulator's output fewer than 100 slots.
func (im *importer) defaultSlot(length int64) int64 {
	for _, seconds := range []int64{300, 60, 30, 10, 5} {
		if !im.Simulated || length >= 100*seconds*clock.Second {
			return seconds * clock.Second
		}
	}
	return clock.Second
}

// extent returns when the records that are not stray begin and end. One that reports an
// instant lasts a millisecond, so that its slot is part of the trace.
func (im *importer) extent() (first, last int64) {
	first, last = math.MaxInt64, math.MinInt64
	for r := range im.Fixes.All() {
		switch {
		case im.stray(r.Time):
		case im.Kind == source.Waypoints || r.What.Gone():
			first, last = min(first, r.Time), max(last, r.Time)
		case im.CheckIns:
			first, last = min(first, r.Time), max(last, r.Time+im.dwell)
		default:
			first, last = min(first, r.Time), max(last, r.Time+1)
		}
	}
	for r := range im.Visits.All() {
		if im.stray(r.Time) {
			continue
		}
		im.mend(r)
		end := r.Time + 1
		switch r.What.Event {
		case source.Session:
			end = r.What.End
		case source.CheckIn:
			end = r.Time + im.dwell
		case source.Leave:
			end = r.Time
		}
		first, last = min(first, r.Time), max(last, end)
	}
	return first, last
}

// mend opens a session whose end is stray, and makes one of no length a check-in under --dwell.
func (im *importer) mend(r *source.Record[source.Visit]) {
	switch {
	case r.What.Event != source.Session:
	case im.stray(r.What.End):
		im.Count(source.StrayEnd, r.Origin)
		r.What.Event, r.What.End = source.Open, source.Endless
	case r.What.End == r.Time && im.settings.Dwell > 0:
		r.What.Event, r.What.End = source.CheckIn, source.Endless
	}
}

// period is a run of days without a long silence.
type period struct {
	first, last   int64 // days since 1970
	starts, times int   // of records that start in it, and of those plus the ones that end in it
}

// weight says how likely a period is to be the trace itself. Records outside the years 1980
// to 2037 count a tenth, since unset clocks and placeholders put them there.
func (p period) weight() int {
	if year := time.UnixMilli(p.first * clock.Day).UTC().Year(); year < 1980 || year > 2037 {
		return p.starts
	}
	return 10 * p.starts
}

// periods groups the starts and ends of all records.
func (im *importer) periods() (periods []period, times int) {
	byDay := map[int64]*period{}
	var current *period
	note := func(t int64, starts int) {
		day := int64(math.Floor(float64(t) / clock.Day))
		if current == nil || current.first != day {
			if current = byDay[day]; current == nil {
				current = &period{first: day, last: day}
				byDay[day] = current
			}
		}
		current.starts, current.times, times = current.starts+starts, current.times+1, times+1
	}
	for r := range im.Fixes.All() {
		note(r.Time, 1)
	}
	for r := range im.Visits.All() {
		if note(r.Time, 1); r.What.End != source.Endless {
			note(r.What.End, 0)
		}
	}
	for _, day := range slices.Sorted(maps.Keys(byDay)) {
		if len(periods) == 0 || day-periods[len(periods)-1].last > shortSilence {
			periods = append(periods, period{first: day})
		}
		p := &periods[len(periods)-1]
		p.last, p.starts, p.times = day, p.starts+byDay[day].starts, p.times+byDay[day].times
	}
	return periods, times
}

// findStrays sets low and high. It grows the trace from its busiest period, and stops on
// each side at a silence that is too long. It goes on to whatever --from or --to reaches.
func (im *importer) findStrays(from, to int64) error {
	im.low, im.high = math.MinInt64, math.MaxInt64
	periods, times := im.periods()
	if im.Kind == source.Waypoints || len(periods) < 2 {
		return nil
	}
	lo, before := 0, make([]int, len(periods)+1)
	for i, p := range periods {
		if before[i+1] = before[i] + p.times; p.weight() >= periods[lo].weight() {
			lo = i
		}
	}
	hi := lo
	belongs := func(silence int64, beyond int) bool {
		return silence <= longSilence && (silence <= 10*(periods[hi].last-periods[lo].first+1) || 100*beyond > times)
	}
	for {
		if lo > 0 && (from != math.MinInt64 && from < (periods[lo-1].last+1)*clock.Day || belongs(periods[lo].first-periods[lo-1].last, before[lo])) {
			lo--
		} else if hi+1 < len(periods) && (to != math.MaxInt64 && to > periods[hi+1].first*clock.Day || belongs(periods[hi+1].first-periods[hi].last, times-before[hi+1])) {
			hi++
		} else {
			break
		}
	}
	im.low, im.high = periods[lo].first*clock.Day, (periods[hi].last+1)*clock.Day-1
	if strays := times - before[hi+1] + before[lo]; strays > max(4, times/10) && from == math.MinInt64 && to == math.MaxInt64 {
		date := func(day int64) string { return time.UnixMilli(day * clock.Day).UTC().Format(time.DateOnly) }
		return table.Errorf(im.Files[0].Path, 0, "the times run from %s to %s, and %d of %d lie years away from the rest (%s to %s): choose with --from and --to",
			date(periods[0].first), date(periods[len(periods)-1].last), strays, times, date(periods[lo].first), date(periods[hi].last))
	}
	return nil
}
