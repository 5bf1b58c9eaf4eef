package solver

import (
	"math"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/equilibrium"
	"github.com/wcnsim/wcnsim/operator/network"
)

// The search for equilibria knows only choices between two things. So a user's choice among the plans of his menu is put to it as
// a row of questions: the first plan, or one of the rest? If not the first, the second, or one of the rest? Each question
// is one player of the search, and its answer is the probability of that plan given that no earlier one was taken.
//
// At γ > 0 the rest is worth γ ln Σ exp(V/γ). Logit answers then give each plan a probability in proportion to exp(V/γ).
// At γ = 0 it is worth what the later answers make of it. That is linear in each answer, as the enumeration needs, and
// since every question is answered well whether it is reached or not, the answers are those of a Nash equilibrium.

// rounded is how far a plan's probability may be off for rounding, where little is left for it by the plans before it.
const rounded = 1e-12

// questions returns how many a number of users have in all.
func questions(net *network.Network, users []int) (n int) {
	for _, u := range users {
		n += len(net.Menu(u)) - 1
	}
	return n
}

// answer sets a user's probabilities from his answers.
func answer(net *network.Network, profile network.Profile, user int, answers []float64) {
	rest := 1.0
	for j, p := range answers {
		profile[net.Choice(user, j)], rest = rest*p, rest-rest*p
	}
}

// answerAll is answer for some users, whose answers follow each other.
func answerAll(net *network.Network, profile network.Profile, users []int, answers []float64) {
	for _, u := range users {
		n := len(net.Menu(u)) - 1
		answer(net, profile, u, answers[:n])
		answers = answers[n:]
	}
}

// ask sets what a user gains by the plan of each question over the rest, given the advantages of his plans.
// An answer that is NaN is first replaced by his response.
func ask(gains, answers, advantages []float64, gamma float64) {
	rest := advantages[len(answers)]
	for j := len(answers) - 1; j >= 0; j-- {
		own := advantages[j]
		if gains[j] = own - rest; math.IsNaN(answers[j]) {
			answers[j] = agents.Logit(gains[j], gamma)
		}
		switch {
		case j == 0:
		case gamma == 0:
			rest += answers[j] * gains[j]
		default:
			rest = max(own, rest) + gamma*math.Log1p(math.Exp(-math.Abs(gains[j])/gamma))
		}
	}
}

// stance is one user's plans as the solver sees them. Its slices are in the order of his menu, and are reused for the next user.
type stance struct {
	chances, advantages []float64
	answers, gains      []float64 // by question

	// stake is the size of the terms of which an advantage is the difference.
	stake float64
}

// weigh sets a user's advantages and his stake, given what paying for his roaming costs him. The field must be up to date.
func (e *engine) weigh(s *stance, user int, cost float64) {
	p, price := network.Prospect{Slots: 1, Roaming: cost}, 0.0
	if home := e.net.Home(user); home != network.None {
		p.Payments, price = e.field.Payments[home], e.net.Prices()[home]
	}
	s.advantages = e.net.Advantages(s.advantages[:0], user, p)
	share, fee := e.net.Stakes()
	earned := math.Abs(share * p.Payments)
	if s.stake = earned + cost + fee + e.net.SharingCost(user); earned > 0 {
		s.stake += 1e-5 * price // payments are rounded on the scale of the price, however small they are
	}
}

// recall sets all else of a stance that has been weighed, from a profile. A question that is never reached gets the best answer.
func (s *stance) recall(net *network.Network, user int, profile network.Profile) {
	s.chances, s.answers = net.Chances(s.chances[:0], user, profile), s.answers[:0]
	rest := 1.0
	for _, p := range s.chances[:len(s.chances)-1] {
		given := math.NaN()
		if rest > 0 {
			given = min(p/rest, 1)
		}
		s.answers, rest = append(s.answers, given), rest-p
	}
	s.gains = append(s.gains[:0], s.answers...)
	ask(s.gains, s.answers, s.advantages, net.Gamma())
}

// content reports whether the user's chances are his response at gamma, but for rounding.
func (s *stance) content(gamma float64) bool {
	ask(s.gains, s.answers, s.advantages, gamma)
	rest := 1.0
	for j, given := range s.answers {
		if !equilibrium.Content(given, s.gains[j], s.stake, gamma) && (j == 0 || rest*math.Abs(given-agents.Logit(s.gains[j], gamma)) > rounded) {
			return false
		}
		rest -= s.chances[j]
	}
	return true
}
