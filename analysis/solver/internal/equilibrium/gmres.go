package equilibrium

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// gmres stops after maxProducts, or when what is left of the right side is the share unexplained.
	maxProducts = 20
	unexplained = 1e-3
)

// gmres solves times(x) = b roughly, for a linear function of which only products are known, by the
// method of Saad and Schultz. It needs about one product for each cluster of eigenvalues. It returns nil if it breaks down.
func gmres(times func([]float64) []float64, b []float64) []float64 {
	x, size := make([]float64, len(b)), floats.Norm(b, 2)
	// The basis is orthonormal. Rotations keep the function triangular in it, and turn the right side along.
	var basis, columns [][]float64
	var cos, sin []float64
	next, right := slices.Clone(b), []float64{size}
	for k, length := 0, size; k < maxProducts && math.Abs(right[k]) > unexplained*size; k++ {
		floats.Scale(1/length, next)
		basis, next = append(basis, next), times(next)
		column := make([]float64, k+1)
		for j, direction := range basis {
			column[j] = floats.Dot(direction, next)
			floats.AddScaled(next, -column[j], direction)
		}
		for j := range k {
			column[j], column[j+1] = cos[j]*column[j]+sin[j]*column[j+1], cos[j]*column[j+1]-sin[j]*column[j]
		}
		length = floats.Norm(next, 2)
		diagonal := math.Hypot(column[k], length)
		cos, sin = append(cos, column[k]/diagonal), append(sin, length/diagonal)
		column[k], columns = diagonal, append(columns, column)
		right = append(right[:k], cos[k]*right[k], -sin[k]*right[k])
	}
	for k, column := range slices.Backward(columns) {
		amount := right[k] / column[k]
		floats.AddScaled(x, amount, basis[k])
		floats.AddScaled(right[:k], -amount, column[:k])
	}
	if sum := floats.Sum(x) + size; math.IsNaN(sum) || math.IsInf(sum, 0) {
		return nil
	}
	return x
}
