package refined

import (
	"math"

	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"
)

// The load of a crowd takes two values, three from midSize guests, and widePoints from
// wideSize. Among so many, a few more free guests can make every payer stop.
const (
	midSize    = 8
	wideSize   = 32
	widePoints = 8
)

// overreach is how far waryRule stretches the points of up to three guests. It fades as more make the load smooth.
const overreach = 0.15

// point is a point of a quadrature rule, in standard deviations.
type point struct{ z, weight float64 }

// rule appends the points for the load of that many guests, given its skewness. Three
// points or more give it the higher moments of a Poisson law.
func rule(points []point, guests int, skewness float64) []point {
	if guests >= wideSize {
		if wide, ok := gaussCharlier(points, skewness); ok {
			return wide
		}
	}
	outer := 1.0 // the weight of the two points off the mean
	if guests >= midSize {
		outer = 1.0 / 3
	}
	reach := math.Sqrt(1/outer + skewness*skewness/4)
	up, down := reach+skewness/2, reach-skewness/2
	points = append(points, point{up, 1 / (2 * reach * up)}, point{-down, 1 / (2 * reach * down)})
	if outer < 1 {
		points = append(points, point{0, 1 - outer})
	}
	return points
}

// waryRule is like rule, but gives a crowd of any size the wide rule, stretched by overreach. No rule
// for a smooth law fits a few guests who are there or not, so this one shows what rests on the law's tails.
func waryRule(points []point, guests int, skewness float64) []point {
	points = rule(points, wideSize, skewness)
	for i := range points {
		points[i].z *= 1 + overreach*min(1, 3/float64(guests))
	}
	return points
}

// gaussCharlier appends the Gauss rule of a standardised Poisson law, by the method of Golub and
// Welsch: its points are the eigenvalues of the recurrence of the law's orthogonal polynomials.
func gaussCharlier(points []point, skewness float64) ([]point, bool) {
	var diagonal, beside [widePoints]float64
	var vectors [widePoints * widePoints]float64
	var work [2 * widePoints]float64
	for k := range widePoints {
		diagonal[k], beside[k] = float64(k)*skewness, math.Sqrt(float64(k+1))
	}
	ok := gonum.Implementation{}.Dsteqr(lapack.EVTridiag, widePoints, diagonal[:], beside[:], vectors[:], widePoints, work[:])
	for k, z := range diagonal {
		points = append(points, point{z, vectors[k] * vectors[k]})
	}
	return points, ok
}
