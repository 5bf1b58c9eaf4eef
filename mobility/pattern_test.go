package mobility

import (
	"math"
	"slices"
	"testing"
)

func TestEqualPatternsAreStoredOnce(t *testing.T) {
	var p Patterns
	for _, pattern := range [][]Share{{{2, 0.5}, {0, 0.25}}, {}, {{0, 0.25}, {1, 0}, {2, 0.5}}, {{0, 0.5}, {2, 0.25}}} {
		if err := p.Add(pattern); err != nil {
			t.Fatal(err)
		}
	}
	p.AddLike(1)
	if p.Users() != 5 || p.Distinct() != 3 || p.Index(2) != p.Index(0) || len(p.Of(4)) != 0 {
		t.Errorf("%d users with %d patterns", p.Users(), p.Distinct())
	}
	if want := []Share{{0, 0.25}, {2, 0.5}}; !slices.Equal(p.Of(2), want) {
		t.Errorf("pattern %v, want %v", p.Of(2), want)
	}
}

func TestBadPatternsLeaveNoTrace(t *testing.T) {
	var p Patterns
	for _, pattern := range [][]Share{{{0, -0.1}}, {{0, math.NaN()}}, {{-1, 0.1}}, {{1, 0.1}, {1, 0.2}}, {{0, 0.6}, {1, 0.41}}} {
		if err := p.Add(pattern); err == nil || p.Users() != 0 || len(p.shares) != 0 {
			t.Errorf("%v: error %v, %d users", pattern, err, p.Users())
		}
	}
}

func TestRoundedPatternsAreScaledToOne(t *testing.T) {
	var p Patterns
	if err := p.Add([]Share{{0, 0.666667}, {1, 0.333334}}); err != nil {
		t.Fatal(err)
	}
	if sum := p.Of(0)[0].Probability + p.Of(0)[1].Probability; math.Abs(sum-1) > 1e-15 {
		t.Errorf("the sum is %v", sum)
	}
}
