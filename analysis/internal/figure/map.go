package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Map makes a figure a map: its series are places, drawn at one scale in both directions and without axes.
type Map struct {
	Metres    bool    // the unit of X and Y, which gives the map a scale bar
	Spacing   float64 // a typical distance between neighbours, which sets the size of the marks
	SizeLabel string  // what Series.Sizes are, such as "Guests per slot"
}

const (
	maxPlaces      = 12_000 // more would be smaller than a printed dot
	maxNamedPlaces = 40     // that get their id written below them
)

// place is a point of a map.
type place struct {
	layer      *layer
	id         string
	x, y, size float64
}

// places returns what a map draws, the largest first so that they hide no other.
func (s *scene) places() (places []place) {
	for i, series := range s.Series {
		for j, x := range series.X {
			p := place{layer: &s.layers[i], x: x, y: series.Y[j]}
			if len(series.IDs) > 0 {
				p.id = series.IDs[j]
			}
			if len(series.Sizes) > 0 && series.Sizes[j] > 0 && series.Sizes[j] < huge {
				p.size = series.Sizes[j]
			}
			if s.x.holds(p.x) && s.y.holds(p.y) {
				places = append(places, p)
			}
		}
	}
	slices.SortStableFunc(places, func(a, b place) int { return cmp.Compare(b.size, a.size) })
	return places
}

// mapNotes says what the sizes mean, and what is left out.
func (s *scene) mapNotes() (notes []string) {
	places := s.places()
	if len(places) > 0 && places[0].size > 0 {
		top := strconv.FormatFloat(places[0].size, 'g', 3, 64)
		if places[0].size >= 999 {
			top = Thousands(strconv.FormatFloat(places[0].size, 'f', 0, 64))
		}
		notes = append(notes, fmt.Sprintf("%s: the larger a mark, the more, up to %s.", s.Map.SizeLabel, top))
	}
	if every := (len(places)-1)/maxPlaces + 1; every > 1 {
		notes = append(notes, fmt.Sprintf("One in %d of %s places is drawn, evenly by size.", every, Thousands(strconv.Itoa(len(places)))))
	}
	return notes
}

func (s *scene) drawMap(c draw.Canvas, w writer) {
	const margin = 16 // points, for the marks and the ids at the edge
	places, spacing := s.places(), max(s.Map.Spacing, tiny)
	if len(places) == 0 {
		return
	}
	x, y := newScale(Axis{}), newScale(Axis{})
	for _, p := range places {
		x.include(p.x)
		y.include(p.y)
	}
	every := (len(places)-1)/maxPlaces + 1
	unit := min(float64(c.Size().X-2*margin)/(x.high-x.low+spacing/2), float64(c.Size().Y-2*margin)/(y.high-y.low+spacing/2))
	least := min(max(0.2*unit*spacing*math.Sqrt(float64(every)), 0.65, 20/math.Sqrt(float64(len(places)+100))), 6)
	at := func(p place) (vg.Point, vg.Length) {
		const growth = 6 // the largest mark has 1 + growth times the area of an idle one
		offset := vg.Point{X: vg.Length(unit * (p.x - (x.low+x.high)/2)), Y: vg.Length(unit * (p.y - (y.low+y.high)/2))}
		return c.Center().Add(offset), vg.Length(least * math.Sqrt(1+growth*p.size/max(places[0].size, tiny)))
	}
	for i := 0; i < len(places); i += every {
		l := *places[i].layer
		centre, radius := at(places[i])
		if radius < 1 { // no shape shows, and a square takes the least room in the file
			l.shape = Square
		}
		l.drawMark(c, centre, radius, faint(palette(l.style), 0.9))
	}
	var taken []vg.Rectangle
	for i := 0; i < len(places) && len(places) <= maxNamedPlaces; i++ {
		centre, radius := at(places[i])
		half := w.style(noteText).Width(w.fit(noteText, places[i].id, 70)) / 2
		corner := vg.Point{X: min(max(centre.X-half, c.Min.X), c.Max.X-2*half), Y: centre.Y - 1.2*radius - noteText - 1}
		box := vg.Rectangle{Min: corner, Max: corner.Add(vg.Point{X: 2 * half, Y: noteText})}
		if !slices.ContainsFunc(taken, func(o vg.Rectangle) bool {
			return o.Min.X < box.Max.X && box.Min.X < o.Max.X && o.Min.Y < box.Max.Y && box.Min.Y < o.Max.Y
		}) {
			taken = append(taken, box)
			w.write(c, noteText, corner, places[i].id, 70)
		}
	}
	if s.Map.Metres {
		drawScaleBar(c, w, unit)
	}
}

// drawScaleBar draws a round length in the lower left corner. A metre is unit points long.
func drawScaleBar(c draw.Canvas, w writer, unit float64) {
	const longest = 80 // points
	metres := math.Pow10(int(math.Floor(math.Log10(longest / unit))))
	for _, step := range []float64{2, 2.5} { // to 2 and then 5 times the power of ten
		if metres*step*unit <= longest {
			metres *= step
		} else {
			break
		}
	}
	label := fmt.Sprintf("%.6g m", metres)
	if metres >= 1000 {
		label = fmt.Sprintf("%.6g km", metres/1000)
	}
	c.StrokeLine2(draw.LineStyle{Color: rgb(inkColor), Width: 1.5}, c.Min.X, c.Min.Y+4, c.Min.X+vg.Length(metres*unit), c.Min.Y+4)
	w.write(c, smallText, c.Min.Add(vg.Point{Y: 6}), label, longest)
}
