package source

import (
	"bytes"
	"regexp"
	"strings"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
)

// geoOutput is the option, in the comment that heads the file, under which x and y are degrees.
var geoOutput = regexp.MustCompile(`fcd-output\.geo\s+value=["']true`)

// sumoFile is the state of reading floating car data.
type sumoFile struct {
	*reader
	prefix, id    []byte
	time          int64
	step          int32   // the number of the current timestep, from 1
	seenIn        []int32 // by user: the last step that he was in
	before, since []int32 // the users of the last step and of this one
	closed        bool
}

// readSUMO reads SUMO's floating car data. Someone who is missing from a timestep has left.
func (r *reader) readSUMO() error {
	kind, given := Planar, r.options.Columns
	switch {
	case strings.EqualFold(given[Lon]+" "+given[Lat], "x y"):
		kind = Degrees
		r.heed(columnFlag(Lon), columnFlag(Lat))
	case strings.EqualFold(given[X]+" "+given[Y], "x y"):
		r.heed(columnFlag(X), columnFlag(Y))
		r.unitsStated = true
	case geoOutput.Match(r.lines.Ahead()):
		kind = Degrees
	}
	r.unitsStated = r.unitsStated || r.options.XYUnit != 0
	prefix, err := r.beginRun(SUMO, kind)
	if err != nil {
		return err
	}
	s := &sumoFile{reader: r, prefix: prefix}
	if err := eachTag(r.lines, s.readTag); err != nil {
		return err
	}
	if !s.closed && r.lines.Err() == nil {
		r.Warnf("%s: the file ends before </fcd-export>, so it may be cut short", r.file.Path)
	}
	s.endStep()
	return nil
}

func (s *sumoFile) readTag(name, attributes []byte) error {
	switch string(name) {
	case "timestep":
		s.endStep()
		text := attribute(attributes, "time")
		t, err := clock.Duration(text)
		if seconds, ok := table.ParseFloat(text); ok {
			t, err = clock.Scale(seconds, clock.Second)
		}
		if err != nil {
			return s.lines.Errorf("the timestep's time %s %v", table.Quote(text), err)
		}
		s.time, s.step = t, s.step+1
	case "vehicle", "person":
		return s.row(s.lines.Line(), s.readMover(name, attributes))
	case "/fcd-export":
		s.closed = true
	}
	return nil
}

func (s *sumoFile) readMover(name, attributes []byte) error {
	id := attribute(attributes, "id")
	s.fields = append(s.fields[:0], attribute(attributes, "x"), attribute(attributes, "y"))
	if s.step == 0 || len(id) == 0 || s.fields[0] == nil || s.fields[1] == nil {
		return s.lines.Errorf("a <%s> needs an id, x and y, inside a <timestep>", name)
	}
	var f Fix
	if err := s.numbers(s.fields, &f.X, &f.Y); err != nil {
		return err
	}
	if s.id = append(s.id[:0], s.prefix...); string(name) == "person" { // persons and vehicles may share ids
		s.id = append(s.id, "person:"...)
	}
	s.id = append(s.id, unescape(id)...)
	if err := s.addFix(s.id, s.time, s.inMetres(f), s.lines.Line()); err != nil {
		return err
	}
	user := s.Users.Add(s.id)
	for int(user) >= len(s.seenIn) {
		s.seenIn = append(s.seenIn, 0)
	}
	if s.seenIn[user] != s.step {
		s.seenIn[user], s.since = s.step, append(s.since, user)
	}
	return nil
}

// endStep notes who was in the step before the current one, and is not in this.
func (s *sumoFile) endStep() {
	for _, user := range s.before {
		if s.seenIn[user] != s.step {
			s.Fixes.add(Record[Fix]{s.time, user, s.origin(s.lines.Line()), gone})
		}
	}
	s.before, s.since = s.since, s.before[:0]
}

// attribute returns the raw value of an attribute of a tag, or nil.
func attribute(attributes []byte, name string) []byte {
	for {
		key, rest, _ := bytes.Cut(attributes, []byte("="))
		if rest = bytes.TrimLeft(rest, " \t"); len(rest) == 0 {
			return nil
		}
		var value []byte
		value, attributes, _ = bytes.Cut(rest[1:], rest[:1])
		if string(bytes.TrimSpace(key)) == name {
			return value
		}
	}
}
