package source

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/geo"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/naming"
)

// This file weighs a column as the user. A person is in one place at a time, and does not jump about;
// a crowd, a shared login or an AP that is taken for a person does.

// maxSpeed, in metres a second, is beyond an airliner's.
const maxSpeed = 350

// stroll is a slow pace on foot, in metres a second.
const stroll = 1

// moment is when and where a row puts its user.
type moment struct {
	row      int
	from, to int64
	point    geo.Point
}

// findMoments reads the rows' times and positions, in order of time. It leaves out departures and rows that cannot be read.
func (j *judge) findMoments() []moment {
	if j.moments != nil {
		return j.moments
	}
	j.moments = []moment{}
	parser := clock.Parser{Zone: time.UTC, Order: j.options.DateOrder, Unit: j.timeUnit}
	date := j.column(Date)
	if j.fromPath[Date] != "" {
		date = j.pathColumn(dayOfFile)
	}
	read := func(role, row int) (int64, bool) {
		if !j.has(role) {
			return 0, false
		}
		cell := []byte(j.column(role).values[row])
		if j.column(role).is(timeList) {
			cell = append(splitTimes(cell), nil)[0]
		}
		t, err := parser.Parse(cell)
		if j.dayIndex {
			day, numbered := number(date.values[row])
			if !numbered {
				day = float64(clock.Weekday(date.values[row]))
			}
			t.Time += int64(day) * clock.Day
		} else if date != nil && !t.Dated {
			midnight, _ := parser.Parse([]byte(date.values[row] + " 00:00"))
			t.Time += midnight.Time
		}
		return t.Time, err == nil
	}
	leaves, kind := map[string]bool{}, j.likelyKind()
	for row := range j.rows {
		from, ok := read(Time, row)
		m := moment{row: row, from: from, to: from}
		if end, ends := read(End, row); ends {
			m.to = end
		} else if c := j.column(Duration); c != nil && j.format != Events && !j.endsAtTime {
			length, _ := clock.Duration([]byte(c.values[row]))
			x, _ := number(c.values[row])
			m.to += length + int64(x*j.durationUnit)
		}
		if j.kind != Places {
			f, placed := j.position(row)
			m.point, ok = kind.Point(j.scaled(f)), ok && placed
		}
		if c := j.column(Action); c != nil && j.format == Events {
			if _, seen := leaves[c.values[row]]; !seen {
				event, _ := eventOf(c.values[row], j.codes)
				leaves[c.values[row]] = event != Join
			}
			ok = ok && !leaves[c.values[row]]
		}
		if ok {
			j.moments = append(j.moments, m)
		}
	}
	slices.SortStableFunc(j.moments, func(a, b moment) int { return cmp.Compare(a.from, b.from) })
	return j.moments
}

// likelyKind foresees that x and y will be read as degrees, which is settled only when all rows are read.
func (j *judge) likelyKind() Kind {
	x, y := j.column(X), j.column(Y)
	if j.kind == Planar && !j.unitsKnown && x.is(fraction) && y.is(fraction) &&
		surelyDegrees(max(-x.low, x.high), max(-y.low, y.high), max(x.high-x.low, y.high-y.low)) {
		return Degrees
	}
	return j.kind
}

// strain says how hard it is to believe that each group of rows is one person.
type strain struct {
	steps   int     // from a row to the next of its group
	clashes int     // those of them that put him in two places at once
	rushes  int     // those that take him elsewhere faster than he walks
	path    float64 // their length, where the rows have positions
}

// eachStep visits every moment that follows another of its group, with that one.
func (j *judge) eachStep(users *grouping, visit func(before, m *moment)) {
	last := make([]*moment, users.count)
	moments := j.findMoments()
	for i := range moments {
		if user := users.of[moments[i].row]; user >= 0 {
			if last[user] != nil {
				visit(last[user], &moments[i])
			}
			last[user] = &moments[i]
		}
	}
}

// strainOf weighs a grouping as the users. Named places are told apart by the other grouping.
func (j *judge) strainOf(users, places *grouping) (s strain) {
	j.eachStep(users, func(before, m *moment) {
		distance := before.point.Distance(m.point)
		moved := distance > 0 || places != nil && places.of[m.row] != places.of[before.row]
		// A receiver's noise, and a session that lingers after a handover, are no clash.
		const noise, handover = 100, 5 * clock.Minute
		overlaps := m.from == before.from || min(before.to, m.to)-m.from > handover
		s.steps, s.path = s.steps+1, s.path+distance
		s.rushes += rankIf(distance > noise+stroll*float64(m.from-before.from)/clock.Second, 1)
		if moved && overlaps || distance > noise+maxSpeed*float64(m.from-before.from)/clock.Second {
			s.clashes++
		}
	})
	return s
}

// bounces reports whether groups keep darting back to where they were a few rows before, as the mixed rows of several people do.
// The nearest of a traveller's last positions is nearly always the very last.
func (j *judge) bounces(users *grouping) bool {
	const memory, far, fast = 32, 200, 10 // rows; metres; metres a second
	recent, steps, returns := map[int][]geo.Point{}, 0, 0
	j.eachStep(users, func(before, m *moment) {
		user, distance := users.of[m.row], before.point.Distance(m.point)
		if steps++; distance > far+fast*float64(m.from-before.from)/clock.Second &&
			slices.ContainsFunc(recent[user], func(p geo.Point) bool { return 3*p.Distance(m.point) < distance }) {
			returns++
		}
		recent[user] = append(recent[user][max(0, len(recent[user])-memory):], before.point)
	})
	return returns >= 10 && 3*returns >= steps
}

// groups parts the rows by their user or their AP.
func (j *judge) groups(role int) *grouping {
	if c := j.column(role); c != nil {
		return c.grouping()
	} else if j.fromPath[role] != "" {
		return j.byFile
	}
	return nil
}

// asUsers weighs a grouping against the places that were found.
func (j *judge) asUsers(users *grouping) strain {
	return j.strainOf(users, j.groups(AP))
}

func (s strain) rate() float64 { return float64(s.clashes) / math.Max(float64(s.steps), 1) }

// crowded reports whether the groups are likely several people each. One clash can be a slip.
func (s strain) crowded() bool { return s.clashes >= 2 && s.rate() >= 0.1 }

// restless reports whether the groups may be several people whose rows are too sparse to clash. One vehicle is restless too.
func (s strain) restless() bool { return s.crowded() || s.steps >= 10 && 3*s.rushes >= s.steps }

// impossible reports whether the groups cannot be people.
func (s strain) impossible() bool { return s.clashes >= 10 && s.rate() >= 0.5 }

// beats reports whether one reading of who the users are is far more credible than another.
func (s strain) beats(other strain) bool {
	if other.crowded() {
		return s.steps > 0 && 4*s.rate() <= other.rate()
	}
	// Parted into people, the steps are much shorter. If they vanish, the groups are places.
	return s.steps >= 10 && s.path > 0 && 3*s.path/float64(s.steps) < other.path/float64(other.steps)
}

// tellsPeople reports whether a column parts the rows into people far better than the given grouping does. Any column
// of many values parts a crowd, be it a speed or a count, so where rows are plenty it must also beat its own shuffle.
func (j *judge) tellsPeople(c *column, than strain) bool {
	const plenty = 50
	own := j.asUsers(c.grouping())
	if !own.beats(than) || own.steps < plenty || c.is(text) && !c.Has(naming.Aside) || c.Has(naming.Person|naming.Gadget|naming.Label) && c.header != "" {
		return own.beats(than)
	}
	shuffled := &grouping{slices.Clone(c.grouping().of), c.distinct()}
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(shuffled.of), func(a, b int) { shuffled.of[a], shuffled.of[b] = shuffled.of[b], shuffled.of[a] })
	return own.beats(j.asUsers(shuffled))
}

// filesRunTogether reports whether the files cover the same time, as those of several people or sensors do, and those of days do not.
func (j *judge) filesRunTogether() bool {
	return j.runTogether(j.byFile)
}

// runTogether reports whether most groups cover the same time as another.
func (j *judge) runTogether(g *grouping) bool {
	spans := make([]period, g.count)
	for _, m := range j.findMoments() {
		if group := g.of[m.row]; group >= 0 {
			spans[group].cover(m.from)
		}
	}
	return len(spans) > 1 && 2*overlaps(spans) >= len(spans)-1
}
