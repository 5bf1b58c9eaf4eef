package main

import (
	"fmt"
	"io"
	"time"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/operator/stream"
)

const (
	seed      = 1
	students  = 48
	residents = 20 // the first students; each has a flat with an AP, and the others commute
	classes   = 3  // the students of a class share a timetable
	days      = 14

	hour = 60 // all times are minutes
	day  = 24 * hour
)

var (
	firstMonday   = time.Date(2025, time.May, 5, 0, 0, 0, 0, time.UTC)
	lectureStarts = []int{8*hour + 30, 10*hour + 15, 13*hour + 30, 15*hour + 15}
)

func flat(student int) string { return fmt.Sprintf("flat%02d", student+1) }

// session is a stay at an AP.
type session struct {
	ap       string
	from, to int
}

// diary is one student's fortnight.
type diary struct {
	student  int
	random   *stream.Source
	sessions []session
	free     int // when he can be somewhere else
}

// visit adds a stay, after a walk from the one before.
func (d *diary) visit(ap string, from, to int) {
	if from = max(from, d.free); from < to {
		d.sessions, d.free = append(d.sessions, session{ap, from, to}), to+3+d.random.IntN(5)
	}
}

func (d *diary) chance(percent int) bool { return d.random.IntN(100) < percent }

// about returns a time within spread of t.
func (d *diary) about(t, spread int) int { return t - spread + d.random.IntN(2*spread+1) }

// weekday follows the class's timetable, which is the same every week, with lunch and the library.
func (d *diary) weekday(midnight int) {
	class := d.student % classes
	timetable := stream.New(seed, "timetable", class, midnight/day%7)
	for period, start := range lectureStarts {
		if period == 2 && d.chance(70) {
			lunch := d.about(midnight+12*hour+15, 20)
			d.visit("canteen", lunch, d.about(lunch+40, 10))
		}
		switch start += midnight; {
		case timetable.IntN(100) < 65 && d.chance(85):
			d.visit(fmt.Sprintf("hall%d", 1+(class+period)%classes), d.about(start, 4), d.about(start+90, 3))
		case d.chance(35):
			d.visit("library", d.about(start+10, 10), d.about(start+75, 15))
		}
	}
	if d.chance(20) {
		d.visit([]string{"gym", "cafe"}[d.random.IntN(2)], d.about(midnight+17*hour+30, 20), d.about(midnight+18*hour+30, 20))
	}
}

func (d *diary) weekend(midnight int) {
	if d.chance(30) {
		d.visit([]string{"library", "gym", "cafe"}[d.random.IntN(3)], d.about(midnight+13*hour, 120), d.about(midnight+16*hour, 55))
	}
}

// evening may be spent at the flat of the friend who hosts his circle of six that day.
func (d *diary) evening(midnight int) {
	circle := d.student % (students / 6)
	plan := stream.New(seed, "evening", circle, midnight/day)
	host := circle + students/6*plan.IntN(2)
	if plan.IntN(100) < 35 && host != d.student && d.chance(75) {
		d.visit(flat(host), d.about(midnight+19*hour+30, 20), d.about(midnight+21*hour+30, 25))
	}
}

// withHome fills the gaps of more than two hours with a resident's flat, less the walk.
func (d *diary) withHome() (sessions []session) {
	const walk = 12
	free := 0
	for _, s := range append(d.sessions, session{from: days*day + walk}) {
		if d.student < residents && s.from-free > 2*hour {
			sessions = append(sessions, session{flat(d.student), free, s.from - walk})
		}
		sessions, free = append(sessions, s), s.to+walk
	}
	return sessions[:len(sessions)-1]
}

// writeSessions writes the log.
func writeSessions(out io.Writer) error {
	w := table.NewWriter(out, "user", "ap", "start", "end")
	stamp := func(minutes int) string {
		return firstMonday.Add(time.Duration(minutes) * time.Minute).Format("2006-01-02 15:04")
	}
	for student := range students {
		d := diary{student: student, random: stream.New(seed, "student", student)}
		for midnight := 0; midnight < days*day; midnight += day {
			if midnight/day%7 < 5 {
				d.weekday(midnight)
			} else {
				d.weekend(midnight)
			}
			d.evening(midnight)
		}
		for _, s := range d.withHome() {
			w.Text(fmt.Sprintf("synthetic%02d", student+1))
			w.Text(s.ap)
			w.Text(stamp(s.from))
			w.Text(stamp(s.to))
			w.EndRow()
		}
	}
	return w.Flush()
}
