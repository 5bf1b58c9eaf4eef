package climb

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	maxRounds   = 40   // of Ascend, which mostly ends within ten
	reach       = 3    // how many times farther than its probes a step may go
	corrections = 3    // of a step that misses a constraint, because the constraint's edge is curved
	slight      = 1e-5 // a gain below this times the radius is not worth another round at that radius
)

// Ascend climbs to the nearest peak by sequential quadratic programming. Each round probes every coordinate to both sides,
// which gives slopes and bends, and steps to the best point of that model. The probes begin at a radius, and close in until it is below finest.
func (c *Climber) Ascend(radius, finest float64) {
	widest, weights := radius, make([]float64, len(c.At))
	var history []*model
	for round := 0; round < maxRounds && radius >= finest && c.At != nil && c.Err == nil; round++ {
		m := c.probe(radius)
		history = append(history, m)
		weights[0] = 1
		// The bends of the constraints count by their weights, which are known only once the step is.
		for range min(len(weights), 2) {
			m.curve(weights, history)
			_, weights = m.step(m.at)
		}
		c.follow(m)
		c.extend(m.centre)
		if c.At.Shortfall() < 0.9*m.at.Shortfall() || c.At[0] > m.at[0]+slight*radius && m.at.Shortfall() == 0 {
			radius = min(max(floats.Distance(c.X, m.centre, math.Inf(1))/2, radius/2), 2*radius, widest)
		} else {
			radius /= 4
		}
	}
}

// extend doubles the move from a point for as long as that gains. Beside a kink the model is wrong, and the probes alone would creep.
func (c *Climber) extend(from []float64) {
	for last := from; !slices.Equal(c.X, last); {
		last = c.X
		c.Try(floats.AddTo(make([]float64, len(from)), last, floats.SubTo(make([]float64, len(from)), last, from)))
	}
}

// follow tries the model's step, and a shorter one if that is no better than the probes.
func (c *Climber) follow(m *model) {
	for before := c.At; m.reach > 0.1*m.radius && !c.At.Beats(before, 0); m.reach /= 2 {
		slacks := slices.Clone(m.at)
		var step []float64
		for range 1 + corrections {
			step, _ = m.step(slacks)
			v := c.Try(floats.AddTo(make([]float64, len(step)), m.centre, step))
			if v == nil || v.Shortfall() == 0 {
				break
			}
			for j := 1; j < len(v); j++ { // the model is shifted to what was found, and a little further so as to end inside
				slacks[j] = v[j] - floats.Dot(m.slopes[j], step) + 0.2*min(v[j], 0)
			}
		}
		m.reach = min(m.reach, floats.Norm(step, math.Inf(1)))
	}
}

// model is the function near a centre: linear in the constraints, and quadratic in the value.
type model struct {
	centre, upper []float64
	at            Values
	radius, reach float64     // of the probes, and of a step
	slopes, bends [][]float64 // by value and coordinate
	inverse       *mat.SymDense
}

func (c *Climber) probe(radius float64) *model {
	m := &model{centre: c.X, upper: c.upper, at: c.At, radius: radius, reach: reach * radius}
	for range m.at {
		m.slopes, m.bends = append(m.slopes, make([]float64, len(c.X))), append(m.bends, make([]float64, len(c.X)))
	}
	together := slices.Clone(m.centre) // every probe that gains by itself
	for i, from := range m.centre {
		best := m.at
		var steps []float64
		var found []Values
		x := slices.Clone(m.centre)
		for _, x[i] = range []float64{min(from+radius, c.upper[i]), max(from-radius, 0)} {
			if math.Abs(x[i]-from) < radius/100 {
				continue
			}
			if v := c.Try(x); v != nil {
				if v.Beats(best, noise) {
					best, together[i] = v, x[i]
				}
				steps, found = append(steps, x[i]-from), append(found, v)
			}
		}
		for j := 0; j < len(m.at) && len(steps) > 0; j++ {
			slope := (found[0][j] - m.at[j]) / steps[0]
			if len(steps) == 2 {
				m.bends[j][i] = 2 * (slope - (found[1][j]-m.at[j])/steps[1]) / (steps[0] - steps[1])
			}
			m.slopes[j][i] = slope - m.bends[j][i]*steps[0]/2
		}
	}
	if !slices.Equal(together, c.X) {
		c.Try(together)
	}
	return m
}

// weighted sums rows, which are by value.
func weighted(rows [][]float64, weights []float64) []float64 {
	sum := make([]float64, len(rows[0]))
	for j, row := range rows {
		floats.AddScaled(sum, weights[j], row)
	}
	return sum
}

// curve sets the inverse curvature of the weighted sum of the values. The probes give its diagonal.
// How the coordinates act on each other shows in the slopes of the last rounds, and enters by the update of BFGS.
func (m *model) curve(weights []float64, history []*model) {
	n := len(m.centre)
	m.inverse = mat.NewSymDense(n, nil)
	for i, bend := range weighted(m.bends, weights) {
		steep := 0.0 // keeps a step along a straight slope finite
		for j := range weights {
			steep += max(weights[j], 0.01) * math.Abs(m.slopes[j][i])
		}
		m.inverse.SetSym(i, i, 1/max(-bend, steep/10, noise/m.radius))
	}
	for k := max(len(history)-n, 1); k < len(history); k++ {
		s, y := mat.NewVecDense(n, slices.Clone(history[k].centre)), mat.NewVecDense(n, weighted(history[k-1].slopes, weights))
		floats.Sub(s.RawVector().Data, history[k-1].centre)
		floats.Sub(y.RawVector().Data, weighted(history[k].slopes, weights))
		if sy := mat.Dot(s, y); sy > 0.01*s.Norm(2)*y.Norm(2) {
			var hy mat.VecDense
			hy.MulVec(m.inverse, y)
			m.inverse.SymRankOne(m.inverse, (sy+mat.Dot(y, &hy))/(sy*sy), s)
			m.inverse.RankTwo(m.inverse, -1/sy, &hy, s)
		}
	}
}

const (
	maxSweeps = 2000
	// maxWeight is that of a constraint which no step within reach can meet. The step then does all that it can for it.
	maxWeight = 1e3
)

// step returns the best step of the model, given the slacks at its centre, and the weight of each value there.
// It solves the quadratic program by Hildreth's method, which raises or lowers one constraint's weight at a time.
func (m *model) step(slacks Values) (step, weights []float64) {
	n := len(m.centre)
	times := func(v []float64) []float64 {
		var product mat.VecDense
		product.MulVec(m.inverse, mat.NewVecDense(n, v))
		return product.RawVector().Data
	}
	rows, room := slices.Clone(m.slopes), slices.Clone(slacks)
	floats.AddConst(-100*Rounding, room) // so that a step ends on the safe side of rounding
	for i, x := range m.centre {         // the sides of the box, and of the reach, are constraints too
		up, down := make([]float64, n), make([]float64, n)
		up[i], down[i] = -1, 1
		rows, room = append(rows, up, down), append(room, min(m.upper[i]-x, m.reach), min(x, m.reach))
	}
	pushes := make([][]float64, len(rows))
	for j, row := range rows {
		pushes[j] = times(row)
	}
	step, weights = pushes[0], make([]float64, len(rows))
	weights[0] = 1
	for sweep, moved := 0, 1.0; sweep < maxSweeps && moved > 1e-7*m.reach; sweep++ {
		moved = 0
		for j := 1; j < len(rows); j++ {
			stiffness := floats.Dot(rows[j], pushes[j])
			if stiffness <= 0 {
				continue
			}
			next := max(weights[j]-(room[j]+floats.Dot(rows[j], step))/stiffness, 0)
			if j < len(slacks) {
				next = min(next, maxWeight)
			}
			if change := next - weights[j]; change != 0 {
				floats.AddScaled(step, change, pushes[j])
				weights[j], moved = next, max(moved, math.Abs(change)*floats.Norm(pushes[j], math.Inf(1)))
			}
		}
	}
	return step, weights[:len(slacks)]
}
