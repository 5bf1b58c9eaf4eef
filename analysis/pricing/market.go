package pricing

import (
	"cmp"
	"context"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/analysis/internal/stage"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator/network"
	"github.com/wcnsim/wcnsim/sim"
)

// market says how users answer a tariff.
type market interface {
	// settle returns the values at the membership equilibrium, searching from start
	// unless that is nil. It returns nil and no error if it finds no equilibrium.
	settle(ctx context.Context, t tariff, start []float64) (*solver.Solution, error)

	// hold returns each AP's payments when memberships stay as given.
	hold(ctx context.Context, t tariff, profile network.Profile) ([]float64, error)
}

// analytic is the market of one of the solver's models.
type analytic struct {
	net      *network.Network
	settings solver.Settings
}

// stage returns the network under a tariff, with its memberships as a run would set them
// under a learning rule or none. It returns nil and no error if it finds no equilibrium.
func (m analytic) stage(ctx context.Context, t tariff, start []float64, learning agents.Rule) (*stage.Stage, error) {
	net, err := t.on(m.net)
	if err != nil {
		return nil, err
	}
	m.settings.Start = start
	set, err := stage.Set(ctx, net, learning, m.settings)
	if err != nil || set.Unsettled() != nil {
		return nil, err
	}
	return set, nil
}

func (m analytic) settle(ctx context.Context, t tariff, start []float64) (*solver.Solution, error) {
	set, err := m.stage(ctx, t, start, nil)
	switch {
	case set == nil:
		return nil, err
	case set.Solution == nil: // all are pinned
		return solver.Search(ctx, set.Net, m.settings)
	}
	return set.Solution, nil
}

func (m analytic) hold(ctx context.Context, t tariff, profile network.Profile) ([]float64, error) {
	net, err := t.on(m.net)
	if err != nil {
		return nil, err
	}
	s, err := solver.Assess(ctx, net, profile, m.settings)
	if err != nil {
		return nil, err
	}
	return s.Payments, nil
}

// simulated is the market of the simulator. Every tariff sees the same random numbers,
// so revenue is a fixed function of the tariff.
type simulated struct {
	memberships analytic // sets those that are neither pinned nor learned
	learning    agents.Rule
	settings    sim.Settings
}

func (m simulated) settle(ctx context.Context, t tariff, start []float64) (*solver.Solution, error) {
	set, err := m.memberships.stage(ctx, t, start, m.learning)
	if set == nil {
		return nil, err
	}
	r, err := set.Simulate(ctx, m.settings)
	if err != nil {
		return nil, err
	}
	// Nobody has checked that learned memberships are an equilibrium.
	equilibrium := cmp.Or(set.Solution, &solver.Solution{Converged: set.Net.AllPinned()})
	s := &solver.Solution{
		Model: Simulation, Converged: equilibrium.Converged, PureEquilibrium: equilibrium.PureEquilibrium, Regret: equilibrium.Regret,
		Restless: equilibrium.Restless, Equilibria: equilibrium.Equilibria,
		OperatorRevenue: r.OperatorRevenue.Mean, TotalPayoff: r.TotalPayoff.Mean,
		Members: r.Members.Mean, Coverage: r.Coverage.Mean, Profile: sim.Means(r.LastProfile),
		BillProbability: sim.Means(r.BillProbability), Payoff: sim.Means(r.Payoff), Payments: sim.Means(r.Payments),
	}
	net, advantages := set.Net, sim.Means(r.PlanAdvantage)
	for u := range net.Choosers() {
		if s.Fees += net.Terms(u, r.PlanShare).Fee; net.Free(u) && r.PlanAdvantage != nil {
			s.Regret = max(s.Regret, network.Regret(net.Chances(nil, u, s.Profile), net.Entries(nil, u, advantages)))
		}
	}
	return s, nil
}

func (m simulated) hold(ctx context.Context, t tariff, profile network.Profile) ([]float64, error) {
	net, err := t.on(m.memberships.net)
	if err != nil {
		return nil, err
	}
	r, err := (&stage.Stage{Net: net, Memberships: sim.Memberships{Profile: profile}}).Simulate(ctx, m.settings)
	if err != nil {
		return nil, err
	}
	return sim.Means(r.Payments), nil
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
	if sc.Movement == nil && sc.Learning == nil && (network.Mixed(sc.Population.Pinned) || sc.Offer.PassPrice != nil) {
		pieces := max(min(wantRounds/s.Rounds, s.Slots/leastSlots), 1)
		s.Rounds, s.Slots = s.Rounds*pieces, s.Slots/pieces
	}
	return s
}
