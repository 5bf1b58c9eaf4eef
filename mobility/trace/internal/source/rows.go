package source

import (
	"bytes"
	"cmp"
	"errors"
	"math"
	"path/filepath"
	"strings"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/records"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/shape"
)

// tableFile is the state of reading a table.
type tableFile struct {
	*reader
	*layout
	sheet      *sheet
	cells      [][]byte
	fixed      [Roles][]byte // the cells that the path gives
	stripSSID  bool
	events     map[string]Event
	shape      shape.Shape
	stamp      []byte         // a date and a time, joined
	place      []byte         // the parts of an AP's id, joined
	previous   int64          // the time of the row before
	strongest  float64        // the signal of the best row of the current scan
	steps      map[int64]bool // the timesteps, if the table is SUMO's
	descending bool           // that row came before its predecessor
}

// errDeferred puts off a file of a folder whose columns had to be guessed, or that lies beside a location history. It is a trace only if no other file there is.
var errDeferred = errors.New("its layout is not a known one, as that of the other files is; name the file itself to import it")

func (r *reader) readTable(in input, container string) error {
	// An export from Google also holds settings, and the records of its other products.
	if path, _ := filepath.Abs(in.path); in.inFolder && !r.guessing && container != records.Takeout && strings.Contains(filepath.ToSlash(path), "/Takeout/") {
		return errDeferred
	}
	s, err := openSheet(r.lines, container, r.options)
	if _, empty := errors.AsType[records.Empty](err); empty || err != nil && (container == "" || container == records.JSON) {
		return unrecognised{err}
	} else if err != nil {
		return err
	}
	defer s.Close()
	l, err := r.findLayout(s, in)
	switch _, isTrace := errors.AsType[refusal](err); {
	case err != nil && !isTrace:
		return unrecognised{err}
	case in.inFolder && l.guessed && !r.guessing:
		return errDeferred
	case err != nil:
		return err
	}
	if err := r.begin(cmp.Or(container, l.format), l.kind); err != nil {
		return err
	}
	t := &tableFile{reader: r, layout: l, sheet: s, events: map[string]Event{}, previous: math.MinInt64}
	t.prepare()
	defer func() { r.Clock.InUTC = false }()
	first := r.Fixes.size
	for {
		if s.Next() {
			t.cells = s.Cells()
			err = t.readRow()
		} else if err = s.Err(); !s.Resume() {
			break
		}
		if err = r.row(s.Line(), err); err != nil {
			return err
		}
	}
	if t.steps != nil {
		t.endTrips(first)
	}
	return cmp.Or(err, t.noteSystem())
}

// prepare applies the layout to a file, and says what it assumed.
func (t *tableFile) prepare() {
	t.file.Columns, t.file.Ignored = t.sources(), t.unused()
	for role, position := range t.at {
		t.sheet.Bind(role, -1)
		switch key := position - t.sheet.own; {
		case t.fromPath[role] != "" && role == Date:
			t.fixed[role] = []byte(dayOfFile(t.file.Path))
		case t.fromPath[role] != "":
			t.fixed[role] = t.idFromPath(role, t.fromPath[role])
		case key >= 0:
			t.fixed[role] = append([]byte{}, t.sheet.keys[key]...)
		default:
			t.sheet.Bind(role, position)
		}
	}
	if t.format == Fixes && isSUMOTable(t.header) {
		t.steps = map[int64]bool{}
	}
	t.stripSSID = isCalledStation(t.name(AP))
	t.Clock.Unit = t.timeUnit
	t.Clock.InUTC = saysUTC.MatchString(t.name(Time)) && (t.sheet.container != records.GPX || !t.options.HasDataZone)
	t.CheckIns = t.CheckIns || t.format == CheckIns
	t.FromMidnight = t.FromMidnight || t.dayIndex || t.dayPlan
	t.Misnamed = t.Misnamed || t.kind == Planar && isOneOf(t.name(Y), append(Columns[Lat].Synonyms, "lat")...)
	t.unitsStated = t.unitsStated || t.unitsKnown
	t.heedTable()
	for _, note := range t.notes {
		t.Warnf("%s", note)
	}
	if titles := t.sheet.Titles(); len(titles) > 0 {
		t.Warnf("%s: passed over %d line(s) above the table, from %s", t.file.Path, len(titles), table.Quote([]byte(titles[0])))
	}
}

// cell returns the row's cell for a role. It is empty where the role has no column.
func (t *tableFile) cell(role int) []byte {
	if t.fixed[role] != nil {
		return t.fixed[role]
	} else if at := t.at[role]; uint(at) < uint(len(t.cells)) {
		return t.cells[at]
	}
	return nil
}

// float returns the row's cell for a role as a finite number.
func (t *tableFile) float(role int) (float64, error) {
	if t.fixed[role] == nil {
		return t.sheet.Float(role)
	} else if x, ok := table.ParseFloat(t.fixed[role]); ok {
		return x, nil
	}
	return 0, t.sheet.errorf("%s: %s is not a finite number", RoleNames[role], table.Quote(t.fixed[role]))
}

func (t *tableFile) count(reason Reason) { t.Count(reason, t.origin(t.sheet.Line())) }

func (t *tableFile) readRow() error {
	event, err := t.readEvent()
	user := t.cell(User)
	switch {
	case event == noMove:
		t.count(NoMove)
		return nil
	case t.steps != nil && len(user) == 0 && !isMissingTime(t.cell(Time)):
		step, err := t.readTime(Time, Date)
		reason := Incomplete // it may be a person's row, if only the vehicles were asked for
		if _, everybody := t.sheet.rowSource.(*movers); everybody {
			reason = EmptyStep
		}
		if t.count(reason); err == nil {
			t.steps[step.Time] = true
		}
		return nil
	case isMissingID(user) || isMissingTime(t.cell(Time)) && !t.dayPlan:
		t.count(Incomplete)
		return nil
	case err != nil:
		return err
	case t.trips:
		return t.readTrip(user)
	}
	var start clock.Reading
	if !t.dayPlan || !isMissingTime(t.cell(Time)) {
		if start, err = t.readTime(Time, Date); err != nil {
			return err
		}
	}
	t.file.period.cover(start.Time)
	var f Fix
	if t.kind != Places || t.has(Lat) {
		known := false
		// Receivers without a fix report 0, 0. A venue's name serves without a position, but not beside that one.
		if f, known, err = t.readPosition(); err != nil && t.kind != Places {
			return err
		} else if known && err == nil && t.kind != Planar && f == (Fix{}) || !known && t.kind != Places {
			t.count(NoPosition)
			return nil
		}
	}
	if t.kind == Places || t.format == Stays {
		return t.readVisit(user, start, event, f)
	}
	return t.addFix(user, t.inSequence(start), f, t.sheet.Line())
}

// readVisit reads a row at a named place, or a stay at a position.
func (t *tableFile) readVisit(user []byte, start clock.Reading, event Event, spot Fix) (err error) {
	record := Record[Visit]{Origin: t.origin(t.sheet.Line()), What: Visit{End: Endless, AP: -1, Event: CheckIn}}
	switch {
	case t.format == Events:
		record.Time, record.What.Event, record.What.End = t.inSequence(start), event, t.readAge()
	case t.has(End) || t.has(Duration):
		record.Time, record.What.End, err = t.readSession(start)
		switch {
		case record.What.End != Endless:
			record.What.Event = Session
		case t.sheet.container == records.Takeout: // a fix between visits
			record.What.Event = Join
		case t.format != CheckIns:
			record.What.Event = Open
		}
	default:
		record.Time = t.inSequence(start)
	}
	ap := t.cell(AP)
	switch {
	case err != nil:
		return err
	case record.What.End < record.Time && t.format != Events:
		t.count(Backwards)
		return nil
	case t.format == Stays:
		if err := CheckPosition(t.kind, spot); err != nil {
			return t.sheet.errorf("%v", err)
		}
		record.What.AP = t.addSpot(spot)
	case t.format == Events && string(ap) == "OFF": // as Dartmouth's movement traces mark a departure
		record.What.Event, t.HasLeaves = Leave, true
	case !isMissingID(ap):
		if record.What.AP, err = t.placeOf(ap); err != nil {
			return err
		}
	case record.What.Event != Leave:
		t.count(Incomplete)
		return nil
	}
	record.User = t.Users.Add(user)
	if !t.joinsScan(record) {
		t.Visits.add(record)
	}
	return nil
}

// joinsScan reports whether a row is of the same scan as the one before. If its signal is stronger, it takes that row's place.
func (t *tableFile) joinsScan(record Record[Visit]) bool {
	if t.signal < 0 {
		return false
	}
	strength := math.Inf(-1)
	if t.signal < len(t.cells) {
		if x, ok := number(string(t.cells[t.signal])); ok {
			strength = x
		}
	}
	if t.Visits.size > 0 {
		if last := t.Visits.at(uint32(t.Visits.size - 1)); last.User == record.User && last.Time == record.Time {
			if t.count(Simultaneous); strength > t.strongest {
				*last, t.strongest = record, strength
			}
			return true
		}
	}
	t.strongest = strength
	return false
}

// placeOf returns the number of the place that a cell names, or -1 if it puts the user between places.
func (t *tableFile) placeOf(cell []byte) (ap int32, err error) {
	if t.lists == WholeList {
		t.sawList = t.sawList || bytes.ContainsAny(cell, ",;| [")
	} else if t.lists != "" {
		if cell, err = t.placeInList(cell); err != nil {
			return 0, err
		} else if cell == nil {
			t.count(BetweenPlaces)
			return -1, nil
		}
	}
	if t.ssidAfterName && macLength(cell) == 0 {
		cell, _, _ = bytes.Cut(cell, []byte(":"))
	} else if t.stripSSID {
		cell = WithoutSSID(cell)
	}
	if t.within != nil {
		t.place = t.place[:0]
		for _, at := range t.within {
			if key := at - t.sheet.own; key >= 0 {
				t.place = append(t.place, t.sheet.keys[key]...)
			} else if at < len(t.cells) {
				t.place = append(t.place, t.cells[at]...)
			}
			t.place = append(t.place, '-')
		}
		t.place = append(t.place, cell...)
		cell = t.place
	}
	return t.APs.Add(cell), nil
}

func (t *tableFile) readEvent() (Event, error) {
	if !t.has(Action) {
		return Join, nil
	}
	cell := t.cell(Action)
	event, ok := t.events[string(cell)]
	if !ok {
		if event, ok = eventOf(string(cell), t.codes); !ok {
			return 0, t.sheet.errorf("the event %s is neither a word for joining (connect, associate, start) nor for leaving (disconnect, disassociate, stop)", table.Quote(cell))
		}
		t.events[string(cell)], t.HasLeaves = event, t.HasLeaves || event == Leave
	}
	return event, nil
}
