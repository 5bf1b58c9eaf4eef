package geo

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/wcnsim/wcnsim/data/testdata/seeded"
)

// The lengths of a degree on WGS 84 follow from its radii of curvature.
func TestLengthOfADegree(t *testing.T) {
	for _, c := range []struct{ lat, north, east float64 }{{0, 110574, 111320}, {45, 111132, 78847}, {75, 111618, 28902}} {
		p := FromDegrees(10, c.lat)
		north, east := 1000*p.Distance(FromDegrees(10, c.lat+0.001)), 1000*p.Distance(FromDegrees(10.001, c.lat))
		if lon, lat := p.Degrees(); math.Abs(north-c.north) > 1 || math.Abs(east-c.east) > 1 || math.Hypot(lon-10, lat-c.lat) > 1e-12 {
			t.Errorf("at %v°: %v m north, %v m east, and back to %v, %v", c.lat, north, east, lon, lat)
		}
	}
}

func TestCoverageEqualsAScan(t *testing.T) {
	coordinate := rapid.Map(rapid.IntRange(-100, 100), func(i int) float64 { return float64(i) })
	point := rapid.Custom(func(t *rapid.T) Point {
		return Point{coordinate.Draw(t, "x"), coordinate.Draw(t, "y"), coordinate.Draw(t, "z")}
	})
	rapid.Check(t, func(t *rapid.T) {
		c := NewCoverage(40)
		for _, p := range rapid.SliceOfN(point, 1, 30).Draw(t, "sites") {
			c.Add(Site{p, float64(rapid.IntRange(20, 40).Draw(t, "radius"))})
		}
		for _, p := range rapid.SliceOfN(point, 20, 20).Draw(t, "positions") {
			want := -1
			for i, s := range c.Sites {
				if s.Distance(p) <= s.Radius && (want < 0 || s.Distance(p) < c.Sites[want].Distance(p)) {
					want = i
				}
			}
			if got := c.Find(p); int(got) != want {
				t.Fatalf("%v: got %d, want %d", p, got, want)
			}
		}
	})
}

func TestBusyPlacesSurviveTheMemoryBound(t *testing.T) {
	d := Dwell{Radius: 1}
	d.Stay(Point{-10}, 0, 100)
	for i := range maxSpots + batchPauses {
		d.Stay(Point{float64(2 * i)}, 0, 1)
	}
	if d.entering.Wait(); len(d.spots) > maxSpots {
		t.Errorf("%d spots are held", len(d.spots))
	}
	d.Stay(Point{-10}, 0, 100)
	c := NewCoverage(1)
	if d.Place(c, 200, 5); len(c.Sites) != 1 || c.Sites[0].Point != (Point{-10}) {
		t.Errorf("placed %v", c.Sites)
	}
}
