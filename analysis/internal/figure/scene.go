package figure

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
)

// Limits of what is drawn.
const (
	maxMarks    = 3000 // in a figure
	maxVertices = 1200 // of a line
	maxBars     = 300  // of a series; more become a line
	maxCells    = 100  // along each side of a heat map
)

// scene is a figure with every number turned into a place from 0 to 1.
type scene struct {
	*Figure
	x, y, z *scale
	layers  []layer
	heat    *Heat // binned

	skipped, points, marks int
	reduced                bool // a line was thinned
}

// layer is a series ready to draw.
type layer struct {
	name        string
	kind        Kind
	style       int // of the palette, from 0
	shape       Shape
	dots        []dot
	shift, size float64 // along x: the step aside from other series, and a bar's width
}

// dot is a point of a layer. A NaN in y breaks a line.
type dot struct {
	x, y, low, high float64
	count           int     // of the points that it stands for
	floor           float64 // of a bar that stands on another
}

func newScene(f *Figure) *scene {
	if f.Stacked {
		f = stacked(f)
	}
	s := &scene{Figure: f, x: newScale(f.X), y: newScale(f.Y)}
	s.fit()
	for i, series := range f.Series {
		s.layers = append(s.layers, s.newLayer(i, series))
	}
	s.standSideBySide()
	return s
}

// stacked returns a figure whose values are the tops of the bars of another.
func stacked(f *Figure) *Figure {
	tops := *f
	tops.Series = slices.Clone(f.Series)
	for i := 1; i < len(f.Series); i++ {
		tops.Series[i].Y = floats.AddTo(make([]float64, len(f.Series[i].Y)), f.Series[i].Y, tops.Series[i-1].Y)
	}
	return &tops
}

// fit sets the ranges of the scales.
func (s *scene) fit() {
	for _, series := range s.Series {
		for i, x := range series.X {
			if s.x.holds(x) && s.y.holds(series.Y[i]) {
				low, high := series.interval(i)
				s.x.include(x)
				s.y.include(series.Y[i], low, high)
			}
		}
		if series.Kind == Bars {
			s.y.Zero = true
			s.y.include(0)
			s.x.include(edges(s.x, series.X)...)
		}
	}
	for _, g := range s.Guides {
		s.across(g).include(g.Value)
	}
	if s.Diagonal {
		s.x.include(s.y.low, s.y.high)
		s.y.include(s.x.low, s.x.high)
	}
	margin := 0.04
	if s.Heat != nil {
		margin = 0
		s.fitHeat()
	}
	s.x.settle(margin * 0.75)
	s.y.settle(margin)
}

// across returns the scale on which a guide's value lies.
func (s *scene) across(g Guide) *scale {
	if g.Vertical {
		return s.x
	}
	return s.y
}

// edges returns the borders of cells around centres, which are NaN where the scale
// does not hold a centre.
func edges(s *scale, centres []float64) []float64 {
	n := len(centres)
	switch n {
	case 0:
		return nil
	case 1:
		return []float64{s.unwarp(s.warp(centres[0]) - 0.5), s.unwarp(s.warp(centres[0]) + 0.5)}
	}
	borders := make([]float64, n+1)
	between := func(i, j int, t float64) float64 {
		return s.unwarp((1-t)*s.warp(centres[i]) + t*s.warp(centres[j]))
	}
	for i := 1; i < n; i++ {
		borders[i] = between(i-1, i, 0.5)
	}
	borders[0], borders[n] = between(0, 1, -0.5), between(n-1, n-2, -0.5)
	return borders
}

func (s *scene) newLayer(index int, series Series) layer {
	l := layer{name: series.Name, kind: series.Kind, style: index}
	if series.Color > 0 {
		l.style = series.Color - 1
	}
	l.shape = cmp.Or(series.Shape, Disc+Shape(l.style)%wedge)
	if l.kind == Bars && len(series.X) > maxBars {
		l.kind = Line
	}
	joined := l.kind != Points && l.kind != Bars
	for i, x := range series.X {
		low, high := series.interval(i)
		d := dot{x: s.x.place(x), y: s.y.place(series.Y[i]), low: s.y.end(low), high: s.y.end(high), count: 1}
		if s.Stacked && index > 0 && s.y.holds(s.Series[index-1].Y[i]) {
			d.floor = s.y.place(s.Series[index-1].Y[i])
		}
		if math.IsNaN(d.x + d.y) {
			s.skipped++
			if !joined {
				continue
			}
			d.y = math.NaN()
		}
		l.dots = append(l.dots, d)
	}
	switch {
	case l.kind == Points:
		s.points += len(l.dots)
		l.dots = thinMarks(l.dots, s.shareOfMarks(len(series.X)))
		s.marks += len(l.dots)
	case joined && len(l.dots) > maxVertices:
		l.dots, s.reduced = thinLine(l.dots), true
	}
	return l
}

// shareOfMarks returns how many marks a series of n points may draw.
func (s *scene) shareOfMarks(n int) int {
	total := 1
	for _, series := range s.Series {
		if series.Kind == Points {
			total += len(series.X)
		}
	}
	return max((maxMarks+1)*n/total, 20)
}

// standSideBySide keeps bars, and the points of one category, from hiding each other.
func (s *scene) standSideBySide() {
	var row []*layer
	var places []float64
	for i := range s.layers {
		if l := &s.layers[i]; l.kind == Bars || l.kind == Points && len(s.X.Names) > 0 {
			row = append(row, l)
			for _, d := range l.dots {
				places = append(places, d.x)
			}
		}
	}
	slices.Sort(places)
	distinct := slices.Compact(slices.Clone(places))
	gap := 1 / float64(max(len(s.X.Names), 3))
	for i := 1; i < len(distinct); i++ {
		gap = min(gap, distinct[i]-distinct[i-1])
	}
	for i, l := range row {
		l.size = 0.8 * gap
		if len(distinct) < len(places) && !s.Stacked {
			l.size /= float64(len(row))
			l.shift = (float64(i) - float64(len(row)-1)/2) * l.size
		}
	}
}

// thinMarks keeps one dot in each occupied cell of the finest grid that leaves at most
// limit of them, so that no outlier is lost. Dots that stand for more come last.
func thinMarks(dots []dot, limit int) []dot {
	kept := dots
	for cells := 160.0; len(kept) > limit; cells *= 0.8 {
		kept = nil
		index := map[[2]int]int{}
		for _, d := range dots {
			cell := [2]int{int(d.x * cells * 1.5), int(d.y * cells)}
			if i, seen := index[cell]; seen {
				kept[i].count++
			} else {
				index[cell] = len(kept)
				kept = append(kept, d)
			}
		}
		slices.SortStableFunc(kept, func(a, b dot) int { return cmp.Compare(a.count, b.count) })
	}
	return kept
}

// thinLine keeps the ends of a line and the lowest and highest dot of each stretch of
// it, with an interval that covers the stretch's intervals.
func thinLine(dots []dot) []dot {
	kept := []dot{dots[0]}
	for stretch := range stretches(dots) {
		lowest, highest := 0, 0
		low, high := math.NaN(), math.NaN()
		for i, d := range stretch {
			if d.y < stretch[lowest].y || math.IsNaN(stretch[lowest].y) {
				lowest = i
			}
			if d.y > stretch[highest].y || math.IsNaN(stretch[highest].y) {
				highest = i
			}
			if d.low < low || math.IsNaN(low) {
				low = d.low
			}
			if d.high > high || math.IsNaN(high) {
				high = d.high
			}
		}
		for _, i := range []int{min(lowest, highest), max(lowest, highest)} {
			kept = append(kept, dot{x: stretch[i].x, y: stretch[i].y, low: low, high: high, count: 1})
		}
	}
	return append(kept, dots[len(dots)-1])
}

// stretches cuts a line into pieces that are narrow on the plot, whatever its scale.
func stretches(dots []dot) iter.Seq[[]dot] {
	return func(yield func([]dot) bool) {
		start := 0
		for i, d := range dots {
			if math.Abs(d.x-dots[start].x) > 2.0/maxVertices || math.IsNaN(d.x) != math.IsNaN(dots[start].x) {
				if !yield(dots[start:i]) {
					return
				}
				start = i
			}
		}
		yield(dots[start:])
	}
}

// notes says how the drawing differs from the data.
func (s *scene) notes() []string {
	if s.Map != nil {
		return s.mapNotes()
	}
	count := func(n int) string { return Thousands(strconv.Itoa(n)) }
	var notes []string
	if s.marks < s.points {
		notes = append(notes, fmt.Sprintf("%s points are drawn as %s marks; a darker mark stands for more of them.",
			count(s.points), count(s.marks)))
	}
	if s.reduced {
		notes = append(notes, "Long lines are drawn through the lowest and highest point of each short stretch.")
	}
	if h := s.heat; h != nil && len(h.X)*len(h.Y) < len(s.Heat.X)*len(s.Heat.Y) {
		notes = append(notes, fmt.Sprintf("%d × %d cells are averaged into %d × %d.", len(s.Heat.X), len(s.Heat.Y), len(h.X), len(h.Y)))
	}
	if s.skipped > 0 {
		why := "without a value"
		if s.x.Log || s.y.Log {
			why += ", or not positive on a log scale"
		}
		notes = append(notes, fmt.Sprintf("Points left out (%s): %s.", why, count(s.skipped)))
	}
	return notes
}

// empty reports whether there is nothing to draw.
func (s *scene) empty() bool {
	drawn := -s.skipped
	for _, series := range s.Series {
		drawn += len(series.X)
	}
	return drawn == 0 && (s.heat == nil || len(s.heat.X)*len(s.heat.Y) == 0)
}
