// Package figure draws the plots of reports and of the paper's experiments.
//
// A [Figure] is plain data. [Figure.Render] draws it as SVG, PNG or PDF,
// [Figure.Table] lists the numbers behind it, and [Figure.Files] gives both as files.
// Any numbers and any text are safe: what cannot be drawn is left out, what is too
// dense is thinned, and the figure says so in a footnote. Its table is never thinned.
package figure

import (
	"fmt"
	"math"
)

// Figure is one plot: a heat map, series, or series on top of a heat map.
type Figure struct {
	Name    string // the stem of its file names, such as "revenue-by-round"
	Title   string
	Caption string // for the page that shows the figure; not drawn
	X, Y    Axis
	Heat    *Heat
	Series  []Series
	Guides  []Guide

	// Diagonal draws the line y = x and gives both axes the same range.
	Diagonal bool

	// Stacked puts the series on top of each other. They must be Bars at the same X, and not negative.
	Stacked bool

	Map *Map // if not nil, the figure is a map
}

// Axis describes a scale. The zero value is linear and fits the data.
type Axis struct {
	Label    string
	Log      bool     // values that are not positive are left out
	Zero     bool     // the range includes 0
	Integer  bool     // ticks fall on whole numbers
	Min, Max float64  // if Min < Max, the range includes both
	Names    []string // if set, value i is the category Names[i]
}

// Kind is how a series is drawn.
type Kind int

// The kinds of series. Lines join their points in the order given, and break at a NaN.
const (
	Line       Kind = iota // with a band from Low to High
	Dashed                 // the same, dashed
	LinePoints             // a line with a mark at each point
	Points                 // with a whisker from Low to High
	Bars                   // from zero, with whiskers; several series stand side by side
)

// Series is a set of points with one colour and one entry in the legend.
type Series struct {
	Name      string // empty: not in the legend
	Kind      Kind
	X, Y      []float64
	Low, High []float64 // an interval around each Y, or nil; NaN where there is none
	IDs       []string  // what each point stands for, or nil; shown in the table only

	// Color, from 1, picks a colour of the palette, so that two series can share one.
	// Zero gives the i-th series the i-th colour.
	Color int

	Shape Shape     // of its marks
	Sizes []float64 // on a map: what the area of each mark shows, or nil
}

// Shape is the shape of a mark. The zero value takes the one that goes with the series' colour.
type Shape int

// The shapes.
const (
	Disc Shape = iota + 1
	Square
	triangle
	Diamond
	wedge
	Ring
)

// Heat is a grid of coloured cells with a colour bar.
type Heat struct {
	X, Y []float64   // the centres of the cells, increasing
	Z    [][]float64 // Z[j][i] is at X[i], Y[j]; NaN leaves a cell grey
	Bar  Axis        // the colour bar
}

// Guide is a thin reference line across the plot, at a value of Y.
type Guide struct {
	Name     string // empty: not in the legend
	Value    float64
	Vertical bool // at a value of X instead
}

// check reports slices whose lengths disagree.
func (f *Figure) check() error {
	for _, s := range f.Series {
		n := len(s.X)
		if len(s.Y) != n || len(s.Low) != len(s.High) ||
			len(s.Low) != 0 && len(s.Low) != n || len(s.IDs) != 0 && len(s.IDs) != n ||
			len(s.Sizes) != 0 && len(s.Sizes) != n || f.Stacked && n != len(f.Series[0].X) {
			return fmt.Errorf("figure %s: the columns of series %q differ in length", f.Name, s.Name)
		}
	}
	if f.Heat == nil {
		return nil
	}
	if len(f.Heat.Z) != len(f.Heat.Y) {
		return fmt.Errorf("figure %s: %d rows of cells for %d values of Y", f.Name, len(f.Heat.Z), len(f.Heat.Y))
	}
	for _, row := range f.Heat.Z {
		if len(row) != len(f.Heat.X) {
			return fmt.Errorf("figure %s: %d cells in a row for %d values of X", f.Name, len(row), len(f.Heat.X))
		}
	}
	return nil
}

// interval returns the interval around point i, which is NaN where there is none.
func (s Series) interval(i int) (low, high float64) {
	if len(s.Low) == 0 {
		return math.NaN(), math.NaN()
	}
	return s.Low[i], s.High[i]
}

// Histogram returns bars that count the finite values in bins of equal width,
// each at the centre of its bin.
func Histogram(name string, values []float64, bins int) Series {
	s := Series{Name: name, Kind: Bars}
	span := scale{low: math.Inf(1), high: math.Inf(-1)}
	span.include(values...)
	if span.low > span.high {
		return s
	}
	if span.flat() || bins < 1 {
		bins = 1
	}
	width := (span.high - span.low) / float64(bins)
	s.X, s.Y = make([]float64, bins), make([]float64, bins)
	for i := range s.X {
		s.X[i] = span.low + (float64(i)+0.5)*width
	}
	for _, v := range values {
		if !span.holds(v) {
			continue
		}
		bin := 0
		if bins > 1 {
			bin = min(int((v-span.low)/width), bins-1)
		}
		s.Y[bin]++
	}
	return s
}
