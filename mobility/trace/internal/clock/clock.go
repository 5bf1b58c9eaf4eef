// Package clock reads times and durations as logs and spreadsheets spell them. Instants
// are Unix milliseconds, and durations milliseconds.
package clock

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"
	"time"

	"github.com/wcnsim/wcnsim/data/table"
)

// Lengths of time.
const (
	Second = 1000
	Minute = 60 * Second
	Hour   = 60 * Minute
	Day    = 24 * Hour

	// Limit bounds every instant and duration, at about ten thousand years.
	Limit = 1 << 48
)

// Orders of a date's numbers.
const (
	DayFirst   = "dmy"
	MonthFirst = "mdy"
	YearFirst  = "ymd"
)

// Spreadsheet is the Unit of local days since 1899-12-30.
const Spreadsheet = -1

// ErrMonthFirst says that dates put the month first, and that earlier ones were misread.
var ErrMonthFirst = errors.New("shows that dates put the month first: pass --date-order mdy")

var (
	errNotTime = errors.New("is not a date and time, such as 2024-03-31 14:05:00 or Unix seconds")
	errRange   = errors.New("is out of range")
	errRounded = errors.New("has lost digits, as in a spreadsheet's scientific notation: export the column in full")
)

// foreignZone is the error about a time that is well written, but in the named zone, which is not the Parser's.
type foreignZone string

func (z foreignZone) Error() string {
	return fmt.Sprintf("is in the zone %s: name the place whose zone that is with --tz", string(z))
}

// NamesZone reports whether a text failed only for the name of its zone.
func NamesZone(err error) bool {
	_, ok := errors.AsType[foreignZone](err)
	return ok
}

// Reading is an instant that a text names.
type Reading struct {
	Time    int64
	Later   int64 // the second occurrence of a local time that the clocks repeat; else Time
	Skipped bool  // a local time that the clocks jump over, read as if they had not
	Dated   bool  // it was written as a date, not as a number or a time of day alone
}

// The forms of time on which a Parser's settings act.
const (
	SawNumber = 1 << iota // Unit
	SawOrder              // Order
	SawLocal              // Zone
)

// Parser reads times. It learns the order of day and month from dates that read one way only.
type Parser struct {
	Zone  *time.Location // of times without an offset
	InUTC bool           // for now, such times are in UTC instead
	Order string         // of dates such as 01/02/2024; empty until known
	Unit  float64        // milliseconds in 1 of a plain number; 0 tells Unix seconds to nanoseconds by size

	Guessed   bool // with no Order, a date such as 01/02/2024 was read as day first
	Dotted    bool // likewise one such as 01.02.2024, for which that is the custom everywhere
	ShortYear bool // a year of two digits was taken to come last
	Seen      int  // the forms of time that were read

	steadyFrom, steadyTo, steadyOffset int64 // local times that are far from any change of the clocks
}

// Parse reads a time.
func (p *Parser) Parse(text []byte) (Reading, error) {
	if wall, ok := parseISO(text); ok && len(text) == len(time.DateTime) {
		return p.local(wall), nil
	} else if ok {
		return Reading{Time: wall, Later: wall, Dated: true}, nil
	}
	if x, ok := table.ParseFloat(text); ok {
		if compact := (len(text) == 14 || len(text) == 12) && p.Unit == 0 && x == math.Floor(x) &&
			(bytes.HasPrefix(text, []byte("19")) || bytes.HasPrefix(text, []byte("20"))); compact {
			return p.parseCalendar(append(append(text[:8:8], 'T'), text[8:]...))
		}
		if i := bytes.IndexByte(text, 'E'); i >= 0 && i < 10 && x >= 1e9 {
			return Reading{}, errRounded
		}
		return p.Number(x)
	}
	if bytes.HasPrefix(text, []byte("/")) && dotNetDate(text) != nil {
		ms, _ := table.ParseFloat(dotNetDate(text)[1])
		return Reading{Time: int64(ms), Later: int64(ms), Dated: true}, nil
	}
	r, err := p.parseCalendar(text)
	if err != nil && bytes.Count(text, []byte(":")) >= 2 { // a simulation's clock runs on past 24:00:00
		if t, ok := clockDuration(text); ok {
			return Reading{Time: t, Later: t}, nil
		}
	}
	return r, err
}

// dotNetDate matches the Unix milliseconds in which PowerShell and .NET write a time to JSON.
var dotNetDate = regexp.MustCompile(`^/Date\((\d{1,14})(?:[+-]\d{4})?\)/$`).FindSubmatch

// Number reads a plain number as a time.
func (p *Parser) Number(x float64) (Reading, error) {
	unit := p.Unit
	p.Seen |= SawNumber
	switch size := math.Abs(x); {
	case unit == Spreadsheet:
		const daysTo1970 = 25569
		wall, err := Scale(x-daysTo1970, Day/Second) // days hold no finer digits than seconds
		if err != nil || wall > Limit/Second || wall < -Limit/Second {
			return Reading{}, errRange
		}
		return p.local(wall * Second), nil
	case unit != 0:
	case size < 1e11:
		unit = Second
	case size < 1e14:
		unit = 1
	case size < 1e17:
		unit = 1e-3
	default:
		unit = 1e-6
	}
	t, err := Scale(x, unit)
	return Reading{Time: t, Later: t}, err
}

// Scale returns x units in whole milliseconds.
func Scale(x, unit float64) (int64, error) {
	if x *= unit; !(math.Abs(x) <= Limit) {
		return 0, errRange
	}
	return int64(math.Round(x)), nil
}

// Next returns the first instant, from start on, at which the clocks show a time of day.
func (p *Parser) Next(start Reading, timeOfDay int64) Reading {
	zone := p
	if !start.Dated || p.InUTC {
		zone = &Parser{Zone: time.UTC}
	}
	wall := start.Time + zone.offset(start.Time)
	wall += timeOfDay - (wall%Day+Day)%Day
	if r := zone.local(wall); r.Later >= start.Time {
		return r
	}
	return zone.local(wall + Day)
}

// local returns the instants at which the zone's clocks show wall.
func (p *Parser) local(wall int64) Reading {
	if p.InUTC {
		return Reading{Time: wall, Later: wall, Dated: true}
	}
	if p.Seen |= SawLocal; wall >= p.steadyFrom && wall < p.steadyTo {
		return Reading{Time: wall - p.steadyOffset, Later: wall - p.steadyOffset, Dated: true}
	}
	before, after := p.offset(wall-Day), p.offset(wall+Day)
	first, second := wall-before, wall-after
	r := Reading{Time: first, Later: first, Dated: true}
	switch fitsBefore, fitsAfter := p.offset(first) == before, p.offset(second) == after; {
	case fitsBefore && fitsAfter:
		r.Later = second
	case fitsAfter:
		r.Time, r.Later = second, second
	case !fitsBefore:
		r.Skipped = true
	}
	from, to := time.UnixMilli(r.Time).In(p.Zone).ZoneBounds()
	p.steadyFrom, p.steadyTo, p.steadyOffset = math.MinInt64, math.MaxInt64, p.offset(r.Time)
	if !from.IsZero() {
		p.steadyFrom = from.UnixMilli() + Day
	}
	if !to.IsZero() {
		p.steadyTo = to.UnixMilli() - Day
	}
	return r
}

func (p *Parser) offset(t int64) int64 {
	_, seconds := time.UnixMilli(t).In(p.Zone).Zone()
	return int64(seconds) * Second
}

// Zone returns the zone of an IANA name or of an offset such as +08:00. The empty name is UTC.
func Zone(name string) (*time.Location, error) {
	offset := strings.TrimPrefix(strings.TrimPrefix(strings.ToUpper(name), "UTC"), "GMT")
	if offset == "" || offset == "Z" {
		return time.UTC, nil
	}
	if offset[0] == '+' || offset[0] == '-' {
		s := scanner{text: []byte(offset)}
		if s.readOffset() && s.at == len(offset) {
			return time.FixedZone("UTC"+offset, int(s.offset/Second)), nil
		}
	}
	zone, err := time.LoadLocation(name)
	if err != nil || name == "Local" || name == "localtime" {
		return nil, fmt.Errorf("unknown time zone %q: give a name such as Europe/Rome or an offset such as +08:00", name)
	}
	return zone, nil
}
