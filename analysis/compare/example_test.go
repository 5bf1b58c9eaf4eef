package compare_test

import (
	"context"
	"fmt"
	"log"

	"github.com/wcnsim/wcnsim/analysis/compare"
	"github.com/wcnsim/wcnsim/data/scenario"
)

func Example() {
	campus, err := scenario.Load("campus")
	if err != nil {
		log.Fatal(err)
	}
	d, err := compare.Run(context.Background(), campus, compare.Settings{Replications: 4})
	if err != nil {
		log.Fatal(err)
	}
	replay, analytic := d.Models[0], d.Models[len(d.Models)-1]
	fmt.Println(replay.Name, "is more crowded than", analytic.Name+":", replay.MeanCrowd > analytic.MeanCrowd)
	// Output: replay is more crowded than analytic: true
}
