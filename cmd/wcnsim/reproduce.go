package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/analysis/paper"
	"github.com/wcnsim/wcnsim/data/dataset"
)

func init() { commands = append(commands, newReproduceCommand) }

type reproduceFlags struct {
	settings    paper.Settings
	dir         string
	force, json bool
}

func newReproduceCommand(a *app) *cobra.Command {
	f := reproduceFlags{dir: "runs/paper"}
	cmd := &cobra.Command{
		Use:   "reproduce",
		Short: "Repeat the paper's experiments, and test its claims",
		Long: `Reproduce repeats every experiment of Ma, Gao, Liu and Huang (2017), and writes each figure with
its numbers as CSV. It first says which of the paper's claims hold, which do not, and which are
uninformative here because our inputs could not have refuted them. Then it prints each claim beside
our analytic value, the simulated value and the inputs that had to be assumed. A claim that does
not hold is a result: the exit status is still 0.

Experiments:
  rate       the rate per user against the number of users
  small      membership over rho and time at home, with two subscribers
  large      membership against popularity and against rho, at 500 APs
  pricing    the groups of APs, and revenue for 1 to 7 prices and one per AP
  districts  not in the paper: when more prices do pay`,
		Example: `  wcnsim reproduce
  wcnsim reproduce --only rate,small --format pdf --out figures`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return a.reproduce(cmd, &f) },
	}
	flags := cmd.Flags()
	flags.StringSliceVar(&f.settings.Only, "only", nil, "run only these `experiments`")
	flags.StringSliceVar(&f.settings.Formats, "format", []string{"svg", "png"}, "the figures' `formats`, among svg, png and pdf")
	flags.Var((*folderFlag)(&f.dir), "out", "store the figures and data in this `folder`")
	flags.BoolVar(&f.force, "force", false, "replace what wcnsim wrote in that folder before")
	flags.Var(countFlag{&f.settings.Workers, 0, scenarioMaxWorkers}, "workers", "threads to use; results do not depend on it (default: every core)")
	flags.BoolVar(&f.json, "json", false, "print one JSON document and nothing else")
	return cmd
}

func (a *app) reproduce(cmd *cobra.Command, f *reproduceFlags) error {
	if err := errors.Join(badInput(f.settings.Check()), dataset.CheckFree(f.dir, f.force, paper.FileName)); err != nil {
		return err
	}
	watch, wipe := a.progress()
	f.settings.Watch = watch
	document, err := paper.Reproduce(cmd.Context(), f.settings)
	if wipe(); err != nil {
		return err
	}
	stored := document.Save(job.Options{Dir: f.dir, Force: f.force, Version: version()}, f.settings)
	if f.json {
		err = a.printJSON(document)
	} else {
		a.reproducePrintAnswer(document)
		a.reproducePrintEvidence(document)
	}
	if stored == nil {
		a.notef("wrote the figures, their data and %s to %s", paper.FileName, f.dir)
	}
	return errors.Join(stored, err)
}

// reproducePrintAnswer counts the verdicts, and lists the paper's claims under them.
func (a *app) reproducePrintAnswer(d *paper.Document) {
	claims, judged := map[paper.Verdict][]paper.Claim{}, 0
	for _, e := range d.Experiments {
		for _, c := range e.Claims {
			if c.Verdict != paper.Finding {
				claims[c.Verdict] = append(claims[c.Verdict], c)
				judged++
			}
		}
	}
	if judged == 0 {
		fmt.Fprint(a.stdout, "No claim of the paper was tested: these findings are our own.\n\n")
		return
	}
	fmt.Fprintf(a.stdout, "Of %d claims of the paper, %d held", judged, len(claims[paper.Holds]))
	if n := len(claims[paper.Fails]); n > 0 {
		fmt.Fprintf(a.stdout, ", %d did not", n)
	}
	if n := len(claims[paper.Uninformative]); n > 0 {
		fmt.Fprintf(a.stdout, ", and %d could not be put to a real test", n)
	}
	fmt.Fprintln(a.stdout, ".")
	for _, list := range []struct {
		verdict paper.Verdict
		heading string
	}{{paper.Fails, "Does not hold"}, {paper.Uninformative, "Uninformative here"}, {paper.Holds, "Holds"}} {
		if len(claims[list.verdict]) > 0 {
			fmt.Fprintf(a.stdout, "\n%s:\n", list.heading)
		}
		for _, c := range claims[list.verdict] {
			fmt.Fprintf(a.stdout, "  - %s.\n", c.Statement)
			if c.Reason != "" {
				fmt.Fprintf(a.stdout, "    %s\n", c.Reason)
			} else if c.Verdict == paper.Fails {
				fmt.Fprintf(a.stdout, "    We find %.3g (%s).\n", c.Analytic, c.Measure)
			}
		}
	}
	fmt.Fprint(a.stdout, `
The paper leaves some inputs open, so a verdict is about the inputs assumed below.
ρ is how much a user values access. APs are put in groups, each with its own price; β is the
weight of the owner's ρ in forming them, against the AP's popularity. SE is a standard error.

`)
}

var reproduceLabels = map[paper.Verdict]string{
	paper.Holds: "holds", paper.Fails: "DOES NOT HOLD", paper.Uninformative: "uninformative", paper.Finding: "our finding",
}

func (a *app) reproducePrintEvidence(d *paper.Document) {
	for _, e := range d.Experiments {
		fmt.Fprintf(a.stdout, "== %s ==\nAssumed: %s\nFigures: %s\n\n", e.Name, e.Assumed, strings.Join(e.Figures, ", "))
		for _, c := range e.Claims {
			values := fmt.Sprintf("analytic %.4g", c.Analytic)
			if c.Paper != nil {
				values = fmt.Sprintf("paper %g, %s", *c.Paper, values)
			}
			if c.Simulated != nil {
				values += fmt.Sprintf(", simulated %.4g", *c.Simulated)
			}
			if c.SimulatedSE != nil {
				values += fmt.Sprintf(" (SE %.2g)", *c.SimulatedSE)
			}
			fmt.Fprintf(a.stdout, "[%s] %s\n    Measure: %s\n    Values:  %s\n", reproduceLabels[c.Verdict], c.Statement, c.Measure, values)
			if c.Reason != "" {
				fmt.Fprintf(a.stdout, "    %s\n", c.Reason)
			}
		}
		fmt.Fprintln(a.stdout)
	}
}
