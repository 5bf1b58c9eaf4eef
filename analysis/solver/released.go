package solver

import (
	"context"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator"
	"github.com/wcnsim/wcnsim/operator/network"
)

// Game is a membership game: a network, its tariff and how sharply subscribers choose.
//
// Deprecated: Give a network.Network to [Search].
type Game struct {
	Population *agents.Population
	Tariff     operator.Tariff
	Channel    *channel.Channel // nil means channel.Default()
	Gamma      float64          // γ, in payoff per slot; 0 means Nash

	// These three are as in network.Tables, for a scenario whose movement the solver follows.
	Movement      mobility.Model
	FollowedSlots int
	PriceByHour   []float64

	Offer network.Offer // plans beyond Linus and Bill
}

func (g Game) network() (*network.Network, error) {
	return network.New(network.Tables{Population: g.Population, Tariff: g.Tariff, Channel: g.Channel, Gamma: g.Gamma, Movement: g.Movement, FollowedSlots: g.FollowedSlots, PriceByHour: g.PriceByHour, Offer: g.Offer})
}

// Solve is [Search] for a Game.
//
// Deprecated: Use Search.
func Solve(ctx context.Context, g Game, s Settings) (*Solution, error) {
	net, err := g.network()
	if err != nil {
		return nil, err
	}
	return Search(ctx, net, s)
}

// Evaluate is [Assess] for a Game.
//
// Deprecated: Use Assess.
func Evaluate(ctx context.Context, g Game, billProbability []float64, s Settings) (*Solution, error) {
	net, err := g.network()
	if err != nil {
		return nil, err
	}
	return Assess(ctx, net, billProbability, s)
}

// NewDocument is [Describe] for a Game. One that cannot be solved gives the zero Document.
//
// Deprecated: Use Describe.
func NewDocument(g Game, s *Solution) Document {
	net, err := g.network()
	if err != nil {
		return Document{}
	}
	return Describe(net, s)
}
