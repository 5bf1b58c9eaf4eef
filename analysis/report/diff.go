package report

import (
	"context"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/analysis/diff"
	"github.com/wcnsim/wcnsim/analysis/internal/figure"
	"github.com/wcnsim/wcnsim/data/dataset"
)

func (s *source) addDiff(_ context.Context, p *page) error {
	var d diff.Document
	if err := dataset.ReadJSON(s.path(diff.FileName), diff.FormatVersion, &d); err != nil {
		return err
	}
	p.Subtitle = "From A (" + d.A + ") to B (" + d.B + "), by " + map[diff.Method]string{diff.Solver: "the solver", diff.Simulation: "simulation"}[d.Method]
	p.warn(d.Notes)
	for i, c := range []diff.Change{d.OperatorRevenue, d.TotalPayoff, d.Welfare} {
		detail := "from " + number(c.A) + " to " + number(c.B) + " per slot"
		if d.Method == diff.Simulation {
			detail += "; 95% interval of the difference: " + rounded(orNaN(c.Low), 3) + " to " + rounded(orNaN(c.High), 3)
		}
		p.fact([]string{"Operator revenue", "Users' payoff", "Welfare"}[i], change(relative(c.B, c.A)), detail)
	}
	addWinners(p, "Who gains and who loses", d.Summary).draw(changesFigure(d.Users))
	t := p.section("Users").table("The largest changes first", "User", "Cohort", "Payoff in A", "Payoff in B", "Change", "Verdict", "Plan in A", "Plan in B")
	for _, u := range largestFirst(d.Users, func(u diff.User) float64 { return math.Abs(u.Difference) }) {
		t.add(u.ID, u.Cohort, u.A, u.B, u.Difference, string(u.Verdict), u.PlanA, u.PlanB)
	}
	return nil
}

// addWinners adds the section that says how each group of users fares.
func addWinners(p *page, title string, d diff.Summary) *section {
	s := p.section(title, d.Answer())
	if len(d.ByCohort) > 0 {
		bars := figure.Series{Kind: figure.Bars}
		for i, g := range d.ByCohort {
			bars.X, bars.Y, bars.Low, bars.High = append(bars.X, float64(i)), append(bars.Y, g.Mean), append(bars.Low, g.Min), append(bars.High, g.Max)
		}
		s.draw(&figure.Figure{
			Name: "change-by-cohort", Title: "Change in payoff by cohort", Series: []figure.Series{bars},
			Caption: "A bar is the cohort's mean. Its whisker reaches from the user who fares worst to the one who fares best, and is no confidence interval.",
			X:       figure.Axis{Label: "Cohort", Names: pick(d.ByCohort, func(g diff.Group) string { return g.Name })},
			Y:       figure.Axis{Label: "Change in payoff per slot", Zero: true},
		})
	}
	for i, groups := range [][]diff.Group{d.ByCohort, d.ByPlan} {
		t := s.table([]string{"By cohort", "By plan"}[i], []string{"Cohort", "Likelier plan"}[i], "Users", "Gain", "Lose", "Switch plan", "Mean change", "Against before", "Standard deviation")
		for _, g := range groups {
			t.add(g.Name, g.Users, g.Winners, g.Losers, g.Switched, g.Mean, numeric(change(relative(g.PayoffBefore+g.Total, g.PayoffBefore))), g.SD)
		}
	}
	return s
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
