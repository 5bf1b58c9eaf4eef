package mobility_test

import (
	"fmt"
	"log"

	"github.com/wcnsim/wcnsim/mobility"
)

func ExampleNewIndependent() {
	var patterns mobility.Patterns
	if err := patterns.Add([]mobility.Share{{AP: 0, Probability: 0.5}, {AP: 1, Probability: 0.3}}); err != nil {
		log.Fatal(err)
	}
	places := make([]int32, 1_000_000) // one user, so one place for each slot
	mobility.NewIndependent(&patterns).Move(places, 42, 0)
	share := map[int32]float64{}
	for _, place := range places {
		share[place] += 1e-6
	}
	fmt.Printf("%.2f %.2f %.2f\n", share[0], share[1], share[mobility.Uncovered])
	// Output: 0.50 0.30 0.20
}
