package view_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"github.com/wcnsim/wcnsim/analysis/view"
	"github.com/wcnsim/wcnsim/data/scenario"
)

func ExampleOfScenario() {
	s, err := scenario.Load("five", "learning=experience", "rounds=20", "slots=100")
	if err != nil {
		log.Fatal(err)
	}
	page, err := view.OfScenario(context.Background(), s, view.Options{Rounds: []int{19}})
	if err != nil {
		log.Fatal(err)
	}
	// Write the page to a file that ends in .html, and open it.
	fmt.Println(bytes.Contains(page, []byte("Slots are kept for round 19 only.")))
	// Output: true
}
