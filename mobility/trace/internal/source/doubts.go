package source

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/naming"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/records"
)

// warnOfDoubts points at what is allowed, but is more often a slip.
func (l *Log) warnOfDoubts() {
	for _, names := range []*Names{&l.Users, &l.APs} {
		if a, b, ok := names.lookalikes(); ok {
			l.Warnf("the ids %q and %q look alike, and were kept apart", a, b)
		}
		if at := slices.IndexFunc(names.IDs, func(id string) bool { return isMissing([]byte(id)) }); at >= 0 {
			l.Warnf("%q was taken as an id like any other; if it stands for no value, empty those cells", names.IDs[at])
		}
	}
	columns := l.Files[0].Columns
	for _, role := range []string{RoleNames[User], RoleNames[AP]} {
		if len(l.Files) == 1 && columns[role] == FromFile && l.Files[0].namesID && !slices.Contains([]string{records.GPX, records.Takeout}, l.Files[0].Format) {
			l.Warnf("%s: the file's name is the %s of every row; --%s-column takes it from a column", l.Files[0].Path, role, role)
		}
	}
	if rows := l.Visits.size + l.Fixes.size; rows == len(l.Users.IDs) && rows >= 20 {
		l.Warnf("every row has another user; if the column %q numbers the rows, pass --user-column", columns[RoleNames[User]])
	}
	sessions, long := 0, 0
	for r := range l.Visits.All() {
		if r.What.Event == Session && !r.What.Restored {
			if sessions++; r.What.End-r.Time > 7*clock.Day {
				long++
			}
		}
	}
	if 2*long > sessions && columns[RoleNames[Duration]] != "" {
		l.Warnf("most sessions last over a week; if their durations are in another unit, pass --duration-unit")
	}
}

// checkLengths holds durations of no stated unit against the times, since seconds are only the likeliest unit.
func (j *judge) checkLengths() error {
	const enough, brief = 10, 150 // rows; and seconds, of which a stay needs more to fill half of the usual slot
	c := j.column(Duration)
	if !c.numeric() || c.filled < enough || j.has(End) || j.format != Sessions && j.format != Stays || j.options.DurationUnit != 0 ||
		unitOf(c.header) != 0 || isOneOf(c.header, "acctsessiontime") {
		return nil
	}
	most := func(test func(x float64) bool) bool {
		return c.share(func(value string) bool { x, _ := number(value); return test(x) }) > 0.5
	}
	seconds := reading{"--duration-unit s", "they are seconds"}
	switch {
	case most(func(x float64) bool { return x > clock.Day/clock.Second }) && j.asUsers(j.groups(User)).crowded():
		unit, typical := "ms", quantile(c.numbers(), 0.5)
		for _, finer := range []string{"us", "ns"} {
			if typical*clock.Unit(unit) > clock.Day {
				unit = finer
			}
		}
		return j.ambiguous(fmt.Sprintf("as seconds, the durations in %v put users in several places at once", c),
			reading{"--duration-unit " + unit, fmt.Sprintf("a stay lasts about %.3g minutes", typical*clock.Unit(unit)/clock.Minute)}, seconds)
	case j.unitThatFills(c) != "":
		unit := j.unitThatFills(c)
		return j.ambiguous(fmt.Sprintf("as seconds, durations such as %s in %v leave users uncovered nearly always", c.first(), c),
			reading{"--duration-unit " + unit, "in that unit they fill the time between a user's rows"}, seconds)
	case c.high > clock.Day/clock.Minute || most(func(x float64) bool { return x > 0 && math.Mod(x, 60) == 0 }) || j.lastsUntilNext():
		return nil
	case slices.ContainsFunc(j.findMoments(), func(m moment) bool { return m.from%clock.Minute != 0 }):
		if most(func(x float64) bool { return x < brief }) {
			j.notef("the durations in %v were read as seconds, which makes most stays very short; --duration-unit gives another unit", c)
		}
		return nil
	}
	return j.ambiguous(fmt.Sprintf("times are whole minutes, so durations such as %s in %v may not be seconds", c.first(), c),
		reading{"--duration-unit min", "they are minutes"}, reading{"--duration-unit h", "they are hours"}, seconds)
}

// unitThatFills returns the unit above seconds in which durations fill much of the time to a user's next row and hardly ever pass it, or "".
func (j *judge) unitThatFills(c *column) string {
	var shares []float64 // as milliseconds
	j.eachStep(j.groups(User), func(before, m *moment) {
		if x, ok := number(c.values[before.row]); ok && m.from > before.from && !j.endsAtTime {
			shares = append(shares, x/float64(m.from-before.from))
		}
	})
	for _, unit := range []string{"min", "h", "d"} {
		if len(shares) >= 5 && quantile(shares, 0.5)*clock.Unit(unit) > 0.25 && quantile(shares, 0.95)*clock.Unit(unit) < 1.1 {
			return unit
		}
	}
	return ""
}

// lengthWord is in the names of columns that may say how long a stay lasts.
var lengthWord = regexp.MustCompile(`(?i)dur|dwell|length|stay|second|minute|hour|connect.*time|time.*connect|(^|[^a-z])end`)

// noteUnusedEnds names the columns that might say when a stay ends, in a table that is read without one.
func (j *judge) noteUnusedEnds() {
	if j.has(Duration) && !j.has(End) && !j.endsAtTime && j.format != Events && isOneOf(j.name(Duration), "acctsessiontime") && !isOneOf(j.name(Time), startNames...) {
		j.notef("sessions were taken to start at %q, but RADIUS stamps a Stop record with its end", j.name(Time))
	}
	if j.has(End) || j.has(Duration) || j.trips || j.column(Action).joinsAndLeaves(j.codes) || j.options.Columns[End] == NoColumn {
		return
	}
	for _, c := range j.free(func(c *column) bool {
		return c.filled > 0 && !c.is(text, geometry) && !isOneOf(c.header, "hour", "minute", "second")
	}) {
		unnamedLength := j.guessed && c.Blank() && c.numeric() && c.low >= 0 && c.distinct() > 1
		if c.role == End || c.role == Duration || c.instants() && !c.Has(naming.Clerical) && j.follows(c, j.column(Time)) || j.kind == Places &&
			(c.instants() && !c.Has(naming.Day|naming.Clerical) || c.is(timeOfDay, span) || lengthWord.MatchString(c.header) || unnamedLength) {
			j.notef("%v was not used; if it says when a stay ends, pass --end-column or --duration-column", c)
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
