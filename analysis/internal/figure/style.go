package figure

import (
	"fmt"
	"image/color"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Sizes of text, in points.
const (
	titleText = 12
	labelText = 10
	smallText = 9
	noteText  = 7.5
)

// Colours of what is not data.
const (
	inkColor   = 0x222222
	guideColor = 0x666666
	gridColor  = 0xe8e8e8
)

// palette returns a colour of Okabe and Ito, which readers with any common colour
// blindness can tell apart. Their yellow, too faint on white, gives way to a grey that is lighter than the pink looks to them.
func palette(style int) color.NRGBA {
	colors := [...]uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x000000, 0xc0c0c0}
	return rgb(colors[style%len(colors)])
}

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

// mix returns the colour at the share t of the way from a to b.
func mix(a, b color.NRGBA, t float64) color.NRGBA {
	part := func(a, b uint8) uint8 { return uint8(float64(a)*(1-t) + float64(b)*t + 0.5) }
	return color.NRGBA{R: part(a.R, b.R), G: part(a.G, b.G), B: part(a.B, b.B), A: 255}
}

// faint returns c with the given opacity.
func faint(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(255 * opacity)
	return c
}

func axisLine() draw.LineStyle { return draw.LineStyle{Color: rgb(guideColor), Width: 0.6} }

func fillBox(c draw.Canvas, fill color.Color, x0, y0, x1, y1 vg.Length) {
	c.FillPolygon(fill, []vg.Point{{X: x0, Y: y0}, {X: x1, Y: y0}, {X: x1, Y: y1}, {X: x0, Y: y1}})
}

// writer draws any text on one line.
type writer struct {
	anyGlyph bool // the viewer finds fonts for the characters that ours lacks
}

func (w writer) style(size vg.Length) text.Style {
	style := text.Style{
		Color:   rgb(inkColor),
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: plot.DefaultTextHandler,
	}
	if !w.anyGlyph {
		style.Handler = lettering{style.Handler}
	}
	return style
}

// fit returns text without control characters, cut in the middle to the given width.
// Characters that no font has appear as their code points.
func (w writer) fit(size vg.Length, label string, width vg.Length) string {
	const longest = 200
	style := w.style(size)
	runes := []rune(label)
	if len(runes) > longest {
		runes = append(runes[:longest/2], runes[len(runes)-longest/2:]...)
	}
	parts := make([]string, len(runes))
	for i, r := range runes {
		switch {
		case unicode.IsSpace(r):
			parts[i] = " "
		case !unicode.IsPrint(r), !w.anyGlyph && !fonts.has(r):
			parts[i] = fmt.Sprintf("[%04X]", r)
		default:
			parts[i] = string(r)
		}
	}
	label = strings.Join(parts, "")
	for keep := len(parts) - 1; keep > 1 && style.Width(label) > width; keep-- {
		label = strings.Join(parts[:keep-keep/2], "") + "…" + strings.Join(parts[len(parts)-keep/2:], "")
	}
	return label
}

// write draws text from its lower left corner, and returns its width.
func (w writer) write(c draw.Canvas, size vg.Length, at vg.Point, label string, width vg.Length) vg.Length {
	label = w.fit(size, label, width)
	c.FillText(w.style(size), at, label)
	return w.style(size).Width(label)
}
