package source

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
)

// layout says what a table's columns mean.
type layout struct {
	rows     *table.Reader
	options  *Options
	at       [Roles]int    // each role's position, or -1
	fromPath [Roles]string // FromFile or FromFolder, for the user and the AP
	format   string
	kind     Kind
}

func (l *layout) has(role int) bool { return l.at[role] >= 0 || l.fromPath[role] != "" }

// name returns the header of a role's column, or "".
func (l *layout) name(role int) string {
	if header := l.rows.Header(); l.at[role] >= 0 && l.at[role] < len(header) {
		return header[l.at[role]]
	}
	return ""
}

// sample returns the first values at a position, leaving out missing ones.
func (l *layout) sample(position int) []string {
	var values []string
	for _, row := range l.rows.Sample() {
		if position >= 0 && position < len(row) && !isMissing([]byte(row[position])) && len(values) < 50 {
			values = append(values, row[position])
		}
	}
	return values
}

// findLayout opens a table and settles the meaning of its columns.
func findLayout(lines *table.Lines, o *Options) (*layout, error) {
	columns := Columns
	for role, given := range o.Columns {
		if given != "" {
			columns[role] = table.Column{Name: given}
		}
	}
	rows, err := table.NewReader(lines, table.Settings{Columns: columns[:], HeaderOptional: true})
	if err != nil {
		return nil, err
	}
	l := &layout{rows: rows, options: o, format: o.Format}
	copy(l.at[:], table.Match(rows.Header(), columns[:]))
	if rows.Header() == nil {
		l.recognise()
	}
	if err := l.applyOptions(); err != nil {
		return nil, err
	}
	l.refine()
	if err := l.settle(); err != nil {
		return nil, err
	}
	for role, position := range l.at {
		rows.Bind(role, position)
	}
	return l, nil
}

// knownLayouts are the tables that come without a header, by the types of their columns:
// t a time, d a number with decimals, p a POINT, and ? anything else.
var knownLayouts = []struct {
	types string
	roles []int // by column; -1 is not used
}{
	{"?tdd?", []int{User, Time, Lat, Lon, AP}},                // SNAP check-ins
	{"????dd?t", []int{User, AP, -1, -1, Lat, Lon, -1, Time}}, // Foursquare TSMC2014
	{"dd?t", []int{Lat, Lon, -1, Time}},                       // Cabspotting
	{"?tp", []int{User, Time, Point}},                         // Rome's taxis
	{"ddt?", []int{Lat, Lon, Time, User}},                     // scikit-mobility
	{"t??", []int{Time, User, AP}},                            // association events
	{"??tt", []int{User, AP, Time, End}},
	{"??t?", []int{User, AP, Time, Duration}},
}

// recognise tells a known table without a header.
func (l *layout) recognise() {
	width := 0
	for _, row := range l.rows.Sample() {
		width = max(width, len(row))
	}
	types := make([]byte, min(width, 20))
	for i := range types {
		types[i] = typeOf(l.sample(i))
	}
	for _, known := range knownLayouts {
		if known.types == string(types) {
			for position, role := range known.roles {
				if role >= 0 {
					l.at[role] = position
				}
			}
			if l.has(Lat) && !l.has(User) {
				l.fromPath[User] = FromFile
			}
		}
	}
}

var plainNumber = strings.NewReplacer(",", ".", "−", "-")

// typeOf returns the type, as in knownLayouts, that most of the values have.
func typeOf(values []string) byte {
	count := map[byte]int{}
	for _, value := range values {
		parser := clock.Parser{Zone: time.UTC}
		t, err := parser.Parse([]byte(value))
		x, number := table.ParseFloat([]byte(plainNumber.Replace(value)))
		switch {
		case err == nil && t.Dated || number && t.Time > 6e11 && t.Time < 25e11: // 1989 to 2049
			count['t']++
		case number && strings.ContainsAny(value, ".,") && math.Abs(x) <= 180:
			count['d']++
		case strings.HasPrefix(strings.ToUpper(value), "POINT"):
			count['p']++
		}
	}
	for kind, n := range count {
		if 2*n > len(values) {
			return kind
		}
	}
	return '?'
}

// applyOptions takes the columns that the caller named.
func (l *layout) applyOptions() error {
	for role, given := range l.options.Columns {
		number, err := strconv.Atoi(given)
		switch {
		case given == "":
			continue
		case given == FromFile || given == FromFolder:
			l.at[role], l.fromPath[role] = -1, given
			continue
		case l.name(role) != "":
		case err == nil && number >= 1 && (number <= len(l.rows.Header()) || len(l.sample(number-1)) > 0):
			l.at[role] = number - 1
		default:
			return l.rows.Errorf("--%s-column: there is no column %q; %s", RoleNames[role], given, l.describe())
		}
		l.fromPath[role] = ""
		for other := range l.at {
			if l.at[other] == l.at[role] && l.options.Columns[other] == "" {
				l.at[other] = -1
			}
		}
	}
	return nil
}

// describe shows the table's columns in a message.
func (l *layout) describe() string {
	cells, what := l.rows.Header(), "the header is "
	if cells == nil && len(l.rows.Sample()) > 0 {
		cells, what = l.rows.Sample()[0], "no header was recognised, so give columns by number; the first row is "
	}
	text := strings.Join(cells, ", ")
	return what + strconv.Quote(text[:min(len(text), 300)])
}

// refine holds the columns that were matched by name against their values.
func (l *layout) refine() {
	given := &l.options.Columns
	unless := func(role int, plausible bool) {
		if given[role] == "" && !plausible {
			l.at[role] = -1
		}
	}
	unless(Action, slices.ContainsFunc(l.sample(l.at[Action]), func(word string) bool { _, ok := eventOf(word); return ok }))
	unless(Point, typeOf(l.sample(l.at[Point])) == 'p')
	unless(Duration, given[End] == "" || l.rows.Header() != nil)
	unless(End, given[Duration] == "")
	unless(Lat, given[X] == "")
	unless(Point, given[X] == "")
	unless(AP, given[X] == "" && given[Lat] == "" || l.format == CheckIns)
	if given[User] == "" && isOneOf(l.name(User), "callingstationid") && len(l.sample(l.at[User])) == 0 {
		l.at[User] = table.Match(l.rows.Header(), []table.Column{{Name: "username"}})[0]
	}
	for _, pair := range [][2]int{{Time, Date}, {End, EndDate}} {
		if clockRole, dateRole := pair[0], pair[1]; !l.has(clockRole) {
			l.at[clockRole], l.at[dateRole] = l.at[dateRole], -1
		} else {
			unless(dateRole, slices.ContainsFunc(l.sample(l.at[clockRole]), func(cell string) bool { return isTimeOfDay([]byte(cell)) }))
		}
	}
}

// settle chooses the format, and checks that the table has what it needs.
func (l *layout) settle() error {
	lacks := func(what, flags string) error {
		return l.rows.Errorf("found no column for %s: name it with %s; %s", what, flags, l.describe())
	}
	switch {
	case l.has(Lat) && l.has(Lon) || l.has(Point):
		l.kind = Degrees
	case l.has(X) && l.has(Y):
		l.kind = Planar
	}
	positions, lasts := l.kind != 0, l.has(End) || l.has(Duration)
	switch {
	case l.format != "":
	case positions && !l.has(AP):
		l.format = Fixes
	case lasts:
		l.format = Sessions
	case !l.has(Action) && (positions || isOneOf(l.name(AP), venueNames...)):
		l.format = CheckIns
	default:
		l.format = Events
	}
	if l.format != Fixes && (l.format != CheckIns || !positions || l.has(AP) && !l.options.Positions) {
		l.kind = Places
	}
	// An id comes from the file's name only if no column might hold it.
	spare := l.rows.Header() == nil || slices.ContainsFunc(l.unused(), func(name string) bool { return !isOneOf(name, bystanders...) })
	switch {
	case !l.has(Time):
		return lacks("the time", "--time-column")
	case l.kind == 0 || !l.has(AP) && (l.has(Lat) != l.has(Lon) || l.has(X) != l.has(Y)) && !positions:
		return lacks("the position", "--lat-column and --lon-column, or --x-column and --y-column")
	case l.format == Sessions && !lasts:
		return lacks("the end of a session", "--end-column or --duration-column")
	case !l.has(User) && (spare || l.kind == Places && !l.has(AP)):
		return lacks("the user", "--user-column (a name, a number, "+FromFile+" or "+FromFolder+")")
	case !l.has(User):
		l.fromPath[User] = FromFile
	case l.kind == Places && !l.has(AP) && (spare || positions):
		return lacks("the place", "--ap-column (a name, a number, "+FromFile+" or "+FromFolder+")")
	case l.kind == Places && !l.has(AP):
		l.fromPath[AP] = FromFile
	}
	l.keepOnlyNeeded()
	return nil
}

// keepOnlyNeeded lets go of the columns that the format does not read.
func (l *layout) keepOnlyNeeded() {
	needed := []int{User, Time, Date}
	switch {
	case l.kind == Planar:
		needed = append(needed, X, Y)
	case l.kind == Degrees && l.has(Lat) && l.has(Lon):
		needed = append(needed, Lat, Lon)
	case l.kind == Degrees:
		needed = append(needed, Point)
	case l.format == Events:
		needed = append(needed, AP, Action)
	default:
		needed = append(needed, AP, End, EndDate, Duration)
	}
	for role := range l.at {
		if !slices.Contains(needed, role) {
			l.at[role], l.fromPath[role] = -1, ""
		}
	}
}

// unused returns the names in the header that play no role.
func (l *layout) unused() (names []string) {
	for i, name := range l.rows.Header() {
		if name != "" && !slices.Contains(l.at[:], i) {
			names = append(names, name)
		}
	}
	return names
}

// sources says where each role is read from, for the report.
func (l *layout) sources() map[string]string {
	sources := map[string]string{}
	for role, name := range RoleNames {
		switch {
		case l.fromPath[role] != "":
			sources[name] = l.fromPath[role]
		case l.name(role) != "":
			sources[name] = l.name(role)
		case l.has(role):
			sources[name] = strconv.Itoa(l.at[role] + 1)
		}
	}
	return sources
}

// isTimeOfDay tells 8:05, 08:05:30 and 8:05 PM from a time with a date.
func isTimeOfDay(cell []byte) bool {
	if len(cell) < 4 || cell[1] != ':' && cell[2] != ':' {
		return false
	}
	dashes := 0
	for _, b := range cell {
		if b == '-' || b == '/' {
			dashes++
		}
	}
	return dashes < 2
}
