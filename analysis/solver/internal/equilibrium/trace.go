package equilibrium

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	minStride = 1e-7 // below it, the path is taken to have a corner
	forkWidth = 1e-4 // a step this short that reverses the orientation has crossed a true fork
	onPath    = 1e-7 // the largest residual of a point of the path
	// From γ = nearNash × the largest scale down, every tenth of γ gets a try at the end of the path.
	nearNash = 1e-3
)

// waypoint is a point of a path.
type waypoint struct {
	x, tangent []float64
	// orientation is the sign of the determinant of the Jacobian with the tangent under
	// it. It stays the same along one path, so a change betrays a jump to another.
	orientation float64
}

// trace follows the logit equilibria of the subgame from a large γ down to gamma, and
// reports whether it arrived. If it loses the path, it starts again with shorter steps.
func (g *subgame) trace(gamma float64) bool {
	for _, maxStride := range []float64{1, 0.25, 0.06} {
		for _, player := range g.players {
			g.profile[player] = 0.5
		}
		g.evaluate()
		high := max(8*max(slices.Max(g.scale), slices.Max(g.stake)), gamma)
		if g.finish(high) && (high == gamma || g.walk(high, gamma, maxStride)) {
			return true
		}
	}
	return false
}

// walk follows the path from the equilibrium at high. The path can turn back to larger γ, so
// it is followed by its length: a step along the tangent, then Newton steps across it.
func (g *subgame) walk(high, gamma, maxStride float64) bool {
	n, top, end := len(g.players), slices.Max(g.scale), math.Log(gamma)
	down := g.alongGamma()
	down[n] = -1
	g.measure(0.1)
	at := g.waypoint(g.point(high), down)
	stride, nextTry := maxStride, math.Log(nearNash*top)
	for range int(float64(200+30*n) / math.Sqrt(maxStride)) {
		if at == nil || g.err != nil || stride < minStride/4 || nextTry < math.Log(1e-18*top) {
			break
		}
		length, arrives := stride, at.x[n]+stride*at.tangent[n] <= end
		if arrives {
			length = min(max((end-at.x[n])/at.tangent[n], 0), stride)
		}
		next := g.advance(at, length)
		if next == nil || arrives && !g.finish(gamma) {
			// The shorter the steps, the fresher the slopes must be.
			stride /= 2
			if g.place(at.x); g.measure(max(20*stride, 1e-3)) {
				at = g.waypoint(at.x, at.tangent)
			}
			continue
		}
		if arrives {
			return true
		}
		at, stride = next, min(1.6*stride, maxStride)
		if at.x[n] < nextTry {
			if g.tryEnd(at.x, gamma) {
				return true
			}
			nextTry -= math.Ln10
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

// waypoint returns x with the direction of the path there that continues the previous one, or nil.
func (g *subgame) waypoint(x, previous []float64) *waypoint {
	lu := g.linearize(x, previous)
	tangent := solveLinear(lu, g.alongGamma())
	if tangent == nil {
		return nil
	}
	floats.Scale(1/floats.Norm(tangent, 2), tangent)
	sign := lu.sign()
	return &waypoint{x, tangent, sign}
}

// advance returns the point of the path that lies length further. It returns nil if the step
// is too long to be sure that it has kept to the same path.
func (g *subgame) advance(from *waypoint, length float64) *waypoint {
	x := floats.AddScaledTo(make([]float64, len(from.x)), from.x, length, from.tangent)
	reach := min(0.05, 0.3*length) + 1e-6
	for range 12 {
		if g.place(x) <= onPath*min(1, 1e4*length+1e-3) {
			to := g.waypoint(x, from.tangent)
			if to == nil || length > minStride && floats.Dot(to.tangent, from.tangent) < 0.9 ||
				length > forkWidth && to.orientation != from.orientation {
				return nil
			}
			return to
		}
		step := solveLinear(g.linearize(x, from.tangent), g.residual)
		if step == nil || floats.Norm(step, math.Inf(1)) > reach {
			break
		}
		floats.Sub(x, step)
		reach = 0.6 * floats.Norm(step, math.Inf(1))
	}
	return nil
}
