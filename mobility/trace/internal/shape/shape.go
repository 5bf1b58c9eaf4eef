// Package shape reads the points and lines that tables hold in one cell: WKT, WKB as hexadecimal
// text, GeoJSON, GeoArrow, encoded polylines, and plain pairs or lists of pairs.
package shape

import (
	"bytes"
	"encoding/hex"
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"
	"github.com/twpayne/go-geom"
	"github.com/twpayne/go-geom/encoding/ewkb"
	"github.com/twpayne/go-geom/encoding/wkb"
	"github.com/twpayne/go-geom/encoding/wkbcommon"
	"github.com/twpayne/go-geom/encoding/wkt"
	"github.com/twpayne/go-polyline"

	"github.com/wcnsim/wcnsim/data/table"
)

// Notation is how a cell is written. It decides which coordinate comes first.
type Notation int

// The notations.
const (
	WKT      Notation = iota + 1 // longitude first by the standard, which not everyone keeps
	Standard                     // WKB, GeoJSON and named coordinates: longitude first
	GeoURI                       // geo:lat,lon
	Encoded                      // Google's encoded polyline, which many a word could be; longitude first once read
	Pairs                        // bare numbers, in either order
)

// Shape is the content of a cell. It has no points if the geometry is empty.
type Shape struct {
	Points   [][2]float64 // in the order written
	Line     bool         // it is a list of points, however many
	Notation Notation
	SRID     int // the code of the coordinate system in the last cell that stated one, as those of PostGIS do
}

const (
	maxPoints = 1 << 20 // in one cell: twelve days of a point a second
	maxCell   = 16 << 20
)

var (
	errNoShape = errors.New("is not a point or a line, such as POINT(a b), WKB, GeoJSON or [[a, b], [c, d]]")
	// ErrArea is the error about a geometry that is no position.
	ErrArea = errors.New("is an area or a collection, and only points and lines are positions: export its centroid")
)

// The library reserves memory for as many elements as a cell claims, unless it is given limits.
func init() { wkbcommon.MaxGeometryElements = [4]int{0, maxPoints, 1 << 16, 1 << 16} }

// Read replaces the shape with that of a cell. It reuses the memory of Points.
func (s *Shape) Read(cell []byte) error {
	*s = Shape{Points: s.Points[:0], SRID: s.SRID}
	if len(cell) > 5 && bytes.EqualFold(cell[:5], []byte("SRID=")) { // as PostGIS writes it
		var code []byte
		code, cell, _ = bytes.Cut(cell[5:], []byte(";"))
		s.SRID, _ = strconv.Atoi(string(code))
	}
	inner := bytes.TrimLeft(cell, "[ ")
	switch {
	case len(cell) < 2 || len(cell) > maxCell:
		return errNoShape
	case len(bytes.Trim(cell, "[]")) > 0 && !bytes.ContainsFunc(cell, func(r rune) bool { return r < '?' || r > '~' }):
		return s.readEncoded(cell)
	case bytes.HasPrefix(cell, []byte(`\x0`)): // as PostgreSQL writes bytes
		return s.readWKB(cell[2:])
	case cell[0] == '{' && gjson.GetBytes(cell, "coordinates").Exists():
		return s.readGeoJSON(cell)
	case len(inner) > 0 && inner[0] == '{':
		s.Notation, s.Line = Standard, cell[0] == '['
		return s.readNamed(gjson.ParseBytes(cell), 0)
	case bytes.HasPrefix(cell, []byte("geo:")):
		s.Notation = GeoURI
		place, _, _ := bytes.Cut(cell[len("geo:"):], []byte(";"))
		return s.readPairs(place)
	case len(cell) >= 18 && cell[0] == '0' && cell[1]|1 == '1' && !bytes.ContainsAny(cell[:18], " ,.;"):
		return s.readWKB(cell)
	case (cell[0]|0x20)-'a' < 26:
		return s.readWKT(cell)
	}
	s.Notation = Pairs
	return s.readPairs(cell)
}

func (s *Shape) readGeoJSON(cell []byte) error {
	s.Notation = Standard
	switch gjson.GetBytes(cell, "type").Str {
	case "Point", "MultiPoint", "LineString", "MultiLineString":
		return s.readPairs([]byte(strings.ReplaceAll(gjson.GetBytes(cell, "coordinates").Raw, `"`, ""))) // some scripts quote the numbers
	case "Polygon", "MultiPolygon", "GeometryCollection":
		return ErrArea
	}
	return errNoShape
}

// readNamed reads {"x": 1, "y": 2} or {"lat": 2, "lon": 1}, or lists of those, as GeoArrow and a notebook's structs are spelt.
func (s *Shape) readNamed(value gjson.Result, depth int) error {
	if value.IsArray() && depth < 2 {
		for _, element := range value.ForEach {
			if err := s.readNamed(element, depth+1); err != nil {
				return err
			}
		}
		return nil
	}
	var point [2]float64
	found := 0
	for key, number := range value.ForEach {
		if axis, ok := axes[strings.ToLower(key.Str)]; ok && number.Type == gjson.Number && !math.IsInf(number.Num, 0) && !math.IsNaN(number.Num) {
			point[axis], found = number.Num, found|1<<axis
		} else if ok { // null or NaN, as an empty point is written
			return nil
		}
	}
	if found != 0b11 {
		return errNoShape
	}
	s.Points = append(s.Points, point)
	return nil
}

var axes = map[string]int{"x": 0, "lon": 0, "lng": 0, "long": 0, "longitude": 0, "y": 1, "lat": 1, "latitude": 1}

func (s *Shape) readEncoded(cell []byte) error {
	s.Notation, s.Line = Encoded, true
	points, _, err := polyline.DecodeCoords(cell)
	if err != nil {
		return errNoShape
	}
	scale := 1.0
	if math.Abs(points[0][0]) > 90 || math.Abs(points[0][1]) > 180 {
		scale = 0.1 // Valhalla and OSRM may keep six decimals, and not five
	}
	for _, p := range points {
		s.Points = append(s.Points, [2]float64{p[1] * scale, p[0] * scale})
	}
	return nil
}

func (s *Shape) readWKB(cell []byte) error {
	s.Notation = Standard
	data, err := hex.AppendDecode(nil, cell)
	if err != nil {
		return errNoShape
	}
	g, err := wkb.Unmarshal(data, wkbcommon.WKBOptionEmptyPointHandling(wkbcommon.EmptyPointHandlingNaN))
	if err != nil {
		if g, err = ewkb.Unmarshal(data); err != nil {
			return errNoShape
		}
		s.SRID = g.SRID()
	}
	return s.take(g)
}

func (s *Shape) readWKT(cell []byte) error {
	s.Notation = WKT
	// Millions of rows hold a plain point, for which the library's grammar is many times too slow.
	if kind, _, found := bytes.Cut(cell, []byte("(")); found && bytes.EqualFold(bytes.TrimSpace(kind), []byte("POINT")) {
		return s.readPairs(cell[len(kind):])
	}
	g, err := wkt.Unmarshal(string(cell))
	if err != nil {
		return errNoShape
	}
	return s.take(g)
}

// take keeps the first two coordinates of each of a geometry's points.
func (s *Shape) take(g geom.T) error {
	switch g.(type) {
	case *geom.Point:
	case *geom.MultiPoint, *geom.LineString, *geom.MultiLineString:
		s.Line = true
	default:
		return ErrArea
	}
	for flat := g.FlatCoords(); len(flat) >= 2; flat = flat[g.Stride():] {
		if sum := flat[0] + flat[1]; math.IsNaN(sum) || math.IsInf(sum, 0) {
			continue // as an empty point is written
		}
		s.Points = append(s.Points, [2]float64{flat[0], flat[1]})
	}
	return nil
}

// readPairs reads "a, b", "(a b)" or "[[a, b], [c, d]]", as JSON and Python write them. A point may have
// two more coordinates, which are passed over.
func (s *Shape) readPairs(text []byte) error {
	var point [2]float64
	depth, numbers := 0, 0
	endPoint := func() bool {
		if numbers >= 2 {
			s.Points = append(s.Points, point)
		}
		whole := numbers != 1 && numbers <= 4
		numbers = 0
		return whole
	}
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case ' ', ',', ';', '\n', '\t', "°"[0], "°"[1]:
		case '[', '(':
			if depth++; numbers > 0 {
				return errNoShape
			}
			s.Line = s.Line || depth > 1
		case ']', ')':
			if depth--; depth < 0 || !endPoint() {
				return errNoShape
			}
		default:
			start := i
			for i+1 < len(text) && (text[i+1]-'0' < 10 || text[i+1] == '.' || text[i+1]|0x20 == 'e' || text[i+1] == '-' || text[i+1] == '+') {
				i++
			}
			x, ok := table.ParseFloat(text[start : i+1])
			if !ok {
				return errNoShape
			}
			if numbers < 2 {
				point[numbers] = x
			}
			numbers++
		}
	}
	if depth != 0 || !endPoint() || len(text) == 0 {
		return errNoShape
	}
	return nil
}
