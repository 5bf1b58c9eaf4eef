package source

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/naming"
)

// This file finds the columns of times, ends and durations, and settles how they are read.

// The ranks of a column as the time, after the names of Columns.
const (
	namedStart = byWords + 2*iota // each leaves room before it for a column in UTC
	namedTime
	unnamedDated
	unnamedClock
	namedNumber
	namedDate
	clerical
	unnamedEpoch
	unreadable // its name says time and its values do not, which the first row will report
)

const notTimes = naming.Lat | naming.Lon | naming.X | naming.Y | naming.Length

func (c *column) mayBeTime() bool { return c.numeric() || c.is(dated, dateOnly, timeOfDay) }

func timeRank(c *column) int {
	plain, rank := c.numeric() && !c.epoch(), 0
	switch {
	case c.role == Time && !c.mayBeTime():
		return unreadable + rankIf(c.is(blank), 1)
	case c.Has(naming.Clerical) && (c.instants() || c.role == Time):
		return clerical
	case c.role == Time:
		return c.rank
	case c.role >= 0 && c.role != Date || !c.mayBeTime() || c.Has(notTimes|naming.End) || c.Has(naming.Aside) && !c.is(dated) && !c.Has(naming.Start):
		return rankIf(c.role == Date, unreadable)
	case c.dates() && (c.is(dateOnly) || c.Has(naming.Day)):
		return namedDate - rankIf(c.Has(naming.Start), 1)
	case plain && c.Has(naming.When|naming.Slot|naming.Start) && !c.Has(naming.Access|naming.Place):
		if c.Has(naming.Aside) && !c.Has(naming.When|naming.Slot) && unitOf(c.header) == 0 {
			return namedNumber + 1 // such as arrival_delay or start_speed
		}
		return namedNumber - rankIf(c.Has(naming.Start), 1)
	case plain:
		return rankIf(c.role == Date, unreadable)
	case c.Has(naming.Start):
		rank = namedStart
	case c.Has(naming.When|naming.Day) && c.header != "d": // which may be the fourth of a, b, c and d
		rank = namedTime
	case c.is(dated):
		rank = unnamedDated
	case c.is(timeOfDay):
		rank = unnamedClock
	default:
		return rankIf(c.Blank(), unnamedEpoch)
	}
	return rank - rankIf(saysUTC.MatchString(c.header), 1)
}

func (j *judge) endRank(c *column) int {
	start := j.column(Time)
	switch {
	case c.role == End: // unless it is where a trip goes "to"
		return rankIf(c.is(blank) || c.share(func(value string) bool { return strings.ContainsAny(value, "0123456789") }) > 0.5, c.rank)
	case c.role >= 0 && c.role != EndDate || !c.Has(naming.End) || c.Has(notTimes|naming.Clerical):
		return 0
	case c.instants() || c.is(timeOfDay) || c.is(blank) && c.Has(naming.When):
		return byWords
	case c.role == EndDate || c.dates() && start.is(dateOnly):
		return byWords + 2
	}
	return rankIf(c.numeric() && !c.dates() && start.numeric() && !start.epoch() && !c.Has(naming.Access|naming.Place|naming.Label), byWords+1)
}

// lengthName matches the names that mean a duration where their values are no instants.
var lengthName = regexp.MustCompile(`^(time|minutes|seconds|hours|mins|secs)(online|connected|used)$|^(online|connect|connected|connection|visit|stay)(time|length|minutes|seconds|hours)`).MatchString

func (j *judge) durationRank(c *column) int {
	lasts := c.Has(naming.Length) && !slices.ContainsFunc(c.Words, func(w string) bool {
		return w == "max" || w == "maximum" || w == "elapsed" && !j.column(Point).holdsLines()
	})
	switch {
	case c.role == Duration: // beside positions, "seconds" or "elapsed" is more often the time since the track began
		return rankIf(lasts || !j.located() || len(j.free(func(c *column) bool { return c.role == AP })) > 0 || strings.HasPrefix(c.Words[0], "stay"), c.rank)
	case j.has(End):
		return 0
	case j.column(Time).instants() && (c.numeric() && !c.epoch() || c.is(span, timeOfDay)) && !c.Has(naming.Aside) && (lengthName(folded(c.header)) ||
		j.column(Time).Has(naming.Start) && isOneOf(c.header, "length", "len")):
		return byWords + 1
	}
	return rankIf(lasts && (c.numeric() || c.is(span, timeOfDay)) || c.is(span) && !c.Has(^(naming.When|naming.Label|naming.Start)), byWords)
}

func (j *judge) findTimes() error {
	if j.column(Point).holdsLines() {
		j.take(Time, j.free(func(c *column) bool { return c.is(timeList) })...)
	}
	if j.open(Time) && j.given(Date) && len(j.free(func(c *column) bool { return timeRank(c) > 0 && timeRank(c) < namedDate })) == 0 {
		j.at[Time], j.at[Date] = j.at[Date], -1
		j.options = j.options.without(Date)
	}
	if err := j.findStart(); err != nil {
		return err
	}
	if !j.given(Duration) && !j.column(Time).is(timeList) {
		j.take(End, j.best(j.endRank)...)
	}
	if j.given(EndDate) && j.open(End) {
		j.at[End], j.at[EndDate] = j.at[EndDate], -1
		j.options = j.options.without(EndDate)
	}
	j.take(Duration, j.best(j.durationRank)...)
	if !j.has(Time) && j.has(End) && j.has(Duration) {
		j.at[Time], j.at[End], j.endsAtTime = j.at[End], -1, true
		j.options = j.options.without(End)
	}
	if !j.has(Time) {
		return j.lacks("the time", "--time-column")
	}
	start := j.column(Time)
	later := j.free(func(c *column) bool {
		return (c.instants() || c.is(timeOfDay) && start.is(timeOfDay)) && !c.Has(naming.Clerical|naming.Aside) && j.follows(c, start)
	})
	switch {
	case !j.open(End) || j.has(Duration) || len(later) == 0 || j.format == Events || j.format == Fixes || j.given(Action):
	case len(later) == 1 && (start.Has(naming.Start) || start.Blank()):
		j.take(End, later...)
		j.notef("%v was taken as the end of each stay, since it always follows the start; --end-column %s leaves it out", later[0], NoColumn)
	case (!j.located() || later[0].Blank() || timeRank(later[0]) == timeRank(start)) && j.medianGap(start, later[0]) >= 10*clock.Minute: // beyond the lag of a server
		return j.either(fmt.Sprintf("%v always follows the time, so it may be the end of a stay", later[0]), End, later,
			reading{"--end-column " + NoColumn, "each row shows the user at one instant"})
	}
	return nil
}

func (j *judge) findStart() error {
	times := j.best(timeRank)
	if !j.open(Time) || len(times) == 0 {
		return nil
	}
	first, rank := times[0], timeRank(times[0])
	j.guessed = first.Blank()
	starts := j.free(func(c *column) bool { return timeRank(c) == namedStart })
	instants := j.ranked(func(c *column) int { return rankIf(c.role == Time && c.instants() && timeRank(c) < byWords, c.rank) })
	switch {
	case rank < byWords && first.numeric() && !first.epoch() && len(instants) > 0: // such as a flag called "connected"
		first = instants[0]
	case rank < byWords:
		// Beside a start and an end, a plain "timestamp" is when the row was written.
		if len(starts) == 1 && !first.Has(naming.Start) && !j.located() && len(j.ranked(j.endRank)) > 0 {
			first = starts[0]
		}
	case len(times) == 1 || !slices.ContainsFunc(times[1:], func(c *column) bool { return j.medianGap(first, c) >= clock.Minute }):
	case len(times) == 2 && j.follows(times[1], first):
	case len(times) == 2 && j.follows(first, times[1]):
		first = times[1]
	default:
		return j.either("several columns could be the time", Time, times)
	}
	j.take(Time, first)
	return nil
}

// gaps returns by how much one column's times follow another's, in the rows that have both.
func (j *judge) gaps(earlier, later *column) (gaps []float64) {
	parser := clock.Parser{Zone: time.UTC, Order: j.options.DateOrder}
	for row := range min(len(j.rows), 1000) {
		a, badA := parser.Parse([]byte(earlier.values[row]))
		if b, badB := parser.Parse([]byte(later.values[row])); badA == nil && badB == nil {
			if gap := b.Time - a.Time; later.is(timeOfDay) && gap < -clock.Day/2 { // past midnight
				b.Time += clock.Day
			}
			gaps = append(gaps, float64(b.Time-a.Time))
		}
	}
	return gaps
}

func (j *judge) medianGap(a, b *column) float64 {
	gap := quantile(j.gaps(a, b), 0.5)
	return max(gap, -gap)
}

// follows reports whether a column's times could end stays that start at another's. Those of a server that
// received the rows lag by seconds, and those of another zone by a constant.
func (j *judge) follows(later, earlier *column) bool {
	gaps := j.gaps(earlier, later)
	return quantile(gaps, 0.02) >= 0 && quantile(gaps, 0.5) >= clock.Minute && (len(gaps) < 5 || gaps[0] < gaps[len(gaps)-1])
}

// settleTimes joins times to their dates, and finds the units.
func (j *judge) settleTimes() error {
	o, start := j.options, j.column(Time)
	j.timeUnit = o.TimeUnit
	if unit := unitOf(start.header); unit != clock.Day { // a column "day" holds dates
		j.timeUnit = cmp.Or(o.TimeUnit, unit)
	}
	j.durationUnit = cmp.Or(o.DurationUnit, unitOf(j.name(Duration)), clock.Second)
	header := strings.ToLower(j.name(Duration))
	j.minutesFirst = o.DurationUnit == clock.Minute || o.DurationUnit == 0 && strings.Contains(header, "m:s") && !strings.Contains(header, "h:m")
	if d := j.column(Duration).first(); strings.Count(d, ":") == 1 && !j.minutesFirst && o.DurationUnit == 0 {
		j.notef("durations such as %q were read as hours and minutes; --duration-unit min reads minutes and seconds", d)
	}
	if err := j.findDates(); err != nil {
		return err
	}
	end := j.column(End)
	if j.dayPlan = end != nil && !j.has(Date) && (start.is(timeOfDay, blank) || start.numeric() && !start.epoch()); j.dayPlan {
		lacksStart := false
		for row, value := range start.values {
			lacksStart = lacksStart || value == "" && end.values[row] != ""
		}
		j.dayPlan = lacksStart
	}
	if j.timeUnit == 0 && !j.dayPlan && start.is(fraction) && start.low >= 34700 && start.high <= 54800 { // days from 1995 to 2049
		return j.ambiguous(fmt.Sprintf("times such as %s may be a spreadsheet's days or seconds", start.first()),
			reading{"--time-unit excel", "days since 1899-12-30"}, reading{"--time-unit s", "seconds"})
	}
	return nil
}
