package report

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/wcnsim/wcnsim/analysis/compare"
	"github.com/wcnsim/wcnsim/analysis/internal/figure"
	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/data/dataset"
)

func (s *source) addComparison(_ context.Context, p *page) error {
	var d compare.Document
	if err := dataset.ReadJSON(s.path(compare.FileName), compare.FormatVersion, &d); err != nil {
		return err
	}
	if len(d.Models) < 2 || len(d.Models[0].Advantage) > min(len(d.Users), len(d.APs)) || d.Added != nil && len(d.Added) != len(d.Users) || slices.ContainsFunc(d.Models, func(m compare.Model) bool {
		return len(m.Payoff) != len(d.Users) || len(m.Payments) != len(d.APs) || len(m.Advantage) != len(d.Models[0].Advantage) || (m.Apart == nil) != (d.Added == nil)
	}) {
		return s.damaged(compare.FileName, "its models do not fit its users and APs")
	}
	replay, analytic := d.Models[0], d.Models[len(d.Models)-1]
	var users, subscribers []int // without added owners
	for u := range d.Users {
		if d.Added != nil && d.Added[u] {
			continue
		}
		if users = append(users, u); u < len(replay.Advantage) {
			subscribers = append(subscribers, u)
		}
	}
	ids := func(who []int) []string { return pick(who, func(u int) string { return d.Users[u] }) }
	p.leaveOut(len(d.Users) - len(users))
	p.cautionOfOldTotals(d.Users, d.APs)
	p.Subtitle = fmt.Sprintf("%s and %s · %s over %s days · %s of each fitted model",
		counted(len(users), p.traced("user")), counted(len(d.APs), "AP"), counted(d.Slots, "slot"), rounded(d.Days, 3), counted(d.Replications, "replication"))
	p.warn(d.Warnings)
	detail, earnings := "per slot", rounded(replay.OperatorRevenue, 4)+" per slot"
	if i := d.RevenueInterval; i != nil {
		earnings += " (" + interval(i.Low, i.High) + " on other such days)"
		detail = fmt.Sprintf("per slot; %s to %s (95%%) on other such days", rounded(i.Low, 4), rounded(i.High, 4))
	}
	p.Answer = fmt.Sprintf("On the recorded movements the operator earns %s, where the analytic model expects %s", earnings, rounded(analytic.OperatorRevenue, 4))
	if analytic.RevenueGap != nil {
		p.Answer += " (" + change(*analytic.RevenueGap) + ")"
	}
	if p.Answer += "."; subscribers != nil {
		p.Answer += fmt.Sprintf(" Of the %s, %s would choose another plan.", counted(len(subscribers), p.traced("subscriber")), count(len(replay.Switches)))
	}
	p.fact("Operator revenue, replayed", number(replay.OperatorRevenue), detail)
	p.fact("Analytic revenue", change(orNaN(analytic.RevenueGap)), "against the replay")
	p.fact("Analytic "+p.traced("total payoff"), change(orNaN(analytic.People().Gap)), "against the replay")
	p.fact("Would choose otherwise", count(len(replay.Switches)), "of "+counted(len(subscribers), p.traced("subscriber"))+", on the replay")
	if e := d.TraceEquilibrium; e != nil && e.Converged {
		p.fact("Revenue in the trace's own equilibrium", number(e.OperatorRevenue), "per slot, by the "+e.Model+" model")
	}
	addModels(p, &d)
	if subscribers != nil {
		addSwitches(p, &d, againstReplay("advantage", "Advantage of being a Bill", p.traced("subscriber"), ids(subscribers),
			column(replay.Advantage, subscribers), column(analytic.Advantage, subscribers)))
	}
	addTraceEquilibrium(p, &d)

	each := p.section("Diagnostics: user by user")
	each.draw(againstReplay("payoffs", "Payoff per slot", p.traced("user"), ids(users), column(replay.Payoff, users), column(analytic.Payoff, users)))
	each.draw(againstReplay("payments", "Payments per slot", "AP", d.APs, replay.Payments, analytic.Payments))
	return nil
}

func addSwitches(p *page, d *compare.Document, advantage *figure.Figure) {
	choice := p.section("Who would choose another plan",
		"A subscriber's advantage is his payoff as a Bill less his payoff as a Linus. Where its sign on the replay is not the analytic one, the model misleads him.")
	advantage.Guides, advantage.X.Log, advantage.Y.Log = []figure.Guide{{}, {Vertical: true}}, false, false
	choice.draw(advantage)
	for i, m := range d.Models {
		if len(m.Switches) == 0 {
			continue
		}
		t := choice.table(fmt.Sprintf("Under %s: %s", m.Name, counted(len(m.Switches), "subscriber")), "Subscriber", "Would be a", "Gain per slot", "Standard error")
		t.Folded = i > 0
		for _, who := range m.Switches {
			t.add(who.ID, capital(who.To), who.Gain, numeric(rounded(who.GainSE, 2)))
		}
	}
}

func addModels(p *page, d *compare.Document) {
	s := p.section("From the trace to the theory",
		"Each model keeps less of the trace than the one before it: bootstrap keeps whole days, timed the time of day, sticky the length of stays, and independent only each user's share of time at each AP.",
		"All use the same memberships. The analytic values come from the "+d.AnalyticModel+" model.")
	s.draw(modelFigure(d, "revenue-by-model", "Operator revenue", d.RevenueInterval,
		func(m compare.Model) (float64, float64) { return m.OperatorRevenue, m.OperatorRevenueSE }))
	s.draw(modelFigure(d, "payoff-by-model", p.payoffName(), cmp.Or(d.TracedInterval, d.PayoffInterval),
		func(m compare.Model) (float64, float64) { return m.People().Payoff, m.People().PayoffSE }))
	s.draw(crowdFigure(pick(d.Models, func(m compare.Model) figure.Series {
		if m.Name == "analytic" {
			return crowdSeries(m.Name, figure.Dashed, m.Crowds)
		}
		return crowdSeries(m.Name, figure.LinePoints, m.Crowds)
	})...))
	t := s.table("", "Model", "Revenue", "Against replay", p.payoffName(), "Against replay", "Mean crowd", "Guests alone", "Would switch")
	for _, m := range d.Models {
		t.add(m.Name, m.OperatorRevenue, numeric(change(orNaN(m.RevenueGap))), m.People().Payoff, numeric(change(orNaN(m.People().Gap))),
			numeric(rounded(m.MeanCrowd, 3)), numeric(percent(m.Alone)), len(m.Switches))
	}
}

func addTraceEquilibrium(p *page, d *compare.Document) {
	e, replay := d.TraceEquilibrium, d.Models[0]
	if e == nil {
		return
	}
	s := p.section("The equilibrium of the trace itself",
		"Above, subscribers choose their memberships as if everyone moved independently. Here they choose for the recorded movements, as under the key analytic: movement.",
		"The likelier membership changes for "+counted(len(e.Changed), "subscriber")+".")
	if !e.Converged {
		s.Text = append(s.Text, "This is no equilibrium: the solver stopped at a regret of "+number(e.Regret)+" per slot.")
	}
	t := s.table("", "On the trace, with memberships chosen for", "Revenue", p.payoffName())
	t.add("independent movement", replay.OperatorRevenue, replay.People().Payoff)
	t.add("the trace", e.OperatorRevenue, e.PeoplesPayoff())
}

func modelFigure(d *compare.Document, name, what string, days *compare.Interval, of func(compare.Model) (mean, se float64)) *figure.Figure {
	points, t := figure.Series{Kind: figure.Points}, precision.Z
	if d.Models[0].RevenueInterval == nil { // release 0.1.0 stored plain standard errors
		t = student(d.Replications)
	}
	for i, m := range d.Models {
		mean, se := of(m)
		addPoint(&points, float64(i), mean, t*se)
	}
	caption := "Whiskers are 95% intervals of the simulation."
	if days != nil {
		points.Low[0], points.High[0] = days.Low, days.High
		caption += " The replay's is for other days like the recorded ones."
	}
	return &figure.Figure{
		Name: name, Title: what + " by model of movement", Caption: caption,
		X: figure.Axis{Label: "Model", Names: pick(d.Models, func(m compare.Model) string { return m.Name })},
		Y: figure.Axis{Label: what + " per slot"}, Series: []figure.Series{points},
		Guides: []figure.Guide{{Name: "replay", Value: points.Y[0]}},
	}
}

func againstReplay(name, title, of string, ids []string, replay, analytic []float64) *figure.Figure {
	both := slices.Concat(replay, analytic)
	return &figure.Figure{
		Name: name, Title: title + ": analytic against replay", Caption: "A mark for each " + of + ". Above the diagonal, the analytic model overstates.",
		X: fitting("Replay", both), Y: fitting("Analytic", both), Diagonal: true,
		Series: []figure.Series{{Kind: figure.Points, IDs: ids, X: replay, Y: analytic}},
	}
}
