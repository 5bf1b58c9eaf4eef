package source

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/wcnsim/wcnsim/mobility/trace/internal/naming"
)

// This file finds the AP by its name, and holds that against its values and the positions beside it.

func placeRank(c *column) int {
	switch {
	case c.role == AP:
		return rankIf(!c.is(geometry), c.rank)
	case isOneOf(c.header, "nasipaddress", "nasip"):
		return byWords + 2
	case isOneOf(c.header, "nasportid"):
		return byWords + 3
	case c.role >= 0 || !c.Known || !c.namesID():
		return 0
	}
	return cmp.Or(rankIf(c.Has(naming.Access), byWords), rankIf(c.Has(naming.Place), byWords+1))
}

// findPlace takes the AP that a name points to. Beside positions it must serve better than they do.
func (j *judge) findPlace() error {
	places := wellFilled(j.ranked(placeRank))
	if !j.open(AP) || len(places) == 0 || j.given(Lat, X, Point) && j.format != CheckIns || j.format == Fixes || j.format == Stays {
		return nil
	}
	c := places[0]
	if j.unsure = j.unsure || c.distinct() <= 1 && (len(places) > 1 || j.located()); c.distinct() == 1 {
		if varies := slices.IndexFunc(places, func(p *column) bool { return p.distinct() > 1 && !j.unique(p) }); varies > 0 {
			j.notef("%v has one value, so %v was taken as the AP; %s says otherwise", c, places[varies], j.flag(AP, c))
			c = places[varies]
		}
	}
	// A controller may report itself as the called station, and the AP in an attribute of its vendor's.
	if finer := slices.IndexFunc(places, func(p *column) bool {
		return isOneOf(p.header, "arubalocationid", "ruckusapname") && p.distinct() > c.distinct()
	}); finer > 0 && isCalledStation(c.header) {
		c = places[finer]
	}
	if j.located() && j.format == "" && !j.namesItsPositions(c) {
		return nil
	}
	rivals := slices.DeleteFunc(places, func(p *column) bool { return placeRank(p) != placeRank(c) || p != c && p.grouping().count <= 1 })
	for _, p := range rivals { // the finest, as a room is beside its building
		if p.distinct() > c.distinct() && p.grouping().determines(c.grouping()) && !j.unique(p) {
			c = p
		}
	}
	if slices.ContainsFunc(rivals, func(p *column) bool { return !c.grouping().determines(p.grouping()) }) {
		return j.either("several columns could be the AP", AP, rivals)
	}
	j.take(AP, c)
	return nil
}

// namesItsPositions reports whether a column of places tells as much as the table's positions do.
func (j *judge) namesItsPositions(c *column) bool {
	cells := make([]Fix, len(j.rows))
	for row := range cells {
		cells[row], _ = j.position(row)
	}
	spots := groupBy(cells, Fix{})
	switch lasts := j.has(End) || j.has(Duration); {
	case spots.count == 0:
		return true
	case j.column(Point).holdsLines() || c.distinct() <= 1 && spots.count > 1:
		return false
	case lasts && 20*c.filled <= 19*len(j.rows) || 2*c.filled <= len(j.rows):
		return false
	case c.role != AP && (20*c.filled <= 19*len(j.rows) || !c.grouping().determines(spots)):
		return false
	}
	return c.Has(naming.Access) || !j.sprawls(c, cells) && !j.isPrivate(c, cells)
}

// kindOf tells whether positions are degrees or metres, before that is settled.
func (j *judge) kindOf(positions []Fix) Kind {
	if j.has(X) || slices.ContainsFunc(positions, func(f Fix) bool { return min(math.Abs(f.X), math.Abs(f.Y)) > 360 }) {
		return Planar
	}
	return Degrees
}

// isPrivate reports whether each user has his own names for places that he shares with others, as trackintel's locations are.
// By such names nobody would ever meet.
func (j *judge) isPrivate(c *column, positions []Fix) bool {
	const near = 50 // metres, an AP's usual reach
	users := slices.DeleteFunc(j.ranked(userRank), j.unique)
	if len(users) == 0 || c.grouping().agreement(users[0].grouping()) < 1 {
		return false
	}
	kind, firstAt, meetings := j.kindOf(positions), map[[3]float64]string{}, 0
	for row, f := range positions {
		var cell [3]float64
		for axis, x := range kind.Point(f) {
			cell[axis] = math.Floor(x / near)
		}
		if firstAt[cell] == "" {
			firstAt[cell] = users[0].values[row]
		}
		meetings += rankIf(f != Fix{} && firstAt[cell] != users[0].values[row], 1)
	}
	if j.unsure = true; 10*meetings < len(positions) {
		return false
	}
	j.notef("each user has his own values in %v for places that he shares, so positions were used; %s says otherwise", c, j.flag(AP, c))
	return true
}

// sprawls reports whether the places of a column are too wide for one AP, as districts are.
func (j *judge) sprawls(c *column, positions []Fix) bool {
	const wide = 300 // metres; a receiver's error and a large building stay within it
	kind, last := j.kindOf(positions), map[string]Fix{}
	repeats, far := 0, 0
	for row, f := range positions {
		if before, seen := last[c.values[row]]; f != (Fix{}) && !seen {
			last[c.values[row]] = f
		} else if f != (Fix{}) {
			repeats, far = repeats+1, far+rankIf(kind.Point(f).Distance(kind.Point(before)) > wide, 1)
		}
	}
	if far < 3 || 5*far < 2*repeats {
		return false
	}
	j.notef("the places in %v are far wider than an AP's reach, so positions were used; %s says otherwise", c, j.flag(AP, c))
	return true
}

// qualifyPlace joins the AP's id to those of the areas within which alone it is unique: room 101 is in every building.
func (j *judge) qualifyPlace() error {
	ap, user := j.column(AP), j.column(User)
	if ap == nil || j.given(AP) || j.kind != Places {
		return nil
	}
	for _, c := range j.free(func(c *column) bool { return areaName(folded(c.header)) && c.mayBeID() && 20*c.filled > 19*len(j.rows) }) {
		// One that goes with the user is where he lives or works, and an AP is heard on the floors next to its own.
		agreement := ap.grouping().agreement(c.grouping())
		if (ap.Has(naming.Place) && agreement < 0.95 || agreement < 0.75 && !isOneOf(c.header, "floor")) && (user == nil || !user.grouping().determines(c.grouping())) {
			j.within = append(j.within, c.at)
			j.notef("one value of %v comes with several of %v, so the AP is both together; %s says otherwise", ap, c, j.flag(AP, ap))
		}
	}
	return nil
}

var areaName = regexp.MustCompile(`^(building|bldg|floor|site|campus|lac|tac|enodeb|enb|gebäude|bâtiment|edificio)(id|name|no|number|code)?$`).MatchString

// isCalledStation recognises RADIUS's Called-Station-Id, also behind a prefix such as tshark's.
func isCalledStation(header string) bool { return strings.HasSuffix(folded(header), "calledstationid") }

// checkTrips refuses a table of journeys between named places. Read as sessions, it would put people at a place just while they are on their way.
func (j *judge) checkTrips() error {
	if !j.open(AP) || j.located() || !j.has(End) && !j.has(Duration) {
		return nil
	}
	ends := func(words ...string) []*column {
		return j.free(func(c *column) bool {
			return c.mayBeID() && !c.epoch() && c.distinct() > 1 && !c.Has(naming.When|naming.Day|naming.Aside) && len(c.Words) > 0 &&
				slices.ContainsFunc(words, func(word string) bool { return strings.HasPrefix(c.Words[0], word) || c.Words[len(c.Words)-1] == word })
		})
	}
	for _, from := range ends("start", "from", "orig", "depart", "source") {
		origins := map[string]bool{}
		for _, value := range from.values {
			origins[value] = true
		}
		for _, to := range ends("end", "to", "dest", "arriv", "target") {
			if to == from || to.share(func(value string) bool { return origins[value] }) < 0.5 {
				continue
			}
			arrival := j.column(Time)
			if end := j.column(End); end != nil && quantile(j.gaps(arrival, end), 0.5) > 0 {
				arrival = end
			}
			return j.ambiguous(fmt.Sprintf("%v and %v name the same places, as the ends of a trip do", from, to),
				reading{j.flag(AP, to) + " " + j.flag(Time, arrival) + " --format events --max-gap 24h", "a user is where a trip ended, until his next one ends"},
				reading{j.flag(AP, from), "a row is a stay at the first of them"})
		}
	}
	return nil
}

// findSSIDs notes whether the APs are RADIUS's "AP:SSID". After a name that is no MAC address, the
// values must show it, by one AP that comes with several networks.
func (j *judge) findSSIDs() error {
	if c := j.column(AP); c != nil && isCalledStation(c.header) {
		networks := map[string]string{}
		for _, value := range c.values {
			if ap, ssid, ok := strings.Cut(value, ":"); ok && macLength(value) == 0 {
				j.ssidAfterName = j.ssidAfterName || networks[ap] != "" && networks[ap] != ssid
				networks[ap] = ssid
			}
		}
	}
	return nil
}
