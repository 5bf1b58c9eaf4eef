package trace_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/wcnsim/wcnsim/mobility/trace"
)

func ExampleImport() {
	result, err := trace.Import(context.Background(), []string{"testdata/radacct.csv"}, trace.Settings{
		Zone:    "Europe/Rome",
		Homes:   "none",
		Columns: map[string]string{"user": "username"},
	})
	if err != nil {
		log.Fatal(err)
	}
	for user := len(result.APs); user < len(result.Users); user++ { // the Aliens
		for _, stay := range result.Trace.Stays[user] {
			start := result.Trace.Start.Add(time.Duration(stay.First) * result.Trace.SlotLength)
			fmt.Println(result.Users[user], start.Format("15:04"), stay.Slots, result.APs[stay.AP])
		}
	}
	// Output:
	// ann 08:00 2 02-00-00-00-00-0A
	// ann 08:15 2 02-00-00-00-00-0B
	// bob 08:00 1 02-00-00-00-00-0A
	// bob 08:20 1 02-00-00-00-00-0B
}
