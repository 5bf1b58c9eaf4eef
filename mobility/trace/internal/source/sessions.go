package source

import (
	"bytes"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
)

// readSession returns when a session starts and ends. The end column counts before the duration.
func (t *tableFile) readSession(start clock.Reading) (from, to int64, err error) {
	length, timed := int64(0), !isMissing(t.cell(Duration))
	if timed {
		if length, err = t.readDuration(); err != nil {
			return 0, 0, err
		}
	}
	cell := t.cell(End)
	if isMissingTime(cell) || string(cell) == "0" && start.Time > 10*365*clock.Day {
		t.countClockChange(start, start)
		switch {
		case t.dayPlan && !timed:
			return start.Time, untilDayEnds, nil
		case t.endsAtTime:
			return start.Time - length, start.Time, nil
		case !timed || length == 0 && t.has(End):
			return start.Time, Endless, nil
		}
		return start.Time, start.Time + length, nil
	}
	end, err := t.readEnd(start)
	if err != nil {
		return 0, 0, err
	}
	t.countClockChange(start, end)
	// In the hour that the clocks repeat, take the first readings that are in order, or
	// those that fit the duration best.
	from, to = start.Time, end.Time
	for _, pair := range [...][2]int64{{start.Time, end.Later}, {start.Later, end.Later}} {
		misfit := func(from, to int64) int64 { return max(to-from-length, from+length-to) }
		if to < from || timed && pair[1] >= pair[0] && misfit(pair[0], pair[1]) < misfit(from, to) {
			from, to = pair[0], pair[1]
		}
	}
	return from, to, nil
}

// readEnd reads the end of a session. A time of day without a date of its own is the next one after the start.
func (t *tableFile) readEnd(start clock.Reading) (clock.Reading, error) {
	if t.has(EndDate) || !isTimeOfDay(t.cell(End)) {
		return t.readTime(End, EndDate)
	}
	end, err := t.parseTime(t.cell(End), t.sheet.Line())
	switch {
	case err != nil:
		return end, err
	case end.Dated, !start.Dated && !t.dayIndex && end.Time >= clock.Day: // as in 25:10:00
		return end, nil
	}
	return t.Clock.Next(start, end.Time), nil
}

func (t *tableFile) readDuration() (length int64, err error) {
	cell := t.cell(Duration)
	x, plain := table.ParseFloat(cell)
	if !plain {
		if length, err = clock.Duration(cell); err == nil {
			if bytes.Count(cell, []byte(":")) == 1 {
				if t.unitServed = true; t.minutesFirst {
					length /= 60
				}
			}
			return length, nil
		}
	}
	if !plain || bytes.IndexByte(cell, '.') >= 0 { // the table knows what its marks mean
		var fault error
		if x, fault = t.float(Duration); fault != nil && (plain || bytes.IndexByte(cell, ',') >= 0) {
			return 0, fault
		}
		plain = fault == nil
	}
	if plain {
		t.unitServed = true
		length, err = clock.Scale(x, t.durationUnit)
	}
	if err != nil {
		return 0, t.sheet.errorf("duration: %s %v", table.Quote(cell), err)
	}
	return length, nil
}

// WithoutSSID cuts RADIUS's "AP-MAC:SSID" down to the AP, which may serve several networks.
func WithoutSSID(ap []byte) []byte {
	if n := macLength(ap); n > 0 && n < len(ap) && ap[n] == ':' {
		return ap[:n]
	}
	return ap
}
