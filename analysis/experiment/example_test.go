package experiment_test

import (
	"context"
	"fmt"
	"log"

	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/scenario"
)

func ExampleRun() {
	ctx := context.Background()
	s, err := scenario.Load("small", "replications=1")
	if err != nil {
		log.Fatal(err)
	}
	model, solution, err := s.Prepare(ctx, solver.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	// With Dir set, the options would store the run too.
	_, d, err := experiment.Run(ctx, s, model, s.Settings(), experiment.Options{Precision: 0.01, Solution: solution})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("revenue %.1f, within 1%%: %v\n", d.OperatorRevenue, d.Precision.Met)
	// Output: revenue 0.6, within 1%: true
}
