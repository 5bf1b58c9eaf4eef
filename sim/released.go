package sim

import (
	"cmp"
	"context"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/data/progress"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator"
	"github.com/wcnsim/wcnsim/operator/network"
)

// Model is the network to simulate, with its Memberships.
//
// Deprecated: Give a network.Network to [Simulate].
type Model struct {
	Population      *agents.Population
	Tariff          operator.Tariff
	Channel         *channel.Channel // nil: channel.Default
	Movement        mobility.Model   // nil: independent draws from the population's patterns
	BillProbability []float64
	Learning        agents.Rule
	PriceByHour     []float64     // as in network.Tables
	Offer           network.Offer // likewise; BillProbability is then a whole network.Profile
}

// Run is [Simulate] for a Model.
//
// Deprecated: Use Simulate.
func Run(ctx context.Context, m Model, settings Settings) (*Tally, error) {
	t := network.Tables{Population: m.Population, Tariff: m.Tariff, Channel: m.Channel, Movement: m.Movement, PriceByHour: m.PriceByHour, Offer: m.Offer}
	if m.PriceByHour != nil {
		t.FollowedSlots = cmp.Or(settings.Slots, DefaultSlots)
	}
	net, err := network.New(t)
	if err != nil {
		return nil, err
	}
	return Simulate(ctx, net, Memberships{m.BillProbability, m.Learning}, settings)
}

// watch joins Watch and Progress.
func (s *Settings) watch() progress.Func {
	if s.Progress == nil {
		return s.Watch
	}
	return s.Watch.And(progress.Steps(func(slots int64) { s.Progress(int(slots)) }))
}
