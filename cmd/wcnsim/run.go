package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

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

	model      string
	analytic   bool
	every      int
	users, aps []string
}

func newRunCommand(a *app) *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run SCENARIO",
		Short: "Simulate a network, and store the run as Arrow tables",
		Long: `Run simulates the scenario slot by slot, and prints revenue and payoffs per slot with
their standard errors. Unpinned memberships are drawn from the solved equilibrium,
or learned if the scenario says so.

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
	flags.StringVar(&f.model, "model", string(solver.Auto), "the model for memberships and analytic values: auto, exact, refined or meanfield")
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
	o.Precision, o.MaxReplications, o.Analytic = f.job.precision.value, f.job.maxReplications, f.analytic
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
	if o.Model, err = solver.ParseModel(f.model); err != nil {
		return badInput(err)
	}
	s, err := a.loadScenario(cmd, &f.scenario, ref)
	if err != nil {
		return err
	}
	f.job.warnOfLimit(a, s)
	settings := s.Settings()
	settings.Workers = runWorkers(f.scenario.workers)
	if settings.SlotFilter, err = f.slotFilter(s.Population); err != nil {
		return badInput(err)
	}
	model, solution, err := s.Prepare(cmd.Context(), solver.Settings{Model: o.Model, Workers: settings.Workers})
	if err != nil {
		return err
	}
	if o.Solution = solution; solution != nil && !solution.Converged {
		a.warnf("the memberships are not an equilibrium: the %s solver stopped at a regret of %.3g per slot", solution.Model, solution.Regret)
	}
	wipe := a.runProgress(&settings, &o)
	_, d, err := experiment.Run(cmd.Context(), s, model, settings, o)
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

// runProgress has a run report to a bar, and returns the function that wipes it.
func (a *app) runProgress(s *sim.Settings, o *experiment.Options) (wipe func()) {
	if o.Precision == 0 {
		first, end := o.Shard.Range(s.Replications)
		s.Progress, wipe = a.progress("simulating", int64(end-first)*int64(s.Rounds)*int64(s.Slots))
		return wipe
	}
	const steps = 1000
	shown := 0
	add, wipe := a.progress("nearing the precision", steps)
	o.Nearing = func(share float64) {
		if step := min(int(share*steps), steps-1); step > shown {
			add(step - shown)
			shown = step
		}
	}
	return wipe
}

// runUnfinished adds to the error that ended a run or a sweep what has become of its folder.
func runUnfinished(dir string, err error) error {
	if _, refused := errors.AsType[dataset.Refusal](err); refused || dir == "" {
		return err
	}
	if m, unread := dataset.ReadManifest(dir); unread != nil || m.Complete {
		return err
	}
	if errors.Is(err, context.Canceled) {
		err = errors.New("interrupted")
	}
	return fmt.Errorf("%w\n%s keeps what was finished, and the same command with --resume does the rest", err, printable(dir))
}

func (f *runFlags) slotFilter(pop *agents.Population) (filter sim.SlotFilter, err error) {
	filter.Every = f.every
	if filter.Users, err = runFindIDs("--record-users", "user", f.users, pop.IDs); err == nil {
		filter.APs, err = runFindIDs("--record-aps", "AP", f.aps, pop.APs)
	}
	return filter, err
}

// runFindIDs returns the indices of the named ids. A value is one id if there is such an id, and else a list.
func runFindIDs(flag, what string, values, ids []string) (found []int, err error) {
	if values == nil {
		return nil, nil
	}
	index := make(map[string]int, len(ids))
	for i, id := range ids {
		index[id] = i
	}
	for _, value := range values {
		names := []string{value}
		if _, whole := index[value]; !whole {
			names = strings.Split(value, ",")
		}
		for _, name := range names {
			i, ok := index[name]
			if !ok {
				if i, ok = index[strings.TrimSpace(name)]; !ok {
					return nil, fmt.Errorf("%s: the scenario has no %s %q", flag, what, name)
				}
			}
			found = append(found, i)
		}
	}
	return found, nil
}
