package sim

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator/network"
)

// Memberships says how the unpinned users come by their plans. The zero value serves if there are none.
type Memberships struct {
	// Profile holds the probabilities with which they draw their plans in each round; under Learning, in the first.
	// It may be nil if all are pinned, and under Learning, which then starts as network.Joining says, or evenly.
	Profile network.Profile

	// Learning, if not nil, updates those probabilities after every round.
	// With more plans than Linus and Bill it must be an agents.PlanRule.
	Learning agents.Rule
}

// First returns the profile of the first round. A user who has no probabilities yet is agents.Unpinned.
func (m Memberships) First(net *network.Network) network.Profile {
	given := m.Profile
	if given == nil && m.Learning != nil {
		given = net.Undecided(cmp.Or(net.Offer().Joining, new(network.Joining)).Start)
	}
	profile := slices.Clone(net.Pinned())
	for i, p := range profile {
		if p == agents.Unpinned && i < len(given) {
			profile[i] = given[i]
		}
	}
	return profile
}

// SampleUnit returns the shortest stretch of a run on the network that is independent of the others.
func (m Memberships) SampleUnit(net *network.Network) SampleUnit {
	_, memoryless := net.Movement().(*mobility.Independent)
	switch {
	case m.Learning != nil && !net.AllPinned():
		return Replications
	case net.Movement() != nil && !memoryless, network.Mixed(m.First(net)):
		return Rounds
	}
	return Batches
}

// model is a network with all that the workers and the ledger look up in it.
type model struct {
	net         *network.Network
	memberships Memberships
	movement    mobility.Model
	start       network.Profile // of the first round
	homes       []int32         // by user: his own AP, or network.None
	homeGain    []float64       // by subscriber: ln(1 + the rate at home)
}

func newModel(net *network.Network, memberships Memberships) (*model, error) {
	m := &model{net, memberships, net.Movement(), memberships.First(net), make([]int32, net.Users()), make([]float64, net.Subscribers())}
	switch given := memberships.Profile; {
	case given != nil && len(given) != len(m.start):
		return nil, net.CheckProfile("the profile", given)
	case given == nil && slices.Contains(m.start, agents.Unpinned):
		return nil, errors.New("unpinned subscribers need bill probabilities or a learning rule")
	}
	if _, able := memberships.Learning.(agents.PlanRule); memberships.Learning != nil && net.MorePlans() && !able {
		return nil, errors.New("the learning rule knows only Linus and Bill, and there are more plans; make it an agents.PlanRule")
	}
	if m.movement == nil {
		m.movement = mobility.NewIndependent(net.Patterns())
	}
	for u := range m.homes {
		home := net.Home(u)
		if m.homes[u] = int32(home); home != network.None {
			m.homeGain[u] = math.Log1p(net.Channel(home).HomeRate())
		}
	}
	return m, net.CheckProfile("the profile", m.start)
}
