package source

import (
	"bytes"
	"cmp"
	"errors"
	"math"
	"strings"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
)

// tableFile is the state of reading a table.
type tableFile struct {
	*reader
	*layout
	rows         *table.Reader
	ids          [Roles][]byte // those that the path gives
	stripSSID    bool
	latFirst     bool
	durationUnit float64
	minutesFirst bool // 1:30 is minutes and seconds
	events       map[string]Event
	stamp        []byte // a date and a time, joined
	previous     int64  // the time of the row before
	descending   bool   // that row came before its predecessor
}

func (r *reader) readTable() error {
	l, err := findLayout(r.lines, r.options)
	if err != nil {
		return unrecognised{err}
	}
	if err := r.begin(l.format, l.kind); err != nil {
		return err
	}
	t := &tableFile{reader: r, layout: l, rows: l.rows, events: map[string]Event{}, previous: math.MinInt64}
	if err := t.prepare(); err != nil {
		return err
	}
	defer func() { r.Clock.InUTC = false }()
	for {
		if t.rows.Next() {
			err = t.readRow()
		} else if err = t.rows.Err(); !t.rows.Resume() {
			return err
		}
		if err = r.row(t.rows.Line(), err); err != nil {
			return err
		}
	}
}

// prepare settles units and orders, and says what it assumed.
func (t *tableFile) prepare() error {
	o := t.reader.options
	t.file.Columns, t.file.Ignored = t.sources(), t.unused()
	t.CheckIns = t.CheckIns || t.format == CheckIns
	for role, how := range t.fromPath {
		if how != "" {
			t.ids[role] = t.idFromPath(how)
		}
	}
	t.stripSSID = isOneOf(t.name(AP), "calledstationid")
	t.durationUnit = cmp.Or(o.DurationUnit, unitOf(t.name(Duration)), clock.Second)
	header := strings.ToLower(t.name(Duration))
	t.minutesFirst = o.DurationUnit == clock.Minute || o.DurationUnit == 0 && strings.Contains(header, "m:s") && !strings.Contains(header, "h:m")
	if unit := unitOf(t.name(Time)); unit != clock.Day { // a column "day" holds dates
		t.Clock.Unit = cmp.Or(o.TimeUnit, unit)
	}
	t.Clock.InUTC = saysUTC.MatchString(t.name(Time))
	if t.latFirst = t.rows.Header() == nil; o.LatFirst != nil {
		t.latFirst = *o.LatFirst
	}
	t.warnOfAssumptions()
	if t.Clock.Unit == 0 && looksLikeSpreadsheetDays(t.sample(t.at[Time])) {
		return t.rows.Errorf("times such as %s may be a spreadsheet's days or seconds: pass --time-unit excel or --time-unit s", t.sample(t.at[Time])[0])
	}
	return nil
}

// looksLikeSpreadsheetDays reports whether all values are days from 1995 to 2049, some with a time of day.
func looksLikeSpreadsheetDays(values []string) bool {
	fraction := false
	for _, value := range values {
		x, ok := table.ParseFloat([]byte(plainNumber.Replace(value)))
		if !ok || x < 34700 || x > 54800 {
			return false
		}
		fraction = fraction || x != math.Floor(x)
	}
	return fraction
}

func (t *tableFile) id(role int) []byte {
	if t.ids[role] != nil {
		return t.ids[role]
	}
	return t.rows.Bytes(role)
}

func (t *tableFile) count(reason Reason) { t.Count(reason, t.origin(t.rows.Line())) }

func (t *tableFile) readRow() error {
	user := t.id(User)
	if isMissingID(user) || isMissing(t.rows.Bytes(Time)) {
		t.count(Incomplete)
		return nil
	}
	start, err := t.readTime(Time, Date)
	if err != nil {
		return err
	}
	if t.kind == Places {
		return t.readVisit(user, start)
	}
	f, known, err := t.readPosition()
	if err != nil {
		return err
	}
	if !known || t.kind == Degrees && f == (Fix{}) { // receivers without a fix report 0, 0
		t.count(NoPosition)
		return nil
	}
	return t.addFix(user, t.inSequence(start), f, t.rows.Line())
}

// readTime reads a time, whose date may stand in another column.
func (t *tableFile) readTime(role, dateRole int) (clock.Reading, error) {
	cell := t.rows.Bytes(role)
	if t.has(dateRole) && isTimeOfDay(cell) {
		date := t.rows.Bytes(dateRole)
		if len(date) == 0 {
			return clock.Reading{}, t.rows.Errorf("the time %s has no date", table.Quote(cell))
		}
		date = bytes.TrimSuffix(date, []byte(" 00:00:00"))
		t.stamp = append(append(append(t.stamp[:0], date...), ' '), cell...)
		cell = t.stamp
	}
	reading, err := t.parseTime(cell, t.rows.Line())
	if err != nil && !errors.Is(err, clock.ErrMonthFirst) && bytes.IndexByte(cell, 'E') < 0 {
		if x, notNumber := t.rows.Float(role); notNumber == nil { // with a decimal comma, say
			if reading, outOfRange := t.Clock.Number(x); outOfRange == nil {
				return reading, nil
			}
		}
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

func (t *tableFile) readPosition() (f Fix, known bool, err error) {
	if t.has(Point) {
		return t.readPoint()
	}
	x, y := X, Y
	if t.kind == Degrees {
		x, y = Lon, Lat
	}
	if isMissing(t.rows.Bytes(x)) || isMissing(t.rows.Bytes(y)) {
		return f, false, nil
	}
	if f.X, err = t.rows.Float(x); err == nil {
		f.Y, err = t.rows.Float(y)
	}
	return f, true, err
}

func (t *tableFile) readPoint() (f Fix, known bool, err error) {
	cell := t.rows.Bytes(Point)
	if isMissing(cell) {
		return f, false, nil
	}
	_, inside, _ := bytes.Cut(cell, []byte("("))
	inside, closed := bytes.CutSuffix(inside, []byte(")"))
	if t.fields = splitFields(t.fields, inside); !closed || len(t.fields) < 2 {
		return f, true, t.rows.Errorf("%s is not POINT(a b)", table.Quote(cell))
	}
	if err = t.numbers(t.fields, &f.X, &f.Y); t.latFirst {
		f.X, f.Y = f.Y, f.X
	}
	return f, true, err
}

func (t *tableFile) readVisit(user []byte, start clock.Reading) (err error) {
	record := Record[Visit]{Origin: t.origin(t.rows.Line()), What: Visit{End: Endless, AP: -1, Event: CheckIn}}
	switch {
	case t.format == Events:
		record.Time = t.inSequence(start)
		record.What.Event, err = t.readEvent()
	case t.has(End) || t.has(Duration):
		record.Time, record.What.End, err = t.readSession(start)
		if record.What.End != Endless {
			record.What.Event = Session
		} else if t.format == Sessions {
			record.What.Event = Open
		}
	default:
		record.Time = t.inSequence(start)
	}
	ap := t.id(AP)
	switch {
	case err != nil:
		return err
	case record.What.End < record.Time:
		t.count(Backwards)
		return nil
	case t.format == Events && string(ap) == "OFF": // as Dartmouth's movement traces mark a departure
		record.What.Event, t.HasLeaves = Leave, true
	case !isMissingID(ap):
		if t.stripSSID {
			ap = WithoutSSID(ap)
		}
		record.What.AP = t.APs.Add(ap)
	case record.What.Event != Leave:
		t.count(Incomplete)
		return nil
	}
	record.User = t.Users.Add(user)
	t.Visits.add(record)
	return nil
}

func (t *tableFile) readEvent() (Event, error) {
	if !t.has(Action) {
		return Join, nil
	}
	cell := t.rows.Bytes(Action)
	event, ok := t.events[string(cell)]
	if !ok {
		if event, ok = eventOf(string(cell)); !ok {
			return 0, t.rows.Errorf("the event %s is neither a word for joining (connect, associate, start) nor for leaving (disconnect, disassociate, stop)", table.Quote(cell))
		}
		t.events[string(cell)], t.HasLeaves = event, t.HasLeaves || event == Leave
	}
	return event, nil
}
