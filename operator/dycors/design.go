package dycors

import "github.com/wcnsim/wcnsim/operator/stream"

func designSize(d int) int { return 2 * (d + 1) }

// symmetricLatinHypercube returns 2(d+1) points of the unit box. Every coordinate
// takes each of the evenly spaced levels once, and the points come in pairs that
// mirror each other in the centre.
func symmetricLatinHypercube(random *stream.Source, d int) [][]float64 {
	n := designSize(d)
	points := make([][]float64, n)
	for j := range points {
		points[j] = make([]float64, d)
	}
	for i := range d {
		for pair, level := range random.Perm(n / 2) {
			if random.IntN(2) == 1 {
				level = n - 1 - level
			}
			points[2*pair][i] = float64(level) / float64(n-1)
			points[2*pair+1][i] = float64(n-1-level) / float64(n-1)
		}
	}
	return points
}
