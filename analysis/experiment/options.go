package experiment

import (
	"cmp"

	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/analysis/internal/slurm"
	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/sim"
)

// Record is how much of a run is stored. It changes no result.
type Record string

// Each level stores what the one before it does, and more.
const (
	Summary Record = "summary" // the table rounds
	Rounds  Record = "rounds"  // user_rounds, ap_rounds, and the network with its results
	Slots   Record = "slots"   // slots
)

// Options say where a run goes and what is stored. The zero value stores nothing.
type Options struct {
	job.Options
	Record Record // default Rounds

	// Precision, if not 0, adds replications to those of the settings until the 95% interval
	// of the operator's revenue is within this share of its mean, or until there
	// are MaxReplications (default 100,000).
	Precision       float64
	MaxReplications int

	// Nearing, if not nil, is told under Precision what share of the work seems to be done.
	//
	// Deprecated: The Watch of the simulation's settings hears of that.
	Nearing func(share float64)

	// Solution, if not nil, is the equilibrium to draw memberships from, in place of solving or learning them.
	Solution *solver.Solution

	// Model solves the memberships and gives the analytic values, where there is no Solution; default solver.Auto.
	Model solver.Model

	// Equilibrium and Starts are as in solver.Settings, where there is no Solution. The default is solver.First.
	Equilibrium solver.Choice
	Starts      int

	// Analytic stores the network's tables and analytic values at any level and any size.
	Analytic bool

	// Command is the manifest's name for the work; default "run".
	Command string

	// Finish, if not nil, may add files to the folder before it is marked complete. Files names them.
	Finish func(*dataset.Folder, *sim.Result) error
	Files  []string
}

// Check refuses options that cannot work. It is quick and changes nothing.
func (o Options) Check() error {
	switch o.Record {
	case "", Summary, Rounds, Slots:
	default:
		return dataset.Refusef("unknown record level %q: choose summary, rounds or slots", o.Record)
	}
	if o.Precision != 0 && (o.Slurm != nil || o.Shard.Count > 0) {
		return dataset.Refusef("--precision decides after each replication whether to go on, so it cannot be split: give --replications")
	}
	return cmp.Or(precision.Check(o.Precision, o.MaxReplications), o.Options.Check(), slurm.Check(o.Slurm))
}
