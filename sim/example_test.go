package sim_test

import (
	"context"
	"fmt"
	"log"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator"
	"github.com/wcnsim/wcnsim/sim"
)

// An Alien spends half his time at the AP of a subscriber who learns his membership.
// The Alien pays 1 for a whole slot, and a Bill takes half of that.
func ExampleRun() {
	patterns := new(mobility.Patterns)
	if err := patterns.Add([]mobility.Share{{AP: 0, Probability: 0.5}}); err != nil {
		log.Fatal(err)
	}
	patterns.AddLike(0)
	model := sim.Model{
		Population: &agents.Population{
			IDs: []string{"owner", "alien"}, Rho: []float64{1, 5}, Patterns: patterns,
			APs: []string{"home"}, Pinned: []float64{agents.Unpinned},
		},
		Tariff:   operator.SinglePrice(1, 1, 0.5),
		Learning: agents.FictitiousPlay{},
	}
	tally, err := sim.Run(context.Background(), model, sim.Settings{Slots: 1000, Rounds: 200})
	if err != nil {
		log.Fatal(err)
	}
	result := tally.Result()
	fmt.Printf("revenue %.2f, Bill with probability %v\n", result.OperatorRevenue.Mean, result.BillProbability[0].Mean)
	// Output: revenue 0.25, Bill with probability 1
}
