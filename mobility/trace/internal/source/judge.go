package source

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/naming"
)

// judge finds a table's layout. For each role it takes the column that the caller named; else the best of
// those whose name and values both fit; else one whose values leave no doubt. Where two readings
// are plausible it refuses, and shows the flags for each.
type judge struct {
	layout
	evidence
	sheet   *sheet
	options *Options
	columns []*column
	byFile  *grouping
	moments []moment // by row, once the times and positions are settled

	positional bool // with no header, the user and the AP were taken in the usual order
	unsure     bool // more rows could change a decision
}

// maxJudged bounds the columns that are looked at.
const maxJudged = 2000

func newJudge(s *sheet, e evidence, o *Options) *judge {
	j := &judge{layout: layout{header: s.header, scale: 1, signal: -1}, evidence: e, sheet: s, options: o, byFile: groupBy(e.files, -1)}
	if slices.Contains(tableFormats, o.Format) {
		j.format = o.Format
	}
	for role := range j.at {
		j.at[role] = -1
	}
	for at := range min(s.own+len(s.keys), maxJudged) {
		header := ""
		if s.header != nil {
			header = s.header[at]
		}
		j.columns = append(j.columns, newColumn(at, header, e))
	}
	return j
}

func (j *judge) decide() error {
	for _, step := range []func() error{j.applyOptions, j.recognise, j.findPositions, j.findTimes, j.settleTimes,
		j.findEvent, j.checkTrips, j.findPlace, j.settleFormat, j.settlePositions, j.findIDs, j.checkDays, j.qualifyPlace, j.findSSIDs, j.pairEvents,
		j.checkLengths, j.checkDegrees, j.settleLists, j.keepOnlyNeeded} {
		if err := step(); err != nil {
			return err
		}
	}
	j.noteUnusedEnds()
	j.settleScans()
	return nil
}

// column returns a role's column, or nil.
func (j *judge) column(role int) *column {
	if j.at[role] < 0 {
		return nil
	}
	return j.columns[j.at[role]]
}

// pathColumn makes a column of something that each file's path tells.
func (j *judge) pathColumn(tell func(path string) string) *column {
	c := &column{at: -1, holds: text, filled: len(j.rows), values: make([]string, len(j.rows))}
	for row, file := range j.files {
		if row > 0 && file == j.files[row-1] {
			c.values[row] = c.values[row-1]
		} else {
			c.values[row] = tell(j.paths[file])
		}
	}
	return c
}

// given reports whether the caller named a column for any of the roles.
func (j *judge) given(roles ...int) bool {
	return slices.ContainsFunc(roles, func(role int) bool { return j.options.Columns[role] != "" && j.options.Columns[role] != NoColumn })
}

// open reports whether a role is still to be filled.
func (j *judge) open(role int) bool { return !j.has(role) && j.options.Columns[role] == "" }

// take gives a role to the first of some columns, if it is open and there is one.
func (j *judge) take(role int, columns ...*column) {
	if j.open(role) && len(columns) > 0 {
		j.at[role] = columns[0].at
	}
}

// ranked returns the columns without a role that have a rank above 0, the lowest first.
func (j *judge) ranked(rank func(*column) int) (columns []*column) {
	for _, c := range j.columns {
		if !slices.Contains(j.at[:], c.at) && !slices.Contains(j.within, c.at) && rank(c) > 0 {
			columns = append(columns, c)
		}
	}
	slices.SortStableFunc(columns, func(a, b *column) int { return cmp.Compare(rank(a), rank(b)) })
	return columns
}

// best returns those of the ranked columns that share the lowest rank.
func (j *judge) best(rank func(*column) int) []*column {
	columns := j.ranked(rank)
	if len(columns) == 0 {
		return nil
	}
	lowest := rank(columns[0])
	return slices.DeleteFunc(columns, func(c *column) bool { return rank(c) > lowest })
}

// free returns the columns without a role that pass a test.
func (j *judge) free(test func(*column) bool) []*column {
	return j.ranked(func(c *column) int { return rankIf(test(c), 1) })
}

func rankIf(fits bool, rank int) int {
	if fits {
		return rank
	}
	return 0
}

// byWords is the first rank of a column that is known by the words of its name. It comes after all the names of Columns.
const byWords = 200

func (j *judge) notef(format string, args ...any) {
	j.notes = append(j.notes, fmt.Sprintf(format, args...))
}

// applyOptions takes the columns that the caller named.
func (j *judge) applyOptions() error {
	for role, given := range j.options.Columns {
		at := j.find(given)
		if parts := strings.Split(given, "+"); role == AP && at < 0 && !slices.ContainsFunc(parts, func(part string) bool { return j.find(part) < 0 }) {
			for _, part := range parts {
				j.within = append(j.within, j.find(part))
			}
			at, j.within = j.within[len(parts)-1], j.within[:len(parts)-1]
		}
		switch {
		case given == "" || given == NoColumn:
		case given == FromFile || given == FromFolder:
			j.fromPath[role] = given
		case at < 0:
			return j.sheet.errorf("--%s-column: there is no column %q; %s", RoleNames[role], given, j.describe())
		case slices.Contains(j.at[:], at):
			return j.sheet.errorf("--%s-column and --%s-column name the same column", RoleNames[slices.Index(j.at[:], at)], RoleNames[role])
		default:
			j.at[role] = at
		}
	}
	return nil
}

// find returns the position of a column that the caller gave by name or number, or -1.
func (j *judge) find(given string) int {
	at := slices.Index(j.header, given)
	if at < 0 {
		at = table.Match(j.header, []table.Column{{Name: given}})[0]
	}
	if number, err := strconv.Atoi(given); err == nil && (at < 0 || j.header[0] == "0" || j.header[0] == "" && given == j.header[at]) {
		at = number - 1 // also under pandas's header 0,1,2, which is no names
	}
	if at >= len(j.columns) {
		return -1
	}
	return max(at, -1)
}

func (j *judge) located() bool {
	return j.has(Point) || j.has(Lat) && j.has(Lon) || j.has(X) && j.has(Y)
}

// settleFormat chooses the format, and checks that the table has what it needs.
func (j *judge) settleFormat() error {
	lasts := j.has(End) || j.has(Duration)
	byPosition := j.located() && (!j.has(AP) || j.options.Positions)
	switch {
	case j.format != "":
	case j.located() && !j.has(AP) && (!lasts || j.column(Point).holdsLines()):
		j.format = Fixes
	case j.recordsEvents() && !byPosition:
		j.format = Events
	case lasts && byPosition:
		j.format = Stays
	case lasts:
		j.format = Sessions
	case byPosition || !j.has(Action) && (j.atVenues() || j.has(AP) && j.located() && j.column(AP) != nil && j.column(AP).role == AP):
		j.format = CheckIns
	default:
		j.format = Events
	}
	switch {
	case j.format != Fixes && j.format != Stays && (j.format != CheckIns || !byPosition):
		j.kind = Places
	case j.has(X) && j.has(Y):
		j.kind = Planar
	case j.located():
		j.kind = Degrees
	}
	switch halves := j.has(Lat) != j.has(Lon) || j.has(X) != j.has(Y); {
	case j.kind == 0 || !j.has(AP) && (halves || j.options.Columns[AP] == NoColumn) && !j.located():
		return j.lacks("the position", "--lat-column and --lon-column, --x-column and --y-column, or --point-column")
	case (j.format == Sessions || j.format == Stays) && !lasts:
		return j.lacks("the end of a session", "--end-column or --duration-column")
	}
	return nil
}

// atVenues reports whether the places are ones at which people check in, as opposed to associate.
func (j *judge) atVenues() bool {
	c := j.column(AP)
	return c != nil && (isOneOf(c.header, venueNames...) || c.role != AP && j.located() && !c.Has(naming.Access))
}

// keepOnlyNeeded lets go of the columns that the format does not read, and refuses if the caller named one.
func (j *judge) keepOnlyNeeded() error {
	needed := []int{User, Time, Date}
	if j.kind == Places {
		needed = append(needed, AP)
	} else {
		needed = append(needed, Lat, Lon, X, Y, Point)
	}
	switch {
	case j.format == Events:
		if needed = append(needed, Action); j.tellsAges() {
			needed = append(needed, Duration)
		}
	case j.format == CheckIns && j.kind == Places:
		if needed = append(needed, End, EndDate, Duration); j.has(Lat) && j.has(Lon) && (j.column(Lat).high != 0 || j.column(Lat).low != 0 || j.given(Lat)) {
			needed = append(needed, Lat, Lon) // to drop the check-ins at 0, 0
		}
	case j.format == Sessions || j.format == Stays || j.trips:
		needed = append(needed, End, EndDate, Duration)
	}
	for role := range j.at {
		if !slices.Contains(needed, role) {
			j.at[role], j.fromPath[role] = -1, ""
		}
		if j.given(role) && !j.has(role) {
			return refusal{j.sheet.errorf("--%s-column has no use here: the table was read as %s, with %v. Leave it out, or choose another --format",
				RoleNames[role], j.format, j.kind)}
		}
	}
	return nil
}
