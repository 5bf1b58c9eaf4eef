package scenario

import (
	"context"
	"errors"
	"fmt"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/data/scenario/internal/tree"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator"
	"github.com/wcnsim/wcnsim/sim"
)

// Scenario is a network, and how long to simulate it. Load makes one. One that
// is written as a literal serves for all but With.
//
// A field may be given a new value, but what it points to must not be changed:
// the scenarios that With makes share it.
type Scenario struct {
	Name       string // the example's name, or the file's path
	Population *agents.Population
	Tariff     operator.Tariff
	Channel    *channel.Channel
	Movement   mobility.Model // nil: independent draws from the population's patterns
	Gamma      float64

	Slots, Rounds, Replications int
	Seed                        uint64

	Learning agents.Rule     // nil: memberships are solved
	Trace    *mobility.Trace // by user and AP of Population; nil unless the scenario names one
	Warnings []string

	source source
	root   *tree.Node // the document, overrides included
	parts  parts
}

// Load reads a scenario: a YAML or JSON file, a folder that holds scenario.yaml, or
// a built-in example. Each override is "key=value", where the key may be a path such
// as channel.tau or subscribers.s1.rho. A fault in the input is a *table.Error.
func Load(pathOrExample string, overrides ...string) (*Scenario, error) {
	s := &Scenario{parts: parts{warnings: map[string][]string{}}}
	root, err := s.open(pathOrExample)
	if err != nil {
		return nil, err
	}
	return s.derive(root, overrides)
}

// With returns a copy of s with the overrides applied, as in Load. It builds again
// only what they affect, and may be called from several goroutines at once.
func (s *Scenario) With(overrides ...string) (*Scenario, error) {
	if s.root == nil {
		return nil, errors.New("overrides apply only to a scenario that was loaded")
	}
	return s.derive(s.root, overrides)
}

// Gives reports whether the file or an override sets a top-level key, rather than leaving its default.
func (s *Scenario) Gives(key string) bool { return !s.root.Get(key).Null() }

// Game returns the membership game, for the solver.
func (s *Scenario) Game() solver.Game {
	return solver.Game{Population: s.Population, Tariff: s.Tariff, Channel: s.Channel, Gamma: s.Gamma}
}

// Model returns the network to simulate, with the given probabilities for the unpinned subscribers.
func (s *Scenario) Model(billProbability []float64) sim.Model {
	return sim.Model{
		Population: s.Population, Tariff: s.Tariff, Channel: s.Channel, Movement: s.Movement,
		BillProbability: billProbability, Learning: s.Learning,
	}
}

// Settings returns the size and seed of a simulation.
func (s *Scenario) Settings() sim.Settings {
	return sim.Settings{Seed: s.Seed, Slots: s.Slots, Rounds: s.Rounds, Replications: s.Replications}
}

// Prepare returns the network ready to simulate. It solves the memberships if some
// are unpinned and nobody learns; otherwise the Solution is nil.
func (s *Scenario) Prepare(ctx context.Context, settings solver.Settings) (sim.Model, *solver.Solution, error) {
	if s.Learning != nil || s.Population.AllPinned() {
		return s.Model(nil), nil, nil
	}
	solution, err := solver.Solve(ctx, s.Game(), settings)
	if err != nil {
		return sim.Model{}, nil, fmt.Errorf("solving the memberships: %w", err)
	}
	return s.Model(solution.BillProbability), solution, nil
}

// Stationary reports whether users move independently of each other, with the same η
// in every slot. Then the analytic value is the true expectation of a simulation.
func (s *Scenario) Stationary() bool {
	switch s.Movement.(type) {
	case nil, *mobility.Independent, *mobility.Sticky:
		return true
	}
	return false
}
