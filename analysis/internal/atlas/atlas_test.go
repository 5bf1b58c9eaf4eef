package atlas

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"pgregory.net/rapid"

	"github.com/wcnsim/wcnsim/agents"
	_ "github.com/wcnsim/wcnsim/data/testdata/seeded"
	"github.com/wcnsim/wcnsim/mobility"
)

func distance(m *Map, a, b int) float64 { return r2.Norm(r2.Sub(m.Points[a], m.Points[b])) }

// visiting returns the patterns of users who each spend equal times at their APs.
func visiting(users [][]int) *mobility.Patterns {
	patterns := new(mobility.Patterns)
	for _, aps := range users {
		var pattern []mobility.Share
		for _, k := range slices.Compact(slices.Sorted(slices.Values(aps))) {
			pattern = append(pattern, mobility.Share{AP: int32(k), Probability: 0.9 / float64(len(aps))})
		}
		if err := patterns.Add(pattern); err != nil {
			panic(err)
		}
	}
	return patterns
}

func TestDegreesBecomeMetres(t *testing.T) {
	const degree = 111_195 // metres of a great circle
	for _, c := range []struct {
		name        string
		lon, lat    float64
		lon2, lat2  float64
		east, north float64
	}{
		{"north", 16, 48, 16, 48.01, 0, degree / 100.0},
		{"east at 60°", 10, 60, 10.02, 60, degree / 100.0, 0},
		{"across the date line", 179.995, 0, -179.995, 0, degree / 100.0, 0},
	} {
		m := New([]*agents.Position{{X: c.lon, Y: c.lat, Degrees: true}, {X: c.lon2, Y: c.lat2, Degrees: true}}, nil)
		if d := r2.Sub(m.Points[1], m.Points[0]); !m.Metres || m.Notes != nil || math.Hypot(d.X-c.east, d.Y-c.north) > 0.1 {
			t.Errorf("%s: the second AP is %v from the first, with the notes %q", c.name, d, m.Notes)
		}
	}
}

func TestMovedAPsAreNoted(t *testing.T) {
	m := New([]*agents.Position{{X: 0, Y: 0}, {X: 100, Y: 0}, {X: 100, Y: 0}, nil}, nil)
	if m.Points[0] != (r2.Vec{}) || m.Spacing != 100 || distance(m, 1, 2) < 10 || m.Points[3].Y > -50 {
		t.Errorf("the map is %+v", m)
	}
	if notes := strings.Join(m.Notes, " "); !strings.Contains(notes, "2 APs share") || !strings.Contains(notes, "without a position (1)") {
		t.Errorf("the notes are %q", notes)
	}
}

func TestSharedVisitorsDrawAPsTogether(t *testing.T) {
	// A hidden town of 20 by 20 APs in shuffled order, each of whose people visits the four corners of a block.
	const side = 20
	ap := rand.New(rand.NewPCG(1, 2)).Perm(side * side)
	var users [][]int
	for i := range side * (side - 1) {
		if i%side < side-1 {
			users = append(users, []int{ap[i], ap[i+1], ap[i+side], ap[i+side+1]})
		}
	}
	m, sum := New(make([]*agents.Position, len(ap)), visiting(users)), 0.0
	for _, aps := range users {
		sum += distance(m, aps[0], aps[1])
	}
	// Seats are about 1 apart, and two at random about 11.
	if mean := sum / float64(len(users)); mean > 2 || m.Metres {
		t.Errorf("neighbours are %.2f apart", mean)
	}
}

func TestEveryAPHasAStablePlaceOfItsOwn(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		positions := make([]*agents.Position, rapid.IntRange(1, 30).Draw(t, "aps"))
		patterns := visiting(rapid.SliceOfN(rapid.SliceOfN(rapid.IntRange(0, len(positions)-1), 0, 4), 1, 10).Draw(t, "visits"))
		for k := range rapid.IntRange(0, len(positions)).Draw(t, "positioned") {
			positions[k] = &agents.Position{X: float64(rapid.IntRange(0, 3).Draw(t, "x"))}
		}
		m := New(positions, patterns)
		if again := New(positions, patterns); !slices.Equal(m.Points, again.Points) {
			t.Fatal("two maps differ")
		}
		for a := range positions {
			for b := range a {
				if !(distance(m, a, b) > 0) {
					t.Fatalf("APs %d and %d are at %v and %v", a, b, m.Points[a], m.Points[b])
				}
			}
		}
	})
}
