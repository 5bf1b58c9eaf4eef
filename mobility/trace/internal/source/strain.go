package source

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/geo"
)

// This file weighs a column as the user. A person is in one place at a time, and does not jump about;
// a crowd, a shared login or an AP that is taken for a person does.

// maxSpeed, in metres a second, is beyond an airliner's.
const maxSpeed = 350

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
	read := func(role, row int) (int64, bool) {
		if !j.has(role) {
			return 0, false
		}
		cell := []byte(j.column(role).values[row])
		if j.column(role).is(timeList) {
			cell = append(splitLabels(nil, cell), nil)[0]
		}
		t, err := parser.Parse(cell)
		if date := j.column(Date); j.dayIndex {
			day, _ := number(date.values[row])
			t.Time += int64(day) * clock.Day
		} else if date != nil && !t.Dated {
			midnight, _ := parser.Parse([]byte(date.values[row] + " 00:00"))
			t.Time += midnight.Time
		}
		return t.Time, err == nil
	}
	leaves := map[string]bool{}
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
			m.point, ok = j.kind.Point(Fix{f.X * j.scale, f.Y * j.scale}), ok && placed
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

// strain says how hard it is to believe that each group of rows is one person.
type strain struct {
	steps   int     // from a row to the next of its group
	clashes int     // those of them that put him in two places at once
	path    float64 // their length, where the rows have positions
}

// strainOf weighs a grouping as the users. Named places are told apart by the other grouping.
func (j *judge) strainOf(users, places *grouping) (s strain) {
	last := make([]*moment, users.count)
	moments := j.findMoments()
	for i := range moments {
		m := &moments[i]
		user := users.of[m.row]
		if user < 0 {
			continue
		}
		if before := last[user]; before != nil {
			distance := before.point.Distance(m.point)
			moved := distance > 0 || places != nil && places.of[m.row] != places.of[before.row]
			// A receiver's noise, and a session that lingers after a handover, are no clash.
			const noise, handover = 100, 5 * clock.Minute
			overlaps := m.from == before.from || min(before.to, m.to)-m.from > handover
			s.steps, s.path = s.steps+1, s.path+distance
			if moved && overlaps || distance > noise+maxSpeed*float64(m.from-before.from)/clock.Second {
				s.clashes++
			}
		}
		last[user] = m
	}
	return s
}

// asUsers weighs a grouping against the places that were found.
func (j *judge) asUsers(users *grouping) strain {
	if c := j.column(AP); c != nil {
		return j.strainOf(users, c.grouping())
	} else if j.fromPath[AP] != "" {
		return j.strainOf(users, j.byFile)
	}
	return j.strainOf(users, nil)
}

func (s strain) rate() float64 { return float64(s.clashes) / math.Max(float64(s.steps), 1) }

// crowded reports whether the groups are likely several people each. One clash can be a slip.
func (s strain) crowded() bool { return s.clashes >= 2 && s.rate() >= 0.1 }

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

// filesRunTogether reports whether the files cover the same time, as those of several people or sensors do, and those of days do not.
func (j *judge) filesRunTogether() bool {
	spans := make([]period, j.byFile.count)
	for _, m := range j.findMoments() {
		spans[j.byFile.of[m.row]].cover(m.from)
	}
	return len(spans) > 1 && 2*overlaps(spans) >= len(spans)-1
}
