package diff

import (
	"cmp"
	"context"
	"fmt"

	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/analysis/internal/stage"
	"github.com/wcnsim/wcnsim/analysis/internal/tables"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/progress"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/operator/network"
)

// leastRounds is how many rounds in all a scenario is simulated for, unless it gives its replications.
const leastRounds = 30

// Source is one side: a scenario, or else the folder of a run.
type Source struct {
	Name     string // for the reader; without a Scenario, the folder's path
	Scenario *scenario.Scenario
}

// Open returns the run or validation that a folder holds, and else loads a scenario, such as the one in the folder of a pricing study.
func Open(ref string, overrides ...string) (Source, error) {
	if m, err := dataset.ReadManifest(ref); err == nil && (m.Command == "run" || m.Command == "validate") {
		if len(overrides) > 0 {
			return Source{}, dataset.Refusef("%s holds a run that is done, so %s cannot be set", ref, overrides[0])
		}
		return Source{Name: ref}, nil
	}
	s, err := scenario.Load(ref, overrides...)
	return Source{ref, s}, err
}

// Method is how scenarios are evaluated.
type Method string

// The methods. The empty one is Solver where that gives the true expectation of both sides, and else Simulation.
const (
	Solver     Method = "solver"
	Simulation Method = "simulation"
)

// Settings say how to compare. The zero value works.
type Settings struct {
	Method Method

	// Solving sets the memberships of both scenarios. Its Equilibrium is solver.First by default.
	Solving solver.Settings

	Watch progress.Func
}

// Run compares b with a. Users are matched by id. Where both are simulated, b takes the seed
// and the numbers of rounds and replications of a, or a scenario those of a folder, so that they
// see the same random numbers. An error that the user can mend is a [dataset.Refusal].
func Run(ctx context.Context, a, b Source, s Settings) (*Document, error) {
	sources, sides := [2]Source{a, b}, [2]*side{}
	var nets [2]*network.Network
	solvable, integerIDs := true, false
	for i, source := range sources {
		var err error
		if source.Scenario != nil {
			nets[i], err = source.Scenario.Network()
			integerIDs = integerIDs || err == nil && source.Scenario.Population.IntegerIDs
		} else if m, unread := dataset.ReadManifest(source.Name); unread != nil {
			err = dataset.Refusal(unread.Error())
		} else {
			sides[i], err = storedSide(ctx, source.Name, m)
			integerIDs = integerIDs || tables.HasIntegers(m, "user")
		}
		if err != nil {
			return nil, err
		}
		solvable = solvable && nets[i] != nil && nets[i].Modelled() && (source.Scenario.Learning == nil || nets[i].AllPinned())
	}
	switch {
	case s.Method != "" && s.Method != Solver && s.Method != Simulation:
		return nil, dataset.Refusef("unknown method %q: choose solver or simulation", s.Method)
	case s.Method == Solver && !solvable:
		return nil, dataset.Refusef("the solver needs two scenarios without learning, whose movement is independent or has analytic: movement")
	case s.Method == "" && solvable:
		s.Method = Solver
	}
	s.Solving.Equilibrium, s.Solving.MarkUnsure = cmp.Or(s.Solving.Equilibrium, solver.First), true
	for i, source := range sources {
		var err error
		switch {
		case s.Method == Solver:
			sides[i], err = solve(ctx, nets[i], s.Solving)
		case sides[i] == nil:
			sides[i], err = simulate(ctx, source.Scenario, nets[i], sides[1-i], s)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", source.Name, err)
		}
	}
	d := compare(sides[0], sides[1])
	if d.A, d.B, d.integerIDs = a.Name, b.Name, integerIDs; len(d.Users) == 0 && d.OnlyInA > 0 && d.OnlyInB > 0 {
		d.Notes = append(d.Notes, "No id is on both sides, so only the totals can be compared.")
	}
	return d, nil
}

// Solved compares two solutions, each with its network.
func Solved(a *network.Network, before *solver.Solution, b *network.Network, after *solver.Solution) *Document {
	return compare(solvedSide(a, before), solvedSide(b, after))
}

func solve(ctx context.Context, net *network.Network, settings solver.Settings) (*side, error) {
	set, err := stage.Solve(ctx, net, settings)
	if err != nil {
		return nil, err
	}
	return solvedSide(net, set.Solution), set.Unsettled()
}

// simulate runs a scenario, on the random numbers of the other side if that is known.
func simulate(ctx context.Context, sc *scenario.Scenario, net *network.Network, other *side, s Settings) (*side, error) {
	run := sc.Settings()
	run.Rounds, run.Replications = max(run.Rounds, 1), max(run.Replications, 1)
	switch {
	case other != nil:
		run.Seed, run.Rounds, run.Replications = other.run.Seed, other.run.Rounds, other.run.Replications
	case sc.Gives("replications"):
	case sc.Learning != nil:
		run.Replications = max(run.Replications, leastRounds)
	default:
		run.Replications = max(run.Replications, (leastRounds+run.Rounds-1)/run.Rounds)
	}
	kept := newRounds(net.Users(), run.Rounds, run.Replications)
	run.Workers, run.Watch, run.Recorder = s.Solving.Workers, s.Watch, kept
	var warnings []string
	o := experiment.Options{Model: s.Solving.Model, Equilibrium: s.Solving.Equilibrium, Starts: s.Solving.Starts}
	o.Warn = func(text string) { warnings = append(warnings, text) }
	_, d, err := experiment.Simulate(ctx, sc, run, o)
	if err != nil {
		return nil, err
	}
	result := runSide(d, kept, net.Cohort)
	if result.notes = append(result.notes, warnings...); d.Unmodelled && d.Equilibrium != nil {
		result.notes = append(result.notes, "Its memberships were solved for independent movement; analytic: movement solves them for its own.")
	}
	return result, nil
}
