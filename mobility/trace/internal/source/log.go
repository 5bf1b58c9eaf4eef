// Package source reads the files of a trace, in any of their formats, into one Log.
package source

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/geo"
)

// Kind is what the records of a log say. Files of different kinds do not mix.
type Kind int

// The kinds, of which all but Places are held as fixes, or as visits to Spots.
const (
	Places    Kind = iota + 1 // visits to named APs
	Planar                    // positions in metres
	Degrees                   // positions as longitude and latitude
	Waypoints                 // planar positions, with straight movement between them
)

func (k Kind) String() string {
	return [...]string{"nothing", "visits to named places", "planar positions", "latitudes and longitudes", "simulated waypoints"}[k]
}

// Point returns a position of the kind as a point in space.
func (k Kind) Point(f Fix) geo.Point {
	if k == Degrees {
		return geo.FromDegrees(f.X, f.Y)
	}
	return geo.Point{f.X, f.Y}
}

// Event is what a visit's record reports.
type Event uint8

// The events. Only a Session has an End of its own.
const (
	Leave   Event = iota // the user leaves the AP, or any AP if that is -1
	Session              // he stays until End
	Open                 // a session whose end is unknown
	Join                 // he associates
	CheckIn
	noMove // nobody came or went, so the row makes no record
)

// Endless is the End of a visit that has none.
const Endless = math.MaxInt64

// Visit is a record at a named AP, or at one of a log's Spots. At the AP -1 the user is between places.
type Visit struct {
	End      int64
	AP       int32
	Event    Event
	Restored bool // it is the part of a session before its first record, and no row of its own
}

// Fix is a position: x and y, or longitude and latitude.
type Fix struct{ X, Y float64 }

// gone is the fix of a user who has left a simulation.
var gone = Fix{math.NaN(), 0}

// Gone reports whether the fix says that the user has left.
func (f Fix) Gone() bool { return math.IsNaN(f.X) }

// Reason is why a row was dropped, merged or adjusted.
type Reason int

// The reasons. Those before Simultaneous drop a row, and the rest before Conflict merge it with another.
const (
	Unreadable Reason = iota
	Incomplete
	NoPosition
	NoMove
	EmptyStep
	Backwards
	Instant
	Stray
	Outside
	LoneLeave
	Simultaneous
	Duplicate
	Overlap
	Conflict
	BetweenPlaces
	Unclosed
	NoStart
	StrayEnd
	LongGap
	RepeatedHour
	SkippedHour
	Reasons // how many there are
)

// Tally counts the rows that share a reason.
type Tally struct {
	Rows  int
	First Origin
}

// File is one file that was read.
type File struct {
	Path    string
	Format  string
	Rows    int
	Columns map[string]string // what each role was read from
	Ignored []string          // the header's other columns
	base    Origin            // the origin of its line 0
	period  period            // of its records
	namesID bool              // its name was taken as an id, though nobody asked for that
}

// Log is everything that the files say.
type Log struct {
	Kind       Kind
	Users, APs Names
	Visits     Store[Visit]
	Fixes      Store[Fix]
	Spots      []Fix // where positions have ends: the places of the Visits. There are no Fixes then
	Files      []File
	Tallies    [Reasons]Tally
	Warnings   []string
	Clock      clock.Parser

	Dated        bool // some time was written as a date
	HasLeaves    bool // some event is a Leave
	CheckIns     bool // the records are check-ins
	Simulated    bool // the files come from a mobility simulator
	FromMidnight bool // times have no date, but count from a midnight
	Misnamed     bool // columns called x and y hold degrees, or ones called latitude and longitude metres
}

// Count notes one more row with a reason.
func (l *Log) Count(reason Reason, origin Origin) {
	t := &l.Tallies[reason]
	if t.Rows++; t.Rows == 1 || origin < t.First {
		t.First = origin
	}
}

// Fork returns a view of the log with tallies and buffers of its own, for a goroutine that
// works on users of its own. The log's buffers go with it.
func (l *Log) Fork() *Log {
	fork := *l
	fork.Tallies, l.Visits.own, l.Fixes.own = [Reasons]Tally{}, nil, nil
	return &fork
}

// Join adds a fork's tallies.
func (l *Log) Join(fork *Log) {
	for reason, t := range fork.Tallies {
		if t.Rows > 0 {
			l.Count(Reason(reason), t.First)
			l.Tallies[reason].Rows += t.Rows - 1
		}
	}
}

// Locate returns the file and line of an origin.
func (l *Log) Locate(origin Origin) (path string, line int) {
	file := l.Files[sort.Search(len(l.Files), func(i int) bool { return l.Files[i].base >= origin })-1]
	return file.Path, int(origin - file.base)
}

// Warnf adds a warning, unless it was given before.
func (l *Log) Warnf(format string, args ...any) {
	const most = 50
	switch warning := fmt.Sprintf(format, args...); {
	case len(l.Warnings) < most && !slices.Contains(l.Warnings, warning):
		l.Warnings = append(l.Warnings, warning)
	case len(l.Warnings) == most:
		l.Warnings = append(l.Warnings, "further warnings about single files are left out")
	}
}

// sortNames puts users and APs in the order of their ids.
func (l *Log) sortNames() {
	users, aps := l.Users.sort(), l.APs.sort()
	for r := range l.Visits.All() {
		if r.User = users[r.User]; r.What.AP >= 0 && l.Spots == nil {
			r.What.AP = aps[r.What.AP]
		}
	}
	for r := range l.Fixes.All() {
		r.User = users[r.User]
	}
}
