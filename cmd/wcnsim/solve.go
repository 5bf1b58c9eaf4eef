package main

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/analysis/solver"
)

func init() { commands = append(commands, newSolveCommand) }

type solveFlags struct {
	scenarioFlags
	output        outputFlags
	equilibrium   equilibriumFlags
	model         solver.Model
	bills         []string
	all, critical bool
}

func newSolveCommand(a *app) *cobra.Command {
	var f solveFlags
	cmd := &cobra.Command{
		Use:   "solve SCENARIO",
		Short: "Compute the membership equilibrium and the expected values",
		Long: `Solve finds who takes which plan, and the expected payoffs, payments and revenue per slot,
without simulating. With gamma above 0 that is the logit equilibrium; with gamma 0 it is
a Nash equilibrium, pure or mixed.

A game can have several equilibria. Solve lists those that it finds, says whether each is
stable and whether the list is whole, and reports the one that --equilibrium chooses.
With --memberships it tests your own instead, and names who would switch.

Models:
  auto       exact where that takes seconds at most, else refined; it says which and why
  exact      every set of guests; refuses at once if the network is too large
  refined    close to exact, for networks of any size
  meanfield  the paper's large-network model, which overstates payoffs

Regret is the most that an unpinned subscriber gains by switching. A subscriber who is at
home at least as often as his threshold is sure to prefer Bill (the paper's Proposition 2).
The exit status is 1 if the search does not converge.`,
		Example: `  wcnsim solve small
  wcnsim solve five --set gamma=0 --json
  wcnsim solve paper-popularity --model meanfield
  wcnsim solve city --out runs/city        # with tables of the users and the APs
  wcnsim solve tipping --critical-mass
  wcnsim solve small --memberships mine.csv
  wcnsim solve only-mixed --bills s1,s3    # is this a pure equilibrium?`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return a.solve(cmd, &f, args[0]) },
	}
	f.add(cmd)
	addModel(cmd, &f.model, "")
	cmd.Flags().StringSliceVar(&f.bills, "bills", nil,
		"do not search, but test the profile in which these `ids` are Bills and all other unpinned subscribers Linus (--bills= for no Bill)")
	f.equilibrium.add(cmd, "report")
	f.equilibrium.addMemberships(cmd)
	cmd.Flags().BoolVar(&f.critical, "critical-mass", false, "find how many members the network needs at the start in order to thrive; needs joining")
	cmd.MarkFlagsMutuallyExclusive("critical-mass", "bills")
	cmd.MarkFlagsMutuallyExclusive("critical-mass", "memberships")
	cmd.Flags().BoolVar(&f.all, "all", false, "list every user, however many")
	f.output.addFolder(cmd)
	return cmd
}

func (a *app) solve(cmd *cobra.Command, f *solveFlags, ref string) error {
	s, err := a.loadScenario(cmd, &f.scenarioFlags, ref)
	if err != nil {
		return err
	}
	s, profile, err := a.readMemberships(cmd, &f.equilibrium, s)
	if err != nil {
		return err
	}
	if err := f.output.checkFolder(s, experiment.SolutionFile); err != nil {
		return err
	}
	net, err := s.Network()
	if err != nil {
		return badInput(err)
	}
	if !net.Modelled() {
		a.notef("note: these values take users to move independently by their η; --set analytic=movement solves the scenario's own movement")
	}
	settings := solver.Settings{Model: f.model, Workers: f.workers, Equilibrium: f.equilibrium.choice, Starts: f.equilibrium.starts, MarkUnsure: true, CriticalMass: f.critical}
	if f.critical && !net.MayClose() {
		return badInput(solver.ErrNoJoining)
	}
	watch, wipe := a.progress()
	settings.Watch = watch
	var solution *solver.Solution
	switch {
	case cmd.Flags().Changed("bills"):
		if profile, err = solver.PureProfile(net, f.bills); err != nil {
			return badInputf("--bills: %w", err)
		}
		solution, err = solver.Assess(cmd.Context(), net, profile, settings)
	case profile != nil:
		solution, err = solver.Judge(cmd.Context(), net, profile, settings)
	default:
		solution, err = solver.Search(cmd.Context(), net, settings)
	}
	given := profile != nil
	if wipe(); err != nil {
		return err
	}
	document := solver.Describe(net, solution)
	var stored error
	if f.output.dir != "" {
		stored = experiment.StoreSolution(f.output.options(a).Options, s, &document, solveSettings(cmd, document.Model))
	}
	if f.json {
		err = a.printJSON(document)
	} else {
		err = a.solvePrint(net, document, solveVerdict(net, solution, given), f.all)
	}
	if err = errors.Join(stored, err); err == nil && !given {
		return solution.Unsettled()
	}
	return err
}

// solveSettings returns what shaped a solution beside the scenario, for the manifest.
func solveSettings(cmd *cobra.Command, model solver.Model) map[string]any {
	settings := map[string]any{"model": model}
	for _, name := range []string{"bills", "memberships", "equilibrium", "starts"} {
		if flag := cmd.Flags().Lookup(name); flag.Changed {
			settings[name] = strings.Join(flagValues(flag), ",")
		}
	}
	return settings
}
