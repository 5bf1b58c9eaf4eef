package mobility

import (
	"math"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestReplayReturnsTheRecordedPlaces(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		users, slots := rapid.IntRange(1, 4).Draw(t, "users"), rapid.IntRange(1, 20).Draw(t, "slots")
		trace, grid := &Trace{SlotLength: time.Minute, Slots: slots, Stays: make([][]Stay, users)}, make([][]int32, users)
		for u := range grid {
			grid[u] = rapid.SliceOfN(rapid.Int32Range(Uncovered, 1), slots, slots).Draw(t, "places")
			for s, place := range grid[u] {
				if place != Uncovered && s > 0 && grid[u][s-1] == place {
					trace.Stays[u][len(trace.Stays[u])-1].Slots++
				} else if place != Uncovered {
					trace.Stays[u] = append(trace.Stays[u], Stay{int32(s), 1, place})
				}
			}
		}
		patterns, err := trace.Patterns()
		if err != nil || trace.Check(2) != nil {
			t.Fatal(err, trace.Check(2))
		}
		for u := range grid {
			share := map[int32]float64{}
			for _, s := range patterns.Of(u) {
				share[s.AP] = s.Probability
			}
			for _, place := range grid[u] {
				share[place] -= 1 / float64(slots)
			}
			if math.Abs(share[0])+math.Abs(share[1]) > 1e-12 {
				t.Fatalf("pattern %v for places %v", patterns.Of(u), grid[u])
			}
		}
		mover := NewReplay(trace).NewMover()
		for range 4 {
			first, places := rapid.IntRange(0, 50).Draw(t, "first"), make([]int32, users*rapid.IntRange(1, 30).Draw(t, "block"))
			mover.Move(places, 0, first)
			for i, got := range places {
				if want := grid[i%users][(first+i/users)%slots]; got != want {
					t.Fatalf("user %d in slot %d is at %d, want %d", i%users, first+i/users, got, want)
				}
			}
		}
	})
}

func TestCheckRejectsBrokenTraces(t *testing.T) {
	for _, stays := range [][]Stay{{{0, 0, 0}}, {{-1, 2, 0}}, {{0, 3, 0}, {2, 1, 1}}, {{4, 2, 0}}, {{0, 1, 2}}, {{1, math.MaxInt32, 0}}} {
		if (&Trace{SlotLength: time.Minute, Slots: 5, Stays: [][]Stay{stays}}).Check(2) == nil {
			t.Errorf("%v passed", stays)
		}
	}
}
