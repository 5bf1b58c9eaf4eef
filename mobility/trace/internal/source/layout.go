package source

import (
	"slices"
	"strconv"
)

// layout says what a table's columns mean, and how their cells are read.
type layout struct {
	header        []string
	at            [Roles]int    // each role's position, or -1
	fromPath      [Roles]string // FromFile or FromFolder, for the user, the AP and the date
	within        []int         // the columns that qualify the AP's id, as a building does a room's number
	ssidAfterName bool          // the AP's id ends at its first colon
	signal        int           // the column by which the strongest AP of a scan is chosen, or -1
	format        string
	kind          Kind

	timeUnit     float64 // as in clock.Parser
	durationUnit float64
	minutesFirst bool // 1:30 is minutes and seconds
	withinDay    bool // a time is a number of timeUnits since midnight
	clockDigits  bool // that number is HHMM or HHMMSS
	fromOne      bool // that number starts at 1
	dayIndex     bool // a date is a number of days since the first
	endsAtTime   bool // the time is when a session ends, and the duration reaches back from it
	dayPlan      bool // a missing start is the start of the day, and a missing end its end

	scale      float64 // metres or degrees in a coordinate of 1
	masked     float64 // a coordinate that stands for no position, or 0
	unitsKnown bool    // x and y cannot be degrees
	latFirst   bool
	trips      bool  // a cell holds the points of a trip
	interval   int64 // between those points, if nothing else tells their times

	codes map[string]Event // what the events mean, where they are no words
	lists string           // what to make of a list of places; "" where cells hold none

	guessed bool     // the time, the user or the place was told by its values alone
	notes   []string // warnings of what was assumed
}

func (l *layout) has(role int) bool { return l.at[role] >= 0 || l.fromPath[role] != "" }

// name returns the header of a role's column, or "".
func (l *layout) name(role int) string {
	if l.at[role] >= 0 && l.at[role] < len(l.header) {
		return l.header[l.at[role]]
	}
	return ""
}

// unused returns the names in the header that play no role.
func (l *layout) unused() (names []string) {
	for i, name := range l.header {
		if name != "" && !slices.Contains(l.at[:], i) && !slices.Contains(l.within, i) && i != l.signal {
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
	for _, at := range slices.Backward(l.within) {
		name := strconv.Itoa(at + 1)
		if l.header != nil {
			name = l.header[at]
		}
		sources[RoleNames[AP]] = name + "+" + sources[RoleNames[AP]]
	}
	return sources
}
