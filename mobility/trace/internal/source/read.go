package source

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"os"
	"strings"
	"time"

	"github.com/wcnsim/wcnsim/data/progress"
	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
)

// maxRows bounds a log, which takes 36 bytes a row.
const maxRows = 500_000_000

// Options says how to read. The zero value of a field leaves it to the files.
type Options struct {
	Format       string
	Columns      [Roles]string // a name, a number from 1, FromFile or FromFolder
	Encoding     string
	Zone         *time.Location
	DateOrder    string
	TimeUnit     float64 // as in clock.Parser
	DurationUnit float64
	LatFirst     *bool // the order inside POINT(a b)
	SkipBadRows  bool
	Positions    bool     // prefer positions to named places where a table has both
	Exclude      []string // files that are no part of the trace
	AsCSV        func(path string) (io.ReadCloser, error)
	Watch        progress.Func
}

// reader is the state of reading a log.
type reader struct {
	*Log
	ctx         context.Context
	options     *Options
	file        *File // the last of Files, while it is read
	lines       *table.Lines
	fields      [][]byte
	rows        int
	nextBase    Origin
	done, total int64
	guess       error             // at the first date whose order was guessed
	named       map[string]string // the file that each id was taken from
	runs        []string          // a prefix of ids for each simulator's file
}

// unrecognised is the error about a file that is no trace.
type unrecognised struct{ error }

func (e unrecognised) Unwrap() error { return e.error }

// Read reads files and folders.
func Read(ctx context.Context, paths []string, o Options) (*Log, error) {
	inputs, passed, err := listInputs(paths, &o)
	if err != nil {
		return nil, err
	}
	r := &reader{Log: &Log{Clock: clock.Parser{Zone: o.Zone, Order: o.DateOrder}}, ctx: ctx, options: &o, named: map[string]string{}}
	for _, reason := range passed {
		r.Warnf("%s", reason)
	}
	again := true
	for _, in := range inputs {
		r.total, again = r.total+in.size, again && !in.pipe
	}
	switch err := r.readAll(inputs); {
	case errors.Is(err, clock.ErrMonthFirst) && again:
		o.DateOrder = clock.MonthFirst
		return Read(ctx, paths, o)
	case err != nil:
		return nil, err
	case r.rows == 0:
		return nil, table.Errorf(strings.Join(paths, ", "), 0, "there are no records")
	case r.Clock.Guessed:
		return nil, r.guess
	case r.Clock.Dotted:
		r.Warnf("dates such as 01.02.2024 were read with the day first; --date-order mdy reads them the other way")
	}
	if r.Clock.ShortYear && o.DateOrder == "" {
		r.Warnf("dates have years of two digits, which were taken to come last; --date-order ymd takes them to come first")
	}
	if len(r.runs) == 1 {
		r.dropPrefix(r.runs[0])
	}
	r.sortNames()
	r.warnOfDoubts()
	return r.Log, nil
}

func (r *reader) readAll(inputs []input) error {
	var first error
	for _, in := range inputs {
		err := r.readFile(in)
		if r.ctx.Err() != nil {
			return r.ctx.Err()
		}
		if _, foreign := errors.AsType[unrecognised](err); foreign && in.inFolder {
			r.Warnf("not read: %v", err)
			if first == nil {
				first = err
			}
		} else if err != nil {
			return err
		}
	}
	if len(r.Files) == 0 {
		return first
	}
	return nil
}

// counter reports the bytes of a file as they are read, and stops when the context does.
type counter struct {
	io.Reader
	r *reader
}

func (c counter) Read(p []byte) (int, error) {
	if err := c.r.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := c.Reader.Read(p)
	if c.r.done += int64(n); c.r.options.Watch != nil {
		c.r.options.Watch(progress.Report{Phase: "reading", Done: min(c.r.done, c.r.total), Total: c.r.total})
	}
	return n, err
}

func (r *reader) readFile(in input) error {
	file, err := os.Open(in.path)
	if err != nil {
		return table.Errorf(in.path, 0, "%v", errors.Unwrap(err))
	}
	defer file.Close() //nolint:errcheck // only read
	buffered := bufio.NewReader(counter{file, r})
	text := io.Reader(buffered)
	head, _ := buffered.Peek(6) // a failure to read shows again below
	packed := bytes.HasPrefix(head, []byte("\x1f\x8b"))
	if isColumnar(head) {
		if r.options.AsCSV == nil {
			return table.Errorf(in.path, 0, "this is an Arrow or Parquet file, and no reader for those was given")
		}
		converted, err := r.options.AsCSV(in.path)
		if err != nil {
			return err
		}
		defer converted.Close() //nolint:errcheck // only read
		text, packed = counter{converted, r}, true
	}
	if r.lines, err = table.NewLines(in.path, text, r.options.Encoding); err != nil {
		if packed { // more likely a damaged trace than some other file
			return err
		}
		return unrecognised{err}
	}
	r.file = nil
	if err = r.readFormat(in); err == nil {
		err = r.lines.Err()
	}
	for _, warning := range r.lines.Warnings() {
		r.Warnf("%s (--encoding)", warning)
	}
	if int64(r.nextBase)+int64(r.lines.Line()) >= math.MaxUint32 {
		return r.lines.Errorf("the files have more than 4 billion lines")
	}
	r.nextBase += Origin(r.lines.Line())
	return err
}

func isColumnar(head []byte) bool {
	return bytes.HasPrefix(head, []byte("ARROW1")) || bytes.HasPrefix(head, []byte("PAR1\x15")) || bytes.HasPrefix(head, []byte("\xff\xff\xff\xff"))
}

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
	if err == nil || errors.Is(err, clock.ErrMonthFirst) {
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
		return errors.New("the latitude is not between -90 and 90; are latitude and longitude swapped?")
	case kind == Degrees && (f.X < -180 || f.X > 360):
		return errors.New("the longitude is not between -180 and 360")
	}
	return nil
}

func (r *reader) addFix(user []byte, t int64, f Fix, line int) error {
	if err := CheckPosition(r.Kind, f); err != nil {
		return table.Errorf(r.file.Path, line, "%v", err)
	}
	r.Fixes.add(Record[Fix]{t, r.Users.Add(user), r.origin(line), f})
	return nil
}

// idFromPath returns the id that the current file's name or folder stands for.
func (r *reader) idFromPath(how string) []byte {
	path := r.lines.Name()
	if how == FromFolder {
		return []byte(folderName(path))
	}
	id := stem(path)
	if other, ok := r.named[id]; ok {
		r.Warnf("%s and %s both stand for the id %q; the column %s would take their folders' names", other, path, id, FromFolder)
	}
	r.named[id] = path
	return []byte(id)
}

// beginRun starts a simulator's file, and returns the prefix that keeps its nodes apart
// from those of the same number in other files.
func (r *reader) beginRun(format string, kind Kind) (prefix []byte, err error) {
	name := stem(r.lines.Name())
	if _, taken := r.named[name]; taken {
		name = asID(r.lines.Name())
	}
	r.named[name], r.runs, r.Simulated = r.lines.Name(), append(r.runs, name+":"), true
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
