package source

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/wcnsim/wcnsim/data/table"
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
	if err := l.checkDate(); err != nil {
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

// checkDate refuses dates beside times that neither hold a date nor could take one.
func (l *layout) checkDate() error {
	dates, times, given := l.sample(l.at[Date]), l.sample(l.at[Time]), &l.options.Columns
	if len(dates) == 0 || len(times) == 0 || given[Time] != "" && given[Date] == "" || typeOf(times) == 't' || anyTimeOfDay(times) {
		return nil
	}
	if _, err := time.Parse("20060102", dates[0]); err != nil && typeOf(dates) != 't' {
		return nil
	}
	return l.rows.Errorf("the date %q cannot be joined to the time %q: write times as 08:05:00, or choose one column with --time-column", dates[0], times[0])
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
			unless(dateRole, anyTimeOfDay(l.sample(l.at[clockRole])))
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
	case l.joinsAndLeaves() && !l.has(End) && l.options.Columns[Duration] == "" && !isOneOf(l.name(Time), startNames...):
		l.format = Events // as in RADIUS accounting, where a duration is the time up to the record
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
	for _, role := range []int{End, Duration} {
		if l.options.Columns[role] != "" && !l.has(role) {
			return l.rows.Errorf("--%s-column applies to sessions and check-ins at named places, and this table was read as %s", RoleNames[role], l.format)
		}
	}
	return nil
}

// joinsAndLeaves reports whether the event column shows both joining and leaving.
func (l *layout) joinsAndLeaves() bool {
	seen := map[Event]bool{}
	for _, row := range l.rows.Sample() {
		if at := l.at[Action]; at >= 0 && at < len(row) {
			if event, ok := eventOf(row[at]); ok {
				seen[event] = true
			}
		}
	}
	return seen[Join] && seen[Leave]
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
