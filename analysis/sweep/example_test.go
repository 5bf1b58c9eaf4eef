package sweep_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/wcnsim/wcnsim/analysis/sweep"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
)

func ExampleRun() {
	s, err := scenario.Load("small")
	if err != nil {
		log.Fatal(err)
	}
	o := sweep.Options{Vary: []string{"price=0.5:2:0.5"}, Method: sweep.Solver}
	if o.Dir, err = os.MkdirTemp("", "sweep"); err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(o.Dir) //nolint:errcheck // a temporary folder

	d, err := sweep.Run(context.Background(), s, o)
	if err != nil {
		log.Fatal(err)
	}
	points, err := dataset.ReadAll(filepath.Join(o.Dir, sweep.PointsTable))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("price %v earns %.3f\n", points.Column("price").Float(d.Best), points.Column("expected_operator_revenue").Float(d.Best))
	// Output: price 1 earns 0.629
}
