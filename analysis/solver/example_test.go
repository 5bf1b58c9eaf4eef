package solver_test

import (
	"context"
	"fmt"
	"log"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator"
)

// The paper's small network has two subscribers and one Alien.
func Example() {
	patterns := &mobility.Patterns{}
	if err := patterns.Add([]mobility.Share{{AP: 0, Probability: 0.5}, {AP: 1, Probability: 0.25}}); err != nil {
		log.Fatal(err)
	}
	if err := patterns.Add([]mobility.Share{{AP: 0, Probability: 1.0 / 3}, {AP: 1, Probability: 1.0 / 3}}); err != nil {
		log.Fatal(err)
	}
	patterns.AddLike(1)
	game := solver.Game{
		Population: &agents.Population{
			IDs: []string{"s1", "s2", "a1"}, Rho: []float64{1, 1, 1}, Patterns: patterns,
			APs: []string{"s1", "s2"}, Pinned: []float64{agents.Unpinned, agents.Unpinned},
		},
		Tariff: operator.SinglePrice(2, 1, 0.5),
		Gamma:  0.05,
	}
	s, err := solver.Solve(context.Background(), game, solver.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: α = %.4f, revenue %.4f\n", s.Model, s.BillProbability, s.OperatorRevenue)

	s, err = solver.Evaluate(context.Background(), game, []float64{0, 0}, solver.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("all Linus is a pure Nash equilibrium:", s.PureEquilibrium)
	// Output:
	// exact: α = [0.1408 0.0372], revenue 0.6289
	// all Linus is a pure Nash equilibrium: true
}
