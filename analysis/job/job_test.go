package job

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/wcnsim/wcnsim/data/testdata/seeded"
)

func TestShardsCoverTheWorkEvenly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		total := rapid.IntRange(1, 100_000_000).Draw(t, "total")
		after := rapid.IntRange(0, total-1).Draw(t, "after")
		count := rapid.IntRange(1, min(total-after, 300)).Draw(t, "count")
		due, least := after, (total-after)/count
		for i := 1; i <= count; i++ {
			first, end := Shard{i, count, after}.Range(total)
			if first != due || end-first < least || end-first > least+1 {
				t.Fatalf("shard %d does %d to %d, after %d", i, first, end, due)
			}
			due = end
		}
		if due != total {
			t.Fatalf("the shards end at %d", due)
		}
	})
}

func TestBadShardsAreRefused(t *testing.T) {
	for _, text := range []string{"", "1", "0/2", "3/2", "-1/2", "1/0", "a/b", "1/2/3", "1/1000000", "1.5/2"} {
		if s, err := ParseShard(text); err == nil {
			t.Errorf("%q was read as %v", text, s)
		}
	}
}

func ExampleShard_Range() {
	shard, _ := ParseShard("2/3")
	fmt.Println(shard.Range(10))
	// Output: 3 6
}
