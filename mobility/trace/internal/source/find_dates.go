package source

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/naming"
)

// This file joins a time of day, or the number of an interval of the day, to a date or the number of a day.

// YJMob100K has the header uid,d,t,x,y. Its days have 48 slots, its cells are 500 m wide, and 999 hides a cell.
const (
	yjmobHeader = "uid d t x y"
	yjmobSlot   = 30 * clock.Minute
	yjmobCell   = 500
	yjmobMasked = 999
)

// maxDayIndex parts the numbers of days from a spreadsheet's dates, which are beyond 30,000.
const maxDayIndex = 10_000

func (c *column) countsDays() bool { return c.is(whole) && c.low >= 0 && c.high < maxDayIndex }

func isWeekday(c *column) bool {
	return c.countsDays() && isOneOf(c.header, "weekday", "dayofweek", "dow")
}

func dateRank(c *column) int {
	switch {
	case c.role == Date:
		return c.rank
	case c.Has(naming.End | naming.Clerical | naming.Aside):
		return 0
	case c.Has(naming.Day) && (c.dates() || c.is(dated) || c.countsDays()):
		return byWords
	}
	return rankIf(c.is(dateOnly) && c.Blank(), byWords+1)
}

func (j *judge) findDates() error {
	start := j.column(Time)
	numbered := start.numeric() && !start.epoch() && !start.dates() && j.timeUnit != clock.Spreadsheet
	if !numbered && start.share(func(value string) bool { return isTimeOfDay([]byte(value)) }) == 0 {
		j.at[Date] = -1
	} else {
		j.take(Date, j.best(dateRank)...)
	}
	if end := j.column(End); end.is(timeOfDay) || end != nil && numbered {
		j.take(EndDate, j.free(func(c *column) bool {
			return c.role == EndDate || c.is(dateOnly) && (c.Has(naming.End) || c.Blank())
		})...)
	} else {
		j.at[EndDate] = -1
	}
	date := j.column(Date)
	if day := dayOfFile(j.sheet.path); j.open(Date) && start.is(timeOfDay) && j.options.severalFiles && day != "" {
		j.fromPath[Date], j.dayIndex = FromFile, !strings.Contains(day, "-")
		j.notef("the times have no date, so each file's was taken from its path; --date-column %s puts them all on one day", NoColumn)
		return nil
	}
	parts := j.free(func(c *column) bool {
		return isOneOf(c.header, "year", "month", "minute", "monat", "mois", "mes", "月") && c.is(whole)
	})
	switch {
	case len(parts) > 0 && (date.countsDays() || numbered && date != nil && isOneOf(parts[0].header, "minute")) && !j.given(Date):
		return refusal{j.sheet.errorf("the time is spread over %v, %v and %v: join them in one column, such as 2024-05-16 08:05", parts[0], date, start)}
	case numbered:
		return j.settleNumberedTimes(start, date)
	}
	j.dayIndex = j.numbersDays(date)
	return nil
}

// settleNumberedTimes decides what a time means that is a number too small for Unix time.
func (j *judge) settleNumberedTimes(start, date *column) error {
	isSlot := start.Has(naming.Slot) && !slices.Contains(start.Words, "time") && start.is(whole) || isOneOf(start.header, "timeslot")
	if !slices.ContainsFunc(strings.Fields(yjmobHeader), func(name string) bool { return j.find(name) < 0 }) && start.high < 48 {
		if j.timeUnit == 0 {
			j.notef("t was read as half-hours of the day d, as in YJMob100K; --time-unit sets another length")
		}
		if j.timeUnit = cmp.Or(j.timeUnit, yjmobSlot); j.options.XYUnit == 0 {
			j.notef("x and y were read as cells of 500 m, as in YJMob100K; --xy-unit sets another size")
		}
		j.scale, j.masked, j.unitsKnown = yjmobCell, yjmobMasked, true
	} else if isOneOf(start.header, "hour", "hourofday", "hr", "stunde", "heure") {
		j.timeUnit = cmp.Or(j.timeUnit, clock.Hour)
	}
	switch {
	case date == nil && isSlot && j.open(Date) && len(j.free(isWeekday)) > 0:
		j.take(Date, j.free(isWeekday)...)
		date = j.column(Date)
		j.notef("%v was taken as the day, so all rows are of one week", date)
	case date == nil || j.given(Date):
	case date.numeric() && !date.dates() && !date.countsDays() && !date.epoch() && date.distinct() > 1 && !j.runsAcrossDays(start, date) && start.high <= 240000:
		return j.ambiguous(fmt.Sprintf("%v holds %s, which may be a date: if so, write it as 2024-05-16", date, date.first()),
			reading{"--date-column " + NoColumn, "the time counts from the start of the trace"})
	case !date.dates() && !date.is(dated) && !date.countsDays(), // the name of a weekday, say
		date.distinct() == 1 && j.timeUnit == 0 && !isSlot && (date.countsDays() || j.given(Time)),
		j.runsAcrossDays(start, date):
		j.unsure = j.unsure || date.distinct() == 1
		j.at[Date], date = -1, nil
	}
	if j.timeUnit == 0 && date != nil && !isSlot {
		j.timeUnit = start.clockDigits()
		if j.clockDigits = j.timeUnit != 0; j.clockDigits {
			j.notef("times such as %s were read as a clock without its colons; --time-unit reads them as a count", start.first())
		}
	}
	switch {
	case j.timeUnit == 0 && date != nil:
		readings := slotReadings(start.high)
		if !isSlot {
			readings = append(readings, reading{"--date-column " + NoColumn, "the time counts seconds from the start of the trace"})
		}
		for i := 0; j.onGrid() && i < len(readings); i++ {
			readings[i] = reading{readings[i].flags + " " + cellReading.flags, readings[i].meaning + "; " + cellReading.meaning}
		}
		return j.ambiguous(fmt.Sprintf("the date %q cannot be joined to the time %q until its unit is known, unless times are written as 08:05:00",
			date.first(), start.first()), readings...)
	case date != nil && !j.clockDigits && j.onGrid():
		return j.ambiguous("x and y are small whole numbers, which may count the cells of a grid", cellReading, reading{"--xy-unit 1", "they are metres"})
	case j.timeUnit == 0 && isSlot:
		return j.ambiguous(fmt.Sprintf("%v numbers intervals, and does not say how long they are", start),
			reading{"--time-unit s", "each is a second"}, reading{"--time-unit 5m", "each is five minutes; any other length will do as well"})
	}
	j.withinDay, j.dayIndex = date != nil, j.numbersDays(date)
	// Intervals that run from 1 to the number that a day has are counted from 1.
	numbers := start.numbers()
	if j.withinDay && !j.clockDigits && start.is(whole) && !j.has(End) && slices.Min(numbers) == 1 {
		j.unsure, j.fromOne = true, slices.Max(numbers)*j.timeUnit == clock.Day
	}
	return nil
}

var cellReading = reading{"--xy-unit 500", "x and y count cells of 500 m, or of any other size"}

// onGrid reports whether x and y have no known unit, and look like the numbers of cells.
func (j *judge) onGrid() bool {
	const mostCells = 1000 // along a side
	x, y := j.column(X), j.column(Y)
	return x.is(whole) && y.is(whole) && max(x.high, y.high) < mostCells && !j.unitsKnown && j.options.XYUnit == 0 && len(j.ranked(placeRank)) == 0 && !j.has(AP)
}

// numbersDays reports whether a column counts days. The names of weekdays do if the caller says so, since they may be of many weeks.
func (j *judge) numbersDays(c *column) bool {
	return c.countsDays() || j.given(Date) && c.namesWeekdays()
}

func (c *column) namesWeekdays() bool {
	return c.is(text) && c.share(func(value string) bool { return clock.Weekday(value) >= 0 }) > 0.9
}

// checkDays refuses to put all rows on one day where a column shows that each user's clock starts again.
func (j *judge) checkDays() error {
	start, users := j.column(Time), j.groups(User)
	if start.dates() && !j.given(Time) && !j.has(End) {
		return j.checkBareDates()
	} else if !j.open(Date) || start.instants() || start.dates() {
		return nil
	}
	byRow := slices.SortedFunc(slices.Values(j.findMoments()), func(a, b moment) int { return a.row - b.row })
	for _, c := range j.free(func(c *column) bool {
		return c.namesWeekdays() || c.countsDays() && (c.Blank() || isWeekday(c)) && start.is(timeOfDay)
	}) {
		// The column must change when the clock goes back, and only then.
		last, restarts, misfits := map[int]moment{}, 0, 0
		for _, m := range byRow {
			if before, seen := last[users.of[m.row]]; seen {
				back, changed := m.from < before.from, c.values[m.row] != c.values[before.row]
				restarts, misfits = restarts+rankIf(back && changed, 1), misfits+rankIf(back != changed, 1)
			}
			last[users.of[m.row]] = m
		}
		if restarts >= 2 && 4*misfits <= restarts || c.namesWeekdays() && c.distinct() > 1 {
			return j.ambiguous(fmt.Sprintf("the times have no date, and %v may tell their days", c),
				reading{j.flag(Date, c), "each of its values is one day"}, reading{"--date-column " + NoColumn, "all rows are on one day"})
		}
	}
	return nil
}

// checkBareDates refuses to put all of a day's rows at its midnight where a column of numbers may tell their times.
func (j *judge) checkBareDates() error {
	var readings []reading
	for _, c := range j.columns {
		unused := c.at == j.at[Duration] || !slices.Contains(j.at[:], c.at)
		if unused && !j.given(Duration) && c.numeric() && c.low >= 0 && c.distinct() > 2 && (c.Blank() || c.role == Duration && !c.Has(naming.Length)) {
			for _, r := range slotReadings(c.high) {
				readings = append(readings, reading{j.flag(Time, c) + " " + r.flags, r.meaning})
			}
		}
	}
	if len(readings) == 0 || j.asUsers(j.groups(User)).clashes < 2 {
		return nil
	}
	return j.ambiguous(fmt.Sprintf("%v holds only dates, which puts users in several places at midnight", j.column(Time)),
		append(readings[:min(len(readings), mostReadings-1)], reading{j.flag(Time, j.column(Time)), "every row is at midnight"})...)
}

// clockDigits returns a minute if the numbers are times such as 0830, a second if they are such as 83000, and else 0.
func (c *column) clockDigits() float64 {
	const enough = 15 // so many counts of minutes look like a clock by chance once in 2,000 times
	noClock := func(value string) bool {
		x, _ := number(value)
		return int(x)%100 >= 60 || c.high > 2400 && int(x)%10000 >= 6000
	}
	padded := slices.ContainsFunc(c.values, func(value string) bool { return len(value) >= 4 && value[0] == '0' })
	switch {
	case !c.is(whole) || c.distinct() < enough && !padded || c.high < 100 || c.high > 240000 || slices.ContainsFunc(c.values, noClock):
		return 0
	case c.high > 2400:
		return clock.Second
	}
	return clock.Minute
}

// runsAcrossDays reports whether times go on counting from one day to the next, so that the days add nothing.
func (j *judge) runsAcrossDays(start, date *column) bool {
	if start.high*cmp.Or(j.timeUnit, clock.Second) > 2*clock.Day {
		return date.countsDays() || j.given(Time)
	}
	spans := map[float64][2]float64{}
	for row, value := range start.values {
		day, isDay := number(date.values[row])
		if t, ok := number(value); ok && isDay {
			span, seen := spans[day]
			if !seen {
				span = [2]float64{t, t}
			}
			spans[day] = [2]float64{min(span[0], t), max(span[1], t)}
		}
	}
	days := slices.Sorted(maps.Keys(spans))
	for i := 1; i < len(days); i++ {
		if spans[days[i]][0] < spans[days[i-1]][1] {
			return false
		}
	}
	return len(days) > 1 && start.high*cmp.Or(j.timeUnit, clock.Second) > clock.Day
}

// slotReadings offers the two longest of the usual intervals that have so high a number in a day.
func slotReadings(highest float64) (readings []reading) {
	for _, unit := range []string{"1h", "30m", "15m", "10m", "5m", "1m", "1s"} {
		if length, _ := clock.Duration([]byte(unit)); highest*float64(length) <= clock.Day && len(readings) < 2 {
			readings = append(readings, reading{"--time-unit " + unit, fmt.Sprintf("the time counts from midnight, and a day has %d of them", clock.Day/length)})
		}
	}
	return readings
}

// isTimeOfDay tells 8:05, 08:05:30 and 8:05 PM from a time with a date.
func isTimeOfDay(cell []byte) bool {
	if len(cell) < 4 || cell[1] != ':' && cell[2] != ':' {
		return false
	}
	dashes := 0
	for _, b := range cell {
		if b == '-' || b == '/' {
			dashes++
		}
	}
	return dashes < 2
}
