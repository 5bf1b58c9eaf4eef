package agents

import "math"

// Logit is the smoothed best response: the probability of being a Bill when that
// pays advantage more per slot than being a Linus. It is logistic(advantage/gamma),
// and at gamma = 0 the pure best response, with a tie going to Bill.
func Logit(advantage, gamma float64) float64 {
	if gamma == 0 {
		if advantage >= 0 {
			return 1
		}
		return 0
	}
	return 1 / (1 + math.Exp(-advantage/gamma))
}

// Experience is what a subscriber knows after a round.
type Experience struct {
	Round int  // the round that ended, from 0
	Bill  bool // his membership in it

	// Advantage is his payoff per slot as a Bill less that as a Linus, on the round's
	// movements. One of the two he lived; the other comes from playing each of his
	// access games again with his membership flipped.
	Advantage float64

	// Draw is uniform on [0, 1) and his own. A rule that takes its randomness from
	// here keeps runs reproducible.
	Draw float64
}

// State is what a subscriber carries from round to round.
type State struct {
	BillProbability float64 // α for the next round, in [0, 1]
	Belief          float64 // the rule's own memory, 0 at first
}

// Rule is how an unpinned subscriber learns his membership. One value serves
// every subscriber and replication, so all memory belongs in the State.
type Rule interface {
	Learn(s State, e Experience) State
}

// FictitiousPlay is smoothed fictitious play: the logit response to the mean
// advantage over all rounds so far. Its rest points are the logit equilibria.
// At Gamma = 0 it is plain fictitious play, whose time average is what settles.
type FictitiousPlay struct{ Gamma float64 }

// Learn implements Rule.
func (r FictitiousPlay) Learn(s State, e Experience) State {
	belief := s.Belief + (e.Advantage-s.Belief)/float64(e.Round+1)
	return State{Logit(belief, r.Gamma), belief}
}

// SmoothedBestResponse is the paper's update: the logit response to the last
// round alone. It has no damping, so it can cycle.
type SmoothedBestResponse struct{ Gamma float64 }

// Learn implements Rule.
func (r SmoothedBestResponse) Learn(_ State, e Experience) State {
	return State{BillProbability: Logit(e.Advantage, r.Gamma)}
}

// BestResponse keeps the last membership with probability Inertia, and otherwise
// takes the one that paid more in the last round.
type BestResponse struct{ Inertia float64 }

// Learn implements Rule.
func (r BestResponse) Learn(_ State, e Experience) State {
	switch {
	case e.Draw >= r.Inertia:
		return State{BillProbability: Logit(e.Advantage, 0)}
	case e.Bill:
		return State{BillProbability: 1}
	}
	return State{}
}
