package sweep

import (
	"cmp"
	"slices"

	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/analysis/internal/slurm"
	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/progress"
)

// Method is how a point is evaluated.
type Method string

// The methods. The empty Method means Simulation.
const (
	Simulation Method = "simulation"
	Solver     Method = "solver"
	Both       Method = "both"
)

// Options describe a sweep. Dir and Vary are required.
type Options struct {
	job.Options

	// Vary holds one entry for each key: "key=a,b,c", or "key=start:end:step", which includes
	// its end. The sweep takes every combination, and the last key changes fastest.
	Vary []string

	// Hypercube, if not 0, is the number of points of a Latin hypercube to take instead.
	// Each entry of Vary is then "key=low:high".
	Hypercube int

	Method  Method
	Model   solver.Model // for analytic values, and for the memberships of a simulation
	Workers int          // default: every core

	// Equilibrium and Starts are as in solver.Settings. The default is solver.First. A number is
	// refused, since the list differs from point to point. Points are many, so Starts is by default 2: the corners.
	Equilibrium solver.Choice
	Starts      int

	// Precision and MaxReplications hold for each point, as in experiment.Options.
	Precision       float64
	MaxReplications int

	Watch progress.Func // hears of the phase "sweeping", whose steps are points

	// Progress, if not nil, is told how many more points are done. Calls never overlap.
	//
	// Deprecated: Use Watch.
	Progress func(points int)
}

// Check returns the number of points, or refuses options that cannot work. It is quick and changes nothing.
func (o Options) Check() (points int, err error) {
	d, err := o.design()
	if err != nil {
		return 0, err
	}
	return d.size, nil
}

func (o Options) design() (*design, error) {
	switch o.Method {
	case "", Simulation, Solver, Both:
	default:
		return nil, dataset.Refusef("unknown method %q: choose simulation, solver or both", o.Method)
	}
	if _, err := solver.ParseModel(string(cmp.Or(o.Model, solver.Auto))); err != nil {
		return nil, dataset.Refusal(err.Error())
	}
	switch {
	case !slices.Contains([]solver.Choice{"", solver.First, solver.Worst, solver.Best}, o.Equilibrium):
		return nil, dataset.Refusef("a sweep takes the first, worst or best equilibrium of each point, not %q", o.Equilibrium)
	case o.Method == Solver && o.Precision != 0:
		return nil, dataset.Refusef("--precision concerns simulation, and the method is solver")
	case o.Workers < 0:
		return nil, dataset.Refusef("workers is %d, which is negative", o.Workers)
	}
	d, err := newDesign(o.Vary, o.Hypercube)
	return d, cmp.Or(err, precision.Check(o.Precision, o.MaxReplications), o.Options.Check(), slurm.Check(o.Slurm))
}
