package solver_test

import (
	"context"
	"fmt"
	"log"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/operator/network"
)

// The paper's small network has two subscribers and one Alien.
func Example() {
	b := network.Builder{Price: 1, RevenueShare: 0.5, Gamma: 0.05}
	thirds := map[string]float64{"s1": 1.0 / 3, "s2": 1.0 / 3}
	b.AddSubscriber(network.User{ID: "s1", Rho: 1, Eta: map[string]float64{"s1": 0.5, "s2": 0.25}})
	b.AddSubscriber(network.User{ID: "s2", Rho: 1, Eta: thirds})
	b.AddAlien(network.User{ID: "a1", Rho: 1, Eta: thirds})
	net, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	s, err := solver.Search(context.Background(), net, solver.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: α = %.4f, revenue %.4f\n", s.Model, s.BillProbability, s.OperatorRevenue)

	s, err = solver.Assess(context.Background(), net, []float64{0, 0}, solver.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("all Linus is a pure Nash equilibrium:", s.PureEquilibrium)
	// Output:
	// exact: α = [0.1408 0.0372], revenue 0.6289
	// all Linus is a pure Nash equilibrium: true
}
