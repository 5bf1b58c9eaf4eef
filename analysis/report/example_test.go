package report_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/analysis/report"
	"github.com/wcnsim/wcnsim/data/scenario"
)

func ExampleWrite() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "run")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir) //nolint:errcheck // a temporary folder

	s, err := scenario.Load("small", "replications=10")
	if err != nil {
		log.Fatal(err)
	}
	options := experiment.Options{Options: job.Options{Dir: dir}}
	if _, _, err := experiment.Run(ctx, s, s.Model([]float64{0.5, 0.5}), s.Settings(), options); err != nil {
		log.Fatal(err)
	}

	written, err := report.Write(ctx, dir, report.Options{Figures: []string{"svg"}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(filepath.Base(written.Page), filepath.Base(written.Figures[0]), filepath.Base(written.Figures[1]))
	// Output: report.html money.svg money.csv
}
