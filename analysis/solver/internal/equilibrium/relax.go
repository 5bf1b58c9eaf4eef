package equilibrium

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/agents"
)

const (
	warmRounds = 60
	coldRounds = 150

	// Annealing divides γ by cooling, and gives each γ at most annealRounds.
	cooling      = 3
	annealRounds = 4

	// A rescue solves for ever more players by Newton's method, up to maxRescued.
	maxRescued   = 256
	rescues      = 24
	rescueRounds = 30

	// A brief rescue ends after patience/players calls of the Oracle, but no fewer than minPatience.
	patience    = 3_000_000
	minPatience = 1000
)

// relaxation is the search for games of any size: all players respond at once, round after
// round. A player who swings back and forth takes shorter steps. A player who is content
// stays, so that the Oracle has less and less to work out again.
type relaxation struct {
	*state
	// caution is 0 for a full response. Otherwise the step is proximal: p moves
	// until the advantage that is left unanswered is caution × stake × the move.
	caution   []float64
	move      []float64
	unrest    []float64 // a fading sum of the moves
	history   anderson
	rescued   *subgame // the players whom Newton's method moves instead; may be nil
	isRescued []bool
}

func newRelaxation(s *state) *relaxation {
	n := len(s.profile)
	return &relaxation{state: s, caution: make([]float64, n), move: make([]float64, n), unrest: make([]float64, n), isRescued: make([]bool, n)}
}

// anneal brings the profile near the equilibria of ever smaller γ, short of gamma.
func (r *relaxation) anneal(gamma float64) {
	typical := floats.Sum(r.stake) / float64(len(r.stake))
	for g := typical / 2; g > max(gamma, typical/1000) && r.err == nil; g /= cooling {
		for range annealRounds {
			if r.respond(g); floats.Norm(r.move, 1) < 0.002*float64(len(r.move)) {
				break
			}
			for i, move := range r.move {
				if math.Abs(move) > 1e-3 {
					r.profile[i] += move
				}
			}
			r.evaluate()
		}
	}
	clear(r.caution)
	clear(r.move)
}

// run plays at most that many rounds, and reports whether they end in an equilibrium.
func (r *relaxation) run(gamma float64, rounds int) bool {
	r.history = anderson{}
	traces := 0
	for range rounds {
		if r.solved(gamma) || r.err != nil {
			return true
		}
		if slowed := r.respond(gamma); slowed {
			r.history.forget()
		}
		next := r.history.next(r.profile, r.move)
		all := gamma > 0 && r.history.extrapolated // one who stayed would spoil the extrapolation
		for i, p := range next {
			if !r.isRescued[i] && (all || !r.content(i, gamma)) {
				r.profile[i] = min(max(p, 0), 1)
			}
		}
		r.evaluate()
		if g := r.rescued; g != nil && !g.allContent(gamma) && !g.finish(gamma) {
			// A subgame that has to be traced again and again lacks some of the players who matter.
			if traces++; traces > 2 || !g.trace(gamma) {
				return false
			}
		}
	}
	return r.solved(gamma)
}

// respond sets every player's move, and reports whether someone has become more cautious.
func (r *relaxation) respond(gamma float64) (slowed bool) {
	for i, p := range r.profile {
		if r.isRescued[i] {
			r.move[i] = 0
			continue
		}
		move := r.target(i, gamma) - p
		switch last := r.move[i]; {
		case move*last < 0 && math.Abs(move) > max(0.7*math.Abs(last), precision) && !r.history.extrapolated:
			r.caution[i], slowed = max(2*r.caution[i], 0.02), true
			move = r.target(i, gamma) - p
		case move*last > 0:
			r.caution[i] *= 0.8
		}
		r.move[i] = move
		r.unrest[i] = 0.9*r.unrest[i] + math.Abs(move)
	}
	return slowed
}

func (r *relaxation) target(i int, gamma float64) float64 {
	if gamma == 0 && r.content(i, 0) {
		return r.profile[i]
	}
	if scale := r.caution[i] * r.stake[i]; scale > 1e-290 {
		return resolve(r.profile[i]+r.advantage[i]/scale, gamma/scale)
	}
	return agents.Logit(r.advantage[i], gamma)
}

// rescue hands the most restless players to Newton's method, more of them each time.
// Responses circle around some equilibria for ever, and only this finds those.
func (r *relaxation) rescue(gamma float64) {
	var players []int
	for attempt := range rescues {
		var restless []int
		for i, unrest := range r.unrest {
			if !r.isRescued[i] && (unrest > 1e-9 || !r.content(i, gamma)) {
				restless = append(restless, i)
			}
		}
		slices.SortStableFunc(restless, func(a, b int) int { return cmp.Compare(r.unrest[b], r.unrest[a]) })
		room := min(max(len(players), 16), maxRescued-len(players))
		if attempt > 0 && min(room, len(restless)) == 0 {
			return
		}
		for _, i := range restless[:min(room, len(restless))] {
			players, r.isRescued[i] = append(players, i), true
		}
		if len(players) > 0 {
			r.rescued = newSubgame(r.state, players)
		}
		if r.run(gamma, rescueRounds) {
			return
		}
	}
}

// rescueBriefly reports whether a rescue succeeds soon, and otherwise changes nothing. One that takes
// long in a large game is most likely up against a crowd, of which it can hold only a few.
func (r *relaxation) rescueBriefly(gamma float64) bool {
	trial := newRelaxation(r.aside(max(patience/len(r.profile), minPatience)))
	copy(trial.caution, r.caution)
	copy(trial.move, r.move)
	copy(trial.unrest, r.unrest)
	trial.rescue(gamma)
	return r.adopt(trial.state, gamma)
}
