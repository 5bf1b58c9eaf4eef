package diff_test

import (
	"context"
	"fmt"
	"log"

	"github.com/wcnsim/wcnsim/analysis/diff"
)

func Example() {
	before, err := diff.Open("small")
	if err != nil {
		log.Fatal(err)
	}
	after, err := diff.Open("small", "price=2")
	if err != nil {
		log.Fatal(err)
	}
	d, err := diff.Run(context.Background(), before, after, diff.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("the Alien", d.Users[2].Verdict, "when the price doubles")
	// Output: the Alien loses when the price doubles
}
