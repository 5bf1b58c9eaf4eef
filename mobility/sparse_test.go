package mobility

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"
)

// arbitraryModel returns a model of any kind that has a sparse form. Some users never move, some
// rarely and some all the time. Traces start at any time, pass a change of the clocks, and may have a skip.
func arbitraryModel(t *rapid.T, users int) Model {
	seed := rapid.Uint64().Draw(t, "seed")
	random, patterns := rand.New(rand.NewPCG(seed, 2)), arbitraryPatterns(seed, users, 4)
	stickiness := make([]float64, users)
	for u := range stickiness {
		stickiness[u] = []float64{0, 0.8, 0.99, MaxStickiness}[random.IntN(4)]
	}
	sticky := built(NewSticky(patterns, stickiness))
	rome, err := time.LoadLocation("Europe/Rome")
	if err != nil {
		t.Skip(err)
	}
	start := time.Date(2024, time.March, 29, 0, 20*random.IntN(2)*random.IntN(72), 0, 0, rome)
	trace := traceOf(placesOf(sticky, users, 144+random.IntN(200), seed), users, start, 20*time.Minute)
	if random.IntN(2) == 0 {
		trace.Skips = []Skip{{Before: 1 + random.IntN(100), Slots: 1 + random.IntN(80)}}
	}
	return []func() Model{
		func() Model { return NewIndependent(patterns) }, func() Model { return sticky }, func() Model { return NewReplay(trace) },
		func() Model { return built(NewBootstrap(trace)) }, func() Model { return built(FitTimed(trace, 2)) },
	}[rapid.IntRange(0, 4).Draw(t, "kind")]()
}

func TestTripsGiveTheMoversPlacesAndHours(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		users, key := rapid.SampledFrom([]int{1, 5, 40}).Draw(t, "users"), rapid.Uint64().Draw(t, "key")
		m, first, slots := arbitraryModel(t, users), rapid.IntRange(0, 900).Draw(t, "first"), rapid.IntRange(1, 500).Draw(t, "slots")
		s, want := SparseOf(m), make([]int32, users*slots)
		m.NewMover().Move(want, key, first)
		got := slices.Repeat(s.Usual, slots)
		for _, trip := range s.Trips(nil, key, first, first+slots) {
			if trip.First >= trip.End || trip.Place == s.Usual[trip.User] {
				t.Fatalf("%+v is no trip", trip)
			}
			for slot := int(trip.First); slot < int(trip.End); slot++ {
				place := &got[(slot-first)*users+int(trip.User)]
				if *place != s.Usual[trip.User] {
					t.Fatalf("%+v overlaps another trip", trip)
				}
				*place = trip.Place
			}
		}
		if !slices.Equal(got, want) {
			t.Fatalf("%T: places %v, want %v", m, got, want)
		}
		for clock, slot := ClockOf(m), first; clock != nil && slot < first+slots; slot++ {
			if end := s.HourEnd(key, slot); end <= slot || clock(key, end-1) != clock(key, slot) {
				t.Fatalf("%T: the hour of slot %d is said to end at %d", m, slot, end)
			}
		}
	})
}

func TestASieveFindsRareTripsAmongManyUsers(t *testing.T) {
	const users, slots = 2*sieveUsers + 5, 100
	p := new(Patterns)
	for u := range int32(users) {
		if err := p.Add([]Share{{u, 0.99 * float64(u%2)}, {users, 0.004}, {users + 1, 0.001}}); err != nil {
			t.Fatal(err)
		}
	}
	m := NewIndependent(p)
	s, want := SparseOf(m), 0
	for i, place := range placesOf(m, users, slots, 3) {
		if place != s.Usual[i%users] {
			want++
		}
	}
	if got := len(s.Trips(nil, 3, 0, slots)); got != want || math.Abs(s.Away/users-0.0075) > 1e-5 || s.Work > 0.02*users {
		t.Errorf("%d trips, want %d; %v users are away, at a work of %v", got, want, s.Away, s.Work)
	}
}

func TestVectorSiftIsThePortableOne(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		limits, seed := rapid.SliceOfN(rapid.Uint32(), 1, 70).Draw(t, "limits"), rapid.Uint64().Draw(t, "seed")
		offsets := make([]uint64, len(limits))
		for i := range offsets {
			if offsets[i] = uint64(3*i) * golden; i%3 == 0 { // on the edge
				limits[i] = uint32(mix(seed+offsets[i])) - limits[i]%2
			}
		}
		got, want := make([]int32, 70+siftSlack), make([]int32, 70)
		if got, want = got[:sift(got, offsets, limits, seed)], want[:siftPortable(want, offsets, limits, seed)]; !slices.Equal(got, want) {
			t.Fatalf("%v, want %v", got, want)
		}
	})
}
