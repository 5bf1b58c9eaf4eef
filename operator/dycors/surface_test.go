package dycors

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/wcnsim/wcnsim/operator/stream"
)

// plainInterpolant solves the whole system at once.
func plainInterpolant(points [][]float64, f []float64) (func([]float64) float64, error) {
	n, d := len(points), len(points[0])
	basis := func(x []float64) []float64 {
		var row []float64
		for _, y := range points {
			row = append(row, math.Pow(floats.Distance(x, y, 2), 3))
		}
		return append(append(row, 1), x...)
	}
	a := mat.NewDense(n+d+1, n+d+1, nil)
	for j, x := range points {
		row := basis(x)
		row[j] += ridge
		a.SetRow(j, row)
		a.SetCol(j, row)
	}
	var c mat.VecDense
	err := c.SolveVec(a, mat.NewVecDense(n+d+1, append(slices.Clone(f), make([]float64, d+1)...)))
	return func(x []float64) float64 { return floats.Dot(basis(x), c.RawVector().Data) }, err
}

func TestScoresMatchAPlainSolve(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := rapid.IntRange(1, 8).Draw(t, "d")
		random := stream.New(rapid.Uint64().Draw(t, "seed"), "test")
		s := newSurface(random, d)
		for range rapid.IntRange(0, 30).Draw(t, "added") {
			x := slices.Clone(s.points[random.IntN(len(s.points))]) // now and then a duplicate
			for i := range x {
				if random.Float64() < 0.7 {
					x[i] = random.Float64()
				}
			}
			s.add(x)
		}
		var f []float64
		for _, x := range s.points {
			f = append(f, math.Sin(3*floats.Sum(x)))
		}
		s.fit(f)
		want, err := plainInterpolant(s.points, f)
		if err != nil {
			t.Fatal(err)
		}
		centre := s.points[len(s.points)-1]
		pool := candidatePool{random: random, size: 10}
		pool.draw(centre, 0.2, 0.5)
		pool.score(s, centre)
		for c := range pool.size {
			x := slices.Clone(centre)
			for _, m := range pool.movesOf(c) {
				x[m.coordinate] += m.by
			}
			nearest := math.Inf(1)
			for _, y := range s.points {
				nearest = min(nearest, floats.Distance(x, y, 2))
			}
			got := pool.predicted[c] + s.tail[0] + floats.Dot(s.tail[1:], centre)
			if !(math.Abs(got-want(x)) < 1e-7 && math.Abs(pool.nearest[c]-nearest) < 1e-7) {
				t.Fatalf("at %v: value %v, distance %v; want %v, %v", x, got, pool.nearest[c], want(x), nearest)
			}
		}
	})
}

func TestDesignIsSymmetricAndLatin(t *testing.T) {
	const d, n = 7, 16
	points := symmetricLatinHypercube(stream.New(1, "test"), d)
	for i := range d {
		var levels []float64
		for j, x := range points {
			levels = append(levels, x[i])
			if math.Abs(x[i]+points[j^1][i]-1) > 1e-15 {
				t.Errorf("point %d has no mirror image", j)
			}
		}
		if slices.Sort(levels); !floats.EqualApprox(levels, floats.Span(make([]float64, n), 0, 1), 1e-15) {
			t.Errorf("coordinate %d takes the levels %v", i, levels)
		}
	}
}

func TestShareOfPerturbedCoordinates(t *testing.T) {
	const d, p = 50, 0.04
	pool := candidatePool{random: stream.New(1, "test"), size: 20_000}
	pool.draw(make([]float64, d), 0.2, p)
	want := d*p + math.Pow(1-p, d) // one is perturbed where none would be
	if got := float64(len(pool.moves)) / float64(pool.size); math.Abs(got-want) > 0.04 {
		t.Errorf("%v coordinates a candidate, want %v", got, want)
	}
}

func TestStepSchedule(t *testing.T) {
	s := stepper{size: maxStep, patience: 4}
	for _, phase := range []struct {
		f     float64
		times int
		want  float64
	}{{1, 8, 0.05}, {0.9999, 4, 0.025}, {0.5, 3, 0.05}, {0.5, 9, 0.2}, {1, 24, minStep}} {
		for range phase.times {
			s.record(phase.f, 1)
		}
		if s.size != phase.want {
			t.Fatalf("after %+v the step is %v", phase, s.size)
		}
	}
}
