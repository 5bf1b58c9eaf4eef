package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/sim"
)

func init() { commands = append(commands, newRunCommand) }

// runFlags are the flags of run.
type runFlags struct {
	scenario scenarioFlags
	output   outputFlags
	job      runJobFlags

	model       solver.Model
	equilibrium equilibriumFlags
	analytic    bool
	every       int
	users, aps  []string
}

func newRunCommand(a *app) *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run SCENARIO",
		Short: "Simulate a network, and store the run as Arrow tables",
		Long: `Run simulates the scenario slot by slot, and prints revenue and payoffs per slot with
their standard errors: a value ± 1.96 of them is a 95% interval. Unpinned memberships are
drawn from the solved equilibrium, or learned if the scenario says so.

With --out it writes a folder of Arrow tables that pandas, polars and DuckDB read.
The results depend on the scenario and the seed alone: not on --workers or --record,
on interruptions, or on how the work is split between machines.`,
		Example: `  wcnsim run small --replications 100 --out runs/small
  wcnsim run small --replications 400 --out runs/small --resume   # extend it
  wcnsim run small --precision 0.5%
  wcnsim run small --out runs/slots --record slots --record-users a1
  wcnsim run small --replications 1e5 --out runs/big --engine slurm --time 30`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return a.runScenario(cmd, &f, args[0]) },
	}
	f.scenario.add(cmd)
	f.scenario.addSimulation(cmd)
	f.output.add(cmd)
	flags := cmd.Flags()
	addModel(cmd, &f.model, "the model for memberships and analytic values: ")
	f.equilibrium.add(cmd, "play")
	flags.BoolVar(&f.analytic, "analytic", false, "store the network's tables and analytic values at any record level and size")
	flags.Var(countFlag{&f.every, 1, sim.MaxSlots}, "record-every", "store the rows of every n-th slot only")
	flags.StringArrayVar(&f.users, "record-users", nil, "store the slot rows of these users only (`ids`, with commas or repeated)")
	flags.StringArrayVar(&f.aps, "record-aps", nil, "store the slot rows at these APs only (`ids`, with commas or repeated)")
	f.job.add(cmd)
	flags.SortFlags = false
	return cmd
}

// options returns what the flags ask for, once they are checked.
func (f *runFlags) options(a *app, cmd *cobra.Command, ref string) (experiment.Options, error) {
	o := f.output.options(a)
	o.Precision, o.MaxReplications, o.Analytic, o.Model = f.job.precision.value, f.job.maxReplications, f.analytic, f.model
	o.Equilibrium, o.Starts = f.equilibrium.choice, f.equilibrium.starts
	if err := f.job.apply(a, cmd, ref, &o.Options); err != nil {
		return o, err
	}
	if err := o.Check(); err != nil {
		return o, err
	}
	if o.Record != experiment.Slots && slices.ContainsFunc([]string{"record-every", "record-users", "record-aps"}, cmd.Flags().Changed) {
		return o, badInputf("--record-every, --record-users and --record-aps choose slot rows, and need --record slots")
	}
	if o.Dir == "" && (o.Analytic || o.Record != experiment.Summary && cmd.Flags().Changed("record")) {
		a.warnf("nothing is stored without --out")
	}
	return o, nil
}

func (a *app) runScenario(cmd *cobra.Command, f *runFlags, ref string) error {
	o, err := f.options(a, cmd, ref)
	if err != nil {
		return err
	}
	s, err := a.loadScenario(cmd, &f.scenario, ref)
	if err != nil {
		return err
	}
	f.job.warnOfLimit(a, s)
	settings := s.Settings()
	settings.Workers = f.scenario.workers
	if settings.SlotFilter, err = f.slotFilter(s.Population); err != nil {
		return badInput(err)
	}
	watch, wipe := a.progress()
	settings.Watch = watch
	_, d, err := experiment.Simulate(cmd.Context(), s, settings, o)
	if wipe(); err != nil {
		return runUnfinished(o.Dir, err)
	}
	if err := a.runPrint(d, o.Dir, f.scenario.json); err != nil {
		return err
	}
	if p := d.Precision; p != nil && !p.Met {
		return fmt.Errorf("%d replications do not reach the precision: raise --max-replications or --slots", d.Replications)
	}
	return nil
}

// runUnfinished adds to the error that ended work which can be resumed what has become of its folder.
func runUnfinished(dir string, err error) error {
	if isBadInput(err) || dir == "" {
		return err
	}
	kept := "what was finished"
	if dataset.Replacement(dir) != nil {
		kept = "its old result and what was finished of the new"
	} else if m, unread := dataset.ReadManifest(dir); unread != nil || m.Complete {
		return err
	}
	if errors.Is(err, context.Canceled) {
		err = errors.New("interrupted")
	}
	return fmt.Errorf("%w\n%s keeps %s, and the same command with --resume does the rest", err, printable(dir), kept)
}

func (f *runFlags) slotFilter(pop *agents.Population) (filter sim.SlotFilter, err error) {
	filter.Every = f.every
	if filter.Users, err = experiment.FindIDs("user", f.users, pop.IDs); err != nil {
		return filter, fmt.Errorf("--record-users: %w", err)
	}
	if filter.APs, err = experiment.FindIDs("AP", f.aps, pop.APs); err != nil {
		return filter, fmt.Errorf("--record-aps: %w", err)
	}
	return filter, nil
}
