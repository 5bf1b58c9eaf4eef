package dataset_test

import (
	"fmt"
	"log"

	"github.com/wcnsim/wcnsim/data/dataset"
)

func ExampleRead() {
	for batch, err := range dataset.Read("testdata/notebook.parquet", "user", "money") {
		if err != nil {
			log.Fatal(err)
		}
		for row := range batch.Rows() {
			fmt.Printf("%q %v\n", batch[0].Text(row), batch[1].Float(row))
		}
	}
	// Output:
	// "007" 1.25
	// "" NaN
	// "é" 0
	// "007" -3
}
