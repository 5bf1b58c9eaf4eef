package operator

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/operator/stream"
)

const (
	kMeansRestarts   = 20
	kMeansIterations = 100
)

// kMeans returns the labels of the best of several runs. Large problems get fewer
// runs, since their outcomes differ little.
func (c cloud) kMeans(groups int, random *stream.Source) []int {
	groups = min(groups, len(c))
	best := Segmentation{Inertia: math.Inf(1)}
	for range min(kMeansRestarts, 1+2_000_000/len(c)/groups) {
		if s := c.describe(c.lloyd(c.seedCentres(groups, random))); s.Inertia < best.Inertia {
			best = s
		}
	}
	return best.Group
}

// seedCentres draws each centre with probability in proportion to the squared distance from
// the centres before it. It returns fewer than asked for when no distinct point is left.
func (c cloud) seedCentres(groups int, random *stream.Source) cloud {
	centres := cloud{c[random.IntN(len(c))]}
	nearest, running := slices.Repeat([]float64{math.Inf(1)}, len(c)), make([]float64, len(c))
	for len(centres) < groups {
		for k, point := range c {
			nearest[k] = min(nearest[k], squaredDistance(point, centres[len(centres)-1]))
		}
		total := floats.CumSum(running, nearest)[len(c)-1]
		if total == 0 {
			break
		}
		target := (1 - random.Float64()) * total
		centres = append(centres, c[sort.SearchFloat64s(running, target)])
	}
	return centres
}

// lloyd assigns points to their nearest centres and moves centres to their means, until
// nothing changes. A centre that loses all its points moves to the point farthest from its own.
func (c cloud) lloyd(centres cloud) []int {
	labels, distances := slices.Repeat([]int{-1}, len(c)), make([]float64, len(c))
	for range kMeansIterations {
		changed := false
		for k, point := range c {
			label := 0
			distances[k] = math.Inf(1)
			for g, centre := range centres {
				if d := squaredDistance(point, centre); d < distances[k] {
					label, distances[k] = g, d
				}
			}
			changed, labels[k] = changed || label != labels[k], label
		}
		if !changed {
			break
		}
		var sizes []int
		centres, sizes = c.means(labels, len(centres))
		for g := range centres {
			if sizes[g] == 0 {
				far := floats.MaxIdx(distances)
				centres[g], distances[far] = c[far], 0
			}
		}
	}
	return labels
}

func (c cloud) means(labels []int, groups int) (centres cloud, sizes []int) {
	centres, sizes = make(cloud, groups), make([]int, groups)
	for g := range centres {
		centres[g] = make([]float64, len(c[0]))
	}
	// The running mean of equal points is exactly that point.
	for k, g := range labels {
		sizes[g]++
		for m, v := range c[k] {
			centres[g][m] += (v - centres[g][m]) / float64(sizes[g])
		}
	}
	return centres, sizes
}

func squaredDistance(x, y []float64) float64 {
	sum := 0.0
	for m, v := range x {
		sum += (v - y[m]) * (v - y[m])
	}
	return sum
}
