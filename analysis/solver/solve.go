package solver

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/equilibrium"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/scene"
	"github.com/wcnsim/wcnsim/operator/network"
)

// Search finds an equilibrium of the network's membership game and the expected values there:
// the logit equilibrium if γ > 0, and a Nash equilibrium, pure or mixed, if γ = 0.
//
// A game can have several. Search comes down to the network's γ from a large one, where there
// is only one, unless s.Start has an equilibrium nearby. s.Equilibrium asks for the others. A search that fails is no error:
// the Solution then has Converged false.
func Search(ctx context.Context, net *network.Network, s Settings) (*Solution, error) {
	if s.Start != nil {
		if err := net.CheckProfile("the start", s.Start); err != nil {
			return nil, err
		}
	}
	e, err := newEngine(ctx, net, net.Pinned(), s)
	if err != nil {
		return nil, err
	}
	alpha, err := e.search(ctx, s.Start)
	if err != nil {
		return nil, err
	}
	solution, err := e.solution(ctx, alpha)
	if err == nil && s.Equilibrium != "" {
		solution, err = e.survey(ctx, solution, s)
	}
	if err != nil {
		return nil, err
	}
	return e.marked(ctx, solution, s)
}

// Assess returns the expected values when each subscriber, pinned or not, is a Bill with
// the given probability. Converged says whether the unpinned ones are then at an equilibrium.
func Assess(ctx context.Context, net *network.Network, billProbability []float64, s Settings) (*Solution, error) {
	if err := net.CheckProfile("the profile", billProbability); err != nil {
		return nil, err
	}
	e, err := newEngine(ctx, net, billProbability, s)
	if err != nil {
		return nil, err
	}
	solution, err := e.solution(ctx, slices.Clone(billProbability))
	if err != nil {
		return nil, err
	}
	return e.marked(ctx, solution, s)
}

// PureProfile returns the profile in which the named subscribers are Bills, the pinned ones
// are as they are pinned, and all others are Linus.
func PureProfile(net *network.Network, bills []string) ([]float64, error) {
	alpha := make([]float64, net.Subscribers())
	for u, pinned := range net.Pinned() {
		if pinned != agents.Unpinned {
			alpha[u] = pinned
		}
	}
	for _, id := range bills {
		u := slices.Index(net.UserIDs()[:len(alpha)], id)
		if u < 0 {
			return nil, fmt.Errorf("%q is not the id of a subscriber", id)
		}
		if pinned := net.Pinned()[u]; pinned != agents.Unpinned && pinned != 1 {
			return nil, fmt.Errorf("the scenario pins %q at bill_probability %v", id, pinned)
		}
		alpha[u] = 1
	}
	return alpha, nil
}

// advantage returns what a subscriber gains by his second plan over his first, and the size of
// the terms of which that is the difference: what he would earn, and what roaming would cost him.
func (e *engine) advantage(user int, roaming scene.Value) (advantage, stake float64) {
	home := e.net.Home(user)
	earned := math.Abs(e.net.Advantage(user, 0, e.field.Payments[home]))
	if stake = earned + roaming.Cost; earned > 0 {
		stake += 1e-5 * e.net.Prices()[home] // payments are rounded on the scale of the price, however small they are
	}
	return e.net.Advantage(user, roaming.Cost, e.field.Payments[home]), stake
}

// solution returns the expected values at alpha, which it keeps.
func (e *engine) solution(ctx context.Context, alpha []float64) (*Solution, error) {
	if err := e.field.Update(ctx, alpha, e.models); err != nil {
		return nil, err
	}
	net, subscribers := e.net, len(alpha)
	s := &Solution{
		Model: e.model, Reason: e.reason, ErrorBound: e.errorBound, Converged: true, PureEquilibrium: true,
		BillProbability: alpha, Payments: slices.Clone(e.field.Payments), Payoff: make([]float64, net.Users()),
		PayoffLinus: make([]float64, subscribers), PayoffBill: make([]float64, subscribers), HomeThreshold: make([]float64, subscribers),
	}
	roaming, tour := make([]scene.Value, net.Users()), make([]scene.Value, subscribers)
	e.field.Roaming(roaming)
	e.field.Tour(tour)
	for u, r := range roaming {
		if net.Home(u) == network.None {
			s.Payoff[u] = max(r.Free+net.Terms(u, alpha).Gain(r.Cost, 0), 0)
		} else {
			e.subscribe(s, u, r, tour[u])
		}
		s.TotalPayoff += s.Payoff[u]
	}
	s.OperatorRevenue = e.revenue(alpha)
	s.sort()
	return s, nil
}

// revenue returns the operator's, with the field at alpha.
func (e *engine) revenue(alpha []float64) (sum float64) {
	for k, payments := range e.field.Payments {
		_, kept := e.net.Terms(e.net.Owner(k), alpha).Split(payments)
		sum += kept
	}
	return sum
}

// subscribe enters a subscriber's values in a solution.
func (e *engine) subscribe(s *Solution, u int, roaming, tour scene.Value) {
	net, home, a := e.net, e.net.Home(u), s.BillProbability[u]
	first, _ := net.Menu(u)
	advantage, stake := e.advantage(u, roaming)
	atHome := net.AtHome(u) * net.Rho()[u] * math.Log1p(net.Channel(home).HomeRate())
	s.PayoffLinus[u] = atHome + roaming.Free + net.Plans()[first].Gain(roaming.Cost, s.Payments[home])
	s.PayoffBill[u] = s.PayoffLinus[u] + advantage
	s.Payoff[u] = s.PayoffLinus[u] + a*advantage
	if earned := net.Advantage(u, 0, s.Payments[home]); earned < tour.Cost {
		s.HomeThreshold[u] = 1 - earned/tour.Cost
	}
	content := equilibrium.Content(a, advantage, stake, net.Gamma())
	if s.note(net, u, a, advantage, content); net.Pinned()[u] == agents.Unpinned {
		s.Regret = max(s.Regret, network.Regret(a, advantage))
		s.Converged = s.Converged && content
		s.PureEquilibrium = s.PureEquilibrium && (a == 0 || a == 1) && equilibrium.Content(a, advantage, stake, 0)
	}
}
