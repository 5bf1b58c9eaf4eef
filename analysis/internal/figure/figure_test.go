package figure

import (
	"bytes"
	"compress/zlib"
	"encoding/xml"
	"errors"
	"fmt"
	"image/color"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/wcnsim/wcnsim/data/testdata/seeded"
)

type failer interface {
	Helper()
	Fatalf(string, ...any)
}

func mustRender(t failer, f *Figure, format string) []byte {
	t.Helper()
	data, err := f.Render(format)
	if err != nil {
		t.Fatalf("%s: %v", format, err)
	}
	return data
}

// svgText returns the texts of a figure, whose SVG must be well formed, with finite
// coordinates and only the elements of a drawing.
func svgText(t failer, f *Figure) []string {
	t.Helper()
	var texts []string
	for d := xml.NewDecoder(bytes.NewReader(mustRender(t, f, SVG))); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return texts
		} else if err != nil {
			t.Fatalf("the SVG is not well formed: %v", err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if !slices.Contains([]string{"svg", "g", "path", "text"}, token.Name.Local) {
				t.Fatalf("the SVG has an element %s", token.Name.Local)
			}
			if all := fmt.Sprint(token.Attr); strings.Contains(all, "NaN") || strings.Contains(all, "Inf") {
				t.Fatalf("the SVG has the attributes %s", all)
			}
		case xml.CharData:
			if text := strings.TrimSpace(string(token)); text != "" {
				texts = append(texts, text)
			}
		}
	}
}

func TestAnyFigureRenders(t *testing.T) {
	number := rapid.OneOf(rapid.Float64(), rapid.Float64Range(-3, 3),
		rapid.SampledFrom([]float64{0, 1, 1 + 1e-15, 1 + 1e-10, math.NaN(), math.Inf(1), math.Inf(-1), 5e-324, 1e149, 2e-150}))
	axis := rapid.Custom(func(t *rapid.T) Axis {
		return Axis{
			Label: rapid.String().Draw(t, "label"), Log: rapid.Bool().Draw(t, "log"), Zero: rapid.Bool().Draw(t, "zero"),
			Integer: rapid.Bool().Draw(t, "integer"), Names: rapid.SliceOfN(rapid.String(), 0, 2).Draw(t, "names"),
		}
	})
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(0, 4).Draw(t, "n")
		column := rapid.SliceOfN(number, n, n)
		f := &Figure{
			Title: rapid.String().Draw(t, "title"), X: axis.Draw(t, "x"), Y: axis.Draw(t, "y"),
			Diagonal: rapid.Bool().Draw(t, "diagonal"), Guides: []Guide{{Name: "guide", Value: number.Draw(t, "guide")}},
		}
		for range rapid.IntRange(0, 3).Draw(t, "series") {
			f.Series = append(f.Series, Series{
				Name: rapid.String().Draw(t, "name"), Kind: Kind(rapid.IntRange(0, int(Bars)).Draw(t, "kind")),
				X: column.Draw(t, "x"), Y: column.Draw(t, "y"), Low: column.Draw(t, "low"), High: column.Draw(t, "high"),
			})
		}
		if f.Stacked = rapid.Bool().Draw(t, "stacked"); rapid.IntRange(0, 3).Draw(t, "map") == 0 {
			f.Map = &Map{Metres: true, Spacing: rapid.Float64Range(0.01, 1e6).Draw(t, "spacing")}
			for i := range f.Series {
				f.Series[i].Sizes, f.Series[i].Shape = column.Draw(t, "sizes"), Ring
			}
		}
		if rapid.Bool().Draw(t, "heat") {
			f.Heat = &Heat{column.Draw(t, "x"), column.Draw(t, "y"), rapid.SliceOfN(column, n, n).Draw(t, "z"), axis.Draw(t, "bar")}
		}
		svgText(t, f)
		if !bytes.HasPrefix(mustRender(t, f, PDF), []byte("%PDF-")) {
			t.Fatalf("not a PDF")
		}
	})
}

func TestIDsStayText(t *testing.T) {
	f := &Figure{
		X:      Axis{Label: "AP", Names: []string{"<script>", "=1+1", "圖\x00"}},
		Series: []Series{{Kind: Bars, X: []float64{0, 1, 2}, Y: []float64{-1.5, 2, math.NaN()}}},
	}
	texts := svgText(t, f)
	for _, want := range []string{"<script>", "=1+1", "圖[0000]", "Points left out (without a value): 1."} {
		if !slices.Contains(texts, want) {
			t.Errorf("no text %q among %q", want, texts)
		}
	}
	if got, _ := f.CSV(); !strings.HasPrefix(string(got), "\ufeffAP,y\n<script>,-1.5\n'=1+1,2\n") {
		t.Errorf("the table is %q", got)
	}
	if got := (writer{}).fit(smallText, "ρ\U00013000", width); got != "ρ[13000]" && !fonts.has(0x13000) {
		t.Errorf("without other fonts the label is %q", got)
	}
}

func TestEmptyFigureSaysSo(t *testing.T) {
	if texts := svgText(t, &Figure{Series: []Series{{}}}); !slices.Contains(texts, "No data") {
		t.Errorf("the texts are %q", texts)
	}
}

func TestUnevenColumnsAndUnknownFormatsAreErrors(t *testing.T) {
	for _, f := range []Figure{{Series: []Series{{X: []float64{1}}}}, {Heat: &Heat{Y: []float64{1}}}} {
		if _, err := f.Files(SVG); err == nil {
			t.Errorf("%+v was drawn", f)
		}
	}
	if _, err := new(Figure).Files("gif"); err == nil {
		t.Error("a GIF was drawn")
	}
}

func TestBarsAreAsTallAsTheirValues(t *testing.T) {
	f := &Figure{Series: []Series{{Kind: Bars, X: []float64{0}, Y: []float64{1}}, {Kind: Bars, X: []float64{1}, Y: []float64{3}}}}
	picture, err := png.Decode(bytes.NewReader(mustRender(t, f, PNG)))
	if err != nil {
		t.Fatal(err)
	}
	area := map[color.Color]float64{}
	for y := range picture.Bounds().Dy() {
		for x := range picture.Bounds().Dx() {
			area[color.NRGBAModel.Convert(picture.At(x, y))]++
		}
	}
	if ratio := area[palette(1)] / area[palette(0)]; !(math.Abs(ratio-3) < 0.05) {
		t.Errorf("the bars' areas are in the ratio %v, want 3", ratio)
	}
}

func TestBandsKeepTheirColourInPDF(t *testing.T) {
	f := &Figure{Series: []Series{{X: []float64{0, 1}, Y: []float64{1, 1}, Low: []float64{0, 0}, High: []float64{2, 2}}}}
	_, stream, _ := bytes.Cut(mustRender(t, f, PDF), []byte("stream\n"))
	page, err := zlib.NewReader(bytes.NewReader(stream))
	if err != nil {
		t.Fatal(err)
	}
	content, _ := io.ReadAll(page)
	if n := bytes.Count(content, []byte("0.000 0.447 0.698 rg")); n != 2 { // 0x0072b2
		t.Errorf("the series' colour is set %d times, want once for the band and once for the line", n)
	}
}

func TestThinningKeepsOutliersAndTheTable(t *testing.T) {
	const n = 100_000
	random := rand.New(rand.NewPCG(1, 2))
	x, y := make([]float64, n), make([]float64, n)
	for i := range x {
		x[i], y[i] = float64(i), random.Float64()
	}
	y[54321] = 2
	for kind, note := range map[Kind]string{Points: "100,000 points are drawn as", Line: "Long lines", Bars: "Long lines"} {
		f := &Figure{Series: []Series{{Kind: kind, X: x, Y: y}}}
		s := newScene(f)
		dots := s.layers[0].dots
		if len(dots) > maxMarks || !slices.ContainsFunc(dots, func(d dot) bool { return d.y == s.y.place(2) }) {
			t.Errorf("kind %d: %d dots are too many, or lack the outlier", kind, len(dots))
		}
		if texts := strings.Join(svgText(t, f), " "); !strings.Contains(texts, note) {
			t.Errorf("kind %d: no footnote in %q", kind, texts)
		}
		if data, _ := f.CSV(); bytes.Count(data, []byte("\n")) != n+1 {
			t.Errorf("kind %d: the table lost rows", kind)
		}
	}
}

func TestLargeHeatMapsAreAveraged(t *testing.T) {
	x := make([]float64, 2*maxCells)
	for i := range x {
		x[i] = float64(i)
	}
	z := slices.Clone(x)
	z[2] = math.NaN()
	s := newScene(&Figure{Heat: &Heat{X: x, Y: []float64{0}, Z: [][]float64{z}}})
	if got := s.heat.Z[0][:3]; !slices.Equal(got, []float64{0.5, 3, 4.5}) || len(s.notes()) != 1 {
		t.Errorf("cells %v, notes %q", got, s.notes())
	}
}

func TestHistogram(t *testing.T) {
	s := Histogram("", []float64{0, 1, 1.9, 2, 4, math.NaN()}, 2)
	if !slices.Equal(s.X, []float64{1, 3}) || !slices.Equal(s.Y, []float64{3, 2}) {
		t.Errorf("bins at %v hold %v", s.X, s.Y)
	}
	if s = Histogram("", []float64{7, 7}, 10); !slices.Equal(s.X, []float64{7}) || !slices.Equal(s.Y, []float64{2}) {
		t.Errorf("bins of a constant at %v hold %v", s.X, s.Y)
	}
}

func TestTicks(t *testing.T) {
	for want, s := range map[string]scale{
		"0 0.2 0.4 0.6 0.8 1.0":       {high: 1},
		"−20,000 −10,000 0 10,000":    {low: -25000, high: 15000},
		"1 2":                         {Axis: Axis{Integer: true}, low: 0.9, high: 2.1},
		"0.5 1 2 5 10":                {Axis: Axis{Log: true}, low: 0.4, high: 12},
		"0.01 0.1 1 10 100":           {Axis: Axis{Log: true}, low: 0.01, high: 100},
		"1.0001 1.0002 1.0003 1.0004": {low: 1.00001, high: 1.00049},
	} {
		var labels []string
		for _, tick := range s.ticks(5) {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("ticks from %v to %v are %s, want %s", s.low, s.high, got, want)
		}
	}
}

func TestTicksBeyondTheSmallestValueHaveAPlace(t *testing.T) {
	svgText(t, &Figure{X: Axis{Log: true}, Series: []Series{{X: []float64{2 * tiny}, Y: []float64{1}}}})
}

func TestSVGTextKeepsItsWidthInAnyFont(t *testing.T) {
	// In Liberation Sans, as in Helvetica, a digit is 0.556 em wide.
	_, rest, _ := strings.Cut(string(mustRender(t, &Figure{Title: "2468"}, SVG)), `textLength="`)
	if title, _, _ := strings.Cut(rest, "</text>"); !strings.HasPrefix(title, "26.70") || !strings.Contains(title, "sans-serif") {
		t.Errorf("the title is %q, want it 4 × 0.556 × 12 points wide", title)
	}
}

func TestThinningKeepsTheWideStepsOfALogScale(t *testing.T) {
	x := make([]float64, 50_000)
	for i := range x {
		x[i] = float64(i + 1)
	}
	s := newScene(&Figure{X: Axis{Log: true}, Series: []Series{{X: x, Y: x}}})
	for _, early := range x[:20] {
		if !slices.ContainsFunc(s.layers[0].dots, func(d dot) bool { return d.x == s.x.place(early) }) {
			t.Errorf("the point at %v was dropped", early)
		}
	}
}
