// Package geo measures distance in metres, finds the AP that covers a position, and
// places APs where people dwell.
package geo

import "math"

// The WGS 84 ellipsoid.
const (
	equatorRadius = 6378137
	flattening    = 1 / 298.257223563
	eccentricity2 = flattening * (2 - flattening)
	radians       = math.Pi / 180
)

// Point is a position in space. A planar one has Z = 0. One on the Earth is in metres from
// its centre, so that short distances are right at any latitude and across the date line.
type Point [3]float64

// FromDegrees returns the point on the Earth at a longitude and latitude.
func FromDegrees(lon, lat float64) Point {
	sinLat, cosLat := math.Sincos(lat * radians)
	sinLon, cosLon := math.Sincos(lon * radians)
	n := equatorRadius / math.Sqrt(1-eccentricity2*sinLat*sinLat)
	return Point{n * cosLat * cosLon, n * cosLat * sinLon, n * (1 - eccentricity2) * sinLat}
}

// Degrees is the inverse of FromDegrees.
func (p Point) Degrees() (lon, lat float64) {
	return math.Atan2(p[1], p[0]) / radians, math.Atan2(p[2], (1-eccentricity2)*math.Hypot(p[0], p[1])) / radians
}

// Distance returns the length of the straight line to q.
func (p Point) Distance(q Point) float64 {
	x, y, z := p[0]-q[0], p[1]-q[1], p[2]-q[2]
	return math.Sqrt(x*x + y*y + z*z)
}

// Toward returns the point at a share of the way to q.
func (p Point) Toward(q Point, share float64) Point {
	return Point{p[0] + share*(q[0]-p[0]), p[1] + share*(q[1]-p[1]), p[2] + share*(q[2]-p[2])}
}

// cell is a cube of a grid.
type cell [3]int64

// cellOf returns the cube that holds p, in a grid that has one centred on the origin.
func cellOf(p, origin Point, side float64) (c cell) {
	for i := range c {
		c[i] = int64(math.Floor((p[i]-origin[i])/side + 0.5))
	}
	return c
}

// key hashes a cell to one word, which maps look up much faster. Among a million cells, two
// share a key about once in 10⁷ traces.
func (c cell) key() (h uint64) {
	for _, x := range c {
		h = (h ^ uint64(x)) * 0x9e3779b97f4a7c15
		h ^= h >> 29
	}
	return h
}

// Site is where an AP stands, and how far it reaches.
type Site struct {
	Point
	Radius float64
}

// Coverage finds the AP that covers a position.
type Coverage struct {
	Sites []Site
	side  float64
	near  map[uint64][]int32 // the sites that reach into a cell
}

// NewCoverage returns an empty Coverage for sites of at most the given radius.
func NewCoverage(radius float64) *Coverage {
	return &Coverage{side: 2 * radius, near: map[uint64][]int32{}}
}

// Add appends a site.
func (c *Coverage) Add(s Site) {
	r := s.Radius
	low, high := cellOf(s.Point, Point{r, r, r}, c.side), cellOf(s.Point, Point{-r, -r, -r}, c.side)
	for x := low[0]; x <= high[0]; x++ {
		for y := low[1]; y <= high[1]; y++ {
			for z := low[2]; z <= high[2]; z++ {
				key := cell{x, y, z}.key()
				c.near[key] = append(c.near[key], int32(len(c.Sites)))
			}
		}
	}
	c.Sites = append(c.Sites, s)
}

// Find returns the nearest of the sites that reach p, the first among equals, or -1.
func (c *Coverage) Find(p Point) int32 {
	best, least := int32(-1), math.Inf(1)
	for _, i := range c.near[cellOf(p, Point{}, c.side).key()] {
		s := &c.Sites[i]
		x, y, z := p[0]-s.Point[0], p[1]-s.Point[1], p[2]-s.Point[2]
		if square := x*x + y*y + z*z; square <= s.Radius*s.Radius && square < least {
			best, least = i, square
		}
	}
	return best
}
