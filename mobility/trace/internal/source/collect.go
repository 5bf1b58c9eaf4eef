package source

import (
	"cmp"
	"errors"
	"math"
	"strings"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
)

// This file holds the steps that the readers of all formats share: starting a file, counting a row, and adding a fix.

// begin starts a file whose format is settled.
func (r *reader) begin(format string, kind Kind) error {
	if r.Kind != 0 && r.Kind != kind {
		return table.Errorf(r.lines.Name(), 0, "it holds %v, but %s holds %v: import them apart", kind, r.Files[0].Path, r.Kind)
	}
	r.Kind, r.Clock.Unit = kind, r.options.TimeUnit
	r.Files = append(r.Files, File{Path: r.lines.Name(), Format: format, base: r.nextBase})
	r.file = &r.Files[len(r.Files)-1]
	return nil
}

func (r *reader) origin(line int) Origin { return r.file.base + Origin(line) }

// row counts a row that was read with the given outcome, and returns the error that ends the reading.
func (r *reader) row(line int, err error) error {
	r.file.Rows++
	if r.rows++; r.rows > maxRows {
		return r.lines.Errorf("the trace has more than %d rows", maxRows)
	}
	if err == nil {
		return nil
	}
	if _, refused := errors.AsType[refusal](err); refused || errors.Is(err, clock.ErrMonthFirst) {
		return err
	}
	if r.options.SkipBadRows {
		r.Count(Unreadable, r.origin(line))
		return nil
	}
	if fault, ok := errors.AsType[*table.Error](err); ok {
		fault.Cause += " (--skip-bad-rows drops such rows and counts them)"
	}
	return err
}

// monthFirst is clock.ErrMonthFirst with its place.
type monthFirst struct{ error }

func (e monthFirst) Unwrap() []error { return []error{e.error, clock.ErrMonthFirst} }

// parseTime reads a time on a line of the current file.
func (r *reader) parseTime(text []byte, line int) (clock.Reading, error) {
	t, err := r.Clock.Parse(text)
	if err != nil {
		fault := table.Errorf(r.file.Path, line, "time: %s %v", table.Quote(text), err)
		if errors.Is(err, clock.ErrMonthFirst) {
			return t, monthFirst{fault}
		}
		return t, fault
	}
	if r.Dated = r.Dated || t.Dated; r.Clock.Guessed && r.guess == nil {
		r.guess = table.Errorf(r.file.Path, line,
			"the day and month of %s are ambiguous, and no other date settles them: pass --date-order dmy or --date-order mdy", table.Quote(text))
	}
	return t, nil
}

// maxCoordinate bounds planar positions, at a million kilometres.
const maxCoordinate = 1e9

// CheckPosition reports whether a position of a kind can be one.
func CheckPosition(kind Kind, f Fix) error {
	switch {
	case kind != Degrees && max(math.Abs(f.X), math.Abs(f.Y)) > maxCoordinate:
		return errors.New("the position is more than 1e9 m from the origin")
	case kind == Degrees && math.Abs(f.Y) > 90:
		return errors.New("the latitude is not between -90 and 90; are latitude and longitude swapped, or are they metres (--x-column and --y-column)?")
	case kind == Degrees && (f.X < -180 || f.X > 360):
		return errors.New("the longitude is not between -180 and 360")
	}
	return nil
}

// inMetres applies the unit of x and y that the caller gave.
func (r *reader) inMetres(f Fix) Fix {
	unit := cmp.Or(r.options.XYUnit, 1)
	return Fix{f.X * unit, f.Y * unit}
}

func (r *reader) addFix(user []byte, t int64, f Fix, line int) error {
	if err := CheckPosition(r.Kind, f); err != nil {
		return table.Errorf(r.file.Path, line, "%v", err)
	}
	r.Fixes.add(Record[Fix]{t, r.Users.Add(user), r.origin(line), f})
	return nil
}

// beginRun starts a simulator's file, and returns the prefix that keeps its nodes apart
// from those of the same number in other files.
func (r *reader) beginRun(format string, kind Kind) (prefix []byte, err error) {
	name := stem(r.lines.Name())
	if _, taken := r.named[name]; taken {
		name = asID(r.lines.Name())
	}
	r.named[name], r.runs, r.Simulated = r.lines.Name(), append(r.runs, name+":"), true
	if kind != Degrees {
		r.heed("xy-unit")
	}
	return []byte(name + ":"), r.begin(format, kind)
}

// dropPrefix gives the nodes of a lone simulator's file their own ids back.
func (r *reader) dropPrefix(prefix string) {
	if len(r.Files) > 1 {
		return
	}
	clear(r.Users.number)
	for i, id := range r.Users.IDs {
		r.Users.IDs[i] = strings.TrimPrefix(id, prefix)
		r.Users.number[canonical(r.Users.IDs[i])] = int32(i)
	}
}
