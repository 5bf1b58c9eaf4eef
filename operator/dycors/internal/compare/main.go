// Command compare runs DYCORS on a test problem for compare.py, and prints one JSON
// line for each seed: the best point and its value.
package main

import (
	"context"
	"encoding/json"
	"flag"
	"log"
	"os"

	"github.com/wcnsim/wcnsim/operator/dycors"
	"github.com/wcnsim/wcnsim/operator/dycors/internal/testfunc"
)

func main() {
	name := flag.String("problem", "ackley", "ackley, rastrigin or levy")
	dimensions := flag.Uint("dimensions", 10, "the number of coordinates")
	evaluations := flag.Int("evaluations", 200, "the budget of one search")
	seeds := flag.Uint64("seeds", 1, "the number of searches")
	flag.Parse()
	problem, ok := testfunc.Problem(*name, int(min(*dimensions, dycors.MaxDimensions+1)))
	if !ok {
		log.Fatalf("unknown problem %q", *name)
	}
	for seed := range *seeds {
		result, err := dycors.Minimize(context.Background(), problem, dycors.Settings{Evaluations: *evaluations, Seed: seed})
		if err == nil {
			err = json.NewEncoder(os.Stdout).Encode(result)
		}
		if err != nil {
			log.Fatal(err)
		}
	}
}
