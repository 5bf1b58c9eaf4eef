package solver

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/agents"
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
	if s.CriticalMass && !net.MayClose() {
		return nil, ErrNoJoining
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
	if s.CriticalMass {
		if solution.CriticalMass, err = e.criticalMass(ctx, s.Watch); err != nil {
			return nil, err
		}
	}
	return e.marked(ctx, solution, s)
}

// Assess returns the expected values when each user, pinned or not, takes his plans with the probabilities of
// a profile. In the paper's model that is each subscriber's probability of being a Bill. Converged says whether the unpinned ones are then at an equilibrium.
func Assess(ctx context.Context, net *network.Network, profile network.Profile, s Settings) (*Solution, error) {
	if err := net.CheckProfile("the profile", profile); err != nil {
		return nil, err
	}
	e, err := newEngine(ctx, net, profile, s)
	if err != nil {
		return nil, err
	}
	solution, err := e.solution(ctx, slices.Clone(profile))
	if err != nil {
		return nil, err
	}
	return e.marked(ctx, solution, s)
}

// PureProfile returns the profile in which the named subscribers are Bills, the pinned ones
// are as they are pinned, all other subscribers are Linus, and no other Alien has a pass.
func PureProfile(net *network.Network, bills []string) ([]float64, error) {
	alpha := make([]float64, net.Choices())
	for u, pinned := range net.Pinned() {
		if pinned != agents.Unpinned {
			alpha[u] = pinned
		}
	}
	for _, id := range bills {
		u := slices.Index(net.UserIDs()[:net.Subscribers()], id)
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

// solution returns the expected values at a profile, which it keeps.
func (e *engine) solution(ctx context.Context, profile network.Profile) (*Solution, error) {
	if err := e.field.Update(ctx, profile, e.models); err != nil {
		return nil, err
	}
	net, subscribers := e.net, e.net.Subscribers()
	s := &Solution{
		Model: e.model, Reason: e.reason, ErrorBound: e.errorBound, Converged: true, PureEquilibrium: true,
		Profile: profile, BillProbability: profile[:subscribers:subscribers], Advantage: make([]float64, len(profile)),
		PaymentsIfOpen: slices.Clone(e.field.Payments), Payoff: make([]float64, net.Users()), Coverage: 1,
		PayoffLinus: make([]float64, subscribers), PayoffBill: make([]float64, subscribers), HomeThreshold: make([]float64, subscribers),
	}
	if s.Payments = s.PaymentsIfOpen; net.MayClose() {
		s.Payments, s.Coverage = floats.MulTo(make([]float64, net.APs()), s.PaymentsIfOpen, e.field.Open), e.field.Coverage()
	}
	roaming, tour := make([]scene.Value, net.Users()), make([]scene.Value, subscribers)
	e.field.RoamingAndTour(roaming, tour, len(e.models))
	e.last, e.roaming = s, roaming
	var view stance
	for u, r := range roaming {
		if net.Home(u) == network.None {
			s.Payoff[u] = max(r.Free-r.Cost, 0)
		} else {
			e.subscribe(s, u, r, tour[u])
		}
		if u < net.Choosers() {
			e.choose(s, &view, u, r.Cost)
		}
		s.TotalPayoff += s.Payoff[u]
	}
	s.OperatorRevenue, s.Fees = e.revenue(profile)
	s.Members, _ = net.Members(profile)
	s.sort()
	e.gauge.finish()
	return s, nil
}

// revenue returns the operator's and the fees among it, with the field at the profile.
func (e *engine) revenue(profile network.Profile) (sum, fees float64) {
	for k, payments := range e.field.Payments {
		_, kept := e.net.Terms(e.net.Owner(k), profile).Split(e.field.Open[k] * payments)
		sum += kept
	}
	for u := 0; u < e.net.Choosers() && e.net.MorePlans(); u++ {
		fees += e.net.Terms(u, profile).Fee
	}
	return sum + fees, fees
}

// subscribe enters what a subscriber gets as a Linus in a solution, and his threshold.
func (e *engine) subscribe(s *Solution, u int, roaming, tour scene.Value) {
	net, home := e.net, e.net.Home(u)
	atHome := net.AtHome(u) * net.Rho()[u] * math.Log1p(net.Channel(home).HomeRate())
	s.PayoffLinus[u] = atHome + roaming.Free + net.Gain(u, net.Under(u, network.Linus), network.Prospect{Slots: 1})
	s.Payoff[u] = s.PayoffLinus[u]
	if earned, _ := net.Under(u, network.Bill).Split(s.PaymentsIfOpen[home]); earned < tour.Cost {
		s.HomeThreshold[u] = 1 - earned/tour.Cost
	}
}

// choose enters what a user's plans add to the payoff of his last one, and whether he is content with his choice.
func (e *engine) choose(s *Solution, view *stance, u int, cost float64) {
	net := e.net
	e.weigh(view, u, cost)
	view.recall(net, u, s.Profile)
	if net.SetChances(s.Advantage, u, view.advantages); u < len(s.PayoffBill) {
		s.PayoffBill[u] = s.PayoffLinus[u] + view.advantages[0]
	}
	s.Payoff[u] += floats.Dot(view.chances, view.advantages)
	content := view.content(net.Gamma())
	if s.note(net, u, view, content); net.Free(u) {
		s.Regret = max(s.Regret, network.Regret(view.chances, view.advantages))
		s.Converged = s.Converged && content
		s.PureEquilibrium = s.PureEquilibrium && !network.Mixed(view.chances) && view.content(0)
	}
}

// PlanPayoffs appends what each plan of a user's menu would pay him, if he alone took it.
func (s *Solution) PlanPayoffs(to []float64, net *network.Network, user int) []float64 {
	var scratch [network.MaxPlans]float64
	all := net.Entries(to, user, s.Advantage)
	own := all[len(to):]
	if user < len(s.PayoffLinus) {
		floats.AddConst(s.PayoffLinus[user], own)
	} else {
		gain := 0.0
		for j, chance := range net.Chances(scratch[:0], user, s.Profile) { // floats.Dot would move scratch to the heap
			gain += chance * own[j]
		}
		floats.AddConst(s.Payoff[user]-gain, own)
	}
	return all
}
