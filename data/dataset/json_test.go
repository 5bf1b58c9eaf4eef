package dataset

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"testing"
)

type listed struct {
	ID    string  `json:"id"`
	Value float64 `json:"value"`
}

type withLists struct {
	Reason string   `json:"reason"`
	Users  []listed `json:"users"`
	APs    []listed `json:"aps,omitempty"`
}

// otherAPs hides the APs of the document that it embeds, as a study of prices does.
type otherAPs struct {
	withLists
	APs  []int `json:"aps"`
	Last bool  `json:"last"`
}

func TestLongListsAreWrittenAsEncodingJSONWritesThem(t *testing.T) {
	for _, n := range []int{0, 1, jsonPiece, jsonPiece + 1, jsonPiece + 2, 2*jsonPiece + 1, 9*jsonPiece + 7} {
		solved := withLists{Reason: `"users":[<]`, APs: make([]listed, n/2)}
		for i := range n {
			solved.Users = append(solved.Users, listed{fmt.Sprint(`]<"é`, i), 1 / float64(i+1)})
		}
		for _, document := range []any{solved, &solved, &otherAPs{withLists: solved, APs: make([]int, n)}, struct{ *withLists }{&solved}, solved.Users, nil} {
			var got, want bytes.Buffer
			if err := EncodeJSON(&got, document); err != nil {
				t.Fatal(err)
			}
			plain := json.NewEncoder(&want)
			plain.SetEscapeHTML(false)
			if err := plain.Encode(document); err != nil || got.String() != want.String() || len(solved.Users) != n {
				t.Errorf("%T with %d users: %d bytes for %d, and the error %v", document, n, got.Len(), want.Len(), err)
			}
		}
		if n > 0 {
			solved.Users[n-1].Value = math.NaN()
			if EncodeJSON(new(bytes.Buffer), solved) == nil {
				t.Errorf("a NaN among %d users is no error", n)
			}
		}
	}
}
