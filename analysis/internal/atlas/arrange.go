package atlas

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/stat"

	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator/stream"
)

// arrange seats APs on a disc so that those with the same visitors are near each other.
//
// Moving every AP towards its visitors again and again, while keeping x and y uncorrelated, is
// the power iteration for a spectral layout. That finds the districts but piles their APs up. So
// between ever shorter spells of it, each AP gets a seat of its own, in the order that was reached.
// The start is the same every time, and the time grows little faster than the number of η.
func arrange(aps int, patterns *mobility.Patterns) []r2.Vec {
	const (
		longestSpell = 100
		mostWork     = 10_000_000 // moves in a spell times APs and η: all spells take well under a second
	)
	seats, v := disc(aps), newVisitors(aps, patterns)
	points, order := slices.Clone(seats), make([]int, aps)
	// Where the visitors say nothing, the APs stay as they start. In order of number they
	// would form rings by cohort or by ρ, which a reader would take for geography.
	rand.New(stream.New(0, "map")).Shuffle(aps, func(i, j int) { points[i], points[j] = points[j], points[i] })
	x, y := make([]float64, aps), make([]float64, aps)
	for spell := min(max(mostWork/(aps+v.shares), 1), longestSpell); spell > 0; spell = spell * 3 / 4 {
		for k, p := range points {
			x[k], y[k], order[k] = p.X, p.Y, k
		}
		for range spell {
			v.attract(x)
			v.attract(y)
			standardise(x)
			floats.AddScaled(y, -floats.Dot(x, y), x)
			standardise(y)
		}
		seat(order, seats, [2][]float64{x, y}, 0)
		for i, k := range order {
			points[k] = seats[i]
		}
	}
	return points
}

// visitors is who goes where, by distinct pattern.
type visitors struct {
	patterns  *mobility.Patterns
	followers []float64 // by pattern
	shares    int       // how many η the patterns have
	sum, mass []float64 // scratch, by AP
}

func newVisitors(aps int, patterns *mobility.Patterns) *visitors {
	v := &visitors{patterns: patterns, followers: make([]float64, patterns.Distinct()), sum: make([]float64, aps), mass: make([]float64, aps)}
	for u := range patterns.Users() {
		v.followers[patterns.Index(u)]++
	}
	for i := range v.followers {
		v.shares += len(patterns.Pattern(i))
	}
	return v
}

// attract moves one coordinate of each AP most of the way to the mean of its visitors, each of whom
// stands at the mean of his APs. What it keeps of the old place tells apart APs with the same visitors.
func (v *visitors) attract(x []float64) {
	const kept = 0.1
	clear(v.sum)
	clear(v.mass)
	for i, followers := range v.followers {
		var centre, covered float64
		for _, s := range v.patterns.Pattern(i) {
			centre, covered = centre+s.Probability*x[s.AP], covered+s.Probability
		}
		for _, s := range v.patterns.Pattern(i) {
			v.sum[s.AP] += followers * s.Probability / covered * centre
			v.mass[s.AP] += followers * s.Probability
		}
	}
	for k, mass := range v.mass {
		if x[k] *= kept; mass > 0 { // an AP that nobody visits must not take over an axis
			x[k] += (1 - kept) * v.sum[k] / mass
		}
	}
}

// standardise gives x the mean 0 and, unless it is constant, the length 1.
func standardise(x []float64) {
	floats.AddConst(-stat.Mean(x, nil), x)
	if length := floats.Norm(x, 2); length > 1e-100 {
		floats.Scale(1/length, x)
	}
}

// seat orders APs and seats so that the i-th AP takes the i-th seat. The left half of the APs
// gets the left half of the seats, the lower half of those the lower half of these, and so on.
func seat(aps []int, seats []r2.Vec, wanted [2][]float64, axis int) {
	if len(aps) < 2 {
		return
	}
	along := wanted[axis]
	slices.SortFunc(aps, func(a, b int) int { return cmp.Or(cmp.Compare(along[a], along[b]), a-b) })
	slices.SortFunc(seats, func(a, b r2.Vec) int {
		if axis == 0 {
			return cmp.Compare(a.X, b.X)
		}
		return cmp.Compare(a.Y, b.Y)
	})
	half := len(aps) / 2
	seat(aps[:half], seats[:half], wanted, 1-axis)
	seat(aps[half:], seats[half:], wanted, 1-axis)
}
