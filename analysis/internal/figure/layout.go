package figure

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The size of every figure, in points: the width of a page's text.
const (
	width  = 468
	height = 300
)

const maxLegend = 15

// draw lays out the title, legend, footnotes, colour bar and plot.
func (s *scene) draw(c draw.Canvas, w writer) {
	fillBox(c, color.White, c.Min.X, c.Min.Y, c.Max.X, c.Max.Y)
	c = draw.Crop(c, 8, -12, 6, -6)
	if s.Title != "" {
		w.write(c, titleText, vg.Point{X: c.Min.X, Y: c.Max.Y - titleText}, s.Title, c.Size().X)
		c.Max.Y -= titleText + 6
	}
	c.Max.Y = s.drawLegend(c, w) - 6
	for _, note := range slices.Backward(s.notes()) {
		w.write(c, noteText, c.Min, note, c.Size().X)
		c.Min.Y += noteText + 3
	}
	if s.Map != nil {
		s.drawMap(c, w)
		return
	}
	bar := c
	if s.heat != nil {
		bar.Min.X = c.Max.X - s.colorBarWidth(w)
		c.Max.X = bar.Min.X - 10
	}
	p := plot.New()
	p.BackgroundColor = nil
	setAxis(&p.X, w.fit(labelText, s.X.Label, c.Size().X-50), s.x.ticks(6), w)
	setAxis(&p.Y, w.fit(labelText, s.Y.Label, c.Size().Y-10), s.y.ticks(5), w)
	slantIfCrowded(&p.X, c.Size().X-50)
	p.Add(s)
	p.Draw(c)
	data := p.DataCanvas(c)
	if s.heat != nil {
		bar.Min.Y, bar.Max.Y = data.Min.Y, data.Max.Y
		s.drawColorBar(bar, w)
	}
	if s.empty() {
		w.write(c, labelText, data.Center().Sub(vg.Point{X: 18}), "No data", width)
	}
}

// setAxis styles an axis that runs from 0 to 1.
func setAxis(a *plot.Axis, label string, ticks []plot.Tick, w writer) {
	for i, t := range ticks {
		ticks[i].Label = w.fit(smallText, t.Label, 90)
	}
	a.Min, a.Max, a.Padding = 0, 1, 0
	a.Label.Text, a.Label.Padding = label, 4
	a.Label.TextStyle.Font, a.Label.TextStyle.Color = w.style(labelText).Font, rgb(inkColor)
	a.Tick.Label.Font, a.Tick.Label.Color = w.style(smallText).Font, rgb(inkColor)
	a.Label.TextStyle.Handler, a.Tick.Label.Handler = w.style(labelText).Handler, w.style(smallText).Handler
	a.LineStyle, a.Tick.LineStyle, a.Tick.Length = axisLine(), axisLine(), 3
	a.Tick.Marker = plot.ConstantTicks(ticks)
}

// slantIfCrowded turns the labels of a horizontal axis if they would touch.
func slantIfCrowded(a *plot.Axis, length vg.Length) {
	ticks := a.Tick.Marker.Ticks(0, 1)
	for i := 1; i < len(ticks); i++ {
		need := (a.Tick.Label.Width(ticks[i-1].Label)+a.Tick.Label.Width(ticks[i].Label))/2 + 4
		if need > length*vg.Length(ticks[i].Value-ticks[i-1].Value) {
			a.Tick.Label.Rotation, a.Tick.Label.XAlign, a.Tick.Label.YAlign = math.Pi/4, draw.XRight, draw.YTop
			return
		}
	}
}

// Plot draws what lies between the axes. It implements plot.Plotter.
func (s *scene) Plot(c draw.Canvas, p *plot.Plot) {
	if s.heat != nil {
		s.drawHeat(c)
	} else {
		s.drawGrid(c, p)
	}
	if low, high := max(s.x.low, s.y.low), min(s.x.high, s.y.high); s.Diagonal && low < high {
		c.StrokeLine2(axisLine(), c.X(s.x.within(low)), c.Y(s.y.within(low)), c.X(s.x.within(high)), c.Y(s.y.within(high)))
	}
	for _, l := range s.layers {
		l.draw(c, s.marks, s.y.end(0))
	}
	named := 0
	for _, g := range s.Guides {
		style := axisLine()
		if g.Name != "" {
			style = guideLine(named)
			named++
		}
		if at := s.across(g).place(g.Value); !math.IsNaN(at) {
			rule(c, style, at, g.Vertical)
		}
	}
}

func (s *scene) drawGrid(c draw.Canvas, p *plot.Plot) {
	style := draw.LineStyle{Color: rgb(gridColor), Width: 0.6}
	for _, t := range p.Y.Tick.Marker.Ticks(0, 1) {
		if t.Value > 0 {
			rule(c, style, t.Value, false)
		}
	}
	for _, t := range p.X.Tick.Marker.Ticks(0, 1) {
		if t.Value > 0 && len(s.X.Names) == 0 {
			rule(c, style, t.Value, true)
		}
	}
}

func rule(c draw.Canvas, style draw.LineStyle, at float64, vertical bool) {
	if vertical {
		c.StrokeLine2(style, c.X(at), c.Min.Y, c.X(at), c.Max.Y)
	} else {
		c.StrokeLine2(style, c.Min.X, c.Y(at), c.Max.X, c.Y(at))
	}
}

// legendEntry is a name with the function that draws its sample.
type legendEntry struct {
	name    string
	drawKey func(c draw.Canvas, at vg.Point)
}

func (s *scene) legend() []legendEntry {
	var entries []legendEntry
	for _, l := range s.layers {
		if l.name != "" {
			entries = append(entries, legendEntry{l.name, l.drawKey})
		}
	}
	if more := len(entries) - maxLegend; more > 0 {
		entries = append(entries[:maxLegend], legendEntry{fmt.Sprintf("and %d more", more), func(draw.Canvas, vg.Point) {}})
	}
	series := len(entries)
	for _, g := range s.Guides {
		if style := guideLine(len(entries) - series); g.Name != "" {
			entries = append(entries, legendEntry{g.Name, func(c draw.Canvas, at vg.Point) {
				c.StrokeLine2(style, at.X, at.Y, at.X+keyWidth, at.Y)
			}})
		}
	}
	return entries
}

// drawLegend draws rows of entries at the top of c, where they hide no data, and
// returns the height at which they end.
func (s *scene) drawLegend(c draw.Canvas, w writer) vg.Length {
	const rowHeight, gap = smallText + 4, 12
	entries := s.legend()
	longest := c.Size().X - keyWidth - 4
	if len(entries) > 5 {
		longest = c.Size().X/3 - keyWidth - 4 - gap
	}
	at := vg.Point{X: c.Max.X, Y: c.Max.Y}
	for _, e := range entries {
		if at.X+keyWidth+4+w.style(smallText).Width(w.fit(smallText, e.name, longest)) > c.Max.X {
			at = vg.Point{X: c.Min.X, Y: at.Y - rowHeight}
		}
		e.drawKey(c, at.Add(vg.Point{Y: 4}))
		at.X += keyWidth + 4
		at.X += w.write(c, smallText, at, e.name, longest) + gap
	}
	return at.Y
}
