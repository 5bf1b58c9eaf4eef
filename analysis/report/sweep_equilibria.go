package report

import (
	"slices"

	"github.com/wcnsim/wcnsim/analysis/internal/figure"
)

// addBranches draws the range of the equilibria along the first key, if some point there has several.
func (t *points) addBranches(p *page) {
	key := t.keys[0]
	rows, found := t.lineThrough(key, t.best, "").rows, t.columns["equilibria"]
	if !slices.ContainsFunc(rows, func(row int) bool { return at(found, row) > 1 }) {
		return
	}
	s := p.section("Several equilibria", "Some points have more than one equilibrium, and where the network ends depends on how it starts. The other figures show one of them.")
	draw := func(name, title, label string, low, high []float64, names [3]string) {
		f := &figure.Figure{
			Name: name + "-in-equilibria", Title: title + " against " + key + ", in each equilibrium", X: t.axis(key), Y: figure.Axis{Label: label},
			Caption: "Solved. Equilibria between the two are not drawn, and the search may have missed some." + t.heldNote(t.keys[1:]),
		}
		for branch, values := range [][]float64{high, low, low} {
			on := func(row int) bool { return found[row] > 0 && (found[row] == 1) == (branch == 2) }
			for i, row := range rows { // a line breaks where its branch ends
				if on(row) && (i == 0 || !on(rows[i-1])) {
					f.Series = append(f.Series, figure.Series{Name: names[branch], Kind: figure.LinePoints, Color: [...]int{1, 2, 7}[branch], Shape: [...]figure.Shape{figure.Disc, figure.Square, figure.Diamond}[branch]})
					names[branch] = ""
				}
				if on(row) {
					last := &f.Series[len(f.Series)-1]
					last.X, last.Y = append(last.X, t.columns[key][row]), append(last.Y, values[row])
				}
			}
		}
		s.draw(f)
	}
	const only = "the only one found"
	if fewest, most := t.columns["fewest_members"], t.columns["most_members"]; t.joining && fewest != nil && most != nil {
		names := [...]string{"the largest", "the smallest", only}
		if !slices.ContainsFunc(rows, func(row int) bool { return found[row] > 1 && (fewest[row] >= 0.5 || most[row] < 0.5) }) {
			names[0], names[1] = "thriving", "dead"
		}
		draw("members", "Members", t.membersLabel(), fewest, most, names)
	}
	if worst, best := t.columns["worst_revenue"], t.columns["best_revenue"]; worst != nil && best != nil {
		draw("revenue", revenueOutcome.title, revenueOutcome.label, worst, best, [...]string{"the best", "the worst", only})
	}
}
