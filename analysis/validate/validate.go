package validate

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/analysis/internal/checkpoint"
	"github.com/wcnsim/wcnsim/analysis/internal/stage"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/progress"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/operator/network"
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

	// Equilibrium and Starts are as in solver.Settings. The default is solver.First.
	Equilibrium solver.Choice
	Starts      int

	// Memberships, if not nil, is a network.Profile, such as each subscriber's probability of being a Bill,
	// to take in place of solving for one. The validation then fails unless solver.Judge finds that an equilibrium.
	Memberships []float64

	// Output, if its Dir is set, stores the run there, with the Document as FileName.
	// Under its Resume the network is solved again, and the simulation goes on from its last checkpoint.
	Output experiment.Options

	Watch progress.Func

	// Progress, if not nil, is told how many slots the run has, and returns the
	// function that hears of slots as they are done.
	//
	// Deprecated: Use Watch.
	Progress func(slots int64) func(done int)
}

// Check reports a setting that is out of range, or a folder that is taken.
func (s Settings) Check() error {
	if s.Alpha != 0 && !(s.Alpha >= 1e-9 && s.Alpha <= 0.5) {
		return fmt.Errorf("alpha is %v, not between 1e-9 and 0.5", s.Alpha)
	}
	if t := s.Tolerance; t != nil && !(*t >= 0 && *t <= 1) {
		return fmt.Errorf("the tolerance is %v, not between 0 and 1", *t)
	}
	return s.Output.Check()
}

// Run solves the scenario, simulates it with memberships drawn from that solution,
// and compares the two. It chooses the sizes that the scenario does not give.
// A check that fails is no error: the Document then has Passed false.
func Run(ctx context.Context, s *scenario.Scenario, settings Settings) (*Document, error) {
	if err := settings.Check(); err != nil {
		return nil, err
	}
	net, err := s.Network()
	if err != nil {
		return nil, err
	}
	own, err := settings.stage(ctx, net)
	if err != nil {
		return nil, err
	}
	run, err := prepare(s, own)
	if err != nil {
		return nil, err
	}
	run.settings.Workers, run.settings.Watch = settings.Workers, settings.watch(run.settings)
	var d *Document
	conclude := func(result *sim.Result, work *checkpoint.Work) (err error) {
		if d = compare(run, result, settings); !net.Modelled() {
			// The manifest describes the run that is checked, which has another movement and may have other slots.
			step := fmt.Sprint("the finding of ", s.Slots, " slots under ", s.Resolved()["mobility"])
			d.Finding, err = checkpoint.Step(work, step, func() (*Finding, error) { return find(ctx, s, own, settings) })
		}
		return err
	}
	output := settings.Output
	output.Command, output.Solution, output.Files = "validate", own.Solution, []string{FileName}
	output.Finish = func(folder *dataset.Folder, result *sim.Result) error {
		if err := conclude(result, checkpoint.In(folder, output.Options)); err != nil {
			return err
		}
		return folder.WriteJSON(FileName, d)
	}
	result, _, err := experiment.Simulate(ctx, run.scenario, run.settings, output)
	if err == nil && d == nil {
		err = conclude(result, nil)
	}
	if err != nil {
		return nil, err
	}
	return d, nil
}

// stage sets the memberships that are to be validated.
func (s Settings) stage(ctx context.Context, net *network.Network) (*stage.Stage, error) {
	solving := solver.Settings{Model: s.Model, Workers: s.Workers, Equilibrium: cmp.Or(s.Equilibrium, solver.First), Starts: s.Starts, MarkUnsure: true, Watch: s.Watch}
	if s.Memberships == nil {
		return stage.Solve(ctx, net, solving)
	}
	solution, err := solver.Judge(ctx, net, s.Memberships, solving)
	if err != nil {
		return nil, err
	}
	return stage.At(net, solution), nil
}

// find simulates the scenario's own movement at the solved memberships.
func find(ctx context.Context, s *scenario.Scenario, own *stage.Stage, v Settings) (*Finding, error) {
	settings, solution := s.Settings(), own.Solution
	settings.Workers, settings.Watch, settings.Rounds = v.Workers, v.Watch, 1
	settings.Replications = int(min(max(budget/float64(s.Slots*own.Net.Users()), 2), leastSamples))
	result, err := own.Simulate(ctx, settings)
	if err != nil {
		return nil, err
	}
	gap := func(e sim.Estimate, expected float64) Gap { return Gap{e.Mean, e.SE, expected} }
	f := &Finding{OperatorRevenue: gap(result.OperatorRevenue, solution.OperatorRevenue), TotalPayoff: gap(result.TotalPayoff, solution.TotalPayoff)}
	if apart := solution.Apart(own.Net); apart != nil {
		f.TracedPayoff = new(gap(result.Apart[0], apart.Traced.TotalPayoff))
	}
	return f, nil
}
