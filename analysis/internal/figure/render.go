package figure

import (
	"bytes"
	"fmt"
	"image/color"
	"io"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// The formats of a drawing, which are also the endings of its files.
const (
	SVG = "svg"
	PNG = "png"
	PDF = "pdf"
)

const pngDPI = 200

// CheckFormats reports the first format that cannot be drawn.
func CheckFormats(formats ...string) error {
	for _, format := range formats {
		if format != SVG && format != PNG && format != PDF {
			return fmt.Errorf("unknown figure format %q: use svg, png or pdf", format)
		}
	}
	return nil
}

// File is the name and content of a file.
type File struct {
	Name string
	Data []byte
}

// Files returns the drawing in each of the formats, and its table as CSV.
func (f *Figure) Files(formats ...string) ([]File, error) {
	var files []File
	for _, format := range formats {
		data, err := f.Render(format)
		if err != nil {
			return nil, err
		}
		files = append(files, File{f.Name + "." + format, data})
	}
	data, err := f.CSV()
	return append(files, File{f.Name + ".csv", data}), err
}

// Render draws the figure in one of the formats.
func (f *Figure) Render(format string) ([]byte, error) {
	if err := CheckFormats(format); err != nil {
		return nil, err
	}
	if err := f.check(); err != nil {
		return nil, err
	}
	var canvas vg.CanvasWriterTo
	switch format {
	case SVG:
		canvas = &svgCanvas{Canvas: vgsvg.New(width, height)}
	case PNG:
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(pngDPI))}
	case PDF:
		canvas = pdfCanvas{vgpdf.New(width, height)}
	}
	newScene(f).draw(draw.New(canvas), writer{anyGlyph: format == SVG})
	var out bytes.Buffer
	if _, err := canvas.WriteTo(&out); err != nil {
		return nil, fmt.Errorf("figure %s: %w", f.Name, err)
	}
	return out.Bytes(), nil
}

// svgCanvas keeps the layout on machines that lack the font: it names others to
// fall back on, and fixes the width of each text.
type svgCanvas struct {
	*vgsvg.Canvas
	widths []vg.Length
}

func (c *svgCanvas) FillString(face font.Face, at vg.Point, label string) {
	width := face.Width(label)
	if strings.ContainsFunc(label, func(r rune) bool { glyph, _ := face.Face.GlyphIndex(nil, r); return glyph == 0 }) {
		width = 0 // the reader's font has that character, and only it knows the width
	}
	c.widths = append(c.widths, width)
	c.Canvas.FillString(face, at, label)
}

func (c *svgCanvas) WriteTo(out io.Writer) (int64, error) {
	const family = `style="font-family:Liberation Sans`
	var plain, mended bytes.Buffer
	if _, err := c.Canvas.WriteTo(&plain); err != nil {
		return 0, err
	}
	// The texts themselves are escaped, so they hold neither of the patterns.
	for i, piece := range bytes.Split(plain.Bytes(), []byte("<text ")) {
		if i > 0 && c.widths[i-1] == 0 {
			mended.WriteString("<text ")
		} else if i > 0 {
			fmt.Fprintf(&mended, `<text textLength="%.2f" lengthAdjust="spacingAndGlyphs" `, c.widths[i-1])
		}
		mended.Write(bytes.Replace(piece, []byte(family), []byte(family+",Arial,Helvetica,sans-serif"), 1))
	}
	return mended.WriteTo(out)
}

// pdfCanvas mends a fault of vgpdf.
type pdfCanvas struct{ *vgpdf.Canvas }

// SetColor keeps translucent colours from turning grey: vgpdf takes the channels
// that RGBA returns as if they were not multiplied by alpha.
func (c pdfCanvas) SetColor(ink color.Color) {
	if straight, ok := ink.(color.NRGBA); ok {
		ink = color.RGBA(straight)
	}
	c.Canvas.SetColor(ink)
}
