package sim_test

import (
	"context"
	"fmt"
	"log"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/operator/network"
	"github.com/wcnsim/wcnsim/sim"
)

// An Alien spends half his time at the AP of a subscriber who learns his membership.
// The Alien pays 1 for a whole slot, and a Bill takes half of that.
func ExampleSimulate() {
	b := network.Builder{Price: 1, RevenueShare: 0.5}
	b.AddSubscriber(network.User{ID: "ann", Rho: 1, Eta: map[string]float64{"ann": 0.5}})
	b.AddAlien(network.User{ID: "bob", Rho: 5, Eta: map[string]float64{"ann": 0.5}})
	net, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	tally, err := sim.Simulate(context.Background(), net, sim.Memberships{Learning: agents.FictitiousPlay{}}, sim.Settings{Slots: 1000, Rounds: 200})
	if err != nil {
		log.Fatal(err)
	}
	result := tally.Result()
	fmt.Printf("revenue %.2f, Bill with probability %v\n", result.OperatorRevenue.Mean, result.BillProbability[0].Mean)
	// Output: revenue 0.25, Bill with probability 1
}
