package dycors

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/wcnsim/wcnsim/operator/stream"
)

// ridge is added to the kernel's diagonal, so that equal points do not make the system singular.
const ridge = 1e-6

// surface is the interpolant s(x) = Σ_j λ_j |x − x_j|³ + c_0 + c·x, with Σ λ_j = 0 and Σ λ_j x_j = 0.
//
// Its system is [A B; Bᵀ C], where A holds the tail and the design, and B and C the
// points added later. A is inverted once. The Schur complement S = C − BᵀA⁻¹B is
// positive definite, because the cubic kernel is conditionally so, and each new point adds one row
// to its Cholesky factor. So a point costs O(n²), where factorising anew costs O(n³).
type surface struct {
	points  [][]float64
	columns [][]float64 // the points again, by coordinate
	values  []float64   // by point; +Inf where the function has none

	design  int         // the number of points in A
	inverse mat.Dense   // A⁻¹
	solved  [][]float64 // by later point: its column of A⁻¹B
	factor  [][]float64 // by later point: its row of the Cholesky factor of S

	tail, weights []float64 // c and λ, set by fit
}

// newSurface draws a design that determines a linear function, and has no values yet.
func newSurface(random *stream.Source, d int) *surface {
	for {
		s := &surface{points: symmetricLatinHypercube(random, d), design: designSize(d)}
		a := mat.NewDense(d+1+s.design, d+1+s.design, nil)
		for j, x := range s.points {
			column := s.border(x)
			column[d+1+j] += ridge
			a.SetRow(d+1+j, column)
			a.SetCol(d+1+j, column)
		}
		if mat.Cond(a.Slice(d+1, d+1+s.design, 0, d+1), 2) > 1e6 || s.inverse.Inverse(a) != nil {
			continue // the points lie in a plane
		}
		s.columns = make([][]float64, d)
		for _, x := range s.points {
			s.appendColumns(x)
		}
		return s
	}
}

func kernel(x, y []float64) float64 {
	squared := 0.0
	for i, v := range x {
		squared += (v - y[i]) * (v - y[i])
	}
	return squared * math.Sqrt(squared)
}

// border returns the column of B that a point has: 1, x, and the kernel to the design.
func (s *surface) border(x []float64) []float64 {
	b := append(append(make([]float64, 0, 1+len(x)+s.design), 1), x...)
	for _, y := range s.points[:s.design] {
		b = append(b, kernel(x, y))
	}
	return b
}

func (s *surface) appendColumns(x []float64) {
	for i, v := range x {
		s.columns[i] = append(s.columns[i], v)
	}
}

func (s *surface) timesInverse(b []float64) []float64 {
	var product mat.VecDense
	product.MulVec(&s.inverse, mat.NewVecDense(len(b), b))
	return product.RawVector().Data
}

// add extends the factorisation by a point. The caller appends its value.
func (s *surface) add(x []float64) {
	b := s.border(x)
	solved := s.timesInverse(b)
	n := len(s.factor)
	row := make([]float64, n+1)
	for j, above := range s.factor {
		entry := kernel(x, s.points[s.design+j]) - floats.Dot(b, s.solved[j])
		row[j] = (entry - floats.Dot(above[:j], row[:j])) / above[j]
	}
	// In exact arithmetic the pivot is at least the ridge.
	row[n] = math.Sqrt(max(ridge-floats.Dot(b, solved)-floats.Dot(row[:n], row[:n]), ridge))
	s.solved, s.factor = append(s.solved, solved), append(s.factor, row)
	s.points = append(s.points, x)
	s.appendColumns(x)
}

// fit sets the coefficients that interpolate the values f.
func (s *surface) fit(f []float64) {
	terms := len(s.columns) + 1
	head := append(make([]float64, terms, terms+s.design), f[:s.design]...)
	later := slices.Clone(f[s.design:])
	for j, row := range s.factor {
		later[j] = (later[j] - floats.Dot(s.solved[j], head) - floats.Dot(row[:j], later[:j])) / row[j]
	}
	head = s.timesInverse(head)
	for j, row := range slices.Backward(s.factor) {
		later[j] /= row[j]
		floats.AddScaled(later[:j], -later[j], row[:j])
		floats.AddScaled(head, -later[j], s.solved[j])
	}
	s.tail, s.weights = head[:terms], slices.Concat(head[terms:], later)
}

// scaledValues returns the values mapped to [0, 1], which changes no ranking and
// cannot overflow. A point without a value counts as the worst.
func (s *surface) scaledValues() []float64 {
	low, high := math.Inf(1), math.Inf(-1)
	for _, f := range s.values {
		if !math.IsInf(f, 1) {
			low, high = min(low, f/2), max(high, f/2)
		}
	}
	scaled := make([]float64, len(s.values))
	for j, f := range s.values {
		switch {
		case math.IsInf(f, 1):
			scaled[j] = 1
		case high > low:
			scaled[j] = (f/2 - low) / (high - low)
		}
	}
	return scaled
}
