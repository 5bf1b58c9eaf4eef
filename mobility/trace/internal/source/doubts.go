package source

import (
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
)

// warnOfDoubts points at what is allowed, but is more often a slip.
func (l *Log) warnOfDoubts() {
	for _, names := range []*Names{&l.Users, &l.APs} {
		if a, b, ok := names.lookalikes(); ok {
			l.Warnf("the ids %q and %q look alike, and were kept apart", a, b)
		}
	}
	columns := l.Files[0].Columns
	for _, role := range []string{RoleNames[User], RoleNames[AP]} {
		if len(l.Files) == 1 && columns[role] == FromFile {
			l.Warnf("%s: the file's name is the %s of every row; --%s-column takes it from a column", l.Files[0].Path, role, role)
		}
	}
	if rows := l.Visits.size + l.Fixes.size; rows == len(l.Users.IDs) && (rows >= 20 || len(l.Files[0].Ignored) > 0) &&
		isOneOf(columns[RoleNames[User]], "id") {
		l.Warnf("every row has another user; if the column \"id\" numbers the rows, pass --user-column")
	}
	sessions, long := 0, 0
	for r := range l.Visits.All() {
		if r.What.Event == Session {
			if sessions++; r.What.End-r.Time > 7*clock.Day {
				long++
			}
		}
	}
	if 2*long > sessions && columns[RoleNames[Duration]] != "" {
		l.Warnf("most sessions last over a week; if their durations are in another unit, pass --duration-unit")
	}
}

// warnOfAssumptions says how a table is read where it could be meant otherwise.
func (t *tableFile) warnOfAssumptions() {
	o, path := t.reader.options, t.file.Path
	switch {
	case !t.has(Point) || o.LatFirst != nil:
	case t.latFirst:
		t.Warnf("POINT(a b) was read as latitude, longitude, as Rome's taxis have it; --point-order lon-lat reads it the other way")
	default:
		t.Warnf("POINT(a b) was read as longitude, latitude, as is standard; --point-order lat-lon reads it the other way")
	}
	if t.rows.Header() == nil && t.kind == Places && t.format != CheckIns && o.Columns[User] == "" && o.Columns[AP] == "" {
		t.Warnf("with no header, column %d was taken as the user and column %d as the AP; --user-column and --ap-column say otherwise", t.at[User]+1, t.at[AP]+1)
	}
	if titles := t.rows.Titles(); len(titles) > 0 {
		t.Warnf("%s: passed over %d line(s) above the table, from %s", path, len(titles), table.Quote([]byte(titles[0])))
	}
	if d := t.sample(t.at[Duration]); len(d) > 0 && strings.Count(d[0], ":") == 1 && !t.minutesFirst && o.DurationUnit == 0 {
		t.Warnf("%s: durations such as %s were read as hours and minutes; --duration-unit min reads minutes and seconds", path, table.Quote([]byte(d[0])))
	}
	switch {
	case t.has(End):
	case !t.has(Duration):
		t.warnOfUnusedEnds()
	case isOneOf(t.name(Duration), "acctsessiontime") && !isOneOf(t.name(Time), startNames...):
		t.Warnf("%s: sessions were taken to start at %q, but RADIUS stamps a Stop record with its end", path, t.name(Time))
	}
}

// lengthWord is in the names of columns that may say how long a stay lasts.
var lengthWord = regexp.MustCompile(`(?i)dur|dwell|length|stay|second|minute|hour|connect.*time|time.*connect|(^|[^a-z])end`)

// warnOfUnusedEnds names the columns that might say when a stay ends, in a table that is read without one.
func (t *tableFile) warnOfUnusedEnds() {
	header := t.rows.Header()
	ends := table.Match(header, Columns[End:Duration+1])
	for position, name := range header {
		switch values := t.sample(position); {
		case len(values) == 0 || !slices.Contains(t.file.Ignored, name):
		case t.kind != Places && slices.Contains(ends, position):
			t.Warnf("%s: the column %q was not used: a position holds until the next or for --max-gap, and a check-in for --dwell", t.file.Path, name)
		case t.kind != Places:
		case typeOf(values) == 't' && !isOneOf(name, "date", "day"), anyTimeOfDay(values), lengthWord.MatchString(name):
			t.Warnf("%s: the column %q was not used; if it says when a session ends, pass --end-column or --duration-column", t.file.Path, name)
		}
	}
}

// lookalikes returns two ids that differ only in case, in the width of their letters, or by
// a final point or ".0".
func (n *Names) lookalikes() (a, b string, ok bool) {
	odd := map[string]string{} // by plain form, the ids that are not plain
	for _, id := range n.IDs {
		plain := strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(norm.NFKC.String(id)), ".0"), ".")
		if plain == id {
			continue
		}
		if i, found := n.number[plain]; found && n.IDs[i] != id {
			return n.IDs[i], id, true
		}
		if other, found := odd[plain]; found {
			return other, id, true
		}
		odd[plain] = id
	}
	return "", "", false
}
