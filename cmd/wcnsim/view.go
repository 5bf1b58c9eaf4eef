package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/wcnsim/wcnsim/analysis/view"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/examples"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/sim"
)

func init() { commands = append(commands, newViewCommand) }

// viewFlags are the flags of view.
type viewFlags struct {
	scenario    scenarioFlags
	equilibrium equilibriumFlags
	options     view.Options
	out         string
	force       bool
}

const (
	viewFile    = "view.html"
	inputsUsage = "the `folder` with the tables and the trace that a result was run with (default: look near it)"
)

func newViewCommand(a *app) *cobra.Command {
	var f viewFlags
	cmd := &cobra.Command{
		Use:   "view SCENARIO|DIR",
		Short: "Write one HTML page on which the network plays as a map",
		Long: `View simulates one replication and writes a page that works offline: a map of the APs and
their guests, slot by slot and round by round. Click an AP for its game, or a user for his day.

It takes a scenario, an imported trace, or the folder that run or validate wrote with --out.
A folder's run is played again from its seed, and checked against the folder's tables.`,
		Example: `  wcnsim view campus --out campus.html
  wcnsim view five --set learning=experience --rounds 200 --slots 500
  wcnsim view runs/small --replication 3`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return a.view(cmd, &f, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.out, "out", "", "write this `file` (default: "+viewFile+", in a result's folder or else here)")
	flags.BoolVar(&f.force, "force", false, "replace that file")
	flags.Var(countFlag{&f.options.Replication, 0, sim.MaxReplications}, "replication", "the replication to show, counted from 0")
	flags.IntSliceVar(&f.options.Rounds, "slots-of", nil, "keep the slots of these `rounds`, counted from 0 (default: as many as fit)")
	flags.Var(countFlag{&f.options.FirstSlot, 0, sim.MaxSlots}, "first-slot", "where to start, if a round has more slots than fit")
	flags.StringVar(&f.options.Inputs, "inputs", "", inputsUsage)
	f.scenario.add(cmd)
	f.scenario.addSimulation(cmd)
	flags.Lookup("replications").Hidden = true
	addModel(cmd, &f.options.Solver.Model, "the model for memberships: ")
	f.equilibrium.add(cmd, "play")
	flags.SortFlags = false
	return cmd
}

func (a *app) view(cmd *cobra.Command, f *viewFlags, ref string) error {
	result, out := viewIsResult(ref), cmp.Or(f.out, viewFile)
	if result && f.out == "" {
		out = filepath.Join(ref, viewFile)
	}
	if err := f.check(cmd, out, result); err != nil {
		return err
	}
	o := f.options
	o.Workers, o.Solver.Equilibrium, o.Solver.Starts = runWorkers(f.scenario.workers), f.equilibrium.choice, f.equilibrium.starts
	var warnings []string // they wait until the progress bar is gone
	o.Warn = func(text string) { warnings = append(warnings, text) }
	watch, wipe := a.progress()
	o.Watch = watch
	var page []byte
	var err error
	if result {
		page, err = view.OfFolder(cmd.Context(), ref, o)
	} else if s, unread := scenario.Load(ref, f.scenario.overrides(cmd)...); unread != nil {
		err = badInput(unread)
	} else {
		warnings = append(warnings, s.Warnings...)
		page, err = view.OfScenario(cmd.Context(), s, o)
	}
	wipe()
	for _, warning := range warnings {
		a.warnf("%s", printable(warning))
	}
	if err == nil {
		_, err = dataset.WriteFiles(filepath.Dir(out), map[string][]byte{filepath.Base(out): page}, f.force)
	}
	if err != nil {
		return err
	}
	if f.scenario.json {
		return a.printJSON(map[string]any{"format_version": 1, "page": out, "bytes": len(page)})
	}
	_, err = fmt.Fprintln(a.stdout, out)
	return err
}

// viewIsResult tells a folder of results from one that holds a scenario. An imported trace has a manifest too.
func viewIsResult(ref string) bool {
	if m, err := dataset.ReadManifest(ref); err == nil && (m.Command == "run" || m.Command == "validate") {
		return true
	}
	_, manifest := os.Stat(filepath.Join(ref, "manifest.json"))
	_, document := os.Stat(filepath.Join(ref, examples.ScenarioFile))
	return manifest == nil && document != nil
}

// check refuses, before the work, a file that is taken and flags that would have no effect.
func (f *viewFlags) check(cmd *cobra.Command, out string, result bool) error {
	changed := cmd.Flags().Changed
	for _, name := range []string{"set", "slots", "rounds", "seed", "model", "equilibrium", "starts"} {
		if result && changed(name) {
			return badInputf("a result is shown as it was run, so --%s does not apply: view its scenario instead", name)
		}
	}
	info, err := os.Stat(out)
	switch {
	case changed("replications"):
		return badInputf("a page shows one replication: choose it with --replication")
	case changed("inputs") && !result:
		return badInputf("--inputs is for the folder of a result; a scenario names its own files")
	case changed("out") && f.out == "", err == nil && info.IsDir(), os.IsPathSeparator(out[len(out)-1]):
		return badInputf("--out needs the name of a file, such as %s", filepath.Join(f.out, viewFile))
	case err == nil && !f.force:
		return badInputf("%s exists; choose another file with --out, or replace it with --force", out)
	}
	return nil
}
