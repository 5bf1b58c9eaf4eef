// Package stage is the one step from a network to its memberships, and from those to a simulation.
// Every command that simulates takes it, so all set memberships alike, and say the same
// of a search that found no equilibrium.
package stage

import (
	"context"
	"fmt"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/operator/network"
	"github.com/wcnsim/wcnsim/sim"
)

// Stage is a network that is ready to simulate.
type Stage struct {
	Net         *network.Network
	Memberships sim.Memberships
	Solution    *solver.Solution // that the memberships come from; nil if they needed none
}

// Set settles the memberships as a run does. They are solved unless all are pinned or a rule learns them.
func Set(ctx context.Context, net *network.Network, learning agents.Rule, settings solver.Settings) (*Stage, error) {
	if learning != nil || net.AllPinned() {
		return &Stage{Net: net, Memberships: sim.Memberships{Learning: learning}}, nil
	}
	return Solve(ctx, net, settings)
}

// Solve is Set for a caller who needs the analytic values in any case. Nobody learns.
func Solve(ctx context.Context, net *network.Network, settings solver.Settings) (*Stage, error) {
	solution, err := solver.Search(ctx, net, settings)
	if err != nil {
		return nil, fmt.Errorf("solving the memberships: %w", err)
	}
	return At(net, solution), nil
}

// At returns the stage whose memberships are drawn from a solution.
func At(net *network.Network, solution *solver.Solution) *Stage {
	return &Stage{net, sim.Memberships{Profile: solution.Profile}, solution}
}

// Unsettled returns nil unless the search for an equilibrium failed. The stage can be simulated
// all the same, at the memberships where the search stopped, if the user is told.
func (s *Stage) Unsettled() error {
	if s.Solution == nil {
		return nil
	}
	return s.Solution.Unsettled()
}

// Drawn reports whether memberships can differ from round to round.
func (s *Stage) Drawn() bool {
	return s.Memberships.Learning != nil && !s.Net.AllPinned() || network.Mixed(s.Memberships.First(s.Net))
}

// Simulate runs the stage.
func (s *Stage) Simulate(ctx context.Context, settings sim.Settings) (*sim.Result, error) {
	tally, err := sim.Simulate(ctx, s.Net, s.Memberships, settings)
	if err != nil {
		return nil, err
	}
	return tally.Result(), nil
}
