package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/analysis/validate"
)

func init() { commands = append(commands, newValidateCommand) }

type validateFlags struct {
	scenario         scenarioFlags
	output           outputFlags
	equilibrium      equilibriumFlags
	model            solver.Model
	alpha, tolerance shareFlag
}

func newValidateCommand(a *app) *cobra.Command {
	f := validateFlags{alpha: shareFlag{value: validate.DefaultAlpha}, tolerance: shareFlag{orZero: true}}
	cmd := &cobra.Command{
		Use:   "validate SCENARIO",
		Short: "Simulate a network, solve it, and compare the two",
		Long: `Validate solves the scenario, simulates it with memberships drawn from that solution, and
compares the operator's revenue, each AP's payments and each user's payoff. It also
measures what the other membership would have paid each unpinned subscriber, which
checks the equilibrium itself.

When nothing is wrong, the chance that any check fails is at most --alpha. An approximate
model fails only where it is off by more than --tolerance. Sizes that neither the scenario
nor a flag gives are chosen to take seconds. The exit status is 1 if a check fails,
or if the memberships given with --memberships are no equilibrium.`,
		Example: `  wcnsim validate small --out runs/small
  wcnsim validate paper-popularity --model meanfield   # how far off is the paper's model?
  wcnsim validate city --tolerance 0.5%
  wcnsim validate small --memberships mine.csv         # is my own equilibrium one?`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return a.validate(cmd, &f, args[0]) },
	}
	f.scenario.add(cmd)
	f.scenario.addSimulation(cmd)
	f.output.add(cmd)
	f.output.addResume(cmd)
	flags := cmd.Flags()
	addModel(cmd, &f.model, "")
	f.equilibrium.add(cmd, "validate")
	f.equilibrium.addMemberships(cmd)
	flags.Var(&f.alpha, "alpha", "the family-wise error rate")
	flags.Var(&f.tolerance, "tolerance", "the relative error that the model is allowed (default: 1% if it is approximate, else none)")
	flags.SortFlags = false
	return cmd
}

func (a *app) validate(cmd *cobra.Command, f *validateFlags, ref string) (err error) {
	settings := validate.Settings{Model: f.model, Alpha: f.alpha.value, Workers: runWorkers(f.scenario.workers), Output: f.output.options(a)}
	if cmd.Flags().Changed("tolerance") {
		settings.Tolerance = &f.tolerance.value
	}
	if err := settings.Check(); err != nil {
		return badInput(err)
	}
	s, err := a.loadScenario(cmd, &f.scenario, ref)
	if err != nil {
		return err
	}
	if s, settings.Memberships, err = a.readMemberships(cmd, &f.equilibrium, s); err != nil {
		return err
	}
	settings.Equilibrium, settings.Starts = f.equilibrium.choice, f.equilibrium.starts
	watch, wipe := a.progress()
	settings.Watch = watch
	d, err := validate.Run(cmd.Context(), s, settings)
	if wipe(); errors.Is(err, validate.ErrTooShort) {
		return badInput(err)
	} else if err != nil {
		return runUnfinished(f.output.dir, err)
	}
	if f.scenario.json {
		err = a.printJSON(d)
	} else {
		err = a.printValidation(d, f.output.dir)
	}
	if err == nil && !d.Passed {
		return errors.New("the validation failed")
	}
	return err
}
