package equilibrium

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/wcnsim/wcnsim/agents"
)

// subgame solves for some players by Newton's method while the rest stand still.
//
// Its unknowns are t = p + advantage/scale for each player (see resolve), and then ln γ.
// In them the equations stay well conditioned down to γ = 0, for pure and mixed players alike.
type subgame struct {
	*state
	players []int
	scale   []float64

	// slopes[i][j] is ∂(advantage_i/scale_i)/∂p_j. Advantages are nearly linear in the
	// profile, so one measurement serves until the steps that rest on it fail.
	slopes     *mat.Dense
	measuredAt []float64
	residual   []float64

	moved, before []float64 // how far the last call of place moved each player, and his advantage before
}

func newSubgame(s *state, players []int) *subgame {
	n := len(players)
	g := &subgame{state: s, players: players, scale: make([]float64, n), residual: make([]float64, n+1)}
	g.moved, g.before = make([]float64, n), make([]float64, n)
	top := slices.Max(s.stake)
	if top < 1e-290 {
		top = 1
	}
	for i, player := range players {
		g.scale[i] = max(s.stake[player], 1e-6*top)
	}
	return g
}

// place moves the players to the point x, and returns the largest residual there.
func (g *subgame) place(x []float64) (worst float64) {
	gamma := math.Exp(x[len(g.players)])
	for i, player := range g.players {
		p := resolve(x[i], gamma/g.scale[i])
		g.moved[i], g.before[i], g.profile[player] = p-g.profile[player], g.advantage[player], p
	}
	g.evaluate()
	g.learn()
	for i, player := range g.players {
		g.residual[i] = g.profile[player] + g.advantage[player]/g.scale[i] - x[i]
		worst = max(worst, math.Abs(g.residual[i]))
	}
	return worst
}

// learn corrects the slopes by what the last move did, by Broyden's rule.
func (g *subgame) learn() {
	size := floats.Dot(g.moved, g.moved)
	if g.slopes == nil || size < 1e-14 || g.err != nil {
		return
	}
	for i, player := range g.players {
		row := g.slopes.RawRowView(i)
		surprise := (g.advantage[player]-g.before[i])/g.scale[i] - floats.Dot(row, g.moved)
		floats.AddScaled(row, surprise/size, g.moved)
	}
}

// point returns the unknowns that go with the present profile.
func (g *subgame) point(gamma float64) []float64 {
	x := make([]float64, 0, len(g.players)+1)
	for i, player := range g.players {
		x = append(x, g.profile[player]+g.advantage[player]/g.scale[i])
	}
	return append(x, math.Log(gamma))
}

// measure finds the slopes by differences, unless they were measured within reach of the
// present profile. It reports whether it did.
func (g *subgame) measure(reach float64) bool {
	if g.slopes != nil && floats.Distance(g.measuredAt, g.profile, math.Inf(1)) <= reach {
		return false
	}
	n := len(g.players)
	g.slopes, g.measuredAt = mat.NewDense(n, n, nil), slices.Clone(g.profile)
	advantage, stake := slices.Clone(g.advantage), slices.Clone(g.stake)
	for j, mover := range g.players {
		if g.err != nil {
			break
		}
		step := math.Copysign(1e-5, 0.5-g.profile[mover])
		g.profile[mover] += step
		g.evaluate()
		g.profile[mover] = g.measuredAt[mover]
		for i, player := range g.players {
			g.slopes.Set(i, j, (g.advantage[player]-advantage[player])/(step*g.scale[i]))
		}
	}
	copy(g.advantage, advantage)
	copy(g.stake, stake)
	return true
}

// linearize factors the Jacobian of the residuals at x, where the players are, with the row last under it.
func (g *subgame) linearize(x, last []float64) factors {
	n := len(g.players)
	jacobian, gamma := mat.NewDense(n+1, n+1, nil), math.Exp(x[n])
	for j, player := range g.players {
		p := g.profile[player]
		byT := 0.0 // ∂p/∂t
		if spread := p * (1 - p); spread > 0 {
			byT = spread / (spread + gamma/g.scale[j])
		}
		for i := range n {
			byP := g.slopes.At(i, j)
			if i == j {
				byP++
			}
			jacobian.Set(i, j, byP*byT)
			jacobian.Set(i, n, jacobian.At(i, n)-byP*byT*(x[j]-p))
		}
		// The excess keeps a player who is indifferent to everything from making it singular.
		jacobian.Set(j, j, jacobian.At(j, j)-(1+1e-13))
	}
	jacobian.SetRow(n, last)
	g.spend(float64(n*n*n) / maxOperations)
	return factor(jacobian)
}

// alongGamma returns the unit vector of ln γ.
func (g *subgame) alongGamma() []float64 { return append(make([]float64, len(g.players)), 1) }

// finish takes Newton steps at gamma from the present profile, and reports whether they reach an equilibrium.
func (g *subgame) finish(gamma float64) bool {
	x, n := g.point(gamma), len(g.players)
	before, setbacks := math.Inf(1), 0
	for range 40 {
		worst := g.place(x)
		if g.allContent(gamma) || worst < 1e-9 && g.polish(gamma) || g.err != nil {
			return g.err == nil
		}
		reach := 0.2
		if worst > before/4 {
			reach = 1e-4
		}
		if worst >= before {
			if setbacks++; setbacks > 4 {
				return false
			}
		}
		before = worst
		g.measure(reach)
		step := solveLinear(g.linearize(x, g.alongGamma()), g.residual)
		if step == nil {
			return false
		}
		floats.AddScaled(x[:n], -min(1, 2*(1+worst)/floats.Norm(step, math.Inf(1))), step[:n])
	}
	return false
}

// polish lets the players who are not content respond, and reports whether all are then.
// It serves those whose stake is so far below their scale that the residuals miss them.
func (g *subgame) polish(gamma float64) bool {
	profile, advantage, stake := slices.Clone(g.profile), slices.Clone(g.advantage), slices.Clone(g.stake)
	for range 3 {
		for _, player := range g.players {
			if !g.content(player, gamma) {
				g.profile[player] = agents.Logit(g.advantage[player], gamma)
			}
		}
		if g.evaluate(); g.allContent(gamma) {
			return true
		}
	}
	copy(g.profile, profile)
	copy(g.advantage, advantage)
	copy(g.stake, stake)
	return false
}

func (g *subgame) allContent(gamma float64) bool {
	return !slices.ContainsFunc(g.players, func(player int) bool { return !g.content(player, gamma) })
}
