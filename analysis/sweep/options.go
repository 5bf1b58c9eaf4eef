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

// Record is how much of a sweep is stored. It changes no result.
type Record string

// The levels. The empty Record means Users, unless that takes more than 50,000,000 rows.
const (
	Summary Record = "summary" // the totals of each point
	Users   Record = "users"   // also the results of each user and each AP at each point
)

// Options describe a sweep. Dir is required, and either Vary or Points.
type Options struct {
	job.Options

	// Vary holds one entry for each key: "key=a,b,c", or "key=start:end:step", which includes
	// its end. The sweep takes every combination, and the last key changes fastest.
	Vary []string

	// Hypercube, if not 0, is the number of points of a Latin hypercube to take instead.
	// Each entry of Vary is then "key=low:high".
	Hypercube int

	// Points, if not empty, is the path of a table that lists the points, in place of Vary.
	// It has a column for each key and a row for each point.
	Points string

	Record Record // how much is stored

	Method  Method
	Model   solver.Model // for analytic values, and for the memberships of a simulation
	Workers int          // default: every core

	// Equilibrium and Starts are as in solver.Settings. The default is solver.First. A number is
	// refused, since the list differs from point to point. Points are many, so by default
	// there is only a start for each plan, at which everybody takes that plan.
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
	case !slices.Contains([]Record{"", Summary, Users}, o.Record):
		return nil, dataset.Refusef("unknown record level %q: a sweep takes summary or users", o.Record)
	case o.Points != "" && (len(o.Vary) > 0 || o.Hypercube != 0):
		return nil, dataset.Refusef("--points lists every point, so it cannot be combined with --vary or --lhs")
	case o.Workers < 0:
		return nil, dataset.Refusef("workers is %d, which is negative", o.Workers)
	}
	others := cmp.Or(precision.Check(o.Precision, o.MaxReplications), o.Options.Check(), slurm.Check(o.Slurm))
	if o.Points == "" {
		d, err := newDesign(o.Vary, o.Hypercube)
		return d, cmp.Or(err, others)
	}
	d, err := readPoints(o.Points)
	if err != nil {
		return nil, dataset.Refusal(err.Error())
	}
	return d, others
}
