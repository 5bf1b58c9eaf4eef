package source

import (
	"bytes"
	"slices"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/records"
)

// The formats, beside those of package records. The first five say what the rows of a table are.
const (
	Sessions   = "sessions"
	Events     = "events"
	CheckIns   = "checkins"
	Fixes      = "fixes"
	Stays      = "stays"
	GeoLife    = "geolife"
	ONE        = "one"
	NS2        = "ns2"
	BonnMotion = "bonnmotion"
	SUMO       = "sumo"
)

var tableFormats = []string{Sessions, Events, CheckIns, Fixes, Stays}

// Formats lists every format.
var Formats = slices.Concat(tableFormats, records.Formats, []string{GeoLife, ONE, NS2, BonnMotion, SUMO})

// isSheet reports whether a file of a format is read as a table.
func isSheet(format string) bool { return format == "" || slices.Contains(records.Formats, format) }

// formatOf returns the format of a file, or "" for delimited text.
func (r *reader) formatOf(in input, lines *table.Lines) (string, error) {
	given, found := r.options.Format, detect(lines.Ahead())
	asTable := slices.Contains(tableFormats, given)
	if what := foreignText(lines.Ahead()); found == "" && what != "" && (given == "" || asTable) {
		return "", unrecognised{table.Errorf(in.path, 0, "this is %s", what)}
	}
	switch {
	case given == "" && (found == BonnMotion || found == ONE) && r.options.Columns != [Roles]string{}: // plain numbers may be a table too
		return "", nil
	case given == "" || asTable && isSheet(found):
		return found, nil
	case in.inFolder && found != given && (found != "" || given == GeoLife || isSheet(given)):
		return "", unrecognised{table.Errorf(in.path, 0, "it does not look like the format %s", given)}
	case asTable:
		return "", nil
	}
	return given, nil
}

func (r *reader) readFormat(in input) error {
	format, err := r.formatOf(in, r.lines)
	switch {
	case err != nil:
		return err
	case isSheet(format):
		return r.readTable(in, format)
	}
	return map[string]func() error{GeoLife: r.readGeoLife, ONE: r.readONE, NS2: r.readNS2, BonnMotion: r.readBonnMotion, SUMO: r.readSUMO}[format]()
}

// detect tells a format from the first lines of a file, or returns "" for a table.
func detect(head []byte) string {
	if format := records.Detect(head); format != "" {
		return format
	}
	head = bytes.TrimSpace(head)
	switch {
	case bytes.HasPrefix(head, []byte("<")) && bytes.Contains(head, []byte("<fcd-export")):
		return SUMO
	case bytes.Contains(head, []byte("$node_(")) || bytes.Contains(head, []byte("$god_ ")):
		return NS2
	case bytes.HasPrefix(bytes.ToLower(head[:min(len(head), 20)]), []byte("geolife trajectory")):
		return GeoLife
	}
	var rows [][][]byte
	for line := range bytes.Lines(head) {
		if row := splitFields(nil, line); len(row) > 0 {
			if rows = append(rows, row); len(rows) == 20 {
				break
			}
		}
	}
	switch {
	case len(rows) > 1 && isONEHeader(rows[0]) && len(rows[1]) == 4:
		return ONE
	case looksLikeWaypoints(rows, waypointSize(head)):
		return BonnMotion
	}
	return ""
}

// splitFields cuts a line at blanks, into fields. A comment has none.
func splitFields(fields [][]byte, line []byte) [][]byte {
	fields = fields[:0]
	for i := 0; i < len(line); i++ {
		start := i
		for i < len(line) && line[i] > ' ' {
			i++
		}
		if i > start {
			if len(fields) == 0 && line[start] == '#' {
				break
			}
			fields = append(fields, line[start:i])
		}
	}
	return fields
}

// nextFields moves to the next line that is neither blank nor a comment.
func (r *reader) nextFields() bool {
	for r.lines.Next() {
		if r.fields = splitFields(r.fields, r.lines.Bytes()); len(r.fields) > 0 {
			return true
		}
	}
	return false
}

// numbers reads a field into each of the targets.
func (r *reader) numbers(fields [][]byte, targets ...*float64) error {
	for i, target := range targets {
		var ok bool
		if *target, ok = table.ParseFloat(fields[i]); !ok {
			return r.lines.Errorf("%s is not a finite number", table.Quote(fields[i]))
		}
	}
	return nil
}

func notNumber(field []byte) bool {
	_, ok := table.ParseFloat(field)
	return !ok
}

// isONEHeader recognises "minT maxT minX maxX minY maxY", which may go on with z.
func isONEHeader(fields [][]byte) bool {
	return (len(fields) == 6 || len(fields) == 8) && !slices.ContainsFunc(fields, notNumber)
}

// readONE reads the external movement of the ONE simulator: "time id x y".
func (r *reader) readONE() error {
	err := r.begin(ONE, Planar)
	r.heed("time-unit", "xy-unit")
	r.unitsStated = true
	for err == nil && r.nextFields() {
		if !isONEHeader(r.fields) {
			err = r.row(r.lines.Line(), r.readONELine())
		}
	}
	return err
}

func (r *reader) readONELine() error {
	if len(r.fields) != 4 {
		return r.lines.Errorf("expected 'time id x y', found %s", table.Quote(r.lines.Bytes()))
	}
	t, err := r.parseTime(r.fields[0], r.lines.Line())
	if err != nil {
		return err
	}
	var f Fix
	if err := r.numbers(r.fields[2:], &f.X, &f.Y); err != nil {
		return err
	}
	return r.addFix(r.fields[1], t.Time, r.inMetres(f), r.lines.Line())
}

// readGeoLife reads a .plt file: six lines of preamble, then "lat,lon,0,feet,days,date,time" in GMT.
func (r *reader) readGeoLife() error {
	const preamble = 6
	how := FromFolder
	if given := r.options.Columns[User]; given == FromFile || given == FromFolder {
		how = given
		r.heed(columnFlag(User))
	}
	err := r.begin(GeoLife, Degrees)
	if err != nil {
		return err
	}
	user := r.idFromPath(User, how)
	var stamp []byte
	for seen := 0; err == nil && r.lines.Next(); {
		line := bytes.Trim(r.lines.Bytes(), ", \t")
		if len(line) == 0 {
			continue
		}
		r.fields = r.fields[:0]
		for field := range bytes.SplitSeq(line, []byte(",")) {
			r.fields = append(r.fields, bytes.TrimSpace(field))
		}
		if seen++; len(r.fields) == 7 {
			stamp = append(append(append(append(stamp[:0], r.fields[5]...), ' '), r.fields[6]...), 'Z')
			err = r.row(r.lines.Line(), r.readGeoLifeLine(user, stamp))
		} else if seen > preamble {
			err = r.row(r.lines.Line(), r.lines.Errorf("expected 'lat,lon,0,altitude,days,date,time', found %s", table.Quote(line)))
		}
	}
	return err
}

func (r *reader) readGeoLifeLine(user, stamp []byte) error {
	t, err := r.parseTime(stamp, r.lines.Line())
	if err != nil {
		return err
	}
	var f Fix
	if err := r.numbers(r.fields, &f.Y, &f.X); err != nil {
		return err
	}
	return r.addFix(user, t.Time, f, r.lines.Line())
}
