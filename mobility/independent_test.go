package mobility

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	_ "github.com/wcnsim/wcnsim/data/testdata/seeded"
)

// arbitraryPatterns gives each user up to most places, whose shares differ by orders of magnitude.
func arbitraryPatterns(seed uint64, users, most int) *Patterns {
	random, p := rand.New(rand.NewPCG(seed, 1)), new(Patterns)
	for range users {
		pattern, sum := make([]Share, random.IntN(most+1)), 1e-300+float64(random.IntN(2))
		for i := range pattern {
			pattern[i] = Share{int32(3 * i), math.Pow(random.Float64(), 8)}
			sum += pattern[i].Probability
		}
		for i := range pattern {
			pattern[i].Probability /= sum
		}
		if err := p.Add(pattern); err != nil {
			panic(err)
		}
	}
	return p
}

func TestAliasTablesHoldThePatterns(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := arbitraryPatterns(rapid.Uint64().Draw(t, "seed"), 3, 200)
		m := NewIndependent(p)
		for u := range 3 {
			mass, table := map[int32]float64{}, m.table(u)
			for _, c := range table {
				mass[c.place[0]] += float64(c.cut) / (1 << 32) / float64(len(table))
				mass[c.place[1]] += (1 - float64(c.cut)/(1<<32)) / float64(len(table))
			}
			for _, s := range p.Of(u) {
				if math.Abs(mass[s.AP]-s.Probability) > 1.0/(1<<32) {
					t.Fatalf("AP %d has %v, want %v", s.AP, mass[s.AP], s.Probability)
				}
			}
		}
	})
}

func TestAnyBlockGivesThePortableDraws(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		key, users := rapid.Uint64().Draw(t, "key"), rapid.IntRange(1, 70).Draw(t, "users")
		first, slots := rapid.IntRange(0, 1<<30).Draw(t, "first"), rapid.IntRange(1, 40).Draw(t, "slots")
		m := NewIndependent(arbitraryPatterns(key, users, 30))
		got, want := slices.Repeat([]int32{-7}, users*slots+16), slices.Repeat([]int32{-7}, users*slots+16)
		m.Move(got[:users*slots], key, first)
		for s := range slots {
			m.moveTilePortable(want[s*users:], []uint64{slotSeed(key, first+s)})
		}
		if !slices.Equal(got, want) {
			t.Fatalf("%v, want %v", got, want)
		}
	})
}

// The values are those of the published SplitMix64 from state 1234567.
func TestDrawsAreSplitMix64(t *testing.T) {
	for i, want := range []uint64{6457827717110365317, 3203168211198807973, 9817491932198370423} {
		if got := draw(1234567, i+1); got != want {
			t.Errorf("draw %d is %d, want %d", i+1, got, want)
		}
	}
}

// A chi-squared test of the joint law of four draws that have neighbouring counters.
func TestDrawsAreIndependentAcrossUsersSlotsAndKeys(t *testing.T) {
	const users, slots = 20, 40_000
	law, p := []float64{0.2, 0.5, 0.3}, new(Patterns)
	for range users {
		if err := p.Add([]Share{{0, law[1]}, {1, law[2]}}); err != nil {
			t.Fatal(err)
		}
	}
	a, b := make([]int32, users*slots), make([]int32, users*slots)
	NewIndependent(p).Move(a, 1, 0)
	NewIndependent(p).Move(b, 2, 0)
	var counts [81]float64
	for s := 0; s < slots; s += 2 {
		for i := s * users; i < (s+1)*users; i += 2 {
			counts[27*(a[i]+1)+9*(a[i+1]+1)+3*(a[i+users]+1)+b[i]+1]++
		}
	}
	chi2 := 0.0
	for i, n := range counts {
		want := users * slots / 4 * law[i/27] * law[i/9%3] * law[i/3%3] * law[i%3]
		chi2 += (n - want) * (n - want) / want
	}
	if p := (distuv.ChiSquared{K: 80}).CDF(chi2); p < 0.001 || p > 0.999 {
		t.Errorf("χ² = %v on 80 degrees of freedom", chi2)
	}
}
