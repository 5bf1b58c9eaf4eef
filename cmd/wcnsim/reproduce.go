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
its numbers as CSV. It prints each claim of the paper beside our analytic value, the simulated
value and the inputs that had to be assumed. A claim that does not hold is a result: the exit
status is still 0.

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
	if stored == nil {
		a.notef("wrote the figures, their data and %s to %s", paper.FileName, f.dir)
	}
	if f.json {
		return errors.Join(stored, a.printJSON(document))
	}
	a.reproducePrint(document)
	return stored
}

func (a *app) reproducePrint(d *paper.Document) {
	for _, e := range d.Experiments {
		fmt.Fprintf(a.stdout, "== %s ==\nAssumed: %s\nFigures: %s\n\n", e.Name, e.Assumed, strings.Join(e.Figures, ", "))
		for _, c := range e.Claims {
			verdict := "ours"
			if c.Holds != nil {
				verdict = map[bool]string{true: "holds", false: "DOES NOT HOLD"}[*c.Holds]
			}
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
			fmt.Fprintf(a.stdout, "[%s] %s\n    %s\n    %s\n", verdict, c.Statement, values, c.Measure)
		}
		fmt.Fprintln(a.stdout)
	}
}
