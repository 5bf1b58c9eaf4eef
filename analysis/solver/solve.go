package solver

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/equilibrium"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/network"
	"github.com/wcnsim/wcnsim/mobility"
)

// Solve finds an equilibrium of the membership game and the expected values there: the
// logit equilibrium if γ > 0, and a Nash equilibrium, pure or mixed, if γ = 0.
//
// A game can have several. Solve comes down to g.Gamma from a large γ, where there is
// only one, unless s.Start has an equilibrium nearby. A search that fails is no error:
// the Solution then has Converged false.
func Solve(ctx context.Context, g Game, s Settings) (*Solution, error) {
	if err := g.check(); err != nil {
		return nil, err
	}
	if s.Start != nil {
		if err := g.checkProbabilities("the start", s.Start); err != nil {
			return nil, err
		}
	}
	e, err := newEngine(ctx, g, g.Population.Pinned, s)
	if err != nil {
		return nil, err
	}
	alpha, err := e.search(ctx, s.Start)
	if err != nil {
		return nil, err
	}
	return e.solution(ctx, alpha)
}

// Evaluate returns the expected values when each subscriber, pinned or not, is a Bill with
// the given probability. Converged says whether the unpinned ones are then at an equilibrium.
func Evaluate(ctx context.Context, g Game, billProbability []float64, s Settings) (*Solution, error) {
	if err := g.check(); err != nil {
		return nil, err
	}
	if err := g.checkProbabilities("the profile", billProbability); err != nil {
		return nil, err
	}
	e, err := newEngine(ctx, g, billProbability, s)
	if err != nil {
		return nil, err
	}
	return e.solution(ctx, slices.Clone(billProbability))
}

func (g Game) checkProbabilities(what string, alpha []float64) error {
	if len(alpha) != g.Population.Subscribers() {
		return fmt.Errorf("%s has %d bill probabilities for %d subscribers", what, len(alpha), g.Population.Subscribers())
	}
	for k, a := range alpha {
		if !(a >= 0 && a <= 1) {
			return fmt.Errorf("%s gives subscriber %q the bill probability %v, not between 0 and 1", what, g.Population.IDs[k], a)
		}
	}
	return nil
}

// advantage returns what subscriber k gains by being a Bill, his share less what roaming
// then costs him, and the size of those terms.
func (e *engine) advantage(k int, roaming network.Value) (advantage, stake float64) {
	share := e.Tariff.RevenueShare * e.network.Payments[k]
	stake = share + roaming.Cost
	if share > 0 {
		stake += 1e-5 * e.Tariff.Prices[k] // payments are rounded on the scale of the price, however small they are
	}
	return share - roaming.Cost, stake
}

// solution returns the expected values at alpha, which it keeps.
func (e *engine) solution(ctx context.Context, alpha []float64) (*Solution, error) {
	if err := e.network.Update(ctx, alpha, e.models); err != nil {
		return nil, err
	}
	pop, aps := e.Population, len(alpha)
	s := &Solution{
		Model: e.model, Reason: e.reason, ErrorBound: e.errorBound, Converged: true, PureEquilibrium: true,
		BillProbability: alpha, Payments: e.network.Payments, Payoff: make([]float64, pop.Users()),
		PayoffLinus: make([]float64, aps), PayoffBill: make([]float64, aps), HomeThreshold: make([]float64, aps),
	}
	roaming, tour := make([]network.Value, pop.Users()), make([]network.Value, aps)
	e.network.Roaming(roaming)
	e.network.Tour(tour)
	atHome := math.Log1p(e.Channel.HomeRate())
	for k, a := range alpha {
		advantage, stake := e.advantage(k, roaming[k])
		s.PayoffLinus[k] = homeProbability(pop, k)*pop.Rho[k]*atHome + roaming[k].Linus
		s.PayoffBill[k] = s.PayoffLinus[k] + advantage
		s.Payoff[k] = s.PayoffLinus[k] + a*advantage
		if share := e.Tariff.RevenueShare * s.Payments[k]; share < tour[k].Cost {
			s.HomeThreshold[k] = 1 - share/tour[k].Cost
		}
		_, revenue := e.Tariff.Split(s.Payments[k], a)
		s.OperatorRevenue += revenue
		if pop.Pinned[k] == agents.Unpinned {
			s.Regret = max(s.Regret, (1-a)*advantage, -a*advantage)
			s.Converged = s.Converged && equilibrium.Content(a, advantage, stake, e.Gamma)
			s.PureEquilibrium = s.PureEquilibrium && (a == 0 || a == 1) && equilibrium.Content(a, advantage, stake, 0)
		}
	}
	for user := range s.Payoff {
		if user >= aps {
			s.Payoff[user] = max(roaming[user].Linus-roaming[user].Cost, 0)
		}
		s.TotalPayoff += s.Payoff[user]
	}
	return s, nil
}

// homeProbability returns η_kk.
func homeProbability(pop *agents.Population, k int) float64 {
	pattern := pop.Patterns.Of(k)
	i, found := slices.BinarySearchFunc(pattern, k, func(s mobility.Share, k int) int { return int(s.AP) - k })
	if !found {
		return 0
	}
	return pattern[i].Probability
}
