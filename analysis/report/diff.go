package report

import (
	"context"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/analysis/diff"
	"github.com/wcnsim/wcnsim/analysis/internal/figure"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/operator/network"
)

func (s *source) addDiff(_ context.Context, p *page) error {
	var d diff.Document
	if err := dataset.ReadJSON(s.path(diff.FileName), diff.FormatVersion, &d); err != nil {
		return err
	}
	p.Subtitle = "From A (" + d.A + ") to B (" + d.B + "), by " + map[diff.Method]string{diff.Solver: "the solver", diff.Simulation: "simulation"}[d.Method]
	p.warn(d.Notes)
	if p.Answer = d.Answer(); d.Method == diff.Simulation {
		p.Answer += " The revenue changes by " + rounded(d.OperatorRevenue.Difference, 4) + " per slot (" + intervalOf(d.OperatorRevenue) + ")."
	}
	totals, names := figure.Series{Kind: figure.Bars, Color: operatorColour}, []string{"Operator revenue", "Users' payoff", "Welfare", "Members", "Coverage"}
	for i, c := range []*diff.Change{&d.OperatorRevenue, &d.TotalPayoff, &d.Welfare, d.Members, d.Coverage} {
		if c == nil {
			continue
		}
		value, detail := change(relative(c.B, c.A)), "from "+number(c.A)+" to "+number(c.B)
		if value == missing { // it was 0
			value = number(c.B)
		}
		if i < 3 {
			detail += " per slot"
			addPoint(&totals, float64(i), c.Difference, orNaN(c.High)-c.Difference)
		}
		if d.Method == diff.Simulation {
			detail += "; difference: " + intervalOf(*c)
		}
		p.fact(names[i], value, detail)
	}
	caption := "Welfare is the other two together. Solved, so without noise."
	if d.Method == diff.Simulation {
		caption = "Welfare is the other two together. Whiskers are 95% intervals."
	}
	p.section("Where the money goes").draw(&figure.Figure{
		Name: "change-in-totals", Title: "From A to B", Caption: caption, Series: []figure.Series{totals}, Guides: []figure.Guide{{}},
		X: figure.Axis{Names: names[:3]}, Y: figure.Axis{Label: "Change per slot"},
	})
	winners := addWinners(p, "Who gains and who loses", d.Summary)
	winners.Text = nil // it is the page's answer
	winners.draw(changeBars("plan", d.ByPlan))
	winners.draw(changesFigure(d.Users))
	t := p.section("Users").table("The largest changes first", "User", "Cohort", "Payoff in A", "Payoff in B", "Change", "Verdict", "Plan in A", "Plan in B")
	for _, u := range largestFirst(d.Users, func(u diff.User) float64 { return math.Abs(u.Difference) }) {
		t.add(u.ID, u.Cohort, u.A, u.B, u.Difference, string(u.Verdict), u.PlanA, u.PlanB)
	}
	return nil
}

// addWinners adds the section that says how each group of users fares.
func addWinners(p *page, title string, d diff.Summary) *section {
	s := p.section(title, d.Answer())
	s.draw(changeBars("cohort", d.ByCohort))
	for i, groups := range [][]diff.Group{d.ByCohort, d.ByPlan} {
		t := s.table([]string{"By cohort", "By plan"}[i], []string{"Cohort", "Likelier plan"}[i], "Users", "Gain", "Lose", "Switch plan", "Mean change", "Against before", "Standard deviation")
		for _, g := range groups {
			t.add(g.Name, g.Users, g.Winners, g.Losers, g.Switched, g.Mean, numeric(change(relative(g.PayoffBefore+g.Total, g.PayoffBefore))), g.SD)
		}
	}
	return s
}

// changeBars shows how some groups fare, or is nil if there are none.
func changeBars(by string, groups []diff.Group) *figure.Figure {
	if len(groups) == 0 {
		return nil
	}
	return groupBars("change-by-"+by, "Change in payoff by "+by, capital(by), "Change in payoff per slot", pick(groups, func(g diff.Group) network.Spread { return g.Spread }))
}

func intervalOf(c diff.Change) string {
	if c.Low == nil || c.High == nil {
		return "too few samples for an interval"
	}
	return interval(*c.Low, *c.High)
}

// changesFigure shows every user's change against his payoff before.
func changesFigure(users []diff.User) *figure.Figure {
	f := &figure.Figure{
		Name: "change-by-user", Title: "Change in each user's payoff", Caption: "Each point is a user. Those above the line gain.",
		X: figure.Axis{Label: "Payoff per slot in A"}, Y: figure.Axis{Label: "Change in payoff per slot", Zero: true}, Guides: []figure.Guide{{}},
	}
	verdicts := []diff.Verdict{diff.Gains, diff.Loses, diff.Unclear, diff.Same}
	f.Series = make([]figure.Series, len(verdicts))
	for _, u := range users {
		if i := slices.Index(verdicts, u.Verdict); i >= 0 {
			s := &f.Series[i]
			s.Name, s.Kind, s.Color = string(u.Verdict), figure.Points, i+1
			s.X, s.Y, s.IDs = append(s.X, u.A), append(s.Y, u.Difference), append(s.IDs, u.ID)
		}
	}
	if f.Series = slices.DeleteFunc(f.Series, func(s figure.Series) bool { return s.X == nil }); len(f.Series) == 0 {
		return nil
	}
	return f
}
