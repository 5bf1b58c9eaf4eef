package examples_test

import (
	"fmt"

	"github.com/wcnsim/wcnsim/data/examples"
)

func ExampleFind() {
	small, ok := examples.Find("small")
	fmt.Println(ok, small.Summary)
	_, ok = examples.Find("small/..")
	fmt.Println(ok)
	// Output:
	// true The paper's small network: two subscribers and one Alien.
	// false
}
