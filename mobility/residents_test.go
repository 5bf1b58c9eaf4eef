package mobility

import (
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

const residentsAPs = 420

// residentsBothWays returns 120 users whose homes are the APs from 110 on, as residents and written out by the
// definition. They roam over the APs below 50 and, with the weights j^exponent, over those from first to 400.
func residentsBothWays(t *testing.T, home, exponent float64, first int32) (derived, written *Patterns) {
	t.Helper()
	pattern := func(own int32) (shares []Share) {
		sum := 0.0
		for k := first; k < 400; k++ {
			if k != own {
				shares = append(shares, Share{k, math.Pow(float64(k-first+1), exponent)})
				sum += shares[len(shares)-1].Probability
			}
		}
		for i := range shares {
			shares[i].Probability *= 0.3 / sum
		}
		for k := range int32(50) {
			shares = append(shares, Share{k, 0.0021})
		}
		return shares
	}
	derived, written = new(Patterns), new(Patterns)
	end := map[bool]int32{true: 400, false: first}[first <= 110]
	if err := derived.AddResidents(120, Share{110, home}, pattern(-1), first, end); err != nil {
		t.Fatal(err)
	}
	for own := int32(110); own < 230; own++ {
		if err := written.Add(append(pattern(own), Share{own, home})); err != nil {
			t.Fatal(err)
		}
	}
	for _, p := range []*Patterns{derived, written} { // one ordinary user follows them
		if err := p.Add([]Share{{410, 0.5}}); err != nil {
			t.Fatal(err)
		}
	}
	return derived, written
}

func eachTown(t *testing.T, check func(derived, written *Patterns, even bool)) {
	for _, home := range []float64{0, 0.55} {
		for _, exponent := range []float64{0, 1, -1, -10} {
			for _, first := range []int32{100, 110, 300} {
				derived, written := residentsBothWays(t, home, exponent, first)
				if check(derived, written, exponent == 0 || first == 300); t.Failed() {
					t.Fatalf("with home %v, exponent %v and a district from %d", home, exponent, first)
				}
			}
		}
	}
}

func TestResidentsHaveThePatternsOfTheirDefinition(t *testing.T) {
	eachTown(t, func(derived, written *Patterns, _ bool) {
		same := func(a, b Share) bool {
			return a.AP == b.AP && math.Abs(a.Probability-b.Probability) <= 1e-12*b.Probability
		}
		users, loads := []int(nil), make([]float64, residentsAPs)
		for u := range written.Users() {
			if want := written.Of(u); !slices.EqualFunc(derived.Of(u), want, same) || derived.Len(u) != len(want) || !same(derived.Nth(u, len(want)/2), want[len(want)/2]) {
				t.Errorf("user %d differs", u)
			}
			kin := derived.OfKin(slices.Index(derived.index, int32(derived.Kin(u))))
			for k := range residentsAPs {
				want := written.At(u, k)
				if !same(Share{0, derived.At(u, k)}, Share{0, want}) || want > 0 && k != 110+u && math.Abs(kin[position(kin, int32(k))].Probability/want-1) > kinSpread {
					t.Errorf("user %d or his kin differ at AP %d", u, k)
				}
				loads[k] += float64(min(u%3, 1)) * want
			}
			if u%3 > 0 {
				users = append(users, u)
			}
		}
		if !floats.EqualApprox(derived.Loads(users, residentsAPs), loads, 1e-12) {
			t.Error("the loads differ")
		}
	})
}

func TestResidentsMoveByTheirPatterns(t *testing.T) {
	const slots = 2000
	eachTown(t, func(derived, written *Patterns, even bool) {
		users := written.Users()
		moves := func(p *Patterns) (all [][]int32) {
			sticky, _ := NewSticky(p, slices.Repeat([]float64{0.5}, users))
			rhythm, _ := NewRhythmWithHomes(p, func(u int) int { return 110 + u }, []float64{1, 2}, time.Hour)
			for i, m := range []Model{NewIndependent(p), sticky, rhythm} {
				all = append(all, make([]int32, users*[]int{slots, 50, 50}[i]))
				m.NewMover().Move(all[i], 7, 3)
			}
			return all
		}
		got := moves(derived)
		if even && derived.residents[0].town != nil && derived.residents[0].from < derived.residents[0].to && !slices.EqualFunc(got, moves(written), slices.Equal) {
			t.Error("the draws are not those of the patterns written out")
		}
		// The visits to each AP, of its owner and of the others, against a Poisson law that is wider than theirs.
		var seen, due [2 * residentsAPs]float64
		cell := func(u, ap int) int { return 2*ap + map[bool]int{true: 1}[ap == 110+u] }
		for i, place := range got[0] {
			if place != Uncovered {
				seen[cell(i%users, int(place))]++
			}
		}
		for u := range users {
			for _, s := range written.Of(u) {
				due[cell(u, int(s.AP))] += slots * s.Probability
			}
		}
		for i, n := range seen {
			if law := (distuv.Poisson{Lambda: due[i] + 1e-12}); law.CDF(n) < 1e-7 || n > 0 && law.CDF(n-1) > 1-1e-7 {
				t.Errorf("AP %d has %v visits, where %v are due", i/2, n, due[i])
			}
		}
	})
}
