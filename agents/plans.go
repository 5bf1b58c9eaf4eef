package agents

import (
	"math"
	"slices"
)

// Respond is Logit among any number of plans. It sets each plan's chance in proportion to
// exp(payoff/gamma). At gamma = 0 the first of the best plans is sure. The two slices may be one.
func Respond(chances, payoffs []float64, gamma float64) {
	best, sum := slices.Max(payoffs), 0.0
	if gamma == 0 {
		first := slices.Index(payoffs, best)
		clear(chances)
		chances[first] = 1
		return
	}
	for j, payoff := range payoffs {
		chances[j] = math.Exp((payoff - best) / gamma)
		sum += chances[j]
	}
	for j := range chances {
		chances[j] /= sum
	}
}

// Lesson is the Experience of a user who has more plans than Linus and Bill. Plans are numbered as in his menu.
type Lesson struct {
	Round int // the round that ended, from 0
	Plan  int // his plan in it

	// Advantages is what each plan would have paid him per slot above the last, on the round's movements and with
	// everyone else as they were. If his AP was closed, that includes what guests would have paid there.
	Advantages []float64

	Draw float64 // as in Experience
}

// PlanRule is a Rule that can also learn among more plans. The three rules of this package are such.
type PlanRule interface {
	Rule

	// LearnPlans sets the chances of the next round, and may keep a belief about each plan but the last. Those are 0 at first.
	LearnPlans(chances, beliefs []float64, l Lesson)
}

// LearnPlans implements PlanRule.
func (r FictitiousPlay) LearnPlans(chances, beliefs []float64, l Lesson) {
	for j, advantage := range l.Advantages {
		beliefs[j] += (advantage - beliefs[j]) / float64(l.Round+1)
	}
	Respond(chances, beliefs, r.Gamma)
}

// LearnPlans implements PlanRule.
func (r SmoothedBestResponse) LearnPlans(chances, _ []float64, l Lesson) {
	Respond(chances, l.Advantages, r.Gamma)
}

// LearnPlans implements PlanRule.
func (r BestResponse) LearnPlans(chances, _ []float64, l Lesson) {
	if l.Draw >= r.Inertia {
		Respond(chances, l.Advantages, 0)
		return
	}
	clear(chances)
	chances[l.Plan] = 1
}
