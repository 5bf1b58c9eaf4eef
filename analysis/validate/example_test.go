package validate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/wcnsim/wcnsim/analysis/validate"
	"github.com/wcnsim/wcnsim/data/scenario"
)

func ExampleRun() {
	s, err := scenario.Load("small", "replications=20")
	if err != nil {
		log.Fatal(err)
	}
	d, err := validate.Run(context.Background(), s, validate.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s against the %s model's %.4f; passed: %v\n", d.Checks[0].Name, d.Model, d.Checks[0].Expected, d.Passed)
	// Output: operator_revenue against the exact model's 0.6289; passed: true
}
