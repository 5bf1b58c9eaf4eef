package equilibrium

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// factors is the LU decomposition of a matrix. gonum's mat.LU also estimates the condition
// number, which took a fifth of the time of a small game, and is not needed.
type factors struct {
	lu      blas64.General
	swaps   []int
	regular bool
}

// factor overwrites a square matrix with its factors.
func factor(m *mat.Dense) factors {
	f := factors{lu: m.RawMatrix(), swaps: make([]int, m.RawMatrix().Rows)}
	f.regular = lapack64.Getrf(f.lu, f.swaps)
	return f
}

// solveLinear returns the solution of f·x = b, or nil if there is none.
func solveLinear(f factors, b []float64) []float64 {
	if !f.regular {
		return nil
	}
	x := slices.Clone(b)
	lapack64.Getrs(blas.NoTrans, f.lu, blas64.General{Rows: len(x), Cols: 1, Stride: 1, Data: x}, f.swaps)
	if sum := floats.Sum(x); math.IsNaN(sum) || math.IsInf(sum, 0) {
		return nil
	}
	return x
}

// sign returns that of the determinant.
func (f factors) sign() float64 {
	sign := 1.0
	for i, swapped := range f.swaps {
		if f.lu.Data[i*f.lu.Stride+i] < 0 != (swapped != i) {
			sign = -sign
		}
	}
	return sign
}
