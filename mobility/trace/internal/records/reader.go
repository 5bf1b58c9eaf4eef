// Package records presents files of named fields as tables: JSON, GeoJSON, Google's location history,
// GPX and RADIUS detail files. So one set of rules and flags finds the columns of them all.
package records

import (
	"bytes"
	"iter"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/wcnsim/wcnsim/data/table"
)

// The formats.
const (
	JSON    = "json"
	GeoJSON = "geojson"
	Takeout = "takeout"
	GPX     = "gpx"
	RADIUS  = "radius"
)

// Formats lists them.
var Formats = []string{JSON, GeoJSON, Takeout, GPX, RADIUS}

const (
	// The columns are the fields of this many first records. A rare field can come late, such as the end of a session.
	headRecords = 5000
	maxColumns  = 500
)

// Empty is the error about a sound file that records no movement, such as a planned route or a month without a visit.
type Empty struct{ error }

func (e Empty) Unwrap() error { return e.error }

// field is a named value.
type field struct{ name, value string }

// record is a row, or with err the end of the file.
type record struct {
	line   int
	fields []field
	err    error
}

func (r *record) add(name, value string) { r.fields = append(r.fields, field{name, value}) }

var (
	startsJSON  = regexp.MustCompile(`^(\{\s*["}]|\[\s*(\{|\]\s*$|\[\s*["\d-]))`).Match
	takeoutKey  = regexp.MustCompile(`"(timelineObjects|semanticSegments|timelineEdits|rawSignals|timelinePath|topCandidate)"\s*:|(?s)"locations"\s*:.*"latitudeE7"`).Match
	featureType = regexp.MustCompile(`"type"\s*:\s*"Feature(Collection)?"`).Match
	startsGPX   = regexp.MustCompile(`<(\w+:)?gpx[\s>]`).Match
	// A detail file starts with a line that holds a time, and an attribute under it.
	startsDetail = regexp.MustCompile(`(?m)^[^\n=]*\d:\d\d:\d\d[^\n=]*\n+\s*[A-Za-z][\w.:-]* ?= ?`).FindIndex
)

// Detect tells a format from the start of a file, or returns "".
func Detect(head []byte) string {
	head = bytes.TrimLeft(head, " \t\n\x1e")
	switch json := startsJSON(head); {
	case json && featureType(head):
		return GeoJSON
	case json && takeoutKey(head):
		return Takeout
	case json:
		return JSON
	case bytes.HasPrefix(head, []byte("<")) && startsGPX(head):
		return GPX
	case bytes.Contains(head, []byte("Acct-Status-Type")) && startsDetail(head) != nil:
		return RADIUS
	}
	return ""
}

// Reader has the methods of a table.Reader that a trace needs.
type Reader struct {
	System string // the JSON that states the coordinate system, if any. It may come after the last record

	name     string
	next     func() (record, bool)
	stop     func()
	head     []record // read for the header, and not yet handed out
	header   []string
	position map[string]int
	sample   [][]string
	bound    map[int]int
	cells    [][]byte
	line     int
	err      error
}

// Open starts to read a file in one of the Formats. The caller must close the Reader.
func Open(lines *table.Lines, format string) (*Reader, error) {
	r := &Reader{name: lines.Name(), position: map[string]int{}, bound: map[int]int{}, line: 1}
	var all iter.Seq[record]
	switch format {
	case GPX:
		all = trackPoints(lines)
	case RADIUS:
		all = accounting(lines)
	case Takeout:
		all = history(lines)
	default:
		all = objects(lines, &r.System)
	}
	r.next, r.stop = iter.Pull(all)
	if err := r.readHead(); err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

func (r *Reader) readHead() error {
	for len(r.head) < headRecords {
		rec, ok := r.next()
		if !ok {
			break
		} else if rec.err != nil {
			return rec.err
		}
		r.head = append(r.head, rec)
		for _, f := range rec.fields {
			if _, known := r.position[f.name]; !known && len(r.header) < maxColumns {
				r.position[f.name], r.header = len(r.header), append(r.header, f.name)
			}
		}
	}
	if len(r.head) == 0 {
		return Empty{table.Errorf(r.name, 0, "there are no records")}
	}
	r.line, r.cells = r.head[0].line, make([][]byte, len(r.header))
	for _, rec := range r.head {
		r.spread(rec)
		row := make([]string, len(r.cells))
		for i, cell := range r.cells {
			row[i] = string(cell)
		}
		r.sample = append(r.sample, row)
	}
	return nil
}

// spread puts a record's values into the cells, trimmed and with composed accents as those of a text table are.
func (r *Reader) spread(rec record) {
	for i := range r.cells {
		r.cells[i] = r.cells[i][:0]
	}
	for _, f := range slices.Backward(rec.fields) { // of two fields with one name, the first holds
		if i, ok := r.position[f.name]; ok {
			r.cells[i] = norm.NFC.AppendString(r.cells[i][:0], strings.TrimSpace(f.value))
		}
	}
}

// Next moves to the next record, and reports whether there is one. Check Err afterwards.
func (r *Reader) Next() bool {
	var rec record
	ok := len(r.head) > 0
	if ok {
		rec, r.head = r.head[0], r.head[1:]
	} else if r.err == nil {
		rec, ok = r.next()
	}
	if rec.err != nil {
		r.err = rec.err
	}
	if !ok || r.err != nil {
		return false
	}
	r.spread(rec)
	r.line = rec.line
	return true
}

// Float returns the cell that is bound to a column as a finite number.
func (r *Reader) Float(column int) (float64, error) {
	at := r.bound[column]
	x, ok := table.ParseFloat(bytes.Replace(r.cells[at], []byte(","), []byte("."), 1))
	if !ok {
		return 0, table.Errorf(r.name, r.line, "%s: %s is not a finite number", r.header[at], table.Quote(r.cells[at]))
	}
	return x, nil
}

// Bind says which cell Float reads for a column.
func (r *Reader) Bind(column, position int) { r.bound[column] = position }

// Header returns the names of the fields.
func (r *Reader) Header() []string { return r.header }

// Sample returns the cells of the first records.
func (r *Reader) Sample() [][]string { return r.sample }

// Cells returns the record's cells, which are valid until the next call of Next.
func (r *Reader) Cells() [][]byte { return r.cells }

// Titles returns nothing, since these formats have none.
func (r *Reader) Titles() []string { return nil }

// Line returns the line on which the record starts.
func (r *Reader) Line() int { return r.line }

// Err returns what stopped Next, or nil at the end of the file.
func (r *Reader) Err() error { return r.err }

// Resume reports false, since nothing after a fault of syntax can be trusted.
func (r *Reader) Resume() bool { return false }

// Close ends the reading.
func (r *Reader) Close() { r.stop() }
