package report

import (
	"bytes"
	_ "embed" // for the page's template
	"encoding/base64"
	"html/template"

	"github.com/wcnsim/wcnsim/analysis/internal/figure"
)

//go:embed page.html
var pageTemplate string

// Limits that keep a page small. The CSV files of --figures have none.
const (
	maxShownRows    = 100    // of a table on the page
	maxEmbeddedRows = 10_000 // of a figure's CSV inside the page
)

// page is a report before it is HTML. Its fields are exported for the template.
type page struct {
	Title    string
	Subtitle string
	Answer   string // what the work found, in a sentence or two, with its interval
	Notices  []notice
	Facts    []fact
	Sections []*section
	Footer   string

	added   int    // owners whom an import added; see leaveOut
	omitted string // what the page lacks and why, or empty
}

// notice is a message at the top of the page.
type notice struct {
	Tone tone
	Lead string
	Text string
}

// tone is the CSS class of a notice.
type tone string

const (
	good    tone = "good"
	bad     tone = "bad"
	caution tone = "caution"
)

// fact is a headline number.
type fact struct{ Label, Value, Detail string }

type section struct {
	Title   string
	Text    []string
	Tables  []*grid
	Figures []*figure.Figure
}

// grid is a table of text.
type grid struct {
	Caption string
	Folded  bool // shown only when the reader opens it
	Header  []string
	Rows    [][]cell // the first maxShownRows
	Total   int      // of rows
}

type cell struct {
	Text    string
	Numeric bool
}

// numeric is text that is aligned as a number.
type numeric string

func (p *page) notify(t tone, lead, text string) {
	p.Notices = append(p.Notices, notice{t, lead, text})
}

func (p *page) warn(warnings []string) {
	for _, text := range warnings {
		p.notify(caution, "Note:", text)
	}
}

func (p *page) fact(label, value, detail string) {
	p.Facts = append(p.Facts, fact{label, value, detail})
}

func (p *page) section(title string, text ...string) *section {
	s := &section{Title: title, Text: text}
	p.Sections = append(p.Sections, s)
	return s
}

// draw adds a figure, unless it is nil.
func (s *section) draw(f *figure.Figure) {
	if f != nil {
		s.Figures = append(s.Figures, f)
	}
}

func (s *section) table(caption string, header ...string) *grid {
	g := &grid{Caption: caption, Header: header}
	s.Tables = append(s.Tables, g)
	return g
}

// add appends a row of strings, numbers and nils.
func (g *grid) add(values ...any) {
	if g.Total++; g.Total > maxShownRows {
		return
	}
	row := make([]cell, len(values))
	for i, value := range values {
		switch v := value.(type) {
		case string:
			row[i] = cell{Text: v}
		case numeric:
			row[i] = cell{string(v), true}
		case int:
			row[i] = cell{count(v), true}
		case float64:
			row[i] = cell{number(v), true}
		case *float64:
			row[i] = cell{number(orNaN(v)), true}
		}
	}
	g.Rows = append(g.Rows, row)
}

// drawing is a figure as the page shows it.
type drawing struct {
	*figure.Figure
	Shapes  template.HTML // the content of its svg element
	ViewBox string
	Numbers *grid
	CSV     template.URL // empty if it is too large to embed
}

func newDrawing(f *figure.Figure) (*drawing, error) {
	svg, err := f.Render(figure.SVG)
	if err != nil {
		return nil, err
	}
	_, svg, _ = bytes.Cut(svg, []byte(`viewBox="`))
	viewBox, svg, _ := bytes.Cut(svg, []byte(`"`))
	_, svg, _ = bytes.Cut(svg, []byte(">"))
	header, rows := f.Table()
	d := &drawing{
		Figure:  f,
		Shapes:  template.HTML(svg[:bytes.LastIndex(svg, []byte("</svg>"))]), // Render has escaped all text
		ViewBox: string(viewBox),
		Numbers: &grid{Header: header},
	}
	for row := range rows {
		d.Numbers.add(row...)
	}
	if d.Numbers.Total > maxEmbeddedRows {
		return d, nil
	}
	csv, err := f.CSV()
	d.CSV = template.URL("data:text/csv;charset=utf-8;base64," + base64.StdEncoding.EncodeToString(csv))
	return d, err
}

// html returns the page as one file that refers to no other.
func (p *page) html() ([]byte, error) {
	t, err := template.New("page").Funcs(template.FuncMap{"drawing": newDrawing, "count": count}).Parse(pageTemplate)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = t.Execute(&out, p)
	return out.Bytes(), err
}
