// Package atlas says where a map draws each AP, so that the viewer and the reports draw the same map.
//
// APs stand at their positions if the network has any. Otherwise they fill a disc, in which those
// that share visitors lie near each other. Either way the same network gives the same map,
// whatever its prices, plans and seed.
package atlas

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/kdtree"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator/network"
)

// Map is where the APs are drawn.
type Map struct {
	Points  []r2.Vec // by AP; X grows to the east and Y to the north, at the same scale
	Metres  bool     // the unit is a metre, so a scale bar means something
	Spacing float64  // a typical distance from an AP to the nearest other place, above 0
	Notes   []string // what a reader must know so as not to misread the map
}

// Of returns the map of a network.
func Of(net *network.Network) *Map {
	positions := make([]*agents.Position, net.APs())
	for k := range positions {
		positions[k] = net.Site(k).Position
	}
	return New(positions, net.Patterns())
}

// New returns the map of APs with these positions, of which any may be nil. The patterns are read only if all are.
func New(positions []*agents.Position, patterns *mobility.Patterns) *Map {
	var known, unknown []int
	for k, p := range positions {
		if p != nil {
			known = append(known, k)
		} else {
			unknown = append(unknown, k)
		}
	}
	if known == nil {
		return &Map{Points: arrange(len(positions), patterns), Spacing: 1, Notes: []string{
			"The APs have no positions. Those that share visitors are drawn near each other, and distances mean nothing more.",
		}}
	}
	m := &Map{Points: make([]r2.Vec, len(positions)), Metres: true}
	m.project(positions, known)
	m.fanOut(known)
	m.shelve(known, unknown)
	return m
}

const (
	earthRadius = 6_371_000 // in metres

	// wideMap is the distance from the centre, in metres, at which the projection stretches lengths by about 1%.
	wideMap = 1_500_000
)

// project puts the known positions on the plane. Degrees take the azimuthal equidistant
// projection around their centre, which has no trouble with the poles or the date line.
func (m *Map) project(positions []*agents.Position, known []int) {
	var x, y, z float64
	for _, k := range known {
		p := positions[k]
		m.Points[k] = r2.Vec{X: p.X, Y: p.Y}
		lon, lat := radians(p)
		x, y, z = x+math.Cos(lat)*math.Cos(lon), y+math.Cos(lat)*math.Sin(lon), z+math.Sin(lat)
	}
	if !positions[known[0]].Degrees {
		return
	}
	lon0, farthest := math.Atan2(y, x), 0.0
	sin0, cos0 := math.Sincos(math.Atan2(z, math.Hypot(x, y)))
	for _, k := range known {
		lon, lat := radians(positions[k])
		sin, cos := math.Sincos(lat)
		east, north := cos*math.Sin(lon-lon0), cos0*sin-sin0*cos*math.Cos(lon-lon0)
		distance := earthRadius * math.Atan2(math.Hypot(east, north), sin0*sin+cos0*cos*math.Cos(lon-lon0))
		bearing := math.Atan2(east, north)
		m.Points[k], farthest = r2.Vec{X: distance * math.Sin(bearing), Y: distance * math.Cos(bearing)}, max(farthest, distance)
	}
	if farthest > wideMap {
		m.Notes = append(m.Notes, "The map covers so much of the globe that its scale is true only from the centre outwards.")
	}
}

func radians(p *agents.Position) (lon, lat float64) { return p.X * math.Pi / 180, p.Y * math.Pi / 180 }

// fanOut sets the spacing, and moves APs that have the same position apart, so that each can be seen.
func (m *Map) fanOut(known []int) {
	const step = 0.45 // of the spacing: the APs of a building stay closer to each other than to the next one
	sharing := map[r2.Vec][]int{}
	var places kdtree.Points
	for _, k := range known {
		p := m.Points[k]
		if sharing[p] = append(sharing[p], k); len(sharing[p]) == 1 {
			places = append(places, kdtree.Point{p.X, p.Y})
		}
	}
	m.Spacing = spacing(places)
	moved, farthest := 0, 0.0
	for p, aps := range sharing {
		if len(aps) == 1 {
			continue
		}
		for i, offset := range disc(len(aps)) {
			offset = r2.Scale(step*m.Spacing, offset)
			m.Points[aps[i]], farthest = r2.Add(p, offset), max(farthest, r2.Norm(offset))
		}
		moved += len(aps)
	}
	if moved > 0 {
		m.Notes = append(m.Notes, fmt.Sprintf("%d APs share their position with another, and are drawn up to %.0f m from it.", moved, math.Ceil(farthest)))
	}
}

// spacing returns the median distance from a place to its nearest neighbour.
func spacing(places kdtree.Points) float64 {
	const lone, least, samples = 20, 0.01, 500 // metres, metres, and enough for a median
	if len(places) == 1 {
		return lone
	}
	tree := kdtree.New(slices.Clone(places), false)
	var distances []float64
	for i := 0; i < len(places); i += len(places)/samples + 1 {
		nearest := kdtree.NewNKeeper(2) // the first is the place itself
		tree.NearestSet(nearest, places[i])
		distances = append(distances, math.Sqrt(max(nearest.Heap[0].Dist, nearest.Heap[1].Dist)))
	}
	slices.Sort(distances)
	return max(distances[len(distances)/2], least)
}

// shelve puts the APs without a position in rows below the others.
func (m *Map) shelve(known, unknown []int) {
	if unknown == nil {
		return
	}
	low, right := m.Points[known[0]], math.Inf(-1)
	for _, k := range known {
		p := m.Points[k]
		low, right = r2.Vec{X: min(low.X, p.X), Y: min(low.Y, p.Y)}, max(right, p.X)
	}
	row := max(int((right-low.X)/m.Spacing)+1, int(math.Sqrt(float64(len(unknown)))))
	gap := max(m.Spacing, (right-low.X)/10)
	for i, k := range unknown {
		m.Points[k] = r2.Vec{X: low.X + float64(i%row)*m.Spacing, Y: low.Y - gap - float64(i/row)*m.Spacing}
	}
	m.Notes = append(m.Notes, fmt.Sprintf("APs without a position (%d) are drawn in rows below the others.", len(unknown)))
}

// disc returns n points around the origin, about 1 apart: a ring if they are few, and else the seeds of a sunflower.
func disc(n int) []r2.Vec {
	const ring, goldenAngle = 7, 2.399963229728653
	points := make([]r2.Vec, n)
	for i := 0; i < n && n > 1; i++ {
		radius, angle := 0.6*math.Sqrt(float64(i)+0.5), float64(i)*goldenAngle
		if n <= ring {
			radius, angle = 0.5/math.Sin(math.Pi/float64(n)), math.Pi*(0.5+float64(2*i+1)/float64(n))
		}
		points[i] = r2.Vec{X: radius * math.Cos(angle), Y: radius * math.Sin(angle)}
	}
	return points
}
