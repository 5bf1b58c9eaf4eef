package report

import (
	"fmt"
	"slices"

	"github.com/wcnsim/wcnsim/analysis/internal/figure"
)

// maxNamed is the most users or APs that an axis lists by id.
const maxNamed = 24

const histogramBins = 40

// estimate is a simulated value of one user or AP.
type estimate struct {
	id        string
	simulated float64
	half      float64 // of its interval; NaN if it has none
	expected  float64 // NaN if there is no analytic value
	class     int     // indexes quantity.classes
}

// quantity is something that is estimated for each user or for each AP.
type quantity struct {
	name      string // the stem of its figures' names
	title     string // "Payments per slot"
	of        string // "AP"
	intervals string // what the whiskers are
	classes   []string
	estimates []estimate
}

// drawOn draws the estimates, beside the analytic values if there are any.
func (q quantity) drawOn(s *section) {
	if !slices.ContainsFunc(q.estimates, func(e estimate) bool { return finite(e.half) }) {
		q.intervals = "The run has too few independent samples for intervals."
	}
	analytic := slices.ContainsFunc(q.estimates, func(e estimate) bool { return finite(e.expected) })
	switch {
	case len(q.estimates) <= maxNamed:
		s.draw(q.bars(analytic))
	case analytic:
		s.draw(q.scatter())
	default:
		s.draw(histogram(q.name, q.title, q.of, pick(q.estimates, func(e estimate) float64 { return e.simulated })))
	}
	if analytic {
		s.draw(q.differences())
	}
}

func (q quantity) namedAxis() figure.Axis {
	return figure.Axis{Label: capital(q.of), Names: pick(q.estimates, func(e estimate) string { return e.id })}
}

func (q quantity) bars(analytic bool) *figure.Figure {
	simulated := figure.Series{Name: "simulated", Kind: figure.Bars}
	for i, e := range q.estimates {
		addPoint(&simulated, float64(i), e.simulated, e.half)
	}
	f := &figure.Figure{
		Name: q.name, Title: q.title + ", by " + q.of, Caption: q.intervals,
		X: q.namedAxis(), Y: figure.Axis{Label: q.title}, Series: []figure.Series{simulated},
	}
	if analytic {
		f.Series = append(f.Series, figure.Series{
			Name: "analytic", Kind: figure.Bars, Color: analyticColour,
			X: simulated.X, Y: pick(q.estimates, func(e estimate) float64 { return e.expected }),
		})
	}
	return f
}

// Colours of the figures' palette that keep one meaning throughout a page.
const (
	simulatedColour = 1
	failedColour    = 2
	operatorColour  = 3
	doubtfulColour  = 4
	analyticColour  = 5
	paidColour      = 6
)

// points returns a series for each class that has estimates, which place puts on the plot.
func (q quantity) points(place func(i int, e estimate) (x, y float64)) []figure.Series {
	series := []figure.Series{{Color: simulatedColour}, {Color: doubtfulColour}, {Color: failedColour}}
	for i, e := range q.estimates {
		s := &series[e.class]
		x, y := place(i, e)
		addPoint(s, x, y, e.half)
		if s.Kind, s.IDs = figure.Points, append(s.IDs, e.id); q.classes != nil {
			s.Name = q.classes[e.class]
		}
	}
	return slices.DeleteFunc(series, func(s figure.Series) bool { return len(s.X) == 0 })
}

func (q quantity) scatter() *figure.Figure {
	var values []float64
	series := q.points(func(_ int, e estimate) (x, y float64) {
		values = append(values, e.expected, e.simulated)
		return e.expected, e.simulated
	})
	return &figure.Figure{
		Name: q.name, Title: q.title + ": simulated against analytic",
		Caption: fmt.Sprintf("A mark for each %s; on the diagonal the two agree. %s", q.of, q.intervals),
		X:       fitting("Analytic", values), Y: fitting("Simulated", values), Diagonal: true, Series: series,
	}
}

func (q quantity) differences() *figure.Figure {
	x := q.namedAxis()
	if len(q.estimates) > maxNamed { // by rank, which spreads the marks however alike their values are
		x = figure.Axis{Label: capital(q.of) + "s, from the lowest analytic value to the highest", Integer: true}
		q.estimates = largestFirst(q.estimates, func(e estimate) float64 { return -e.expected })
	}
	return &figure.Figure{
		Name: q.name + "-difference", Title: q.title + ": simulated less analytic", Caption: q.intervals,
		X: x, Y: figure.Axis{Label: "Simulated − analytic"}, Guides: []figure.Guide{{}},
		Series: q.points(func(i int, e estimate) (x, y float64) { return float64(i), e.simulated - e.expected }),
	}
}

func histogram(name, title, of string, values []float64) *figure.Figure {
	return &figure.Figure{
		Name: name, Title: title + ", over the " + of + "s", Caption: counted(len(values), of) + ", in bins of equal width.",
		X: figure.Axis{Label: title}, Y: figure.Axis{Label: capital(of) + "s", Integer: true},
		Series: []figure.Series{figure.Histogram("", values, histogramBins)},
	}
}
