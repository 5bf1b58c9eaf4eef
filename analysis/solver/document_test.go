package solver

import (
	"encoding/json"
	"os"
	"testing"
)

// Every key of the stored document must still be written, with the same meaning.
func TestDocumentKeepsVersion1(t *testing.T) {
	stored, err := os.ReadFile("testdata/document-v1.json")
	if err != nil {
		t.Fatal(err)
	}
	g, _ := readVector(t, "small")
	written, err := json.Marshal(NewDocument(g, mustSolve(t, g, Settings{Model: Exact})))
	if err != nil {
		t.Fatal(err)
	}
	var want, got any
	if json.Unmarshal(stored, &want) != nil || json.Unmarshal(written, &got) != nil || !covers(got, want) {
		t.Errorf("wrote %s\nwant %s", written, stored)
	}
}

// covers reports whether a JSON value has everything that another has.
func covers(got, want any) bool {
	same := true
	switch want := want.(type) {
	case map[string]any:
		object, _ := got.(map[string]any)
		for key, value := range want {
			same = same && covers(object[key], value)
		}
	case []any:
		array, _ := got.([]any)
		for i, value := range want {
			same = same && len(array) == len(want) && covers(array[i], value)
		}
	case float64:
		number, ok := got.(float64)
		same = ok && near(number, want, 1e-8)
	default:
		same = got == want
	}
	return same
}
