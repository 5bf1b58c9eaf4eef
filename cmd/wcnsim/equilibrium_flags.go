package main

import (
	"github.com/spf13/cobra"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/scenario"
)

// equilibriumFlags say at which memberships a command works.
type equilibriumFlags struct {
	choice      solver.Choice
	starts      int
	memberships string
}

// add registers --equilibrium and --starts. verb is what the command does with the equilibrium.
func (f *equilibriumFlags) add(cmd *cobra.Command, verb string) {
	f.choice = solver.First
	cmd.Flags().Var((*choiceFlag)(&f.choice), "equilibrium",
		"which equilibrium to "+verb+" where there are several: first, worst or best for the operator, or its number in the list of solve")
	cmd.Flags().Var(countFlag{&f.starts, 1, solver.MaxStarts}, "starts",
		"search for other equilibria from this many points, where they cannot be enumerated (default: up to 18, by the network's size)")
}

// addMemberships registers --memberships, which leaves nothing to search for.
func (f *equilibriumFlags) addMemberships(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.memberships, "memberships", "",
		"do not search, but test your own equilibrium: a `table` with the columns user and bill_probability, or user and one for each plan")
}

// onlyOne refuses flags that contradict each other: those that give a profile, and those that steer the search for one.
func (f *equilibriumFlags) onlyOne(cmd *cobra.Command) error {
	flags := cmd.Flags()
	for _, pair := range [][2]string{{"memberships", "bills"}, {"memberships", "equilibrium"}, {"memberships", "starts"}, {"bills", "equilibrium"}, {"bills", "starts"}} {
		if flags.Changed(pair[0]) && flags.Changed(pair[1]) {
			return badInputf("--%s gives the memberships, so it cannot be combined with --%s", pair[0], pair[1])
		}
	}
	return nil
}

// readMemberships returns the scenario and the profile of --memberships, or s and nil without that flag.
func (a *app) readMemberships(cmd *cobra.Command, f *equilibriumFlags, s *scenario.Scenario) (*scenario.Scenario, []float64, error) {
	if err := f.onlyOne(cmd); err != nil || !cmd.Flags().Changed("memberships") {
		return s, nil, err
	}
	if f.memberships == "" {
		return nil, nil, badInputf("--memberships needs the path of a table")
	}
	freed, profile, err := s.ReadMemberships(f.memberships)
	if err != nil {
		return nil, nil, badInput(err)
	}
	for _, warning := range freed.Warnings {
		a.warnf("%s", printable(warning))
	}
	freed.Warnings = s.Warnings
	return freed, profile, nil
}

type choiceFlag solver.Choice

func (c *choiceFlag) Type() string   { return "string" }
func (c *choiceFlag) String() string { return string(*c) }

func (c *choiceFlag) Set(text string) error {
	choice, err := solver.ParseChoice(text)
	*c = choiceFlag(choice)
	return err
}
