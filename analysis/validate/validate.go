package validate

import (
	"context"
	"errors"
	"fmt"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/sim"
)

// Defaults of the Settings.
const (
	DefaultAlpha     = 0.01
	DefaultTolerance = 0.01 // for an approximate model; the exact one gets none
)

// ErrTooShort is wrapped by the error for a run that would have no standard errors.
var ErrTooShort = errors.New("the run has one independent sample, so it has no standard errors")

// Settings say how to validate. The zero value works.
type Settings struct {
	Model     solver.Model
	Alpha     float64  // the family-wise error rate; default DefaultAlpha
	Tolerance *float64 // nil: DefaultTolerance for an approximate model, 0 for the exact one
	Workers   int

	// Simulate, if not nil, runs the simulation in place of sim.Run, so that it can be
	// watched or stored.
	Simulate func(context.Context, Simulation) (*sim.Result, error)
}

// Simulation is the run that a validation needs.
type Simulation struct {
	Scenario *scenario.Scenario // as it is simulated: sized, and without learning
	Solution *solver.Solution
	Model    sim.Model
	Settings sim.Settings
}

// Check reports a setting that is out of range.
func (s Settings) Check() error {
	if s.Alpha != 0 && !(s.Alpha >= 1e-9 && s.Alpha <= 0.5) {
		return fmt.Errorf("alpha is %v, not between 1e-9 and 0.5", s.Alpha)
	}
	if t := s.Tolerance; t != nil && !(*t >= 0 && *t <= 1) {
		return fmt.Errorf("the tolerance is %v, not between 0 and 1", *t)
	}
	return nil
}

// Run solves the scenario, simulates it with memberships drawn from that solution,
// and compares the two. It chooses the sizes that the scenario does not give.
// A check that fails is no error: the Document then has Passed false.
func Run(ctx context.Context, s *scenario.Scenario, settings Settings) (*Document, error) {
	if err := settings.Check(); err != nil {
		return nil, err
	}
	solution, err := solver.Solve(ctx, s.Game(), solver.Settings{Model: settings.Model, Workers: settings.Workers})
	if err != nil {
		return nil, err
	}
	run, notes, err := prepare(s, solution)
	if err != nil {
		return nil, err
	}
	run.Settings.Workers = settings.Workers
	if settings.Simulate == nil {
		settings.Simulate = simulate
	}
	result, err := settings.Simulate(ctx, run)
	if err != nil {
		return nil, err
	}
	d := compare(run, result, settings)
	d.Notes = append(notes, d.Notes...)
	if !s.Stationary() {
		if d.Finding, err = find(ctx, s, solution, settings.Workers); err != nil {
			return nil, err
		}
	}
	return d, nil
}

func simulate(ctx context.Context, run Simulation) (*sim.Result, error) {
	tally, err := sim.Run(ctx, run.Model, run.Settings)
	if err != nil {
		return nil, err
	}
	return tally.Result(), nil
}

// find simulates the scenario's own movement at the solved memberships.
func find(ctx context.Context, s *scenario.Scenario, solution *solver.Solution, workers int) (*Finding, error) {
	run := Simulation{Model: s.Model(solution.BillProbability), Settings: s.Settings()}
	run.Model.Learning, run.Settings.Workers, run.Settings.Rounds = nil, workers, 1
	run.Settings.Replications = int(min(max(budget/float64(s.Slots*s.Population.Users()), 2), leastSamples))
	result, err := simulate(ctx, run)
	if err != nil {
		return nil, err
	}
	return &Finding{
		OperatorRevenue: Gap{result.OperatorRevenue.Mean, result.OperatorRevenue.SE, solution.OperatorRevenue},
		TotalPayoff:     Gap{result.TotalPayoff.Mean, result.TotalPayoff.SE, solution.TotalPayoff},
	}, nil
}
