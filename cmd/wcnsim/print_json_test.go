package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/pricing"
	"github.com/wcnsim/wcnsim/analysis/solver"
)

func TestLongListsAreWrittenAsEncodingJSONWritesThem(t *testing.T) {
	for _, n := range []int{0, 1, jsonPiece, jsonPiece + 1, jsonPiece + 2, 2*jsonPiece + 1, 9*jsonPiece + 7} {
		solved := solver.Document{Reason: `"users":[<]`, APs: make([]solver.APValues, n/2)}
		for i := range n {
			solved.Users = append(solved.Users, solver.UserValues{ID: fmt.Sprint(`]<"é`, i), Payoff: 1 / float64(i+1)})
		}
		priced := &pricing.Document{Document: solved, APs: make([]pricing.AP, n)}
		for _, document := range []any{solved, &solved, priced, struct{ *solver.Document }{&solved}, solved.Users, nil} {
			var got, want bytes.Buffer
			if err := (&app{stdout: &got}).printJSON(document); err != nil {
				t.Fatal(err)
			}
			plain := json.NewEncoder(&want)
			plain.SetEscapeHTML(false)
			if err := plain.Encode(document); err != nil || got.String() != want.String() || len(solved.Users) != n {
				t.Errorf("%T with %d users: %d bytes for %d, and the error %v", document, n, got.Len(), want.Len(), err)
			}
		}
		if n > 0 {
			solved.Users[n-1].Payoff = math.NaN()
			if (&app{stdout: new(bytes.Buffer)}).printJSON(solved) == nil {
				t.Errorf("a NaN among %d users is no error", n)
			}
		}
	}
}
