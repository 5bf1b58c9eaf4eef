package source

import (
	"bytes"
	"errors"
	"time"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
)

// This file reads the time of a row.

// readTime reads a time, whose date may stand in another column.
func (t *tableFile) readTime(role, dateRole int) (clock.Reading, error) {
	cell := t.cell(role)
	if t.withinDay && !t.has(dateRole) {
		dateRole = Date
	}
	if t.has(dateRole) && (t.withinDay || isTimeOfDay(cell)) {
		return t.readTimeOfDay(role, dateRole)
	}
	reading, err := t.parseTime(cell, t.sheet.Line())
	if err != nil && !errors.Is(err, clock.ErrMonthFirst) && bytes.IndexByte(cell, 'E') < 0 {
		if x, notNumber := t.float(role); notNumber == nil { // with a decimal comma, say
			if reading, outOfRange := t.Clock.Number(x); outOfRange == nil {
				return reading, nil
			}
		}
	}
	return reading, err
}

// midnights are what a date has after it when it was stored as a time.
var midnights = [][]byte{[]byte(" 00:00:00"), []byte("T00:00:00")}

// readTimeOfDay joins a time of day, or a number of intervals since midnight, to a date or the number of a day.
func (t *tableFile) readTimeOfDay(role, dateRole int) (clock.Reading, error) {
	cell, date := t.cell(role), t.cell(dateRole)
	if len(date) == 0 {
		return clock.Reading{}, t.sheet.errorf("the time %s has no date", table.Quote(cell))
	}
	var since clock.Reading
	var err error
	if t.withinDay || t.dayIndex {
		if since, err = t.parseTime(cell, t.sheet.Line()); err != nil {
			return since, err
		}
		if t.clockDigits {
			n := since.Time / int64(t.timeUnit)
			since.Time = (n/10000*3600 + n/100%100*60 + n%100) * int64(t.timeUnit)
		}
		if t.fromOne {
			since.Time -= int64(t.timeUnit)
		}
		if since.Time < 0 || since.Time > clock.Day && !t.dayIndex || since.Time > 2*clock.Day { // a plan's day may run into the next
			return since, t.sheet.errorf("the time %s lies outside its day: check --time-unit", table.Quote(cell))
		}
	}
	if t.dayIndex {
		day, err := t.float(dateRole)
		if err != nil && clock.Weekday(string(date)) >= 0 {
			day, err = float64(clock.Weekday(string(date))), nil
		}
		midnight, outOfRange := clock.Scale(day, clock.Day)
		if err == nil && outOfRange != nil {
			err = t.sheet.errorf("the day %s %v", table.Quote(date), outOfRange)
		}
		return clock.Reading{Time: midnight + since.Time, Later: midnight + since.Time}, err
	}
	for _, midnight := range midnights {
		date, _, _ = bytes.Cut(date, midnight)
	}
	switch t.stamp = append(append(t.stamp[:0], date...), ' '); {
	case !t.withinDay:
		t.stamp = append(t.stamp, cell...)
	case since.Time == clock.Day:
		t.stamp = append(t.stamp, "24:00:00"...)
	default:
		t.stamp = time.UnixMilli(since.Time).UTC().AppendFormat(t.stamp, "15:04:05.000")
	}
	reading, err := t.parseTime(t.stamp, t.sheet.Line())
	if err == nil && !reading.Dated { // the name of a weekday does not say which week it is
		err = t.sheet.errorf("%s is not a date: give dates, or number the days from 0; --date-column takes the names of weekdays as one week", table.Quote(date))
	}
	return reading, err
}

// inSequence picks the instant of a reading. In the hour that the clocks repeat it is the
// first occurrence, unless that would step back in a file that runs forward.
func (t *tableFile) inSequence(r clock.Reading) int64 {
	t.countClockChange(r, r)
	instant := r.Time
	if r.Time < t.previous && t.previous <= r.Later && !t.descending {
		instant = r.Later
	}
	if instant != t.previous {
		t.previous, t.descending = instant, instant < t.previous
	}
	return instant
}

func (t *tableFile) countClockChange(start, end clock.Reading) {
	switch {
	case start.Skipped || end.Skipped:
		t.count(SkippedHour)
	case start.Later != start.Time || end.Later != end.Time:
		t.count(RepeatedHour)
	}
}
