package equilibrium

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	maxTraceSteps = 2000
	maxStride     = 1.0  // along the path
	minStride     = 1e-7 // below it, the path is taken to have a corner or a fork
	onPath        = 1e-7 // the largest residual of a point of the path
	// From γ = nearNash × the largest scale down, every tenth of γ gets a try at the end of the path.
	nearNash = 1e-3
)

// trace follows the logit equilibria of the subgame from a large γ down to gamma, and
// reports whether it arrived. The path can turn back to larger γ, so it is followed by
// its length: a step along the tangent, then Newton steps across it.
func (g *subgame) trace(gamma float64) bool {
	n, top := len(g.players), slices.Max(g.scale)
	for _, player := range g.players {
		g.profile[player] = 0.5
	}
	g.evaluate()
	high := 8 * max(top, slices.Max(g.stake))
	if !g.finish(max(high, gamma)) || gamma >= high {
		return g.allContent(gamma)
	}
	x, tangent := g.point(high), g.alongGamma()
	floats.Scale(-1, tangent)
	g.measure(0.2)
	tangent = g.tangent(x, tangent)
	stride, nextTry := maxStride, math.Log(nearNash*top)
	for range maxTraceSteps {
		if tangent == nil || g.err != nil {
			break
		}
		length, arrives := stride, x[n]+stride*tangent[n] <= math.Log(gamma)
		if arrives {
			length = max((math.Log(gamma)-x[n])/tangent[n], 0)
		}
		next, turned := g.advance(x, tangent, length)
		if next == nil || arrives && !g.finish(gamma) {
			g.place(x)
			if g.measure(1e-3) {
				tangent = g.tangent(x, tangent)
			} else if stride /= 2; stride < minStride/4 {
				break
			}
			continue
		}
		if arrives {
			return true
		}
		x, tangent, stride = next, turned, min(1.6*stride, maxStride)
		if x[n] < nextTry {
			if g.tryEnd(x, gamma) {
				return true
			}
			if nextTry -= math.Ln10; nextTry < math.Log(1e-18*top) {
				break
			}
		}
	}
	return g.finish(gamma)
}

// tryEnd jumps from x to gamma, and comes back unless it finds an equilibrium close by.
func (g *subgame) tryEnd(x []float64, gamma float64) bool {
	from := slices.Clone(g.profile)
	if g.finish(gamma) && !slices.ContainsFunc(g.players, func(player int) bool {
		undecided := math.Abs(g.advantage[player]) < 10*math.Exp(x[len(x)-1])
		return !undecided && math.Abs(g.profile[player]-from[player]) > 0.5
	}) {
		return true
	}
	g.place(x)
	return false
}

// tangent returns the direction of the path at x that continues the previous one, or nil.
func (g *subgame) tangent(x, previous []float64) []float64 {
	t := solveLinear(g.linearize(x, previous), g.alongGamma())
	if t != nil {
		floats.Scale(1/floats.Norm(t, 2), t)
	}
	return t
}

// advance returns the point of the path that lies length further, and the tangent there.
// It returns nil if the step is too long to be sure that it has kept to the same path.
func (g *subgame) advance(x, tangent []float64, length float64) (next, turned []float64) {
	next = floats.AddScaledTo(make([]float64, len(x)), x, length, tangent)
	corner := length < minStride
	reach := min(0.05, 0.3*length) + 1e-6
	for range 12 {
		if g.place(next) <= onPath*min(1, 1e4*length+1e-3) {
			g.measure(0.2)
			if turned = g.tangent(next, tangent); turned == nil || !corner && floats.Dot(turned, tangent) < 0.9 {
				return nil, nil
			}
			return next, turned
		}
		step := solveLinear(g.linearize(next, tangent), g.residual)
		if step == nil || floats.Norm(step, math.Inf(1)) > reach {
			break
		}
		floats.Sub(next, step)
		reach = 0.6 * floats.Norm(step, math.Inf(1))
	}
	return nil, nil
}
