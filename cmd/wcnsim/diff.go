package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wcnsim/wcnsim/analysis/diff"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
)

func init() { commands = append(commands, newDiffCommand) }

// diffNamed is how many of the largest winners, and of the largest losers, the summary names.
const diffNamed = 5

type diffFlags struct {
	scenario    scenarioFlags
	output      outputFlags
	equilibrium equilibriumFlags
	own         [2][]string // the overrides of A alone, and of B
	method      string
	model       solver.Model
}

func newDiffCommand(a *app) *cobra.Command {
	var f diffFlags
	cmd := &cobra.Command{
		Use:   "diff A B",
		Short: "Say who gains and who loses between two scenarios, tariffs or runs",
		Long: `Diff compares B with A: the operator's revenue, each user's payoff, and who switches plan.
Each is a scenario, the folder of 'price' (its best tariff), or the folder of a run.

Two scenarios are solved where the solver gives their true expectation. Otherwise they are
simulated on the same random numbers, and a user counts as a winner or a loser only if
the 95% interval of his change says so. --set and the sizes apply to both sides.`,
		Example: `  wcnsim diff small small --set-b price=2
  wcnsim diff districts runs/prices --out runs/who
  wcnsim diff runs/before runs/after`,
		Args: cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error { return a.diff(cmd, &f, args) },
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&f.own[0], "set-a", nil, "override A alone with `key=value`; repeatable")
	flags.StringArrayVar(&f.own[1], "set-b", nil, "override B alone with `key=value`; repeatable")
	f.scenario.add(cmd)
	flags.StringVar(&f.method, "method", "", "solver or simulation (default: the solver where it gives the true expectation, and no size or seed is given)")
	addModel(cmd, &f.model, "the solver's model: ")
	f.equilibrium.add(cmd, "take")
	f.scenario.addSimulation(cmd)
	f.output.addFolder(cmd)
	flags.SortFlags = false
	return cmd
}

func (a *app) diff(cmd *cobra.Command, f *diffFlags, refs []string) (err error) {
	var sides [2]diff.Source
	for i, ref := range refs {
		if sides[i], err = diff.Open(ref, slices.Concat(f.scenario.overrides(cmd), f.own[i])...); err != nil {
			return badInput(err)
		}
		if s := sides[i].Scenario; s != nil {
			sides[i].Name = strings.Join(append([]string{ref}, f.own[i]...), ", ")
			for _, warning := range s.Warnings {
				a.warnf("%s", printable(warning))
			}
			err = f.output.checkFolder(s, diff.FileName)
		} else if f.output.dir != "" && dataset.GoesWith(ref, f.output.dir) {
			err = badInputf("--out is %s, which is being compared; choose another folder", f.output.dir)
		} else if f.output.dir != "" {
			err = dataset.CheckFree(f.output.dir, f.output.force, diff.FileName)
		}
		if err != nil {
			return err
		}
	}
	settings := diff.Settings{
		Method:  diff.Method(f.method),
		Solving: solver.Settings{Model: f.model, Workers: runWorkers(f.scenario.workers), Equilibrium: f.equilibrium.choice, Starts: f.equilibrium.starts},
	}
	if slices.ContainsFunc([]string{"rounds", "replications", "seed"}, cmd.Flags().Changed) {
		if settings.Method == diff.Solver {
			return badInputf("--rounds, --replications and --seed concern simulation, and the method is solver")
		}
		settings.Method = cmp.Or(settings.Method, diff.Simulation)
	}
	watch, wipe := a.progress()
	settings.Watch, settings.Solving.Watch = watch, watch
	d, err := diff.Run(cmd.Context(), sides[0], sides[1], settings)
	if wipe(); err != nil {
		return err
	}
	var stored error
	if f.output.dir != "" {
		if stored = d.Store(f.output.options(a).Options, sides[1]); stored == nil {
			a.notef("Stored in %s; 'wcnsim report' draws it.", printable(f.output.dir))
		}
	}
	if f.scenario.json {
		return errors.Join(stored, a.printJSON(d))
	}
	return errors.Join(stored, a.diffPrint(d))
}

func (a *app) diffPrint(d *diff.Document) error {
	how := "solved"
	if d.Method == diff.Simulation {
		how = "simulated"
	}
	fmt.Fprintf(a.stdout, "%s\nFrom A (%s) to B (%s), as %s.\n", d.Answer(), printable(d.A), printable(d.B), how)
	if d.OnlyInA+d.OnlyInB > 0 {
		fmt.Fprintf(a.stdout, "%d users are only in A, and %d only in B. They count in the totals alone.\n", d.OnlyInA, d.OnlyInB)
	}
	for _, note := range d.Notes {
		fmt.Fprintln(a.stdout, printable(note))
	}
	header := func(first string) []string {
		if d.Method == diff.Simulation {
			return []string{first, "A", "B", "change", "", "95% interval"}
		}
		return []string{first, "A", "B", "change", ""}
	}
	row := func(name string, c diff.Change) []string {
		cells := []string{name, solveNumber(c.A), solveNumber(c.B), fmt.Sprintf("%+.4g", c.Difference), diffPercent(c.Difference, c.A)}
		if d.Method == diff.Simulation {
			cells = append(cells, runNumber(c.Low, 3)+" to "+runNumber(c.High, 3))
		}
		return cells
	}
	totals := [][]string{header("per slot"), row("operator revenue", d.OperatorRevenue), row("users' payoff", d.TotalPayoff), row("welfare", d.Welfare)}
	if d.Members != nil {
		totals = append(totals, row("members", *d.Members), row("coverage", *d.Coverage))
	}
	users := slices.DeleteFunc(slices.Clone(d.Users), func(u diff.User) bool { return u.Verdict != diff.Gains && u.Verdict != diff.Loses })
	slices.SortStableFunc(users, func(x, y diff.User) int { return cmp.Compare(y.Difference, x.Difference) })
	named := [][]string{append(header("largest changes"), "plan")}
	for i, u := range users {
		if i < diffNamed && u.Difference > 0 || i >= len(users)-diffNamed && u.Difference < 0 {
			named = append(named, append(row(u.ID, u.Change), strings.Join(slices.Compact([]string{u.PlanA, u.PlanB}), " to ")))
		}
	}
	return cmp.Or(a.solvePrintList(totals), a.diffPrintGroups("cohort", d.ByCohort), a.diffPrintGroups("plan", d.ByPlan), a.solvePrintList(named))
}

func (a *app) diffPrintGroups(by string, groups []diff.Group) error {
	header := []string{by, "users", "gain", "lose", "switch", "mean change", "", "least", "most"}
	return a.solvePrintList(firstRows(header, groups, false, func(g diff.Group) []string {
		return []string{
			g.Name, solveNumber(g.Users), strconv.Itoa(g.Winners), strconv.Itoa(g.Losers), strconv.Itoa(g.Switched),
			fmt.Sprintf("%+.4g", g.Mean), diffPercent(g.Total, g.PayoffBefore), fmt.Sprintf("%+.3g", g.Min), fmt.Sprintf("%+.3g", g.Max),
		}
	}))
}

func diffPercent(difference, before float64) string {
	if !(before > 0) || difference > 1e3*before {
		return "-"
	}
	return fmt.Sprintf("%+.2f%%", 100*difference/before)
}
