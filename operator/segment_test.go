package operator

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/wcnsim/wcnsim/data/testdata/seeded"
	"github.com/wcnsim/wcnsim/operator/stream"
)

func ExampleSegment() {
	rho := []float64{1, 1.1, 5, 5.2}
	popularity := []float64{0.1, 0.9, 0.1, 0.9}
	for _, beta := range []float64{0.9, 0.1} {
		s, err := Segment([]Attribute{{rho, beta}, {popularity, 1 - beta}}, 2, 1)
		if err != nil {
			panic(err)
		}
		fmt.Println(s.Group)
	}
	// Output:
	// [0 0 1 1]
	// [0 1 0 1]
}

// plainInertia uses the identity that a group's inertia is its pairs' squared distances over its size.
func plainInertia(attributes []Attribute, group []int) (inertia float64) {
	sizes := map[int]float64{}
	for _, g := range group {
		sizes[g]++
	}
	for _, a := range attributes {
		width := slices.Max(a.Values) - slices.Min(a.Values)
		for i, g := range group {
			for j := range i {
				if group[j] == g && width > 0 {
					d := (a.Values[i] - a.Values[j]) / width
					inertia += a.Weight * d * d / sizes[g]
				}
			}
		}
	}
	return inertia
}

func TestSegmentFindsTheBestOfAllPartitions(t *testing.T) {
	const aps = 8
	for seed := range uint64(10) {
		random := stream.New(seed, "test")
		attributes := []Attribute{{Weight: 0.7}, {Weight: 0.3}}
		for range aps {
			attributes[0].Values = append(attributes[0].Values, random.Float64())
			attributes[1].Values = append(attributes[1].Values, 1000*random.Float64())
		}
		best, group := math.Inf(1), make([]int, aps)
		for code := range 2187 { // 3^7: the last AP stays in group 0
			for k := range group {
				group[k], code = code%3, code/3
			}
			best = min(best, plainInertia(attributes, group))
		}
		if s, err := Segment(attributes, 3, seed); err != nil || math.Abs(s.Inertia-best) > 1e-8 {
			t.Errorf("seed %d: %+v, %v; the least inertia is %v", seed, s, err, best)
		}
	}
}

// Few distinct values make identical APs and constant attributes common.
func TestGroupsAreWholeAndNested(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		aps := rapid.IntRange(1, 15).Draw(t, "aps")
		values := rapid.SliceOfN(rapid.SampledFrom([]float64{0.1, 0.3, 7}), aps, aps)
		attributes := []Attribute{{values.Draw(t, "a"), 0.25}, {values.Draw(t, "b"), 0.75}}
		groups, seed := rapid.IntRange(1, 10).Draw(t, "groups"), rapid.Uint64().Draw(t, "seed")
		coarse, err := Segment(attributes, groups, seed)
		if err != nil {
			t.Fatal(err)
		}
		fine, err := Refine(attributes, coarse.Group, groups+2, seed)
		if err != nil {
			t.Fatal(err)
		}
		distinct, parent := map[[2]float64]int{}, map[int]int{}
		for k, g := range fine.Group {
			point := [2]float64{attributes[0].Values[k], attributes[1].Values[k]}
			if other, seen := distinct[point]; seen && other != g {
				t.Fatalf("equal APs are apart: %v", fine.Group)
			}
			if p, seen := parent[g]; seen && p != coarse.Group[k] {
				t.Fatalf("%v is not nested in %v", fine.Group, coarse.Group)
			}
			distinct[point], parent[g] = g, coarse.Group[k]
		}
		for asked, s := range map[int]Segmentation{groups: coarse, groups + 2: fine} {
			if s.Groups != min(asked, len(distinct)) || slices.Max(s.Group) != s.Groups-1 ||
				math.Abs(s.Inertia-plainInertia(attributes, s.Group)) > 1e-7 {
				t.Fatalf("%d groups of %d distinct APs: %+v", asked, len(distinct), s)
			}
		}
	})
}

func TestAnEmptyGroupIsRefilled(t *testing.T) {
	c := cloud{{0}, {0.1}, {0.9}, {1}}
	if s := c.describe(c.lloyd(cloud{{0.5}, {100}})); !slices.Equal(s.Group, []int{0, 0, 1, 1}) {
		t.Errorf("groups %v", s.Group)
	}
}

func TestRoundingIsNoAttribute(t *testing.T) {
	if s, err := Segment([]Attribute{{[]float64{0.3, math.Nextafter(0.3, 1)}, 1}}, 2, 0); err != nil || s.Groups != 1 {
		t.Errorf("%+v, %v", s, err)
	}
}

func TestBadAttributesAreRefused(t *testing.T) {
	two := []float64{1, 2}
	for says, attributes := range map[string][]Attribute{
		"at least one":  nil,
		"1 values":      {{two, 1}, {two[:1], 1}},
		"weight is NaN": {{two, math.NaN()}},
		"weight 0":      {{two, 0}},
		"not finite":    {{[]float64{1, math.Inf(-1)}, 1}},
	} {
		if _, err := Segment(attributes, 2, 0); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("want an error with %q, got %v", says, err)
		}
	}
}
