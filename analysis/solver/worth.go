package solver

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/scene"
	"github.com/wcnsim/wcnsim/operator"
	"github.com/wcnsim/wcnsim/operator/network"
)

// Worth evaluates the network once for each unpinned subscriber, and a search calls it many times.
// So it takes at most maxResponding of them, and maxWorthSteps of about a nanosecond for those evaluations.
const maxResponding, maxWorthSteps = 600, 1e8

// ErrNoSlope is the error of Worth where memberships do not follow the tariff smoothly, or too many do.
var ErrNoSlope = errors.New("revenue has no slope that can be computed here")

// Worth returns a function that values other tariffs near a logit equilibrium, without solving them. It gives
// each AP's part of the revenue, plus what the AP's price and share add to it by moving memberships, mostly to first order.
// Each part depends on that AP's price alone, and their sum has the slopes of revenue at the network's tariff.
// Above 16 users, the slopes among subscribers are those of MeanField.
func Worth(ctx context.Context, net *network.Network, at *Solution, s Settings) (func(operator.Tariff) ([]float64, error), error) {
	free, alpha := unpinned(net), at.BillProbability
	if net.MorePlans() || len(free) > maxResponding || len(free) > 0 && net.Gamma() == 0 {
		return nil, ErrNoSlope
	}
	s.Model = at.Model
	rough := s
	if net.Users() > maxUnguided { // how subscribers move each other is a small correction, and most of the cost
		rough.Model = MeanField
	}
	e, err := newEngine(ctx, net, net.Pinned(), rough)
	if err != nil {
		return nil, err
	}
	if float64(len(free))*e.steps().guide > maxWorthSteps {
		return nil, ErrNoSlope
	}
	pull, err := e.pull(ctx, alpha, free)
	if err != nil {
		return nil, err
	}
	return func(t operator.Tariff) ([]float64, error) {
		priced, err := net.WithTariff(t)
		if err != nil {
			return nil, err
		}
		e, err := newEngine(ctx, priced, alpha, s)
		if err == nil {
			err = e.field.Update(ctx, alpha, e.models)
		}
		if err != nil {
			return nil, err
		}
		// An advantage is linear in the cost of roaming and in the payments at home, so it falls apart by AP.
		byCost := make([]float64, len(pull))
		for u := range byCost {
			byCost[u] = pull[u] * e.response(u, alpha) * billGain(priced, u, 1, 0)
		}
		worth, moved := e.field.Costs(byCost), slices.Clone(alpha)
		for k, payments := range e.field.Payments {
			owner := priced.Owner(k)
			if owner != network.None && net.Pinned()[owner] == agents.Unpinned {
				// The price at his own AP can move an owner all the way, so his response is not cut to first order.
				advantage := at.PayoffBill[owner] - at.PayoffLinus[owner] - billGain(net, owner, 0, at.Payments[k])
				moved[owner] = agents.Logit(advantage+billGain(priced, owner, 0, payments), net.Gamma())
				worth[k] += (pull[owner] + billGain(net, owner, 0, at.Payments[k])) * (moved[owner] - alpha[owner])
			}
			_, kept := priced.Terms(owner, moved).Split(payments)
			worth[k] += kept
		}
		return worth, nil
	}, nil
}

// billGain returns what a subscriber gains by Bill over Linus.
func billGain(net *network.Network, u int, roaming, payments float64) float64 {
	var scratch [network.MaxPlans]float64
	return net.Advantages(scratch[:0], u, network.Prospect{Slots: 1, Roaming: roaming, Payments: payments})[0]
}

// response returns the slope of a subscriber's α by his advantage.
func (e *engine) response(u int, alpha []float64) float64 {
	if e.net.Pinned()[u] != agents.Unpinned {
		return 0
	}
	return alpha[u] * (1 - alpha[u]) / e.net.Gamma()
}

// pull returns, by subscriber, what revenue gains for each unit that is added to his α, once all have responded.
// With J the slopes of the advantages, r those of revenue and W those of the logit, that is (I − JᵀW)⁻¹ r.
func (e *engine) pull(ctx context.Context, alpha []float64, free []int) ([]float64, error) {
	pull, n := make([]float64, len(alpha)), len(free)
	if n == 0 {
		return pull, nil
	}
	roaming, profile := make([]scene.Value, len(alpha)), slices.Clone(alpha)
	measure := func() ([]float64, error) { // the advantages, and last the revenue
		values, err := make([]float64, n+1), e.field.Update(ctx, profile, e.models)
		e.field.Roaming(roaming)
		for i, u := range free {
			values[i] = billGain(e.net, u, roaming[u].Cost, e.field.Payments[e.net.Home(u)])
		}
		values[n], _ = e.revenue(profile)
		return values, err
	}
	resting, err := measure()
	if err != nil {
		return nil, err
	}
	system, r := mat.NewDense(n, n, nil), mat.NewVecDense(n, nil)
	for j, u := range free {
		step := math.Copysign(1e-4, 0.5-alpha[u])
		profile[u] += step
		slopes, err := measure()
		if profile[u] = alpha[u]; err != nil {
			return nil, err
		}
		floats.Sub(slopes, resting)
		for i, other := range free {
			system.Set(j, i, -slopes[i]/step*e.response(other, alpha))
		}
		system.Set(j, j, system.At(j, j)+1)
		r.SetVec(j, slopes[n]/step)
	}
	if r.SolveVec(system, r) != nil { // the equilibrium is about to fork
		return nil, ErrNoSlope
	}
	for i, u := range free {
		pull[u] = r.AtVec(i)
	}
	return pull, nil
}
