package source

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/naming"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/shape"
)

// This file finds the columns of positions, and settles their order and their units.

const (
	// No projection of the Earth in metres reaches further than half its circumference.
	maxProjected = 2.1e7
	// No easting or northing of UTM is larger.
	maxUTM = 1e7
	// portoInterval parts the points of the POLYLINE of Porto's taxis.
	portoInterval = 15 * clock.Second
)

var axisSense = map[int]naming.Sense{Lat: naming.Lat, Lon: naming.Lon, X: naming.X, Y: naming.Y}

// axisRank ranks columns as one coordinate, by the names of Columns or else by words.
func axisRank(role int, words bool) func(*column) int {
	return func(c *column) int {
		if c.role == role {
			return c.rank
		}
		return rankIf(words && c.role < 0 && c.numeric() && c.Has(axisSense[role]) && !c.Has(naming.Aside|naming.When|naming.Length), byWords)
	}
}

func (j *judge) findPositions() error {
	pair := func(first, second int, words bool) error {
		a, b := j.best(axisRank(first, words)), j.best(axisRank(second, words))
		if j.located() || len(a) == 0 && !j.has(first) || len(b) == 0 && !j.has(second) {
			return nil
		}
		if len(a) > 1 && len(a) == len(b) && j.open(first) && j.open(second) && len(j.free(func(c *column) bool { return c.role == AP })) == 0 && !j.has(AP) {
			return j.severalPositions(first, second, a, b)
		}
		j.take(first, a...)
		j.take(second, b...)
		return nil
	}
	shapes := func(named bool) error {
		found := j.best(func(c *column) int {
			return rankIf(c.is(geometry), cmp.Or(rankIf(c.role == Point, c.rank), rankIf(!named && !c.Has(naming.Aside), byWords-rankIf(c.Has(naming.Geometry), 1))))
		})
		if j.located() {
			return nil
		} else if len(found) > 1 && j.open(Point) {
			return j.either("several columns could be the position", Point, found)
		}
		j.take(Point, found...)
		return nil
	}
	filled := func(role int) bool {
		return slices.ContainsFunc(j.ranked(axisRank(role, false)), func(c *column) bool { return c.filled > 0 })
	}
	switch {
	case j.given(X, Y), !j.given(Lat, Lon, Point) && filled(X) && !filled(Lat) && len(j.ranked(axisRank(Lat, false))) > 0:
		return pair(X, Y, true)
	case j.given(Lat, Lon):
		return pair(Lat, Lon, true)
	case isSUMOTable(j.header) && !j.given(Point) && len(j.ranked(axisRank(Lon, true))) == 0: // its vectors of speed look like points
		return pair(X, Y, true)
	}
	err := cmp.Or(pair(Lat, Lon, false), shapes(true), pair(X, Y, false), pair(Lat, Lon, true), shapes(false), pair(X, Y, true))
	if err != nil || j.located() {
		return err
	}
	for _, role := range []int{Lat, Lon, X, Y} { // half a pair, so that the other half is asked for
		j.take(role, j.best(axisRank(role, false))...)
	}
	return j.findUnnamedPositions()
}

// severalPositions refuses a table of trips, whose rows have an origin and a destination.
func (j *judge) severalPositions(first, second int, a, b []*column) error {
	var readings []reading
	for i, c := range a {
		flags := j.flag(first, c) + " " + j.flag(second, b[i])
		times := j.free(func(t *column) bool {
			return t.instants() && (t.Has(c.Sense&(naming.Start|naming.End)) || slices.Contains(t.Words, c.Words[0]))
		})
		if times = append(times, j.best(timeRank)...); len(times) > 0 && !j.has(Time) {
			flags += " " + j.flag(Time, times[0])
		}
		if users := j.free(func(u *column) bool { return userRank(u) > 0 && u.Words[0] == c.Words[0] }); len(users) > 0 && j.open(User) {
			flags += " " + j.flag(User, users[0]) // as vehicle_id goes with vehicle_x
		}
		readings = append(readings, reading{flags + " --format fixes", fmt.Sprintf("a user is at the position in %v, until his next row", c)})
	}
	return j.ambiguous("each row has several positions, as the ends of a trip are", readings...)
}

// findUnnamedPositions takes two neighbouring columns of decimal numbers, in a table that names no place.
func (j *judge) findUnnamedPositions() error {
	if j.has(AP) || len(varying(j.ranked(placeRank))) > 0 || j.format == Sessions || j.format == Events {
		return nil
	}
	found := j.free(func(c *column) bool { return c.is(fraction) && !c.Has(^(naming.Geometry | naming.Label)) && !c.epoch() })
	// Of more, such as a speed and a height, degrees are those that have the most digits and change the least.
	if len(found) > 2 {
		found = slices.DeleteFunc(found, func(c *column) bool {
			return c.high-c.low > 5 || c.share(func(value string) bool { return len(value)-strings.IndexAny(value, ".,") > 4 }) < 0.5
		})
	}
	if len(found) != 2 || found[1].at != found[0].at+1 {
		return nil
	}
	a, b := found[0], found[1]
	j.unsure, j.guessed = true, true
	switch sizeA, sizeB := max(-a.low, a.high), max(-b.low, b.high); {
	case max(sizeA, sizeB) > 180 || min(sizeA, sizeB) > 90:
		j.take(X, a)
		j.take(Y, b)
		j.notef("%v and %v were taken as x and y in metres", a, b)
		return nil
	case max(a.high-a.low, b.high-b.low) > maxDegreeSpan || max(sizeA, sizeB) <= 90:
		var readings []reading
		for _, pair := range [][2]*column{{a, b}, {b, a}} {
			if lat, lon := pair[0], pair[1]; max(-lat.low, lat.high) <= 90 {
				readings = append(readings, reading{j.flag(Lat, lat) + " " + j.flag(Lon, lon), fmt.Sprintf("latitude %s, longitude %s", lat.first(), lon.first())})
			}
		}
		return j.ambiguous(fmt.Sprintf("%v and %v look like a position, and nothing says which is which", a, b),
			append(readings, reading{j.flag(X, a) + " " + j.flag(Y, b), "x and y in metres"})...)
	case sizeA > 90:
		a, b = b, a
	}
	j.take(Lat, a)
	j.take(Lon, b)
	j.notef("%v was taken as the latitude, and %v, which passes 90, as the longitude", a, b)
	return nil
}

// holdsLines reports whether a column's cells are lists of points.
func (c *column) holdsLines() bool {
	var s shape.Shape
	return c != nil && slices.ContainsFunc(c.values[:min(len(c.values), 1000)], func(value string) bool { return s.Read([]byte(value)) == nil && s.Line })
}

// position returns a row's first position as it is written, or false.
func (j *judge) position(row int) (Fix, bool) {
	if c := j.column(Point); c != nil {
		var s shape.Shape
		if s.Read([]byte(c.values[row])) != nil || len(s.Points) == 0 {
			return Fix{}, false
		}
		return j.oriented(s.Points[0]), true
	}
	x, hasX := number(cmp.Or(j.column(X), j.column(Lon)).values[row])
	y, hasY := number(cmp.Or(j.column(Y), j.column(Lat)).values[row])
	return Fix{x, y}, hasX && hasY && (x != 0 || y != 0 || j.kind == Planar)
}

func (l *layout) oriented(p [2]float64) Fix {
	if l.latFirst {
		return Fix{p[1], p[0]}
	}
	return Fix{p[0], p[1]}
}

// scaledName matches latitudeE7, which is degrees times 1e7.
var scaledName = regexp.MustCompile(`(?i)e([5-7])$`)

// The units in which the name of a coordinate may end, in metres and in degrees.
var (
	lengthUnits = map[string]float64{"km": 1000, "m": 1, "metres": 1, "meters": 1, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "feet": 0.3048}
	angleUnits  = map[string]float64{"rad": 180 / math.Pi, "radians": 180 / math.Pi, "semicircles": 180.0 / (1 << 31)}
)

// settlePositions holds the coordinates against what their names say they are.
func (j *judge) settlePositions() error {
	if j.kind == Places {
		return nil
	}
	if unit := j.options.XYUnit; unit != 0 && (j.kind == Planar || j.has(Point)) {
		j.kind, j.scale = Planar, unit
	}
	if words := naming.Words(j.name(Y) + j.name(Lat)); len(words) > 1 && j.options.XYUnit == 0 {
		if unit := map[Kind]map[string]float64{Planar: lengthUnits, Degrees: angleUnits}[j.kind][words[len(words)-1]]; unit != 0 {
			j.scale, j.unitsKnown = unit, true
		}
	}
	j.unitsKnown = j.unitsKnown || j.given(X, Y) || j.options.XYUnit != 0
	if power := scaledName.FindStringSubmatch(j.name(Lat)); power != nil {
		j.scale = math.Pow10(-int(power[1][0] - '0'))
	}
	if j.options.DegreeUnit != 0 && j.has(Lat) {
		j.scale = j.options.DegreeUnit
	}
	var xs, ys []float64
	for row := range j.rows {
		if f, ok := j.position(row); ok {
			xs, ys = append(xs, math.Abs(f.X)*j.scale), append(ys, math.Abs(f.Y)*j.scale)
		}
	}
	sizeX, sizeY := quantile(xs, 0.75), quantile(ys, 0.75) // not the largest, which may be a bad row
	var err error
	switch beyond := max(sizeX, sizeY) > 360 || min(sizeX, sizeY) > 90; {
	case j.kind == Planar || j.given(Lat, Lon) || j.options.DegreeUnit != 0:
	case beyond:
		err = j.takeAsMetres(xs, ys)
	case sizeY > 90 && j.has(Lat):
		err = j.ambiguous(fmt.Sprintf("%v holds %s, which is no latitude", j.column(Lat), j.column(Lat).first()),
			reading{j.flag(Lat, j.column(Lon)) + " " + j.flag(Lon, j.column(Lat)), "latitude and longitude are swapped"}, j.asMetres())
	}
	if err != nil || !j.has(Point) {
		return err
	}
	return cmp.Or(j.settlePointOrder(sizeX, sizeY), j.settleLines())
}

func (j *judge) asMetres() reading {
	return reading{j.flag(X, j.column(Lon)) + " " + j.flag(Y, j.column(Lat)), "they are x and y in metres"}
}

// scaledReadings offers the usual units of whole numbers that make degrees of coordinates of these sizes.
func scaledReadings(lon, lat float64) (readings []reading) {
	for _, unit := range []float64{1e-6, 1e-7, angleUnits["semicircles"]} {
		if lat*unit <= 90 && lon*unit <= 180 {
			readings = append(readings, reading{fmt.Sprintf("--degree-unit %.12g", unit), fmt.Sprintf("about %.4g degrees from the equator and %.4g from Greenwich", lat*unit, lon*unit)})
		}
	}
	return readings
}

// takeAsMetres reads coordinates that are too large for degrees as those of a projection. xs and ys are their sizes, in order.
func (j *judge) takeAsMetres(xs, ys []float64) error {
	if lat := j.column(Lat); lat != nil {
		noMinutes := func(x float64) bool { return math.Mod(x, 100) >= 60 }
		switch sizeX, sizeY := quantile(xs, 0.75), quantile(ys, 0.75); {
		case max(sizeX, sizeY) > maxProjected || lat.is(whole) && max(sizeX, sizeY) > maxUTM:
			return j.ambiguous(fmt.Sprintf("%v holds %s, which may be degrees in a finer unit", lat, lat.first()), append(scaledReadings(sizeX, sizeY), j.asMetres())...)
		case lat.is(fraction) && sizeY <= 9000 && sizeX <= 18000 && lat.high-lat.low < 200 && !slices.ContainsFunc(slices.Concat(xs, ys), noMinutes):
			return j.ambiguous(fmt.Sprintf("%v holds %s, which may be degrees and minutes run together, as in NMEA: if so, write them as decimal degrees",
				lat, lat.first()), j.asMetres())
		}
		j.at[X], j.at[Y], j.at[Lon], j.at[Lat] = j.at[Lon], j.at[Lat], -1, -1
	}
	j.kind, j.unitsKnown = Planar, true
	j.notef("the coordinates in %v %s", cmp.Or(j.column(Y), j.column(Point)), readAsMetres)
	return nil
}

// settlePointOrder decides which of a point's two numbers is the latitude. The sizes are of the first and the second.
func (j *judge) settlePointOrder(first, second float64) error {
	c := j.column(Point)
	var s shape.Shape
	_ = slices.ContainsFunc(c.values, func(value string) bool { return s.Read([]byte(value)) == nil && len(s.Points) > 0 })
	name := strings.Join(c.Words, "")
	lat, lon := strings.Index(name, "lat"), max(strings.Index(name, "lon"), strings.Index(name, "lng"))
	switch {
	case j.options.LatFirst != nil:
		j.latFirst = *j.options.LatFirst
	case j.kind == Planar || s.Notation == shape.Standard || s.Notation == shape.Encoded || len(s.Points) == 0 || first > 90:
	case s.Notation == shape.GeoURI || second > 90:
		j.latFirst = true
	case lat >= 0 && lon >= 0:
		j.latFirst = lat < lon
	case s.Notation == shape.WKT && j.header == nil:
		j.latFirst = true
		j.notef("POINT(a b) was read as latitude, longitude, as Rome's taxis have it; --point-order lon-lat reads it the other way")
	case s.Notation == shape.WKT || s.Line || strings.HasSuffix(name, "coordinates") && c.first()[0] == '[':
		j.notef("points were read as longitude, latitude, as is standard; --point-order lat-lon reads them the other way")
	default:
		p := s.Points[0]
		return j.ambiguous(fmt.Sprintf("nothing says which number of %q is the latitude", c.first()[:min(len(c.first()), 60)]),
			reading{"--point-order lat-lon", fmt.Sprintf("latitude %v, longitude %v", p[0], p[1])},
			reading{"--point-order lon-lat", fmt.Sprintf("latitude %v, longitude %v", p[1], p[0])})
	}
	return nil
}

// settleLines decides when a user is at each point of a trip's line.
func (j *judge) settleLines() error {
	j.trips, j.interval = j.column(Point).holdsLines(), j.options.PointInterval
	switch {
	case !j.trips || j.column(Time).is(timeList):
		j.interval = 0
	case j.format != Fixes:
		return refusal{j.sheet.errorf("%v holds lines, which can only be read as fixes", j.column(Point))}
	case j.interval > 0:
		j.at[End], j.at[EndDate], j.at[Duration] = -1, -1, -1
	case j.has(End) || j.has(Duration):
		j.notef("the points of each line were spread evenly from its start to its end")
	case isOneOf(j.name(Point), "polyline") && strings.HasPrefix(j.column(Point).first(), "[") && strings.HasSuffix(j.column(Point).first(), "]"):
		j.interval = portoInterval
		j.notef("the points of each line were taken to be 15 s apart, as those of Porto's taxis are; --point-interval sets another length")
	default:
		readings := []reading{{"--point-interval 15s", "the points are that far apart; any other length will do as well"}}
		for _, c := range j.free(func(c *column) bool { return c.instants() || c.numeric() && c.low >= 0 && c.Has(naming.When) }) {
			role := map[bool]int{true: End, false: Duration}[c.instants()]
			readings = append(readings, reading{j.flag(role, c), "they are spread evenly over the trip"})
		}
		return j.ambiguous(fmt.Sprintf("%v holds lines, and no list of times, end or duration gives the times of their points", j.column(Point)), readings...)
	}
	return nil
}
