package source

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/naming"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/shape"
)

// valueType is what most of a column's values are.
type valueType int

const (
	blank     valueType = iota
	text                // none of the others
	whole               // a whole number
	fraction            // a number, in a column where some have decimals
	dated               // a date with a time of day
	dateOnly            // a date alone
	timeOfDay           // 08:05:00, which may be a duration too
	span                // a duration with its units
	timeList            // [t1, t2, ...], for the points of a line
	geometry            // a point or a line
	valueTypes
)

// column is what the name and the values of a column show.
type column struct {
	naming.Name
	at     int
	header string
	role   int // of which the header is one of the Columns' names, or -1
	rank   int // of that name, from 1

	values    []string // by row of the evidence; "" where missing
	filled    int
	holds     valueType
	low, high float64 // of numbers, without the outermost fiftieth
	groups    *grouping
}

// typeVotes is how many values, spread over the evidence, tell a column's type.
const typeVotes = 60

func newColumn(at int, header string, e evidence) *column {
	c := &column{Name: naming.Read(header), at: at, header: header, values: make([]string, len(e.rows))}
	c.role, c.rank = roleOf(header)
	var present []string
	for i, row := range e.rows {
		if at < len(row) && !isMissingTime([]byte(row[at])) {
			c.values[i], present = row[at], append(present, row[at])
		}
	}
	c.filled = len(present)
	var votes [valueTypes]int
	for i := 0; i < len(present); i += 1 + len(present)/typeVotes {
		if present[i] != "[]" {
			votes[c.typeOf(present[i])]++
		}
	}
	// A few values of the wider type show that the others are of it too.
	for narrow, wide := range map[valueType]valueType{whole: fraction, dateOnly: dated} {
		if votes[wide] > 0 {
			votes[wide], votes[narrow] = votes[wide]+votes[narrow], 0
		}
	}
	if c.holds = valueType(slices.Index(votes[:], slices.Max(votes[:]))); c.numeric() {
		numbers := c.numbers()
		c.low, c.high = quantile(numbers, 0.02), quantile(numbers, 0.98)
	}
	return c
}

func (c *column) numbers() (numbers []float64) {
	for _, value := range c.values {
		if x, ok := number(value); ok {
			numbers = append(numbers, x)
		}
	}
	return numbers
}

func (c *column) typeOf(value string) valueType {
	parser := clock.Parser{Zone: time.UTC}
	t, notTime := parser.Parse([]byte(value))
	x, isNumber := number(value)
	switch {
	case notTime == nil && t.Dated && t.Time%clock.Day == 0 && !strings.Contains(value, ":") && !isNumber:
		return dateOnly
	case notTime == nil && t.Dated || notTime != nil && clock.NamesZone(notTime):
		return dated
	case isNumber && x == math.Floor(x):
		return whole
	case isNumber:
		return fraction
	case notTime == nil:
		return timeOfDay
	case value[0] == '[':
		if first := splitTimes([]byte(value)); len(first) > 0 {
			if t, err := parser.Parse(first[0]); err == nil && (t.Dated || isEpoch(t.Time) || c.Has(naming.When)) {
				return timeList
			}
		}
	}
	if _, err := clock.Duration([]byte(value)); err == nil && (strings.Contains(value, " ") || len(value) > 4) && (c.Has(naming.Length|naming.When|naming.Start) || !inMetres(value)) {
		return span // a short one, such as 2D or 5h, is as likely a room
	}
	var s shape.Shape
	if err := s.Read([]byte(value)); errors.Is(err, shape.ErrArea) || // which the first row will report
		err == nil && (s.Notation != shape.Encoded || c.mayBeEncoded(value)) && (s.Notation != shape.Pairs || s.Line || strings.Contains(value, ".") || c.Has(naming.Geometry)) {
		return geometry
	}
	return text
}

// inMetres matches a height or an accuracy such as "412.5 m", which would also pass for minutes.
var inMetres = regexp.MustCompile(`^[\d.]+ ?[mM]$`).MatchString

// mayBeEncoded reports whether a text that decodes as a polyline is meant as one. Many a word decodes too, but has none of its marks.
func (c *column) mayBeEncoded(value string) bool {
	return strings.Contains(folded(c.header), "polyline") || c.Has(naming.Geometry|naming.Track) && !c.Has(naming.Label) && len(value) >= 10 && strings.ContainsAny(value, "?@[]^`{|}~")
}

var plainNumber = strings.NewReplacer(",", ".", "−", "-")

// groupedNumber matches a number whose thousands are marked beyond doubt, and gives the mark.
var groupedNumber = regexp.MustCompile(`^-?\d{1,3}(?:(?:(,)\d{3})+\.\d+|(?:(\.)\d{3})+,\d{1,3}|(?:([ '\x{a0}\x{202f}])\d{3})+[.,]\d+)$`).FindStringSubmatch

func number(value string) (float64, bool) {
	if x, ok := table.ParseFloat([]byte(value)); ok {
		return x, true
	}
	if m := groupedNumber(value); m != nil {
		value = strings.ReplaceAll(value, m[1]+m[2]+m[3], "")
	}
	return table.ParseFloat([]byte(plainNumber.Replace(value)))
}

// quantile sorts the numbers, and returns the one at a share of the way through them, or 0 if there is none.
func quantile(numbers []float64, share float64) float64 {
	if len(numbers) == 0 {
		return 0
	}
	slices.Sort(numbers)
	return numbers[int(math.Round(share*float64(len(numbers)-1)))]
}

// isEpoch reports whether an instant lies from 1989 to 2049, so that a number which gives it may well be a Unix time.
func isEpoch(t int64) bool { return t > 6e11 && t < 25e11 }

func (c *column) is(types ...valueType) bool { return c != nil && slices.Contains(types, c.holds) }

func (c *column) numeric() bool { return c.is(whole, fraction) }

// epoch reports whether the column's numbers may be Unix times.
func (c *column) epoch() bool {
	if !c.numeric() {
		return false
	}
	middle, err := new(clock.Parser).Number((c.low + c.high) / 2)
	low, _ := new(clock.Parser).Number(c.low)
	return err == nil && isEpoch(middle.Time) && isEpoch(low.Time)
}

// instants reports whether each value names an instant by itself.
func (c *column) instants() bool { return c.is(dated) || c.epoch() }

// dates reports whether the values are days of the calendar, be it as 20240516.
func (c *column) dates() bool {
	return c.is(dateOnly) || c.is(whole) && c.low > 19000100 && c.high < 21000000
}

// mayBeID reports whether the values are of a type that ids have.
func (c *column) mayBeID() bool { return c.is(text) || c.is(whole) && c.low >= 0 }

// first returns the first value that is not missing.
func (c *column) first() string {
	if c == nil || c.filled == 0 {
		return ""
	}
	return c.values[slices.IndexFunc(c.values, func(value string) bool { return value != "" })]
}

// share returns the share of the values, of those that are not missing, that pass a test.
func (c *column) share(test func(string) bool) float64 {
	passed := 0
	for _, value := range c.values {
		if value != "" && test(value) {
			passed++
		}
	}
	return float64(passed) / float64(max(c.filled, 1))
}

// grouping parts the rows of the evidence.
type grouping struct {
	of    []int // by row: its group, or -1
	count int
}

func groupBy[T comparable](values []T, missing T) *grouping {
	g, numbers := &grouping{of: make([]int, len(values))}, map[T]int{missing: -1}
	for i, value := range values {
		if _, seen := numbers[value]; !seen {
			numbers[value], g.count = g.count, g.count+1
		}
		g.of[i] = numbers[value]
	}
	return g
}

func (c *column) grouping() *grouping {
	if c.groups == nil {
		c.groups = groupBy(c.values, "")
	}
	return c.groups
}

func (c *column) distinct() int { return c.grouping().count }

// determines reports whether the rows of one group nearly always share their group in the other grouping.
func (g *grouping) determines(other *grouping) bool { return g.agreement(other) >= 0.95 }

// agreement returns the share of rows that have the same group in the other grouping as the first row of their own group has.
func (g *grouping) agreement(other *grouping) float64 {
	firsts, repeats, alike := map[int]int{}, 0, 0
	for row, group := range g.of {
		if first, seen := firsts[group]; !seen || group < 0 {
			firsts[group] = other.of[row]
		} else if repeats++; first == other.of[row] {
			alike++
		}
	}
	if repeats == 0 {
		return 1
	}
	return float64(alike) / float64(repeats)
}

// mostOf returns the most groups of the other grouping that one group holds.
func (g *grouping) mostOf(other *grouping) int {
	seen, held := map[[2]int]bool{}, make([]int, g.count+1)
	for row, group := range g.of {
		if pair := [2]int{group, other.of[row]}; group >= 0 && !seen[pair] {
			seen[pair], held[group] = true, held[group]+1
		}
	}
	return slices.Max(held)
}

// sameAs reports whether two columns name the same things, as an AP's serial number and its name do.
func (c *column) sameAs(other *column) bool {
	return c.grouping().determines(other.grouping()) && other.grouping().determines(c.grouping())
}
