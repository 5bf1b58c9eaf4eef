package equilibrium

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// A glide has glideCalls of the Oracle, a step has newtonSteps, and each of those has maxTrials of its length.
	glideCalls  = 3000
	newtonSteps = 10
	maxTrials   = 30
	// A step that succeeds divides the pull by up to maxEasing.
	maxEasing = 10.0
	// minPull is so weak that an advantage just above a tie moves a player all the way.
	minPull = tie / 10
	// Below faintPull, what a step gains is lost among the errors of the step before it.
	faintPull = 1e-6
	// slack is how far from his target, as a probability, a step may leave a player.
	slack = 0.02
	// nudge is the largest move by which slopes are measured.
	nudge = 1e-5
)

// glider is the search for games in which thousands of players are nearly indifferent at once.
// If they respond to the advantage they have, they all flip together, or must creep. So in each step of
// a glide they respond to the advantage they will have after it, against a pull back to where they
// stood. This is the proximal point method. As the pull weakens, players who are exactly alike come
// to mix alike, and ever smaller differences sort the others to either side of a threshold.
//
// A step is found by Newton's method, in the unknowns t of resolve. It needs no table of slopes:
// a crowd acts through a few sums, such as the load of an AP, so a few calls of the Oracle give its direction.
type glider struct {
	*state
	gamma, pull   float64
	origin, scale []float64 // the profile and the stakes at the start of the step
	t, residual   []float64
}

// glide looks for an equilibrium from the present profile, and reports whether it found one. If not, the profile stays.
func (s *state) glide(gamma float64) bool {
	n := len(s.profile)
	g := &glider{state: s.aside(glideCalls), gamma: gamma, pull: minPull}
	g.scale, g.t, g.residual = make([]float64, n), make([]float64, n), make([]float64, n)
	for i, p := range s.profile {
		if !s.content(i, gamma) {
			// The first step moves no one by much more than a tenth.
			g.pull = max(g.pull, min(10*math.Abs(s.advantage[i]-gamma*logOdds(p))/max(s.stake[i], 1e-250), 1))
		}
	}
	for easing := maxEasing; g.err == nil && !g.solved(gamma); {
		before := g.aside(0)
		if g.step() && (g.solved(gamma) || g.pull < faintPull || g.follows(before)) {
			g.pull, easing = max(g.pull/easing, minPull), min(easing*easing, maxEasing)
		} else {
			g.profile, g.advantage, g.stake = before.profile, before.advantage, before.stake
			g.pull, easing = 4*g.pull, 2
		}
	}
	found := s.adopt(g.state, gamma)
	s.glided = s.glided || found
	return found
}

// step moves everyone to his response under the present pull, and reports whether Newton's method got there.
func (g *glider) step() bool {
	g.origin = slices.Clone(g.profile)
	floor := max(1e-6*floats.Sum(g.stake)/float64(len(g.stake)), 1e-250)
	for i, p := range g.profile {
		g.scale[i] = max(g.stake[i], floor)
		// Everyone starts at a t that leaves him where he is.
		if g.t[i] = g.target(i); resolve(g.t[i], g.softness(i)) != p {
			g.t[i] = p + g.softness(i)*logOdds(p)
		}
	}
	for round := range newtonSteps {
		for i, t := range g.t {
			g.residual[i] = g.target(i) - t
		}
		move := gmres(g.linearize(), g.residual)
		if move == nil {
			g.spend(1.0 / maxCalls) // a failure that cost nothing could be repeated for ever
			return false
		}
		// The first move sorts the players, and may upset their sums. The later ones mend that.
		if g.advance(move, round > 0); g.arrived() || g.solved(g.gamma) || g.err != nil {
			return true
		}
	}
	return false
}

// follows reports whether the step went, on the whole, the way the players wanted before it. Where players draw each
// other along more strongly than the pull holds them, Newton's method leads the other way, to a point that repels them.
func (g *glider) follows(before *state) bool {
	gain := 0.0
	for i, p := range before.profile {
		gain += (g.profile[i] - p) * (before.advantage[i] - g.gamma*logOdds(p))
	}
	return gain > 0
}

// advance makes a move. Players at 0 or 1 have no part in the slopes, so the move can be far too long. If
// careful, advance shortens one that has turned the residuals round, until they are about halved.
func (g *glider) advance(move []float64, careful bool) {
	from, before := slices.Clone(g.t), floats.Dot(g.residual, g.residual)
	short, long := 0.0, 1.0
	for trial, share := 0, 1.0; trial < maxTrials; trial++ {
		for i, t := range floats.AddScaledTo(g.t, from, share, move) {
			g.profile[i] = resolve(t, g.softness(i))
		}
		g.evaluate()
		left := 0.0
		for i, t := range g.t {
			left += (g.target(i) - t) * g.residual[i] / before
		}
		switch {
		case careful && left < -0.5:
			long = share
		case trial > 0 && left > 0.5:
			short = share
		default:
			return
		}
		if share = (short + long) / 2; short == 0 {
			share = long / 4
		}
	}
}

// target returns the t that answers a player's present advantage.
func (g *glider) target(i int) float64 { return g.origin[i] + g.advantage[i]/(g.pull*g.scale[i]) }

// softness returns γ in the units of a player's t.
func (g *glider) softness(i int) float64 { return g.gamma / (g.pull * g.scale[i]) }

func (g *glider) arrived() bool {
	for i, p := range g.profile {
		if !(math.Abs(resolve(g.target(i), g.softness(i))-p) <= slack) {
			return false
		}
	}
	return true
}

// linearize returns the function that says how much a move of t lowers the residuals.
func (g *glider) linearize() func(move []float64) []float64 {
	n := len(g.t)
	// Slopes are measured from just inside [0, 1], so that there is room to move either way.
	base, byT := newState(g.oracle, n), make([]float64, n)
	for i, p := range g.profile {
		if spread := p * (1 - p); spread > 0 {
			byT[i] = spread / (spread + g.softness(i))
		} else if g.t[i] == p && g.gamma == 0 {
			byT[i] = 1
		}
		if base.profile[i] = p; byT[i] > 0 {
			base.profile[i] = min(max(p, nudge), 1-nudge)
		}
	}
	if copy(base.advantage, g.advantage); !slices.Equal(base.profile, g.profile) {
		g.ask(base)
	}
	near := newState(g.oracle, n)
	return func(move []float64) []float64 {
		fall := slices.Clone(move)
		size := floats.Norm(floats.MulTo(near.profile, byT, move), math.Inf(1))
		if size < 1e-200 {
			return fall
		}
		for i, p := range base.profile {
			near.profile[i] = min(max(p+nudge*near.profile[i]/size, 0), 1)
		}
		g.ask(near)
		for i := range fall {
			fall[i] -= (near.advantage[i] - base.advantage[i]) / (g.pull * g.scale[i]) * size / nudge
		}
		return fall
	}
}

// ask evaluates another state at this one's expense.
func (s *state) ask(other *state) {
	if s.spend(1.0 / maxCalls); s.err == nil {
		s.err = s.oracle(other.profile, other.advantage, other.stake)
	}
}

// logOdds returns logit(p), kept finite.
func logOdds(p float64) float64 { return math.Log(max(p, 1e-300) / max(1-p, 1e-16)) }
