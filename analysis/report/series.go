package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/analysis/internal/figure"
)

// addPoint appends a point, with an interval of half to either side.
func addPoint(s *figure.Series, x, y, half float64) {
	s.X, s.Y = append(s.X, x), append(s.Y, y)
	s.Low, s.High = append(s.Low, y-half), append(s.High, y+half)
}

// fitting returns an axis that is logarithmic if the values are many and positive,
// and most of them would else crowd at its low end.
func fitting(label string, values []float64) figure.Axis {
	sorted := slices.Sorted(slices.Values(values))
	n := len(sorted)
	return figure.Axis{Label: label, Log: n > 10 && sorted[0] > 0 && sorted[n-1] > 30*sorted[0] && sorted[n-1] > 5*sorted[n/2]}
}

// pick returns one field of each item.
func pick[T, V any](items []T, field func(T) V) []V {
	values := make([]V, len(items))
	for i, item := range items {
		values[i] = field(item)
	}
	return values
}

// at returns an element of values, or NaN if they are nil.
func at(values []float64, i int) float64 {
	if values == nil {
		return math.NaN()
	}
	return values[i]
}

// indices returns 0 to n − 1.
func indices(n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = float64(i)
	}
	return values
}

// largestFirst returns a sorted copy of the items.
func largestFirst[T any](items []T, size func(T) float64) []T {
	return slices.SortedStableFunc(slices.Values(items), func(a, b T) int { return cmp.Compare(size(b), size(a)) })
}

// evenly returns at most n ≥ 2 of the items, evenly spaced from the first to the last.
func evenly[T any](items []T, n int) []T {
	if len(items) <= n {
		return items
	}
	chosen := make([]T, n)
	for i := range chosen {
		chosen[i] = items[(i*(len(items)-1)+(n-1)/2)/(n-1)]
	}
	return chosen
}

// column returns some elements of values, or NaNs if they are nil.
func column(values []float64, rows []int) []float64 {
	return pick(rows, func(row int) float64 { return at(values, row) })
}
