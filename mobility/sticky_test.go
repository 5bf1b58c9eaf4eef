package mobility

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"
)

func TestStickyKeepsEtaAndForgetsGeometrically(t *testing.T) {
	const users, slots, s = 40_000, 30, 0.8
	p := patternsOf(t, slices.Repeat([][]Share{{{0, 0.5}, {1, 0.2}}}, users)...)
	places := placesOf(built(NewSticky(p, slices.Repeat([]float64{s}, users))), users, slots, 5)
	for _, slot := range []int{0, 1, 4, 29} {
		at, stayed, together := map[int32]int{}, 0, 0
		for u, place := range places[slot*users:][:users] {
			if at[place]++; place == places[u] {
				stayed++
			}
			if u%2 == 1 && place == places[slot*users+u-1] {
				together++
			}
		}
		const chance = 0.5*0.5 + 0.2*0.2 + 0.3*0.3
		kept := math.Pow(s, float64(slot))
		wantShare(t, fmt.Sprint("AP 0 in slot ", slot), at[0], users, 0.5)
		wantShare(t, fmt.Sprint("AP 1 in slot ", slot), at[1], users, 0.2)
		wantShare(t, fmt.Sprint("where he began in slot ", slot), stayed, users, kept+(1-kept)*chance)
		wantShare(t, fmt.Sprint("with the next user in slot ", slot), together, users/2, chance)
	}
}

func TestNoStickinessIsIndependentMovement(t *testing.T) {
	p := arbitraryPatterns(3, 21, 6)
	if !slices.Equal(placesOf(built(NewSticky(p, make([]float64, 21))), 21, 50, 9), placesOf(NewIndependent(p), 21, 50, 9)) {
		t.Error("the places differ")
	}
}

func TestFitRecoversEachUsersStickiness(t *testing.T) {
	want := []float64{0, 0.5, 0.9, 0.99}
	m := built(NewSticky(patternsOf(t, slices.Repeat([][]Share{{{0, 0.3}, {1, 0.3}}}, 4)...), want))
	if m.LargestStickiness() != 0.99 {
		t.Errorf("the largest stickiness is %v", m.LargestStickiness())
	}
	got, err := FitStickiness(traceOf(placesOf(m, 4, 400_000, 1), 4, monday, time.Minute))
	if err != nil {
		t.Fatal(err)
	}
	for u := range want {
		if ratio := (1 - got[u]) / (1 - want[u]); math.Abs(ratio-1) > 0.07 {
			t.Errorf("fitted %v, want %v", got[u], want[u])
		}
	}
}

func TestFitStickinessOnSmallCases(t *testing.T) {
	got, err := FitStickiness(&Trace{SlotLength: time.Minute, Slots: 10, Stays: [][]Stay{
		nil,                    // never covered
		{{0, 4, 1}, {4, 6, 1}}, // never moves, in two stays
		{{0, 5, 0}, {5, 5, 1}}, // 1 move in 9 steps, where independent draws make 1/2
		{{2, 2, 0}, {6, 3, 0}}, // 4 moves in 9
		{{1, 1, 0}, {3, 1, 0}, {5, 1, 0}, {7, 1, 0}, {9, 1, 0}}, // more restless than independent draws
	}})
	want := []float64{0, 0, 1 - 2.0/9, 1 - 8.0/9, 0}
	if err != nil || !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
		t.Errorf("got %v, %v, want %v", got, err, want)
	}
}

func TestBadStickinessIsRefused(t *testing.T) {
	for _, s := range [][]float64{nil, {1}, {-0.1}, {math.NaN()}} {
		if _, err := NewSticky(patternsOf(t, nil), s); err == nil {
			t.Errorf("stickiness %v was taken", s)
		}
	}
}
