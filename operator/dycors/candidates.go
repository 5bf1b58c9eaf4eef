package dycors

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/operator/stream"
)

// meritWeights are, in turn, the weight of the predicted value against the distance from known points.
var meritWeights = [...]float64{0.3, 0.5, 0.8, 0.95}

// minDistance is how near to a known point a candidate is passed over.
const minDistance = 1e-4

// move is the change of one coordinate.
type move struct {
	coordinate int
	by         float64
}

// candidatePool draws and ranks candidates. A candidate is held as its few moves
// from the centre, so its distances cost the moves and not the dimension.
type candidatePool struct {
	random *stream.Source
	size   int

	moves              []move
	ends               []int     // by candidate: the end of its moves
	predicted, nearest []float64 // by candidate: s less a constant, and the distance to a known point
}

// choose returns the next point to evaluate.
func (c *candidatePool) choose(s *surface, centre []float64, step, probability, weight float64) []float64 {
	s.fit(s.scaledValues())
	c.draw(centre, step, probability)
	c.score(s, centre)
	point := slices.Clone(centre)
	for _, m := range c.movesOf(c.best(weight)) {
		point[m.coordinate] = min(max(point[m.coordinate]+m.by, 0), 1)
	}
	return point
}

func (c *candidatePool) movesOf(candidate int) []move {
	return c.moves[c.ends[candidate]:c.ends[candidate+1]]
}

// draw perturbs each coordinate with the given probability, by a normal step truncated to the box.
func (c *candidatePool) draw(centre []float64, step, probability float64) {
	c.moves, c.ends = c.moves[:0], append(c.ends[:0], 0)
	perturb := func(i int) {
		for {
			if by := step * c.random.NormFloat64(); centre[i]+by >= 0 && centre[i]+by <= 1 {
				c.moves = append(c.moves, move{i, by})
				return
			}
		}
	}
	// The gaps between perturbed coordinates are geometric.
	logKeep := math.Log1p(-probability)
	gap := func() int { return int(math.Log(1-c.random.Float64()) / logKeep) }
	for range c.size {
		before := len(c.moves)
		for i := gap(); i < len(centre); i += 1 + gap() {
			perturb(i)
		}
		if len(c.moves) == before {
			perturb(c.random.IntN(len(centre)))
		}
		c.ends = append(c.ends, len(c.moves))
	}
}

// score uses |centre + m − x|² = |centre − x|² + Σ_i m_i (m_i + 2 centre_i − 2 x_i).
func (c *candidatePool) score(s *surface, centre []float64) {
	fromCentre, squared := make([]float64, len(s.points)), make([]float64, len(s.points))
	for i, column := range s.columns {
		for j, x := range column {
			fromCentre[j] += (centre[i] - x) * (centre[i] - x)
		}
	}
	c.predicted, c.nearest = c.predicted[:0], c.nearest[:0]
	weights := s.weights[:len(squared)]
	for candidate := range c.size {
		value, shift, from := 0.0, 0.0, fromCentre
		for _, m := range c.movesOf(candidate) {
			floats.AddScaledTo(squared, from, -2*m.by, s.columns[m.coordinate])
			from = squared
			shift += m.by * (m.by + 2*centre[m.coordinate])
			value += m.by * s.tail[1+m.coordinate]
		}
		least := math.Inf(1)
		for j, r2 := range squared {
			if r2 += shift; r2 < least {
				least = r2
			}
			if r2 > 0 { // rounding can take it below
				value += weights[j] * r2 * math.Sqrt(r2)
			}
		}
		c.predicted, c.nearest = append(c.predicted, value), append(c.nearest, math.Sqrt(max(least, 0)))
	}
}

// best returns the candidate of least merit, or the loneliest if all are too near to known points.
func (c *candidatePool) best(weight float64) int {
	perValue, perDistance := weight*inverseRange(c.predicted), (1-weight)*inverseRange(c.nearest)
	best, least := floats.MaxIdx(c.nearest), math.Inf(1)
	for i, distance := range c.nearest {
		if merit := perValue*c.predicted[i] - perDistance*distance; distance >= minDistance && merit < least {
			best, least = i, merit
		}
	}
	return best
}

func inverseRange(v []float64) float64 {
	if width := floats.Max(v) - floats.Min(v); width > 1e-300 {
		return 1 / width
	}
	return 0
}
