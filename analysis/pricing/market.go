package pricing

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator"
	"github.com/wcnsim/wcnsim/sim"
)

// market says how users answer a tariff.
type market interface {
	// settle returns the values at the membership equilibrium, searching from start
	// unless that is nil. It returns nil and no error if it finds no equilibrium.
	settle(ctx context.Context, t operator.Tariff, start []float64) (*solver.Solution, error)

	// hold returns each AP's payments when memberships stay as given.
	hold(ctx context.Context, t operator.Tariff, billProbability []float64) ([]float64, error)
}

// analytic is the market of one of the solver's models.
type analytic struct {
	game     solver.Game
	settings solver.Settings
}

func (m analytic) settle(ctx context.Context, t operator.Tariff, start []float64) (*solver.Solution, error) {
	m.game.Tariff, m.settings.Start = t, start
	s, err := solver.Solve(ctx, m.game, m.settings)
	if err != nil || !s.Converged {
		return nil, err
	}
	return s, nil
}

func (m analytic) hold(ctx context.Context, t operator.Tariff, billProbability []float64) ([]float64, error) {
	m.game.Tariff = t
	s, err := solver.Evaluate(ctx, m.game, billProbability, m.settings)
	if err != nil {
		return nil, err
	}
	return s.Payments, nil
}

// simulated is the market of the simulator. Every tariff sees the same random numbers,
// so revenue is a fixed function of the tariff.
type simulated struct {
	scenario    *scenario.Scenario
	settings    sim.Settings
	memberships market // sets those that are neither pinned nor learned
}

// model returns the network under a tariff as `run` would simulate it, and the equilibrium
// behind its memberships. That is nil if one was needed and not found.
func (m simulated) model(ctx context.Context, t operator.Tariff, start []float64) (sim.Model, *solver.Solution, error) {
	// Nobody has checked that learned memberships are an equilibrium.
	equilibrium := &solver.Solution{Converged: m.scenario.Population.AllPinned()}
	if !equilibrium.Converged && m.scenario.Learning == nil {
		var err error
		if equilibrium, err = m.memberships.settle(ctx, t, start); equilibrium == nil {
			return sim.Model{}, nil, err
		}
	}
	model := m.scenario.Model(equilibrium.BillProbability)
	model.Tariff = t
	return model, equilibrium, nil
}

func (m simulated) settle(ctx context.Context, t operator.Tariff, start []float64) (*solver.Solution, error) {
	model, equilibrium, err := m.model(ctx, t, start)
	if equilibrium == nil {
		return nil, err
	}
	tally, err := sim.Run(ctx, model, m.settings)
	if err != nil {
		return nil, err
	}
	r := tally.Result()
	s := &solver.Solution{
		Model: Simulation, Converged: equilibrium.Converged, PureEquilibrium: equilibrium.PureEquilibrium, Regret: equilibrium.Regret,
		OperatorRevenue: r.OperatorRevenue.Mean, TotalPayoff: r.TotalPayoff.Mean,
		BillProbability: means(r.BillProbability), Payoff: means(r.Payoff), Payments: means(r.Payments),
	}
	for k, advantage := range r.Advantage {
		if alpha := s.BillProbability[k]; model.Population.Pinned[k] == agents.Unpinned {
			s.Regret = max(s.Regret, (1-alpha)*advantage.Mean, -alpha*advantage.Mean)
		}
	}
	return s, nil
}

func (m simulated) hold(ctx context.Context, t operator.Tariff, billProbability []float64) ([]float64, error) {
	model := m.scenario.Model(billProbability)
	model.Tariff, model.Learning = t, nil
	tally, err := sim.Run(ctx, model, m.settings)
	if err != nil {
		return nil, err
	}
	return means(tally.Result().Payments), nil
}

func means(estimates []sim.Estimate) []float64 {
	m := make([]float64, len(estimates))
	for i, e := range estimates {
		m[i] = e.Mean
	}
	return m
}

// drawsMemberships reports whether memberships can differ from round to round, as unpinned ones can.
func drawsMemberships(billProbability []float64) bool {
	return floats.Count(func(alpha float64) bool { return alpha != 0 && alpha != 1 }, billProbability) > 0
}

func replays(sc *scenario.Scenario) bool {
	_, ok := sc.Movement.(*mobility.Replay)
	return ok
}

// runSettings returns one replication of the scenario. Memberships are drawn once a round, and one
// draw is a poor sample of them. Where movement has no memory, the same slots are therefore
// cut into more rounds, which leaves the expected values as they are.
func runSettings(sc *scenario.Scenario, workers int) sim.Settings {
	const wantRounds, leastSlots = 50, 50
	s := sc.Settings()
	s.Workers, s.Rounds, s.Replications = workers, max(s.Rounds, 1), 1
	if s.Slots == 0 {
		s.Slots = sim.DefaultSlots
	}
	if sc.Movement == nil && sc.Learning == nil && drawsMemberships(sc.Population.Pinned) {
		pieces := max(min(wantRounds/s.Rounds, s.Slots/leastSlots), 1)
		s.Rounds, s.Slots = s.Rounds*pieces, s.Slots/pieces
	}
	return s
}
