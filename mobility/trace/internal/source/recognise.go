package source

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
)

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

func anyTimeOfDay(cells []string) bool {
	return slices.ContainsFunc(cells, func(cell string) bool { return isTimeOfDay([]byte(cell)) })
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
