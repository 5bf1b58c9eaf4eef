// Package equilibrium finds logit and Nash equilibria of games in which each player has two
// choices. A profile holds each player's probability of the second choice.
package equilibrium

import (
	"errors"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/agents"
)

// Oracle fills in, for a profile, what each player gains by the second choice over the
// first, and his stake: the size of the terms of which that advantage is the difference.
type Oracle func(profile, advantage, stake []float64) error

const (
	// tie is the advantage, as a share of the stake, that rounding may have made.
	tie = 1e-10
	// precision is how far from the logit response a probability may be.
	precision = 1e-10
	// maxTraced is the largest game whose path of logit equilibria is followed exactly from the start.
	maxTraced = 32
)

// state is a profile with what the Oracle says of it. After an error nothing changes any more.
type state struct {
	oracle                    Oracle
	profile, advantage, stake []float64
	err                       error
	effort                    float64 // the share of its budget that the search has spent
	glided                    bool    // the game has needed a glide, so a later search of it begins with one
	crowded                   bool    // as Search.Crowded
	slack                     float64 // the share of his stake by which a content player's advantage may be off, beyond rounding
}

// A search gives up after so many calls of the Oracle, or so many operations of linear algebra.
// It counts work and not time, so that its result can be repeated.
const (
	maxCalls      = 100_000
	maxOperations = 2e11
)

var errExhausted = errors.New("the search has spent its budget")

func (s *state) spend(share float64) {
	if s.effort += share; s.effort > 1 && s.err == nil {
		s.err = errExhausted
	}
}

func (s *state) evaluate() {
	if s.spend(1.0 / maxCalls); s.err == nil {
		s.err = s.oracle(s.profile, s.advantage, s.stake)
	}
}

// aside returns a copy of the state on which to try something, with a budget of that many calls.
func (s *state) aside(calls int) *state {
	return &state{
		oracle: s.oracle, profile: slices.Clone(s.profile), advantage: slices.Clone(s.advantage), stake: slices.Clone(s.stake),
		err: s.err, slack: s.slack, effort: 1 - float64(calls)/maxCalls,
	}
}

// adopt takes over the profile of a state from aside if it is an equilibrium, and reports whether it is.
func (s *state) adopt(trial *state, gamma float64) bool {
	if trial.err != nil && !errors.Is(trial.err, errExhausted) {
		s.err = trial.err
	}
	if trial.err != nil || !trial.solved(gamma) {
		return false
	}
	copy(s.profile, trial.profile)
	copy(s.advantage, trial.advantage)
	copy(s.stake, trial.stake)
	return true
}

// Content reports whether a probability is the response to an advantage, but for rounding.
func Content(probability, advantage, stake, gamma float64) bool {
	slack := precision
	if gamma == 0 {
		slack = 0
		if math.Abs(advantage) <= tie*stake {
			return true
		}
	}
	return probability >= agents.Logit(advantage-tie*stake, gamma)-slack &&
		probability <= agents.Logit(advantage+tie*stake, gamma)+slack
}

func (s *state) content(i int, gamma float64) bool {
	return Content(s.profile[i], s.advantage[i], s.stake[i]*(1+s.slack/tie), gamma)
}

func (s *state) solved(gamma float64) bool {
	for i := range s.profile {
		if !s.content(i, gamma) {
			return false
		}
	}
	return true
}

// Search describes the equilibrium to find.
type Search struct {
	Players int
	Gamma   float64   // 0 for a Nash equilibrium
	Start   []float64 // where to look first; may be nil
	Oracle  Oracle
	Guide   Oracle // a cheap approximation of Oracle; may be nil

	// Crowded says that even a small game may have dozens of like players who mix, as Aliens do over a pass.
	// A glide finds that far sooner than a rescue, and so comes first.
	Crowded bool
}

func newState(oracle Oracle, players int) *state {
	return &state{oracle: oracle, profile: make([]float64, players), advantage: make([]float64, players), stake: make([]float64, players)}
}

// Find returns an equilibrium. It looks near the start, and otherwise comes down from a
// large γ, where everyone plays ½. If it fails it returns where it stopped, so the caller
// checks the result with Content.
func Find(search Search) ([]float64, error) {
	s, gamma := newState(search.Oracle, search.Players), search.Gamma
	s.crowded = search.Crowded
	switch {
	case search.Guide != nil:
		if !s.follow(search.Guide, gamma, search.Start) {
			s.resume(gamma)
		}
	case search.Start != nil:
		copy(s.profile, search.Start)
		s.evaluate()
		s.resume(gamma)
	default:
		s.descend(gamma)
	}
	if gamma == 0 && s.solved(0) {
		s.breakTies()
	}
	if errors.Is(s.err, errExhausted) {
		return s.profile, nil
	}
	return s.profile, s.err
}

// resume looks for an equilibrium near the present profile, and then anywhere.
func (s *state) resume(gamma float64) {
	r := newRelaxation(s)
	if len(s.profile) > maxTraced {
		s.persist(r, gamma)
	} else if !r.run(gamma, warmRounds) {
		s.descend(gamma)
	}
}

// persist relaxes, and rescues the players who do not settle.
func (s *state) persist(r *relaxation, gamma float64) {
	if s.glided && s.glide(gamma) || r.run(gamma, coldRounds) {
		return
	}
	relaxed := slices.Clone(s.profile)
	if large := len(s.profile) > maxRescued; large && r.rescueBriefly(gamma) || (large || s.crowded) && s.glide(gamma) {
		return
	}
	if r.rescue(gamma); errors.Is(s.err, errExhausted) || !s.solved(gamma) {
		copy(s.profile, relaxed) // nearer an equilibrium than the middle of a path is
		s.evaluate()
	}
}

// descend lowers γ from far above every stake to gamma.
func (s *state) descend(gamma float64) {
	everyone := make([]int, len(s.profile))
	for i := range everyone {
		everyone[i], s.profile[i] = i, 0.5
	}
	s.evaluate()
	if len(everyone) <= maxTraced && newSubgame(s, everyone).trace(gamma) {
		return
	}
	r := newRelaxation(s)
	r.anneal(gamma)
	s.persist(r, gamma)
}

// maxTieTrials limits how many indifferent players are tried one by one.
const maxTieTrials = 2 * maxTraced

// breakTies moves indifferent players to the second choice wherever an equilibrium remains.
func (s *state) breakTies() {
	var tied, unmoved []int
	for i, p := range s.profile {
		if p < 1 && math.Abs(s.advantage[i]) <= tie*s.stake[i] {
			tied = append(tied, i)
			if s.stake[i] == 0 {
				unmoved = append(unmoved, i)
			}
		}
	}
	if len(tied) == 0 || s.tryMoving(tied) {
		return
	}
	s.tryMoving(unmoved)
	tied = slices.DeleteFunc(tied, func(i int) bool { return s.profile[i] == 1 })
	var stuck [3]float64 // what is known of the last player who could not move
	for _, i := range tied[:min(len(tied), maxTieTrials)] {
		// In a crowd each trial is costly, and players who are alike to the last bit fare alike.
		player := [3]float64{s.profile[i], s.advantage[i], s.stake[i]}
		if twin := len(tied) > maxRescued && s.stake[i] > 0 && player == stuck; !twin && !s.tryMoving([]int{i}) {
			stuck = player
		}
	}
}

// tryMoving moves the players to the second choice if that is an equilibrium, and reports whether it is.
func (s *state) tryMoving(players []int) bool {
	trial := s.aside(maxCalls)
	for _, i := range players {
		trial.profile[i] = 1
	}
	trial.evaluate()
	return s.adopt(trial, 0)
}

// resolve returns the p that has p + g·logit(p) = t, which is t clipped to [0, 1] at g = 0.
// As t runs over the line, (p, t − p) runs over the graph of the logit response at an even
// pace, however small g is.
func resolve(t, g float64) float64 {
	if g < 1e-200 {
		return min(max(t, 0), 1)
	}
	if t > 0.5 {
		return 1 - resolve(1-t, g)
	}
	// In z = logit(p) ≤ 0 the left side is convex, so Newton's method from above never overshoots.
	z := min(t/g, 0)
	if above := t + 40*g + math.Max(-math.Log(g)*g, 0); t > -40*g && above < 0.5 {
		z = min(z, math.Log(above/(1-above)))
	}
	for range 100 {
		p := agents.Logit(z, 1)
		step := (p + g*z - t) / (p*(1-p) + g)
		if z -= step; !(step > 1e-9) || z < -750 {
			break
		}
	}
	return agents.Logit(z, 1)
}
