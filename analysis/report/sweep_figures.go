package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/analysis/internal/figure"
)

const (
	maxLines = 6 // values of the second key that get a line
	maxKeys  = 8 // that get figures of their own
)

// except returns the keys without some.
func (t *points) except(some ...string) []string {
	return slices.DeleteFunc(slices.Clone(t.keys), func(key string) bool { return slices.Contains(some, key) })
}

func (t *points) axis(key string) figure.Axis {
	values := t.values[key]
	n := len(values)
	return figure.Axis{
		Label:   key,
		Log:     n > 2 && values[0] > 0 && values[n-1] > 20*values[0] && values[n/2] < values[n-1]/4,
		Integer: !slices.ContainsFunc(values, func(v float64) bool { return v != math.Trunc(v) }),
	}
}

// heldNote says at which values some keys are held.
func (t *points) heldNote(held []string) string {
	if len(held) == 0 {
		return ""
	}
	return " Held as at the best point: " + t.describe(held, t.best) + "."
}

// line is the rows of a grid along one key.
type line struct {
	name string
	rows []int
}

// lineThrough returns the line along a key that passes through a row.
func (t *points) lineThrough(key string, row int, name string) line {
	rows := t.where(t.except(key), row)
	x := t.columns[key]
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(x[a], x[b]) })
	return line{name, rows}
}

// addLines draws a grid along its first key, with a line for some values of the
// second, and then the revenue along each other key.
func (t *points) addLines(p *page) {
	t.addBranches(p)
	s := p.section("Along " + t.keys[0])
	key, note := t.keys[0], ""
	lines := []line{t.lineThrough(key, t.best, "")}
	if len(t.keys) > 1 {
		second := t.keys[1:2]
		starts := t.where(t.keys[2:], t.best)
		value := func(row int) float64 { return -t.columns[second[0]][row] }
		starts = slices.CompactFunc(largestFirst(starts, value), func(a, b int) bool { return value(a) == value(b) })
		lines = pick(evenly(starts, maxLines), func(row int) line { return t.lineThrough(key, row, t.describe(second, row)) })
		if note = t.heldNote(t.keys[2:]); len(starts) > maxLines {
			note += fmt.Sprintf(" %d of %s values of %s are drawn.", maxLines, count(len(starts)), second[0])
		}
	}
	for _, o := range t.outcomes() {
		s.draw(t.lineFigure(o.name, o, key, lines, note))
	}
	s.draw(t.pairedFigure(key, lines, note))
	for i, other := range t.keys[1:min(len(t.keys), maxKeys)] {
		if len(t.values[other]) > 2 || i > 0 && len(t.values[other]) > 1 {
			along := []line{t.lineThrough(other, t.best, "")}
			s.draw(t.lineFigure(fmt.Sprintf("revenue-by-key-%d", i+2), revenueOutcome, other, along, t.heldNote(t.except(other))))
		}
	}
}

func (t *points) lineFigure(name string, o outcome, key string, lines []line, note string) *figure.Figure {
	f := &figure.Figure{Name: name, Title: o.title + " against " + key, X: t.axis(key), Y: figure.Axis{Label: o.label}, Caption: "Analytic values."}
	both := t.simulated() && t.columns[expectedPrefix+o.column] != nil
	if t.simulated() {
		f.Caption = "Simulated."
	}
	if t.columns[o.column+"_se"] != nil {
		f.Caption = "Simulated, with 95% intervals as bands."
	}
	if both {
		f.Caption += " Dashed lines are analytic."
	}
	if t.learning && o.column != "last_members" {
		f.Caption += " Simulated values are means over all rounds of learning."
	}
	f.Caption += note
	for i, l := range lines {
		s := figure.Series{Name: l.name, Kind: figure.LinePoints, Color: i + 1}
		for _, row := range l.rows {
			addPoint(&s, t.columns[key][row], t.of(o)[row], t.half(o, row))
		}
		f.Series = append(f.Series, s)
		if both {
			f.Series = append(f.Series, figure.Series{
				Kind: figure.Dashed, Color: i + 1, IDs: slices.Repeat([]string{"analytic " + l.name}, len(s.X)),
				X: s.X, Y: column(t.columns[expectedPrefix+o.column], l.rows),
			})
		}
	}
	return f
}

// pairedFigure draws the differences from the sweep's first point, or is nil without a simulation.
func (t *points) pairedFigure(key string, lines []line, note string) *figure.Figure {
	const name = "revenue_difference"
	if t.columns[name] == nil {
		return nil
	}
	first := "the first point"
	if t.columns["point"][0] == 0 {
		first = t.describe(t.keys, 0)
	}
	f := &figure.Figure{
		Name: "revenue-difference", Title: "Revenue less that of the first point",
		Caption: "Against " + first + ". Points share their random numbers, so the bands are paired 95% intervals." + note,
		X:       t.axis(key), Y: figure.Axis{Label: "Difference in revenue per slot"}, Guides: []figure.Guide{{}},
	}
	for _, l := range lines {
		f.Series = append(f.Series, figure.Series{
			Name: l.name, Kind: figure.LinePoints, X: column(t.columns[key], l.rows), Y: column(t.columns[name], l.rows),
			Low: column(t.columns[name+"_low"], l.rows), High: column(t.columns[name+"_high"], l.rows),
		})
	}
	return f
}

// addScatters draws the points of a hypercube against each key.
func (t *points) addScatters(p *page) {
	s := p.section("Against each key")
	for i, key := range t.keys[:min(len(t.keys), maxKeys)] {
		for _, o := range t.outcomes() {
			if o.name != "revenue" && o.name != "payoff" && o.name != "members" {
				continue
			}
			s.draw(&figure.Figure{
				Name: fmt.Sprintf("%s-by-key-%d", o.name, i+1), Title: o.title + " against " + key,
				Caption: "A mark for each point. The other keys vary too, which spreads the marks.",
				X:       t.axis(key), Y: figure.Axis{Label: o.label},
				Series: []figure.Series{{Kind: figure.Points, X: t.columns[key], Y: t.of(o)}},
			})
		}
	}
}

// addMaps draws a heat map of each outcome over the first two keys.
func (t *points) addMaps(p *page) {
	if len(t.keys) < 2 || len(t.values[t.keys[1]]) < 2 {
		return
	}
	s := p.section("Heat maps")
	kx, ky := t.keys[0], t.keys[1]
	x, y := t.axis(kx), t.axis(ky)
	xs, ys, rows := t.values[kx], t.values[ky], t.where(t.keys[2:], t.best)
	caption := "A cell for each point." + t.heldNote(t.keys[2:])
	if !t.gridded() {
		bins := min(max(int(math.Sqrt(float64(t.rows)/4)), 2), 40)
		xs, ys, rows = centres(xs, bins), centres(ys, bins), t.where(nil, 0)
		x.Log, y.Log, caption = false, false, "Each cell is the mean of the points in it; a grey one has none."
	}
	for _, o := range t.outcomes() {
		heat := &figure.Heat{X: xs, Y: ys, Bar: figure.Axis{Label: o.label}}
		cells := make([]moments, len(xs)*len(ys))
		for _, row := range rows {
			cells[nearest(ys, t.columns[ky][row])*len(xs)+nearest(xs, t.columns[kx][row])].add(t.of(o)[row])
		}
		for across := range slices.Chunk(cells, len(xs)) {
			heat.Z = append(heat.Z, pick(across, func(m moments) float64 {
				if m.n == 0 {
					return math.NaN()
				}
				return m.mean
			}))
		}
		s.draw(&figure.Figure{
			Name: o.name + "-map", Title: o.title + " over " + kx + " and " + ky, Caption: caption, X: x, Y: y, Heat: heat,
			Series: []figure.Series{{
				Name: "highest revenue", Kind: figure.Points, Color: failedColour,
				X: []float64{t.columns[kx][t.best]}, Y: []float64{t.columns[ky][t.best]},
			}},
		})
	}
}

// centres returns the middles of equal bins over increasing values, or the values if they are as few.
func centres(values []float64, bins int) []float64 {
	if len(values) <= bins {
		return values
	}
	return figure.Histogram("", values, bins).X
}

// nearest returns the index of the value that is closest to v, among increasing ones.
func nearest(values []float64, v float64) int {
	i, _ := slices.BinarySearch(values, v)
	if i == len(values) || i > 0 && v-values[i-1] < values[i]-v {
		return i - 1
	}
	return i
}
