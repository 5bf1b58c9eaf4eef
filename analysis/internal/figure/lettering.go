package figure

import (
	"bytes"
	"os"
	"slices"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"github.com/go-text/typesetting/di"
	typeface "github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
	"github.com/go-text/typesetting/fontscan"
	"github.com/go-text/typesetting/language"
	"github.com/go-text/typesetting/shaping"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// lettering is a text.Handler that draws one line of text as outlines, for PNG and PDF.
// gonum's own handler knows one font at a time, and in PDF not even its Greek letters.
type lettering struct{ text.Handler }

func (l lettering) Box(label string, f font.Font) (width, height, depth vg.Length) {
	extents := l.Extents(f)
	return fonts.set(label, f.Size, nil), extents.Ascent, extents.Descent
}

func (l lettering) Draw(c vg.Canvas, label string, style text.Style, at vg.Point) {
	var path vg.Path
	width := fonts.set(label, style.Font.Size, &path)
	if len(path) == 0 {
		return
	}
	c.Push()
	defer c.Pop()
	c.SetColor(style.Color)
	c.Translate(at)
	c.Rotate(style.Rotation)
	c.Translate(vg.Point{ // to where text.Plain starts the line, so that all formats have one layout
		X: vg.Length(style.XAlign) * width,
		Y: vg.Length(style.YAlign)*style.Height(label) - l.Extents(style.Font).Ascent + style.Font.Size,
	})
	c.Fill(path)
}

// fonts serves all figures, since reading a font is slow.
var fonts typecase

// typecase has our own font and, for the characters that it lacks, those of the machine.
type typecase struct {
	sync.Mutex
	own       *typeface.Face
	machine   *fontscan.FontMap // nil until a character is missing
	segmenter shaping.Segmenter
	shaper    shaping.HarfbuzzShaper
}

// ResolveFace returns the font for a character, which is our own if none has it. The caller holds the lock.
func (t *typecase) ResolveFace(r rune) *typeface.Face {
	if t.own == nil {
		t.own, _ = typeface.ParseTTF(bytes.NewReader(liberationsansregular.TTF)) // it is compiled in, and every test reads it
	}
	if draws(t.own, r) {
		return t.own
	}
	if t.machine == nil {
		t.machine = machineFonts()
	}
	t.machine.SetScript(language.LookupScript(r))
	if face := t.machine.ResolveFace(r); face != nil && draws(face, r) {
		return face
	}
	return t.own
}

// machineFonts lists the installed fonts. Without them the map is empty, and figures show code points.
func machineFonts() *fontscan.FontMap {
	m := fontscan.NewFontMap(silence{})
	m.SetQuery(fontscan.Query{Families: []string{fontscan.SansSerif}})
	// fontscan must be able to write an index, which a read-only home folder would prevent.
	if dir, err := os.MkdirTemp("", "wcnsim-fonts-"); err == nil {
		_ = m.UseSystemFonts(dir)
		_ = os.RemoveAll(dir)
	}
	return m
}

// silence drops what fontscan says of fonts that it cannot read. Nothing below the command prints.
type silence struct{}

func (silence) Printf(string, ...any) {}

// draws reports whether a font has an outline for a character. Fonts of coloured emoji have only pictures.
func draws(face *typeface.Face, r rune) bool {
	glyph, found := face.NominalGlyph(r)
	if found {
		_, found = face.GlyphDataOutline(glyph)
	}
	return found
}

// has reports whether some font can draw a character.
func (t *typecase) has(r rune) bool {
	t.Lock()
	defer t.Unlock()
	return draws(t.ResolveFace(r), r)
}

// set returns the width of a label and, unless path is nil, adds its outlines from the origin on.
// Letters join and change their order as their script demands.
func (t *typecase) set(label string, size vg.Length, path *vg.Path) (width vg.Length) {
	const em = 1024 // the size to shape at, large enough that no advance is rounded
	t.Lock()
	defer t.Unlock()
	runes, unit := []rune(label), size/vg.Length(fixed.I(em))
	if len(runes) == 0 {
		return 0
	}
	line := shaping.Input{Text: runes, RunEnd: len(runes), Direction: di.DirectionLTR, Size: fixed.I(em)}
	for _, run := range leftToRight(t.segmenter.Split(line, t)) {
		for _, glyph := range t.shaper.Shape(run).Glyphs {
			if path != nil {
				outline, _ := run.Face.GlyphDataOutline(glyph.GlyphID)
				at := vg.Point{X: width + vg.Length(glyph.XOffset)*unit, Y: vg.Length(glyph.YOffset) * unit}
				trace(path, outline, at, size/vg.Length(run.Face.Upem()))
			}
			width += vg.Length(glyph.Advance) * unit
		}
	}
	return width
}

// leftToRight puts runs of text in the order in which they stand on the page.
// A number that follows text from right to left goes on in that direction.
func leftToRight(runs []shaping.Input) []shaping.Input {
	number := func(run shaping.Input) bool {
		return unicode.IsDigit(run.Text[run.RunStart]) && !slices.ContainsFunc(run.Text[run.RunStart:run.RunEnd], unicode.IsLetter)
	}
	for first := 0; first < len(runs); first++ {
		end := first
		for end < len(runs) && (runs[end].Direction == di.DirectionRTL || end > first && number(runs[end])) {
			end++
		}
		slices.Reverse(runs[first:end])
		first = end
	}
	return runs
}

// trace adds the outline of a glyph to a path. One of the font's units is so long on the page.
func trace(path *vg.Path, outline typeface.GlyphOutline, at vg.Point, unit vg.Length) {
	var pen vg.Point
	for _, segment := range outline.Segments {
		var p [3]vg.Point
		for i, arg := range segment.Args {
			p[i] = vg.Point{X: at.X + vg.Length(arg.X)*unit, Y: at.Y + vg.Length(arg.Y)*unit}
		}
		switch segment.Op {
		case opentype.SegmentOpMoveTo:
			path.Move(p[0])
		case opentype.SegmentOpLineTo:
			path.Line(p[0])
		case opentype.SegmentOpQuadTo: // PDF has cubic curves only
			path.CubeTo(pen.Add(p[0].Scale(2)).Scale(1.0/3), p[1].Add(p[0].Scale(2)).Scale(1.0/3), p[1])
		case opentype.SegmentOpCubeTo:
			path.CubeTo(p[0], p[1], p[2])
		}
		pen = p[len(segment.ArgsSlice())-1]
	}
}
