package scenario_test

import (
	"fmt"
	"log"

	"github.com/wcnsim/wcnsim/data/scenario"
)

func Example() {
	s, err := scenario.Load("small", "prices.s2=1.5")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Population.IDs, s.Tariff.Prices)

	dearer, err := s.With("price=2", "subscribers.s1.rho=3")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(dearer.Tariff.Prices, dearer.Population.Rho)

	_, err = s.With("gama=0.1")
	fmt.Println(err)
	// Output:
	// [s1 s2 a1] [1 1.5]
	// [2 1.5] [3 1 1]
	// --set gama=0.1: unknown key "gama" in the scenario; the nearest known key is "gamma"
}
