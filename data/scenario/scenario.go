package scenario

import (
	"cmp"
	"errors"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/data/scenario/internal/tree"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator"
	"github.com/wcnsim/wcnsim/operator/network"
	"github.com/wcnsim/wcnsim/sim"
)

// Scenario is what a file says: the tables of a network, and how long to simulate it. Load makes one. One that
// comes from Of, or is written as a literal, serves for all but With.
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

	// FollowMovement is "analytic: movement". The solver then gives the true expectation of a
	// round of Movement, and not that of independent draws from the patterns.
	FollowMovement bool

	// PriceByHour is nil, or has 24 factors on every price, by the clock of Movement. It implies FollowMovement.
	PriceByHour []float64

	// PriceGroups says which APs share a price, so that a tariff can be changed and searched by group.
	PriceGroups []PriceGroup

	Offer network.Offer // joining and pass_price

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

// Of returns the scenario of a network that was made in code, with the default sizes.
func Of(net *network.Network) *Scenario {
	t := net.Tables()
	return &Scenario{
		Population: t.Population, Tariff: t.Tariff, Channel: t.Channel, Movement: t.Movement, Gamma: t.Gamma,
		FollowMovement: t.FollowedSlots > 0, Slots: t.FollowedSlots, PriceByHour: t.PriceByHour, Offer: t.Offer,
	}
}

// Network returns the network that the fields now describe, for the solver and the simulator.
// It fails only if a field was given a value that does not fit the others.
func (s *Scenario) Network() (*network.Network, error) {
	if s.Population != nil {
		if err := s.checkGroups(); err != nil {
			return nil, err
		}
	}
	return network.New(network.Tables{
		Population: s.Population, Tariff: s.Tariff, Channel: s.Channel, Movement: s.Movement, Gamma: s.Gamma,
		FollowedSlots: s.followedSlots(), PriceByHour: s.PriceByHour, Offer: s.Offer,
	})
}

func (s *Scenario) followedSlots() int {
	if !s.FollowMovement && s.PriceByHour == nil {
		return 0
	}
	return cmp.Or(s.Slots, sim.DefaultSlots)
}

// Settings returns the size and seed of a simulation.
func (s *Scenario) Settings() sim.Settings {
	return sim.Settings{Seed: s.Seed, Slots: s.Slots, Rounds: s.Rounds, Replications: s.Replications}
}
