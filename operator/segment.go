package operator

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/operator/stream"
)

// Attribute is one property of the APs, and how much it counts in grouping them.
type Attribute struct {
	Values []float64 // by AP, in any unit: they are scaled to [0, 1]
	Weight float64   // at least 0; only the ratios of the weights matter
}

// Segmentation divides the APs into groups, none of them empty.
type Segmentation struct {
	Group  []int // by AP; groups are numbered from 0 in the order of their first APs
	Groups int

	// Inertia is Σ_k Σ_m w_m (y_km − z_gm)², for the scaled attributes y, their
	// means z in AP k's group, and weights w that sum to 1.
	Inertia float64
}

// Segment divides APs into groups by weighted k-means: the best of several runs of
// Lloyd's algorithm from k-means++ centres (Arthur and Vassilvitskii, 2007). APs that are
// equal in every weighted attribute stay together, so there may be fewer groups than
// asked for. A constant attribute has no effect. Equal seeds give equal groups.
func Segment(attributes []Attribute, groups int, seed uint64) (Segmentation, error) {
	points, err := scalePoints(attributes)
	if err != nil {
		return Segmentation{}, err
	}
	if groups < 1 {
		return Segmentation{}, fmt.Errorf("the number of groups is %d, not at least 1", groups)
	}
	return points.describe(points.kMeans(groups, stream.New(seed, "k-means", groups))), nil
}

// Refine splits groups until there are as many as asked for, each time halving by
// k-means the group where that lowers the inertia most. Every new group lies within one
// of coarse, which gives a group by AP. It stops early when each group holds equal APs.
func Refine(attributes []Attribute, coarse []int, groups int, seed uint64) (Segmentation, error) {
	points, err := scalePoints(attributes)
	if err != nil {
		return Segmentation{}, err
	}
	if len(coarse) != len(points) {
		return Segmentation{}, fmt.Errorf("%d APs have a group, and %d have attributes", len(coarse), len(points))
	}
	s := points.describe(coarse)
	if groups < s.Groups {
		return Segmentation{}, fmt.Errorf("%d groups cannot be split into %d", s.Groups, groups)
	}
	random := stream.New(seed, "k-means split", groups)
	members := make([][]int, s.Groups)
	for k, g := range s.Group {
		members[g] = append(members[g], k)
	}
	halves, gains := make([][2][]int, s.Groups), make([]float64, s.Groups)
	for g := range members {
		halves[g], gains[g] = points.halve(members[g], random)
	}
	for len(halves) < groups && floats.Max(gains) > 0 {
		g := floats.MaxIdx(gains)
		stay, leave := halves[g][0], halves[g][1]
		for _, k := range leave {
			s.Group[k] = len(halves)
		}
		halves[g], gains[g] = points.halve(stay, random)
		h, gain := points.halve(leave, random)
		halves, gains = append(halves, h), append(gains, gain)
	}
	return points.describe(s.Group), nil
}

// cloud holds the APs as points whose plain squared distances are the weighted ones.
type cloud [][]float64

func scalePoints(attributes []Attribute) (cloud, error) {
	if len(attributes) == 0 || len(attributes[0].Values) == 0 {
		return nil, errors.New("grouping needs at least one attribute and one AP")
	}
	points, total := make(cloud, len(attributes[0].Values)), 0.0
	for m, a := range attributes {
		if len(a.Values) != len(points) {
			return nil, fmt.Errorf("attribute %d has %d values for %d APs", m, len(a.Values), len(points))
		}
		if total += a.Weight; !(a.Weight >= 0) || math.IsInf(total, 0) {
			return nil, fmt.Errorf("attribute %d: the weight is %v, not a finite number of at least 0", m, a.Weight)
		}
		if floats.HasNaN(a.Values) || math.IsInf(floats.Norm(a.Values, math.Inf(1))*2, 0) {
			return nil, fmt.Errorf("attribute %d has a value that is not finite, or too large", m)
		}
	}
	if total == 0 {
		return nil, errors.New("every attribute has the weight 0")
	}
	for _, a := range attributes {
		low, high := floats.Min(a.Values), floats.Max(a.Values)
		// Scaling would blow mere rounding up into a full-range attribute.
		if a.Weight == 0 || high-low <= 1e-9*max(math.Abs(low), math.Abs(high)) {
			continue
		}
		for k, v := range a.Values {
			unit := math.Round((v-low)/(high-low)*1e9) / 1e9
			points[k] = append(points[k], unit*math.Sqrt(a.Weight/total))
		}
	}
	return points, nil
}

// describe numbers the groups in the order of their first points and measures the inertia.
func (c cloud) describe(labels []int) Segmentation {
	s := Segmentation{Group: make([]int, len(c))}
	number := map[int]int{}
	for k, label := range labels {
		if _, seen := number[label]; !seen {
			number[label] = len(number)
		}
		s.Group[k] = number[label]
	}
	s.Groups = len(number)
	centres, _ := c.means(s.Group, s.Groups)
	for k, g := range s.Group {
		s.Inertia += squaredDistance(c[k], centres[g])
	}
	return s
}

// halve splits the given points in two and returns by how much the inertia falls: 0 if they are all equal.
func (c cloud) halve(members []int, random *stream.Source) (halves [2][]int, gain float64) {
	part := make(cloud, len(members))
	for i, k := range members {
		part[i] = c[k]
	}
	split := part.describe(part.kMeans(2, random))
	for i, g := range split.Group {
		halves[g] = append(halves[g], members[i])
	}
	return halves, part.describe(slices.Repeat([]int{0}, len(part))).Inertia - split.Inertia
}
