package main

import (
	"fmt"
	"math"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/sim"
)

// scenarioFlags are the flags of every command that takes a scenario.
type scenarioFlags struct {
	set     []string
	workers int // 0: every core
	json    bool

	simulates                   bool
	slots, rounds, replications int // 0 unless given
	seed                        uint64
}

const scenarioMaxWorkers = 4096

// add registers --set, --workers and --json.
func (f *scenarioFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&f.set, "set", nil, "override the scenario with `key=value`, as in price=2 or subscribers.s1.rho=0.5; repeatable")
	flags.Var(countFlag{&f.workers, 0, scenarioMaxWorkers}, "workers", "threads to use; results do not depend on it (default: every core)")
	flags.BoolVar(&f.json, "json", false, "print one JSON document and nothing else")
}

// addSimulation registers --slots, --rounds, --replications and --seed.
func (f *scenarioFlags) addSimulation(cmd *cobra.Command) {
	f.simulates = true
	flags := cmd.Flags()
	flags.Var(countFlag{&f.slots, 1, sim.MaxSlots}, "slots", "slots per round (default: the scenario's)")
	flags.Var(countFlag{&f.rounds, 1, sim.MaxRounds}, "rounds", "rounds per replication (default: the scenario's)")
	flags.Var(countFlag{&f.replications, 1, sim.MaxReplications}, "replications", "independent replications (default: the scenario's)")
	flags.Var(seedFlag{&f.seed}, "seed", "seed of the simulation (default: the scenario's)")
}

// overrides returns --set and then the simulation's flags, each as key=value.
func (f *scenarioFlags) overrides(cmd *cobra.Command) []string {
	overrides := append([]string(nil), f.set...)
	for _, key := range []string{"slots", "rounds", "replications", "seed"} {
		if f.simulates && cmd.Flags().Changed(key) {
			overrides = append(overrides, key+"="+cmd.Flags().Lookup(key).Value.String())
		}
	}
	return overrides
}

// addModel registers --model, whose value is checked as it is parsed.
func addModel(cmd *cobra.Command, model *solver.Model, usage string) {
	*model = solver.Auto
	cmd.Flags().Var((*modelFlag)(model), "model", usage+"auto, exact, refined or meanfield")
}

type modelFlag solver.Model

func (m *modelFlag) Type() string   { return "string" }
func (m *modelFlag) String() string { return string(*m) }

func (m *modelFlag) Set(name string) error {
	model, err := solver.ParseModel(name)
	*m = modelFlag(model)
	return err
}

// loadScenario loads a path or a built-in example with the flags applied, and prints its warnings.
func (a *app) loadScenario(cmd *cobra.Command, f *scenarioFlags, ref string) (*scenario.Scenario, error) {
	s, err := scenario.Load(ref, f.overrides(cmd)...)
	if err != nil {
		return nil, badInput(err)
	}
	for _, warning := range s.Warnings {
		a.warnf("%s", printable(warning))
	}
	if f.simulates && s.Learning != nil && s.Rounds == 1 && (!s.Population.AllPinned() || s.Offer.PassPrice != nil) {
		a.warnf("subscribers learn between rounds, and there is only one; give --rounds")
	}
	return s, nil
}

// countFlag is a flag for a whole number in a range. It may be written as 1e6.
type countFlag struct {
	value    *int
	low, top int
}

func (c countFlag) Type() string   { return "int" }
func (c countFlag) String() string { return strconv.Itoa(*c.value) }

func (c countFlag) Set(text string) error {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || v != math.Trunc(v) || v < float64(c.low) || v > float64(c.top) {
		return fmt.Errorf("not a whole number between %d and %d", c.low, c.top)
	}
	*c.value = int(v)
	return nil
}

// seedFlag is a flag for a seed. It is decimal, as in a scenario: a script's 010 is 10, not 8.
type seedFlag struct{ value *uint64 }

func (s seedFlag) Type() string   { return "uint" }
func (s seedFlag) String() string { return strconv.FormatUint(*s.value, 10) }

func (s seedFlag) Set(text string) (err error) {
	if *s.value, err = strconv.ParseUint(text, 10, 64); err != nil {
		return fmt.Errorf("not a whole number between 0 and %d", uint64(math.MaxUint64))
	}
	return nil
}
