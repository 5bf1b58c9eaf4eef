package mobility

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"
)

// placesOf returns the places of a whole stretch from slot 0, by slot and user.
func placesOf(m Model, users, slots int, key uint64) []int32 {
	places := make([]int32, users*slots)
	m.NewMover().Move(places, key, 0)
	return places
}

// traceOf codes places, given by slot and user, as stays.
func traceOf(places []int32, users int, start time.Time, slot time.Duration) *Trace {
	t := &Trace{Start: start, SlotLength: slot, Slots: len(places) / users, Stays: make([][]Stay, users)}
	for i, place := range places {
		s, u := i/users, i%users
		switch {
		case place == Uncovered:
		case s > 0 && places[i-users] == place:
			t.Stays[u][len(t.Stays[u])-1].Slots++
		default:
			t.Stays[u] = append(t.Stays[u], Stay{int32(s), 1, place})
		}
	}
	return t
}

func patternsOf(t testing.TB, each ...[]Share) *Patterns {
	p := new(Patterns)
	for _, pattern := range each {
		if err := p.Add(pattern); err != nil {
			t.Fatal(err)
		}
	}
	return p
}

func built[M Model](m M, err error) M {
	if err != nil {
		panic(err)
	}
	return m
}

// wantShare fails unless count of n independent draws is within five standard errors of probability p.
func wantShare(t *testing.T, what string, count, n int, p float64) {
	t.Helper()
	if got := float64(count) / float64(n); math.Abs(got-p) > 5*math.Sqrt(p*(1-p)/float64(n))+1e-12 {
		t.Errorf("%s: share %.5f, want %.5f", what, got, p)
	}
}

// monday is a Monday's midnight.
var monday = time.Date(2024, time.January, 1, 0, 0, 0, 0, time.UTC)

// modelsWithMemory returns each model that is more than independent draws, for the same users.
func modelsWithMemory(t testing.TB, users int) map[string]Model {
	random := rand.New(rand.NewPCG(1, 2))
	p, stickiness := new(Patterns), make([]float64, users)
	for u := range users {
		stickiness[u] = []float64{0.9, 0, 0.5, 0.999}[u%4]
		if err := p.Add([]Share{{int32(u), 0.4}, {int32(users + random.IntN(3)), 0.2}, {int32(users + 3), 0.1}}); err != nil {
			t.Fatal(err)
		}
	}
	sticky := built(NewSticky(p, stickiness))
	trace := traceOf(placesOf(sticky, users, 200, 7), users, monday.Add(5*time.Hour), 20*time.Minute)
	return map[string]Model{
		"sticky": sticky, "timed": built(FitTimed(trace, 2)), "bootstrap": built(NewBootstrap(trace)),
		"rhythm": built(NewRhythm(p, []float64{0, 1, 3, 2})),
	}
}

func TestMoversForgetTheirEarlierCalls(t *testing.T) {
	const users, slots = 19, 500
	for name, m := range modelsWithMemory(t, users) {
		t.Run(name, func(t *testing.T) {
			whole := [][]int32{placesOf(m, users, slots, 0), placesOf(m, users, slots, 1)}
			if slices.Equal(whole[0], whole[1]) {
				t.Error("two keys give the same places")
			}
			rapid.Check(t, func(t *rapid.T) {
				mover, next := m.NewMover(), 0
				for range 8 {
					key := rapid.IntRange(0, 1).Draw(t, "key")
					first := rapid.OneOf(rapid.Just(next), rapid.IntRange(0, slots)).Draw(t, "first")
					next = rapid.IntRange(first, min(first+90, slots)).Draw(t, "end")
					block := make([]int32, (next-first)*users)
					if mover.Move(block, uint64(key), first); !slices.Equal(block, whole[key][first*users:next*users]) {
						t.Fatalf("slots %d to %d differ from those of one long block", first, next)
					}
				}
			})
		})
	}
}

func TestMoversWithMemoryDoNotAllocate(t *testing.T) {
	for name, m := range modelsWithMemory(t, 19) {
		mover, block, first := m.NewMover(), make([]int32, 19*40), 0
		if n := testing.AllocsPerRun(20, func() { first += 70; mover.Move(block, 3, first) }); n > 0 {
			t.Errorf("%s: %v allocations in a call", name, n)
		}
	}
}

func BenchmarkMovementWithMemory(b *testing.B) {
	const users, slots = 2000, 32
	models := modelsWithMemory(b, users)
	models["independent"] = models["sticky"].(*Sticky).fresh
	for _, name := range []string{"independent", "sticky", "timed", "rhythm", "bootstrap"} {
		b.Run(name, func(b *testing.B) {
			mover, block, first := models[name].NewMover(), make([]int32, users*slots), 0
			for b.Loop() {
				mover.Move(block, 1, first)
				first += slots
			}
			b.ReportMetric(float64(b.Elapsed())/float64(first)/users, "ns/agent-slot")
		})
	}
}
