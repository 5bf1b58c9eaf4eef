package ids

import (
	"testing"

	"pgregory.net/rapid"

	_ "github.com/wcnsim/wcnsim/data/testdata/seeded"
)

func TestIndexAgreesWithAMap(t *testing.T) {
	id := rapid.Custom(func(t *rapid.T) string {
		return "prefix-of-ids"[:rapid.IntRange(0, 13).Draw(t, "prefix")] + rapid.StringMatching("[a\x00\u00ff]{0,2}").Draw(t, "end")
	})
	rapid.Check(t, func(t *rapid.T) {
		added := rapid.SliceOfN(id, 0, 60).Draw(t, "added")
		index, numbers := New(len(added)), map[string]int{}
		for _, id := range added {
			_, seen := numbers[id]
			if index.Add(id) == seen {
				t.Fatalf("Add(%q) is %v", id, seen)
			}
			if !seen {
				numbers[id] = len(numbers)
			}
		}
		for _, id := range append(rapid.SliceOf(id).Draw(t, "others"), added...) {
			want, ok := numbers[id]
			if !ok {
				want = -1
			}
			inLine := []byte(id + ",and more")[:len(id)]
			var batch [Batch]int32
			index.FindAll([][]byte{nil, inLine}, &batch)
			if int(batch[1]) != want || index.Find(id) != want || index.FindBytes(inLine) != want || index.FindBytes(inLine[:len(id):len(id)]) != want {
				t.Fatalf("%q is not found at %d", id, want)
			}
		}
	})
}
