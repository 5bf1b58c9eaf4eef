package sim

import (
	"errors"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator/network"
)

// Memberships says how the unpinned subscribers come by their plans. The zero value serves if there are none.
type Memberships struct {
	// BillProbability is, by subscriber, the probability α with which an unpinned
	// subscriber is a Bill in a round; under Learning, in the first round. It may be
	// nil if all are pinned, and under Learning, where nil means one half.
	BillProbability []float64

	// Learning, if not nil, updates each unpinned subscriber's α after every round.
	Learning agents.Rule
}

// First returns every subscriber's α in the first round. One who has none yet is agents.Unpinned.
func (m Memberships) First(net *network.Network) []float64 {
	profile := slices.Clone(net.Pinned())
	for u, alpha := range profile {
		switch {
		case alpha != agents.Unpinned:
		case u < len(m.BillProbability):
			profile[u] = m.BillProbability[u]
		case m.Learning != nil:
			profile[u] = 0.5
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
	start       []float64 // by subscriber: α in the first round
	homes       []int32   // by user: his own AP, or network.None
	homeGain    []float64 // by subscriber: ln(1 + the rate at home)
}

func newModel(net *network.Network, memberships Memberships) (*model, error) {
	m := &model{net, memberships, net.Movement(), memberships.First(net), make([]int32, net.Users()), make([]float64, net.Subscribers())}
	switch given := memberships.BillProbability; {
	case given != nil && len(given) != len(m.start):
		return nil, net.CheckProfile("the profile", given)
	case given == nil && slices.Contains(m.start, agents.Unpinned):
		return nil, errors.New("unpinned subscribers need bill probabilities or a learning rule")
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
