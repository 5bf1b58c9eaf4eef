package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/wcnsim/wcnsim/analysis/compare"
	"github.com/wcnsim/wcnsim/analysis/solver"
)

func init() { traceCommands = append(traceCommands, newCompareCommand) }

// compareRows is how many of the subscribers who would switch are listed.
const compareRows = 10

type compareFlags struct {
	scenarioFlags
	out      outputFlags
	settings compare.Settings
}

func newCompareCommand(a *app) *cobra.Command {
	var f compareFlags
	cmd := &cobra.Command{
		Use:   "compare SCENARIO",
		Short: "Show how far independent movement is off on a trace",
		Long: `Compare puts the replay of a scenario's trace beside the analytic value, and beside
models fitted to the trace. All have the same eta, tariff and memberships.

  replay       the trace as it was recorded
  bootstrap    its days in random order; this gives the replay a confidence interval
  timed        each user has a pattern for every hour of weekdays and of weekends
  sticky       each user stays put for as long as he does in the trace
  independent  the paper's assumption, simulated
  analytic     the paper's assumption, solved

"crowd" is how many guests a guest finds at his AP, himself included, and "alone" is how
often he is the only one. "switch" counts the subscribers who would gain by another
membership than the analytic model gives them.

It also solves the equilibrium of the trace itself, in which subscribers choose their
memberships for the recorded movements, as they do under "analytic: movement".`,
		Example: `  wcnsim trace compare campus
  wcnsim trace compare mine/scenario.yaml --set price=2 --out runs/compare && wcnsim report runs/compare`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return a.compare(cmd, &f, args[0]) },
	}
	f.add(cmd)
	f.out.addFolder(cmd)
	flags := cmd.Flags()
	flags.Var(countFlag{&f.settings.Replications, 2, compare.MaxReplications}, "replications",
		"how often each model lives through the trace's length (default 100, fewer for a large trace)")
	flags.Var(seedFlag{&f.seed}, "seed", "seed of the simulations (default: the scenario's)")
	flags.IntVar(&f.settings.DayTypes, "day-types", 2, "of the timed model: 1 (all days alike), 2 (weekdays and weekends) or 7")
	addModel(cmd, &f.settings.Model, "the analytic model: ")
	return cmd
}

func (a *app) compare(cmd *cobra.Command, f *compareFlags, ref string) (err error) {
	settings := f.settings
	settings.Workers = f.workers
	if n := settings.DayTypes; n != 1 && n != 2 && n != 7 {
		return badInputf("--day-types is %d, not 1, 2 or 7", n)
	}
	s, err := a.loadScenario(cmd, &f.scenarioFlags, ref)
	if err != nil {
		return err
	}
	if cmd.Flags().Changed("seed") {
		s.Seed = f.seed
	}
	if err := f.out.checkFolder(s, compare.FileName); err != nil {
		return err
	}
	watch, wipe := a.progress()
	settings.Watch = watch
	document, err := compare.Run(cmd.Context(), s, settings)
	if wipe(); errors.Is(err, compare.ErrNoTrace) || errors.Is(err, solver.ErrUnaffordable) {
		return badInputf("%s: %w", s.Name, err)
	} else if err != nil {
		return err
	}
	for _, warning := range document.Warnings {
		a.warnf("%s", printable(warning))
	}
	if f.json {
		err = a.printJSON(document)
	} else {
		err = a.comparePrint(document)
	}
	if err != nil || f.out.dir == "" {
		return err
	}
	return document.Store(f.out.dir, s, version(), f.out.force)
}

func (a *app) comparePrint(d *compare.Document) error {
	added := addedIn(d.Models[0].Apart)
	payoffName := traced(added, "total payoff", "traced payoff")
	fmt.Fprintln(a.stdout, compareAnswer(d, payoffName))
	fmt.Fprintf(a.stdout, "%s, over %.3g days; %d replications of each model; analytic model: %s\n%s\n",
		census(len(d.Users), len(d.BillProbability), len(d.APs), added), d.Days, d.Replications, d.AnalyticModel, addedNote(added))
	rows := [][]string{{"movement", "revenue", "± se", "vs replay", payoffName, "± se", "vs replay", "crowd", "alone", "switch"}}
	for _, m := range d.Models {
		rows = append(rows, []string{
			m.Name,
			fmt.Sprintf("%.5g", m.OperatorRevenue), fmt.Sprintf("%.2g", m.OperatorRevenueSE), compareGap(m.RevenueGap),
			fmt.Sprintf("%.6g", m.People().Payoff), fmt.Sprintf("%.2g", m.People().PayoffSE), compareGap(m.People().Gap),
			fmt.Sprintf("%.2f", m.MeanCrowd), fmt.Sprintf("%.1f%%", 100*m.Alone), strconv.Itoa(len(m.Switches)),
		})
	}
	if err := a.printTable(rows); err != nil {
		return err
	}
	if r, p := d.RevenueInterval, cmp.Or(d.TracedInterval, d.PayoffInterval); r != nil {
		fmt.Fprintf(a.stdout, "\nOn other days like these (95%%): revenue %.5g to %.5g, %s %.6g to %.6g per slot.\n", r.Low, r.High, payoffName, p.Low, p.High)
	}
	switches := d.Models[0].Switches
	if len(switches) == 0 {
		return nil
	}
	fmt.Fprintln(a.stdout)
	rows = [][]string{{"in the replay", "would turn", "gain per slot"}}
	for _, s := range switches[:min(len(switches), compareRows)] {
		rows = append(rows, []string{s.ID, map[string]string{"bill": "Bill", "linus": "Linus"}[s.To], fmt.Sprintf("%.3g", s.Gain)})
	}
	err := a.printTable(rows)
	if more := len(switches) - compareRows; more > 0 {
		fmt.Fprintf(a.stdout, "and %d more (--json lists them)\n", more)
	}
	return err
}

// compareAnswer says how far independence is off, and what the equilibrium of the trace itself is.
func compareAnswer(d *compare.Document, payoffName string) string {
	replay, analytic := d.Models[0], d.Models[len(d.Models)-1]
	text := fmt.Sprintf("Independent movement predicts a revenue of %.5g per slot, and the trace gives %.5g", analytic.OperatorRevenue, replay.OperatorRevenue)
	if gap := analytic.RevenueGap; gap != nil && math.Abs(*gap) >= 5e-5 {
		text += fmt.Sprintf(": the prediction is %.2f%% too %s", 100*math.Abs(*gap), map[bool]string{true: "high", false: "low"}[*gap > 0])
	}
	switch i := d.RevenueInterval; {
	case i == nil:
		text += ".\nThis trace gives no interval for other days: that takes two days or more, in slots that divide a day.\n"
	case analytic.OperatorRevenue >= i.Low && analytic.OperatorRevenue <= i.High:
		text += ".\nThat is within what other days like these could give.\n"
	default:
		text += ".\nThat is beyond what other days like these could give.\n"
	}
	if e := d.TraceEquilibrium; e != nil {
		lead := "In the equilibrium of the trace itself"
		if !e.Converged {
			lead = "Where the search for an equilibrium of the trace itself stopped"
		}
		text += fmt.Sprintf("%s (%s model), revenue is %.5g and %s %.6g;\nthe likelier membership changes for %d of %s.\n",
			lead, e.Model, e.OperatorRevenue, payoffName, e.PeoplesPayoff(), len(e.Changed), compareSubscribers(d))
	}
	return text
}

func compareSubscribers(d *compare.Document) string {
	if apart := d.Models[0].Apart; apart != nil {
		return runCount(apart.Traced.Subscribers, "traced subscriber")
	}
	return runCount(len(d.BillProbability), "subscriber")
}

func compareGap(gap *float64) string {
	if gap == nil {
		return "-"
	}
	return fmt.Sprintf("%+.2f%%", 100**gap)
}
