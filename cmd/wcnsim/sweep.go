package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/analysis/sweep"
)

func init() { commands = append(commands, newSweepCommand) }

// sweepFlags are the flags of sweep.
type sweepFlags struct {
	scenario scenarioFlags
	output   outputFlags
	job      runJobFlags

	vary      []string
	hypercube int
	points    string
	method    string
	model     solver.Model

	equilibrium equilibriumFlags
}

func newSweepCommand(a *app) *cobra.Command {
	var f sweepFlags
	cmd := &cobra.Command{
		Use:   "sweep SCENARIO (--vary KEY=VALUES... | --points TABLE)",
		Short: "Simulate or solve a scenario over a grid, a Latin hypercube or a table of points",
		Long: `Sweep evaluates the scenario at many values of its numeric keys, and writes one table with
a row for each point. KEY is any key that --set takes. VALUES is a list (1,2,5) or a
range that includes its end (start:end:step), and with --lhs an interval (low:high).
With --points a table lists the points instead: a column for each key, a row for each point.
Under --out the results of each user and AP at each point are stored too.

All points draw the same random numbers, so each is compared with the first by a paired
95% interval. To that end a scenario of one round that sets no replications gets ten.`,
		Example: `  wcnsim sweep small --vary price=0.5:5:0.25 --vary revenue_share=0.3,0.5 --out runs/prices
  wcnsim sweep small --vary subscribers.s1.rho=0.1:2:0.1 --method solver
  wcnsim sweep small --vary price=0.5:5 --vary gamma=0.01:0.2 --lhs 200 --out runs/cube
  wcnsim sweep small --points sobol.csv --method solver --out runs/sobol
  wcnsim sweep city --vary price=1:8:0.1 --out runs/city --engine slurm --partition short`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return a.sweepScenario(cmd, &f, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&f.vary, "vary", nil, "a key and its values, as in price=0.5:5:0.25 or price=1,2,5; repeatable (`key=values`)")
	flags.Var(countFlag{&f.hypercube, 1, 1_000_000}, "lhs", "take a Latin hypercube of this many points in place of a grid")
	flags.StringVar(&f.points, "points", "", "take the points from this `table`, which has a column for each key")
	flags.StringVar(&f.method, "method", string(sweep.Simulation), "how to evaluate a point: simulation, solver or both")
	addModel(cmd, &f.model, "the solver's model: ")
	f.equilibrium.add(cmd, "take")
	flags.Lookup("equilibrium").Usage = "which equilibrium to take at a point that has several: first, or the worst or best for the operator"
	flags.Lookup("starts").Usage = "search for other equilibria from this many points, where they cannot be enumerated (default: one for each plan)"
	f.scenario.add(cmd)
	f.scenario.addSimulation(cmd)
	f.output.addFolder(cmd)
	flags.StringVar(&f.output.record, "record", "", "how much to store under --out: summary, or users for each user and AP too (`level`; default: users, up to 50 million rows)")
	f.job.add(cmd)
	flags.SortFlags = false
	return cmd
}

func (a *app) sweepScenario(cmd *cobra.Command, f *sweepFlags, ref string) (err error) {
	o := sweep.Options{
		Options: f.output.options(a).Options, Vary: f.vary, Hypercube: f.hypercube, Method: sweep.Method(f.method), Model: f.model,
		Workers: runWorkers(f.scenario.workers), Precision: f.job.precision.value, MaxReplications: f.job.maxReplications,
		Equilibrium: f.equilibrium.choice, Starts: f.equilibrium.starts, Points: f.points, Record: sweep.Record(f.output.record),
	}
	if err := f.job.apply(a, cmd, ref, &o.Options); err != nil {
		return err
	}
	if o.Points == "" { // a table may come from a pipe, which can be read only once
		if _, err := o.Check(); err != nil {
			return err
		}
	}
	s, err := a.loadScenario(cmd, &f.scenario, ref)
	if err != nil {
		return err
	}
	f.job.warnOfLimit(a, s)
	if o.Dir == "" { // the points go through a folder all the same, which keeps them out of memory
		if o.Record == sweep.Users {
			a.warnf("nothing is stored without --out")
		}
		o.Record = sweep.Summary
		if o.Dir, err = os.MkdirTemp("", "wcnsim-sweep-"); err != nil {
			return err
		}
		defer os.RemoveAll(o.Dir) //nolint:errcheck // what is left is the system's to clear
	}
	watch, wipe := a.progress()
	o.Watch = watch
	d, err := sweep.Run(cmd.Context(), s, o)
	if wipe(); err != nil {
		return runUnfinished(f.output.dir, err)
	}
	return a.sweepPrint(d, o.Dir, f.output.dir != "", f.scenario.json)
}
