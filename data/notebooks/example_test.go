package notebooks_test

import (
	"fmt"
	"maps"
	"slices"

	"github.com/wcnsim/wcnsim/data/notebooks"
)

func ExampleFiles() {
	fmt.Println(slices.Sorted(maps.Keys(notebooks.Files())))
	// Output: [replay.ipynb sensitivity.ipynb sweep.ipynb validate.ipynb]
}
