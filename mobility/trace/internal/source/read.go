package source

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/wcnsim/wcnsim/data/progress"
	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/shape"
)

// maxRows bounds a log, which takes 36 bytes a row.
const maxRows = 500_000_000

// Options says how to read. The zero value of a field leaves it to the files.
type Options struct {
	Format        string
	Columns       [Roles]string // a name, a number from 1, FromFile, FromFolder or NoColumn
	Encoding      string
	Zone          *time.Location
	HasDataZone   bool // Zone was given for the files' sake, and not only for the people's
	DateOrder     string
	TimeUnit      float64 // as in clock.Parser
	DurationUnit  float64
	LatFirst      *bool   // the order inside POINT(a b)
	PointInterval int64   // between the points of a line
	XYUnit        float64 // the metres in an x or a y of 1
	DegreeUnit    float64 // the degrees in a latitude or a longitude of 1
	Lists         string  // FirstOfList, NoneOfList or WholeList
	SkipBadRows   bool
	Positions     bool     // prefer positions to named places where a table has both
	Exclude       []string // files that are no part of the trace
	AsCSV         func(path string) (io.ReadCloser, error)
	Watch         progress.Func

	// What a first reading of the files has shown.
	severalFiles bool
	monthFirst   bool
	naming       string // how ids come from paths, in place of FromFile
}

// reader is the state of reading a log.
type reader struct {
	*Log
	ctx      context.Context
	options  *Options
	file     *File // the last of Files, while it is read
	lines    *table.Lines
	fields   [][]byte
	rows     int
	nextBase Origin
	inputs   []input
	total    int64 // their bytes
	meter    *progress.Meter
	verdicts map[string]verdict // by signature
	guessing bool               // files of a folder are read even if their columns must be guessed
	guess    error              // at the first date whose order was guessed
	named    map[string]string  // the file that each id was taken from
	runs     []string           // a prefix of ids for each simulator's file
	geo      string             // the metadata of the GeoParquet file that is being read
	system   shape.System       // the projection that the files state

	heeded      map[string]bool // the flags that some file had a use for
	unitsStated bool            // x and y cannot be degrees
	unitServed  bool            // some duration needed a unit
	hasAges     bool            // some event says how long its session has lasted
	sawList     bool            // some cell lists several places
	readText    bool            // some file is neither Arrow nor Parquet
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
	o.severalFiles = len(inputs) > 1
	r := &reader{Log: &Log{Clock: clock.Parser{Zone: o.Zone, Order: o.DateOrder}}, ctx: ctx, options: &o, inputs: inputs,
		named: map[string]string{}, verdicts: map[string]verdict{}, heeded: map[string]bool{}}
	for _, reason := range passed {
		r.Warnf("%s", reason)
	}
	again, phase := true, "reading"
	for i, in := range inputs {
		r.total, again = r.total+in.size, again && !in.pipe
		inputs[i].end = r.total
	}
	if o.monthFirst || o.naming != "" {
		phase = "reading again"
	}
	r.meter = o.Watch.Start(phase, r.total)
	switch err := r.readAll(); {
	case errors.Is(err, clock.ErrMonthFirst) && again:
		o.DateOrder, o.monthFirst = clock.MonthFirst, true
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
	if o.naming != "" {
		r.Warnf("several files make one id, as %s stands for %q; the column %s takes each file's whole name", r.Files[0].Path, nameOf(r.Files[0].Path, o.naming), FromFile)
	} else if o.naming = r.betterNaming(); o.naming != "" && again {
		return Read(ctx, paths, o)
	}
	return r.Log, r.finish()
}

// finish settles what needs all the rows.
func (r *reader) finish() error {
	if err := cmp.Or(r.checkFlags(), r.checkLists()); err != nil {
		return err
	}
	r.applySystem()
	if r.Kind == Planar && !r.unitsStated {
		if err := r.judgeDegrees(); err != nil {
			return err
		}
	}
	if len(r.runs) == 1 {
		r.dropPrefix(r.runs[0])
	}
	r.restoreStarts()
	r.endDay()
	r.mergeSpots()
	r.sortNames()
	r.warnOfDoubts()
	return nil
}

// readAll reads the inputs. Of a folder it passes over the files that are no trace.
func (r *reader) readAll() error {
	var passed []error
	for pending := r.inputs; len(pending) > 0; r.guessing = true {
		var deferred []input
		for _, in := range pending {
			err := r.readFile(in)
			_, foreign := errors.AsType[unrecognised](err)
			switch {
			case r.ctx.Err() != nil:
				return r.ctx.Err()
			case errors.Is(err, errDeferred):
				deferred = append(deferred, in)
			case foreign && in.inFolder:
				r.Warnf("not read: %v", err)
				passed = append(passed, err)
			case err != nil:
				return err
			}
		}
		if pending = deferred; len(r.Files) > 0 {
			for _, in := range deferred {
				r.Warnf("not read: %s: %v", in.path, errDeferred)
			}
			return nil
		}
		r.meter = r.options.Watch.Start("reading again", r.total)
	}
	if len(passed) == 0 {
		return nil
	}
	// The most useful is one that names a format, as for the .shp among a shapefile's parts.
	return passed[max(0, slices.IndexFunc(passed, func(err error) bool { return strings.Contains(err.Error(), "convert it") }))]
}

func (r *reader) readFile(in input) error {
	lines, geo, done, err := r.open(in, r.meter)
	if err != nil {
		return err
	}
	defer done()
	r.lines, r.geo, r.file = lines, geo, nil
	if err = r.readFormat(in); err == nil {
		err = r.lines.Err()
	}
	for _, warning := range r.lines.Warnings() {
		r.Warnf("%s (--encoding)", warning)
	}
	if int64(r.nextBase)+int64(r.lines.Line())+1 >= math.MaxUint32 {
		return r.lines.Errorf("the files have more than 4 billion lines")
	}
	r.nextBase += Origin(r.lines.Line() + 1) // a stream does not count a last line that has no ending
	return err
}
