package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// fitHeat bins the heat map and makes the scales cover it.
func (s *scene) fitHeat() {
	s.z = newScale(s.Heat.Bar)
	s.heat = binHeat(s.Heat, s.z)
	s.x.include(edges(s.x, s.heat.X)...)
	s.y.include(edges(s.y, s.heat.Y)...)
	for _, row := range s.heat.Z {
		s.z.include(row...)
	}
	s.z.settle(0)
}

// binHeat averages blocks of cells, so that at most maxCells remain along each side.
func binHeat(h *Heat, z *scale) *Heat {
	wide, tall := (len(h.X)-1)/maxCells+1, (len(h.Y)-1)/maxCells+1
	binned := &Heat{}
	for xs := range slices.Chunk(h.X, wide) {
		binned.X = append(binned.X, stat.Mean(xs, nil))
	}
	for ys := range slices.Chunk(h.Y, tall) {
		binned.Y = append(binned.Y, stat.Mean(ys, nil))
	}
	for rows := range slices.Chunk(h.Z, tall) {
		mean, count := make([]float64, len(binned.X)), make([]float64, len(binned.X))
		for _, row := range rows {
			for i, v := range row {
				if z.holds(v) {
					mean[i/wide] += v
					count[i/wide]++
				}
			}
		}
		for i := range mean {
			mean[i] /= count[i] // NaN for a block without a value
		}
		binned.Z = append(binned.Z, mean)
	}
	return binned
}

// seam is how far a cell reaches under its neighbours, so that no hairline shows.
const seam = 0.5

func (s *scene) drawHeat(c draw.Canvas) {
	xs, ys := edges(s.x, s.heat.X), edges(s.y, s.heat.Y)
	for j, row := range s.heat.Z {
		for i, v := range row {
			x0, x1, y0, y1 := s.x.place(xs[i]), s.x.place(xs[i+1]), s.y.place(ys[j]), s.y.place(ys[j+1])
			if !math.IsNaN(x0 + x1 + y0 + y1) {
				fillBox(c, viridis(s.z.place(v)), c.X(x0), c.Y(y0), min(c.X(x1)+seam, c.Max.X), min(c.Y(y1)+seam, c.Max.Y))
			}
		}
	}
}

// drawColorBar draws the bar and its ticks at the left of c, and its label at the right.
func (s *scene) drawColorBar(c draw.Canvas, w writer) {
	const steps, width = 64, 10
	for i := range steps {
		bottom, top := float64(i)/steps, float64(i+1)/steps
		fillBox(c, viridis((bottom+top)/2), c.Min.X, c.Y(bottom), c.Min.X+width, min(c.Y(top)+seam, c.Max.Y))
	}
	for _, t := range s.z.ticks(5) {
		c.StrokeLine2(axisLine(), c.Min.X+width, c.Y(t.Value), c.Min.X+width+3, c.Y(t.Value))
		w.write(c, smallText, vg.Point{X: c.Min.X + width + 5, Y: c.Y(t.Value) - 3}, t.Label, 70)
	}
	style := w.style(labelText)
	style.Rotation, style.XAlign = math.Pi/2, draw.XCenter
	c.FillText(style, vg.Point{X: c.Max.X, Y: c.Center().Y}, w.fit(labelText, s.z.Label, c.Size().Y))
}

// colorBarWidth returns the room that drawColorBar needs.
func (s *scene) colorBarWidth(w writer) vg.Length {
	var widest vg.Length
	for _, t := range s.z.ticks(5) {
		widest = max(widest, w.style(smallText).Width(w.fit(smallText, t.Label, 70)))
	}
	return widest + 33
}

// viridis returns a colour of the map by van der Walt and Smith, whose lightness rises
// evenly from 0 to 1, and grey for NaN.
func viridis(place float64) color.Color {
	if math.IsNaN(place) {
		return rgb(0xdddddd)
	}
	stops := [...]uint32{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725}
	at := place * float64(len(stops)-1)
	i := min(int(at), len(stops)-2)
	return mix(rgb(stops[i]), rgb(stops[i+1]), at-float64(i))
}
