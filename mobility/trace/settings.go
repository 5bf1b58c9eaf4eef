package trace

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/wcnsim/wcnsim/data/progress"
	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/source"
)

// Values of Settings.Homes, beside the path of a file.
const (
	inferHomes = "infer"
	noHomes    = "none"
	residents  = "residents"
)

const (
	defaultNight  = "22-6"
	defaultRadius = 50
	minRadius     = 0.01
	maxRadius     = 1e6
	minXYUnit     = 1e-6
	maxRho        = 1e12
	maxSetting    = 10 * 365 * 24 * time.Hour
)

// Settings says how to import. The zero value works. Each field is a flag of
// "wcnsim trace import", and messages name it so.
type Settings struct {
	// Format is sessions, events, checkins, fixes, stays, json, geojson, takeout, gpx, radius, geolife,
	// one, ns2, bonnmotion or sumo. By default each file's content tells it.
	Format string
	// Columns maps a role (see [Roles]) to a column's name or its number from 1. The user and
	// the AP may also be "@file" or "@folder", for the name of either. "@none" says that no column plays the role,
	// and "building+room" makes the AP's id of two columns.
	Columns      map[string]string
	Encoding     string // the code page of text that is not Unicode
	Zone         string // where the people live, for their nights and their clock: an IANA name or an offset; default DataZone
	DataZone     string // of the files' times that have no offset; default Zone, and without either UTC
	DateOrder    string // dmy, mdy or ymd; by default the dates must show it
	TimeUnit     string // of numeric times: s, ms, us, ns, min, h, d, excel or a length such as 30m; by default told by size
	DurationUnit string // of numeric durations; by default what the header says, else seconds
	PointOrder   string // inside POINT(a b): lat-lon or lon-lat
	SkipBadRows  bool   // drop and count the rows that cannot be read, instead of failing

	PointInterval time.Duration // between the points of a trip's line; by default the file must tell their times
	XYUnit        float64       // the metres in an x or a y of 1; default 1, unless the values show degrees
	DegreeUnit    float64       // the degrees in a latitude or a longitude of 1, such as 1e-6; default 1, or what the columns' names say
	Lists         string        // where a cell lists several places: "first" of them, "none", or the "whole" text as one

	From, To string        // the window, spelt like any time in a file but in Zone; To is excluded
	Slot     time.Duration // default 5 minutes; for a simulator's short output, enough for 100 slots
	MaxGap   time.Duration // the longest hold of a position (default 24 h) or of a visit without an end (2 h)
	Dwell    time.Duration // the length of a check-in (default 1 h) and of a session of no length (default none)

	SkipEmptyDays bool // leave out the days that hold no record of anybody

	APs      string        // a table of the APs' coordinates; by default they are placed where people dwell
	Radius   float64       // of coverage, in metres; default 50
	MinDwell time.Duration // the total that earns a place an AP; default 1 h, at most a tenth of the trace
	MaxAPs   int           // how many to place at most; default no limit

	Homes           string   // "residents", "infer" (the default), "none" or the path of a table
	Night           string   // the local hours from which homes are inferred; default "22-6"
	Rho             *float64 // every user's valuation; default 1
	BillProbability *float64 // pins the traced subscribers; by default they are solved

	// These four belong to Homes "residents".
	HomeTable    string   // the path of a table of homes, which people may share; by default they are inferred
	Aliens       []string // who is no subscriber: a share such as "30%", ids, or the path of a table of them
	Seed         *uint64  // draws that share; default 1
	PrivateHomes bool     // an Alien is uncovered in his own home, and no guest

	// AsCSV gives the rows of an Arrow or Parquet file as CSV. Without it those are refused. See dataset.AsCSV.
	AsCSV func(path string) (io.ReadCloser, error)

	Watch progress.Func // hears of "surveying" and "reading", whose steps are bytes, and of "placing APs" and "slotting", whose steps are users

	// Progress, if set, is told how many bytes of the files are read.
	//
	// Deprecated: Use Watch.
	Progress func(done, total int64)
}

// Roles returns the keys of Settings.Columns.
func Roles() []string { return slices.Clone(source.RoleNames[:]) }

// Check reports the first setting that is out of range.
func (s *Settings) Check() error {
	_, err := s.options()
	return err
}

// options checks the settings, and returns those that concern reading.
func (s *Settings) options() (o source.Options, err error) {
	o = source.Options{Format: s.Format, Encoding: s.Encoding, DateOrder: s.DateOrder, SkipBadRows: s.SkipBadRows,
		TimeUnit: clock.Unit(s.TimeUnit), DurationUnit: clock.Unit(s.DurationUnit), HasDataZone: s.DataZone != "",
		PointInterval: s.PointInterval.Milliseconds(), XYUnit: s.XYUnit, DegreeUnit: s.DegreeUnit, Lists: s.Lists,
		Positions: s.APs != "", Exclude: append([]string{s.APs, s.Homes, s.HomeTable}, s.Aliens...), AsCSV: s.AsCSV, Watch: s.watch()}
	badUnit := oneOf("time-unit", s.TimeUnit, "s", "ms", "us", "ns", "min", "h", "d", "excel")
	if length, err := clock.Duration([]byte(s.TimeUnit)); err == nil && length > 0 {
		o.TimeUnit, badUnit = float64(length), nil
	} else if badUnit != nil {
		badUnit = fmt.Errorf("%w, or a length such as 30m", badUnit)
	} else if s.TimeUnit == "excel" {
		o.TimeUnit = clock.Spreadsheet
	}
	if s.PointOrder != "" {
		o.LatFirst = new(s.PointOrder == "lat-lon")
	}
	for name, column := range s.Columns {
		role := slices.Index(source.RoleNames[:], name)
		switch {
		case role < 0:
			return o, fmt.Errorf("no column plays the role %q: the roles are %s", name, strings.Join(Roles(), ", "))
		case role > source.AP && (column == source.FromFile || column == source.FromFolder):
			return o, fmt.Errorf("--%s-column: only the user and the AP can be %s", name, column)
		case role <= source.Time && column == source.NoColumn && role != source.AP:
			return o, fmt.Errorf("--%s-column cannot be %s, since every record needs one", name, column)
		}
		o.Columns[role] = column
	}
	if _, err := clock.Zone(s.Zone); err != nil {
		return o, fmt.Errorf("--tz: %w", err)
	}
	if o.Zone, err = clock.Zone(cmp.Or(s.DataZone, s.Zone)); err != nil {
		return o, fmt.Errorf("--data-tz: %w", err)
	}
	if s.Homes != residents && (s.HomeTable != "" || s.Aliens != nil || s.PrivateHomes) {
		return o, errors.New("--aliens, --private-homes and --home-table need --homes residents")
	}
	if s.Seed != nil && !slices.ContainsFunc(s.Aliens, func(value string) bool { _, ok := parseShare(value); return ok }) {
		return o, errors.New("--seed draws the Aliens, and needs a share such as --aliens 30%")
	}
	if err := table.CheckEncoding(s.Encoding); err != nil {
		return o, fmt.Errorf("--encoding: %w", err)
	}
	_, _, badNight := s.night()
	return o, cmp.Or(
		oneOf("format", s.Format, source.Formats...),
		oneOf("date-order", s.DateOrder, clock.DayFirst, clock.MonthFirst, clock.YearFirst),
		badUnit,
		oneOf("lists", s.Lists, source.FirstOfList, source.NoneOfList, source.WholeList),
		oneOf("duration-unit", s.DurationUnit, "s", "ms", "us", "ns", "min", "h", "d"),
		oneOf("point-order", s.PointOrder, "lat-lon", "lon-lat"),
		badNight, s.checkNumbers(), s.checkWindow(o))
}

// peoplesZone returns the zone of nights, of days and of the stored trace.
func (s *Settings) peoplesZone() *time.Location {
	zone, _ := clock.Zone(cmp.Or(s.Zone, s.DataZone)) // checked before
	return zone
}

func oneOf(flag, value string, known ...string) error {
	if value == "" || slices.Contains(known, value) {
		return nil
	}
	return fmt.Errorf("--%s is %q, not one of %s", flag, value, strings.Join(known, ", "))
}

func (s *Settings) checkNumbers() error {
	length := func(flag string, d time.Duration) error {
		if d < 0 || d > maxSetting || d%time.Millisecond != 0 {
			return fmt.Errorf("--%s is %v, not a whole number of milliseconds between 1 ms and ten years", flag, d)
		}
		return nil
	}
	switch {
	case s.Radius != 0 && !(s.Radius >= minRadius && s.Radius <= maxRadius):
		return fmt.Errorf("--radius is %v, not between %g and %g metres", s.Radius, minRadius, maxRadius)
	case s.XYUnit != 0 && !(s.XYUnit >= minXYUnit && s.XYUnit <= maxRadius):
		return fmt.Errorf("--xy-unit is %v, not between %g and %g metres", s.XYUnit, minXYUnit, maxRadius)
	case !(s.DegreeUnit >= 0 && s.DegreeUnit <= 360):
		return fmt.Errorf("--degree-unit is %v, not between 0 and 360 degrees", s.DegreeUnit)
	case s.MaxAPs < 0:
		return fmt.Errorf("--max-aps is %d, which is negative", s.MaxAPs)
	case s.Rho != nil && !(*s.Rho >= 0 && *s.Rho <= maxRho):
		return fmt.Errorf("--rho is %v, not between 0 and %g", *s.Rho, maxRho)
	case s.BillProbability != nil && !(*s.BillProbability >= 0 && *s.BillProbability <= 1):
		return fmt.Errorf("--bill-probability is %v, not between 0 and 1", *s.BillProbability)
	}
	return cmp.Or(length("slot", s.Slot), length("max-gap", s.MaxGap), length("dwell", s.Dwell), length("min-dwell", s.MinDwell),
		length("point-interval", s.PointInterval))
}

func (s *Settings) checkWindow(o source.Options) error {
	_, _, err := s.bounds(o.DateOrder, o.TimeUnit)
	if errors.Is(err, errAmbiguousBound) { // the trace's own dates may settle it
		return nil
	}
	return err
}

var errAmbiguousBound = errors.New("its day and month are ambiguous: write it as YYYY-MM-DD, or pass --date-order")

// bounds returns From and To, or the ends of time in their absence.
func (s *Settings) bounds(dateOrder string, unit float64) (from, to int64, err error) {
	read := func(flag, text string, absent int64) (int64, error) {
		if text == "" {
			return absent, nil
		}
		p := clock.Parser{Zone: s.peoplesZone(), Order: dateOrder, Unit: unit}
		t, err := p.Parse([]byte(text))
		if err == nil && p.Guessed {
			return 0, fmt.Errorf("--%s is %q: %w", flag, text, errAmbiguousBound)
		} else if err != nil {
			return 0, fmt.Errorf("--%s: %q %w", flag, text, err)
		}
		return t.Time, nil
	}
	from, badFrom := read("from", s.From, math.MinInt64)
	to, badTo := read("to", s.To, math.MaxInt64)
	if err = cmp.Or(badFrom, badTo); err == nil && from >= to {
		err = fmt.Errorf("--from %s is not before --to %s", s.From, s.To)
	}
	return from, to, err
}

// night returns the hours at which the night begins and ends.
func (s *Settings) night() (from, to int, err error) {
	text := cmp.Or(s.Night, defaultNight)
	var rest string
	if n, _ := fmt.Sscanf(text, "%d-%d%s", &from, &to, &rest); n != 2 || min(from, to) < 0 || max(from, to) > 24 || from%24 == to%24 {
		return 0, 0, fmt.Errorf("--night is %q, not two different hours such as 22-6", text)
	}
	return from % 24, to % 24, nil
}
