package progress_test

import (
	"fmt"

	"github.com/wcnsim/wcnsim/data/progress"
)

// Two pieces of work, each with a meter of its own, count toward one phase.
func Example() {
	var watch progress.Func
	watch = watch.And(func(r progress.Report) { fmt.Println(r.Phase, r.Done, "of", r.Total) })
	whole := watch.Start("comparing", 10)
	for range 2 {
		piece := progress.Steps(whole.Add).Start("simulating", 5)
		piece.Add(2)
		piece.Reach(1) // a meter never goes back
		piece.Reach(5)
	}
	// Output:
	// comparing 0 of 10
	// comparing 2 of 10
	// comparing 5 of 10
	// comparing 7 of 10
	// comparing 10 of 10
}
