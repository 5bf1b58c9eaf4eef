package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// draw draws the layer. The figure has the given number of marks in all, and base is
// the place of zero.
func (l layer) draw(c draw.Canvas, marks int, base float64) {
	switch l.kind {
	case Bars:
		for _, d := range l.dots {
			x := d.x + l.shift
			fillBox(c, palette(l.style), c.X(x-l.size/2), c.Y(max(base, d.floor)), c.X(x+l.size/2), c.Y(d.y))
			l.drawWhisker(c, d, rgb(inkColor))
		}
	case Points:
		l.drawPoints(c, marks)
	default:
		l.drawLine(c)
	}
}

func (l layer) drawPoints(c draw.Canvas, marks int) {
	radius, opacity := vg.Length(2.8), 1.0
	if marks > 300 {
		radius, opacity = 1.6, 0.6
	} else if marks > 40 {
		radius, opacity = 2.2, 0.8
	}
	most := 1
	for _, d := range l.dots {
		l.drawWhisker(c, d, faint(palette(l.style), opacity*opacity*opacity))
		most = max(most, d.count)
	}
	for _, d := range l.dots {
		fill := faint(palette(l.style), opacity)
		if most > 1 {
			t := math.Log(float64(d.count)) / math.Log(float64(most))
			fill = mix(mix(palette(l.style), rgb(0xffffff), 0.45), mix(palette(l.style), rgb(0), 0.4), t)
		}
		l.drawMark(c, vg.Point{X: c.X(d.x + l.shift), Y: c.Y(d.y)}, radius, fill)
	}
}

func (l layer) drawWhisker(c draw.Canvas, d dot, ink color.Color) {
	if x := c.X(d.x + l.shift); d.low < d.high {
		c.StrokeLine2(draw.LineStyle{Color: ink, Width: 1}, x, c.Y(d.low), x, c.Y(d.high))
	}
}

// drawMark draws the layer's shape, so that colour is not all that tells series apart.
func (l layer) drawMark(c draw.Canvas, at vg.Point, radius vg.Length, fill color.Color) {
	shape := [...]struct{ corners, turn, size float64 }{
		{12, 0, 1}, {4, 0.125, 1.25}, {3, 0.25, 1.4}, {4, 0, 1.25}, {3, 0.75, 1.4}, {12, 0, 0.9},
	}[l.shape-Disc]
	if shape.corners > 4 && radius > 4 { // on a large disc twelve corners would show
		shape.corners = 36
	}
	corners := make([]vg.Point, int(shape.corners))
	for i := range corners {
		sin, cos := math.Sincos(2 * math.Pi * (shape.turn + float64(i)/shape.corners))
		corners[i] = at.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(radius * vg.Length(shape.size)))
	}
	if l.shape == Ring {
		c.StrokeLines(draw.LineStyle{Color: mix(palette(l.style), rgb(0), 0.35), Width: min(radius/3, 1.2)}, append(corners, corners[0]))
		return
	}
	c.FillPolygon(fill, corners)
}

func (l layer) lineStyle() draw.LineStyle {
	style := draw.LineStyle{Color: palette(l.style), Width: 1.5}
	if len(l.dots) > 200 {
		style.Width = 1
	}
	if l.kind == Dashed {
		style.Dashes = []vg.Length{5, 3}
	}
	return style
}

func (l layer) drawLine(c draw.Canvas) {
	for _, run := range runs(l.dots, func(d dot) bool { return !math.IsNaN(d.y + d.low + d.high) }) {
		if len(run) == 1 {
			l.drawWhisker(c, run[0], palette(l.style))
			continue
		}
		band := make([]vg.Point, 2*len(run))
		for i, d := range run {
			band[i] = vg.Point{X: c.X(d.x), Y: c.Y(d.low)}
			band[len(band)-1-i] = vg.Point{X: c.X(d.x), Y: c.Y(d.high)}
		}
		c.FillPolygon(faint(palette(l.style), 0.2), band)
	}
	for _, run := range runs(l.dots, func(d dot) bool { return !math.IsNaN(d.y) }) {
		line := make([]vg.Point, len(run))
		for i, d := range run {
			line[i] = vg.Point{X: c.X(d.x), Y: c.Y(d.y)}
			if len(run) == 1 || l.kind == LinePoints && len(l.dots) <= 60 {
				l.drawMark(c, line[i], 2.4, palette(l.style))
			}
		}
		c.StrokeLines(l.lineStyle(), line)
	}
}

// runs returns the unbroken stretches of dots that pass the test.
func runs(dots []dot, pass func(dot) bool) [][]dot {
	var all [][]dot
	start := 0
	for i := 0; i <= len(dots); i++ {
		if i == len(dots) || !pass(dots[i]) {
			if i > start {
				all = append(all, dots[start:i])
			}
			start = i + 1
		}
	}
	return all
}

// keyWidth is the width of a sample in the legend.
const keyWidth = 16

// drawKey draws a sample of the layer, from the middle of its left side.
func (l layer) drawKey(c draw.Canvas, at vg.Point) {
	if l.kind == Bars {
		fillBox(c, palette(l.style), at.X+4, at.Y-4, at.X+keyWidth, at.Y+4)
		return
	}
	if l.kind != Points {
		c.StrokeLine2(l.lineStyle(), at.X, at.Y, at.X+keyWidth, at.Y)
	}
	if l.kind == Points || l.kind == LinePoints {
		l.drawMark(c, vg.Point{X: at.X + keyWidth/2, Y: at.Y}, 2.8, palette(l.style))
	}
}

// guideLine returns the style of the i-th named guide.
func guideLine(i int) draw.LineStyle {
	dashes := [...][]vg.Length{{4, 2.5}, {1, 2}, {7, 2, 1, 2}}
	return draw.LineStyle{Color: rgb(inkColor), Width: 0.8, Dashes: dashes[i%len(dashes)]}
}
