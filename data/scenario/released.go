package scenario

import (
	"context"
	"fmt"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/sim"
)

// Game returns the membership game, for the solver.
//
// Deprecated: Give [Scenario.Network] to solver.Search.
func (s *Scenario) Game() solver.Game {
	g := solver.Game{Population: s.Population, Tariff: s.Tariff, Channel: s.Channel, Gamma: s.Gamma, Offer: s.Offer}
	if slots := s.followedSlots(); slots > 0 {
		g.Movement, g.FollowedSlots, g.PriceByHour = s.Movement, slots, s.PriceByHour
	}
	return g
}

// Model returns the network to simulate, with the given probabilities for the unpinned subscribers.
//
// Deprecated: Give [Scenario.Network] to sim.Simulate.
func (s *Scenario) Model(billProbability []float64) sim.Model {
	return sim.Model{
		Population: s.Population, Tariff: s.Tariff, Channel: s.Channel, Movement: s.Movement,
		BillProbability: billProbability, Learning: s.Learning, PriceByHour: s.PriceByHour, Offer: s.Offer,
	}
}

// Prepare returns the network ready to simulate. It solves the memberships if some
// are unpinned and nobody learns; otherwise the Solution is nil.
//
// Deprecated: experiment.Simulate takes a scenario all the way to its results.
func (s *Scenario) Prepare(ctx context.Context, settings solver.Settings) (sim.Model, *solver.Solution, error) {
	if s.Learning != nil || s.Population.AllPinned() && s.Offer.PassPrice == nil {
		return s.Model(nil), nil, nil
	}
	solution, err := solver.Solve(ctx, s.Game(), settings)
	if err != nil {
		return sim.Model{}, nil, fmt.Errorf("solving the memberships: %w", err)
	}
	return s.Model(solution.Profile), solution, nil
}

// Stationary reports whether users move independently of each other, with the same η in every slot.
//
// Deprecated: Ask [Scenario.Network].
func (s *Scenario) Stationary() bool { return mobility.Stationary(s.Movement) }
