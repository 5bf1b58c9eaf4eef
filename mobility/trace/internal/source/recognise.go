package source

import (
	"math"
	"slices"
	"strings"
)

// knownLayouts are the tables that come without a header, by the types of their columns:
// t a time, d degrees, p a point, and ? anything else.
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
	{"??t?", []int{User, AP, Time, -1}}, // Foursquare's global check-ins, whose last column is the zone
}

// recognise tells a known table without a header. It fills the roles that the caller left open.
func (j *judge) recognise() error {
	if j.header != nil {
		return nil
	}
	types := make([]byte, len(j.columns))
	for i, c := range j.columns {
		switch types[i] = '?'; {
		case c.instants():
			types[i] = 't'
		case c.is(fraction) && max(-c.low, c.high) <= 180:
			types[i] = 'd'
		case c.is(geometry):
			types[i] = 'p'
		}
	}
	for _, known := range knownLayouts {
		if known.types != string(types) || !j.fits(known.roles) {
			continue
		}
		for at, role := range known.roles {
			if role >= 0 && !slices.Contains(j.at[:], at) && (role != Duration || !j.given(End)) && (role != Lat && role != Lon || !j.given(X, Y, Point)) {
				j.take(role, j.columns[at])
			}
		}
		if j.has(Lat) && j.open(User) && !slices.Contains(known.roles, User) {
			j.fromPath[User] = FromFile
		}
		j.positional = !j.located() && !j.given(User, AP)
		if j.format == "" && j.positional && known.types == "??t?" && j.column(Time).asFoursquare() {
			j.format = CheckIns
		}
		break
	}
	return nil
}

// fits holds a known layout against the values.
func (j *judge) fits(roles []int) bool {
	for at, role := range roles {
		c := j.columns[at]
		switch role {
		case Lat:
			if math.Max(-c.low, c.high) > 90 {
				return false
			}
		case -1:
			if len(roles) == 4 && roles[0] == User && c.is(text) {
				return false // it may be the AP
			}
		case Duration:
			// A signal is negative, and a channel goes with the AP.
			ap := j.columns[slices.Index(roles, AP)]
			if c.is(text) || c.low < 0 && (c.filled >= 20 || c.high < 0 && c.filled > 2) || j.columns[2].asFoursquare() ||
				c.distinct() > 1 && c.filled >= 20+ap.distinct() && c.high < 200 && ap.grouping().determines(c.grouping()) {
				return false
			}
		case User, AP:
			lat := slices.Index(roles, Lat)
			if c.is(fraction, timeOfDay) || c.is(text) && c.eventShare(nil) == 1 && c.distinct() > 1 ||
				role == AP && lat >= 0 && !c.grouping().determines(j.columns[lat].coarse()) {
				return false // a venue stays where it is, as a speed or a heading does not
			}
		}
	}
	return true
}

// asFoursquare reports whether times are spelt as Foursquare's are: Tue Apr 03 18:00:09 +0000 2012.
func (c *column) asFoursquare() bool { return strings.Contains(c.first(), " +0000 2") }

// coarse groups coordinates by the hundredth of a degree, or for metres by the kilometre.
func (c *column) coarse() *grouping {
	size := 0.01
	if max(-c.low, c.high) > 360 {
		size = 1000
	}
	cells := make([]float64, len(c.values))
	for row, value := range c.values {
		x, _ := number(value)
		cells[row] = math.Floor(x / size)
	}
	return groupBy(cells, math.Inf(1))
}
