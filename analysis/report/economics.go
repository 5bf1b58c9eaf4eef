package report

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/analysis/internal/atlas"
	"github.com/wcnsim/wcnsim/analysis/internal/figure"
	"github.com/wcnsim/wcnsim/operator/network"
)

// addEconomics adds the sections with which the pages of a run and of a validation lead.
func (s *source) addEconomics(ctx context.Context, p *page, r *run, h *history) error {
	accounts, err := s.readAccounts(ctx, r)
	if err != nil {
		return err
	}
	m, err := s.readSample(ctx, p, r)
	if err != nil {
		return err
	}
	from, to := r.flows(accounts)
	p.addMoney("Means over the whole run.", from, to, pick(r.APs, func(ap experiment.AP) flow { return flow{ap.ID, ap.Payments} }))
	r.addAccounts(r.addPlans(p, m), accounts)
	if s.learns() && h.rounds > 1 {
		paths, err := s.learningPaths(ctx, r, h)
		if err != nil {
			return err
		}
		settling := h.drawOn(p.section("How the network settles"), p, r)
		if settling.draw(paths); r.model != "" {
			settling.Text = []string{"A dashed line is one analytic equilibrium. Where there are several, learning may end in another."}
		}
	}
	if m != nil {
		m.addDay(p, r)
		r.addMap(p, m.net)
	}
	r.addGains(p, m)
	return nil
}

// addDay shows the hours of the day, if the movement has a clock.
func (m *sample) addDay(p *page, r *run) {
	if m.clock == nil {
		return
	}
	byHour := func(sums [hoursPerDay]float64, colour int) figure.Series {
		bars := figure.Series{Kind: figure.Bars, Color: colour}
		for hour, slots := range m.slots {
			if slots > 0 {
				bars.X, bars.Y = append(bars.X, float64(hour)), append(bars.Y, sums[hour]/slots)
			}
		}
		return bars
	}
	guests, payments := byHour(m.guests, simulatedColour), byHour(m.payments, paidColour)
	text := "Nobody is a guest at any hour."
	if i := floats.MaxIdx(guests.Y); guests.Y[i] > 0 {
		text = fmt.Sprintf("The busiest hour starts at %02.0f:00, with %s guests per slot.", guests.X[i], rounded(guests.Y[i], 3))
	}
	if i := floats.MaxIdx(payments.Y); payments.Y[i] > 0 {
		text += fmt.Sprintf(" Guests pay most from %02.0f:00, %s per slot.", payments.X[i], rounded(payments.Y[i], 3))
	}
	s := p.section("The day, hour by hour", text)
	draw := func(name, label, caption string, bars figure.Series) {
		s.draw(&figure.Figure{
			Name: name + "-by-hour", Title: capital(name) + " by the hour", Caption: caption, Series: []figure.Series{bars},
			X: figure.Axis{Label: "Hour of the day, by the local clock", Integer: true, Max: hoursPerDay - 1}, Y: figure.Axis{Label: label},
		})
	}
	draw("guests", "Guests per slot", "The mean over all days. An owner at home is no guest, nor is a visitor to a closed AP."+m.source(r), guests)
	if slices.Max(payments.Y) > 0 {
		draw("payments", "Payments per slot", "The mean over all days, before the owners' shares and without fees."+m.source(r), payments)
	}
	if factors := m.net.Tables().PriceByHour; factors != nil {
		draw("prices", "Factor on every AP's price", "As the scenario's price_by_hour sets them.", figure.Series{Kind: figure.Bars, Color: 8, X: indices(len(factors)), Y: factors})
	}
}

// addMap draws the APs as wcnsim view does.
func (r *run) addMap(p *page, net *network.Network) {
	layout := atlas.Of(net)
	series := make([]figure.Series, len(r.Plans)+1) // by plan, and then the operator's
	series[len(r.Plans)] = figure.Series{Name: "the operator's", Color: operatorColour, Shape: figure.Square}
	for plan, row := range net.Plans() {
		switch series[plan] = (figure.Series{Name: capital(row.Name), Color: planColour(plan), Shape: figure.Disc}); {
		case row.Opens == 0:
			series[plan].Name, series[plan].Shape = capital(row.Name)+" (closed)", figure.Ring
		case row.Pays > 0:
			series[plan].Shape = figure.Diamond
		}
	}
	for k, ap := range r.APs {
		s := &series[len(r.Plans)]
		if owner := net.Owner(k); owner != network.None {
			s = &series[max(net.PlanNamed(r.Users[owner].LikeliestPlan()), 0)]
		}
		s.Kind, s.IDs, s.Sizes = figure.Points, append(s.IDs, ap.ID), append(s.Sizes, ap.Load)
		s.X, s.Y = append(s.X, layout.Points[k].X), append(s.Y, layout.Points[k].Y)
	}
	f := &figure.Figure{
		Name: "map", Title: "The APs, by their owner's likeliest plan", Caption: "Plans are those after the last round, and guests the mean over all rounds. wcnsim view plays this map.",
		Map:    &figure.Map{Metres: layout.Metres, Spacing: layout.Spacing, SizeLabel: "Guests per slot"},
		Series: slices.DeleteFunc(series, func(s figure.Series) bool { return s.X == nil }),
	}
	if layout.Metres {
		f.X.Label, f.Y.Label = "Metres east", "Metres north"
	}
	p.section("The map", layout.Notes...).draw(f)
}

// addGains says whom the network makes better off, and how the payoff is spread. The sample may be nil.
func (r *run) addGains(p *page, m *sample) {
	s := p.section("Who gains and who loses")
	users, _ := r.people()
	header, gains := []string{"Cohort", "Users", "Mean payoff per slot", "Least", "Most"}, []float64(nil)
	cohorts := r.cohorts(users)
	if m != nil && users != nil {
		header, gains = append(header, "Mean gain from the network"), floats.ScaleTo(make([]float64, len(m.gain)), 1/float64(m.size), m.gain)
		own := column(gains, users)
		winners, losers := floats.Count(func(g float64) bool { return g > 0 }, own), floats.Count(func(g float64) bool { return g < 0 }, own)
		s.Text = append(s.Text, fmt.Sprintf("A user's gain from the network is his payoff less his use of his own AP, which he would have anyway. "+
			"Of the %s, %s came out ahead, %s behind and %s even. For who gains by a change of tariff, use wcnsim diff.",
			counted(len(users), p.traced("user")), count(winners), count(losers), count(len(users)-winners-losers)))
		s.Text = append(s.Text, "The gains are"+strings.ToLower(m.source(r)))
		if winners+losers > 0 {
			drawGains(s, pick(users, func(u int) string { return r.Users[u].ID }), own, cohorts, gains)
		}
	}
	t := s.table("", header...)
	for _, g := range cohorts {
		payoffs := pick(g.users, func(u int) float64 { return r.Users[u].Payoff })
		row := []any{g.name, len(g.users), stat.Mean(payoffs, nil), slices.Min(payoffs), slices.Max(payoffs), stat.Mean(column(gains, g.users), nil)}
		t.add(row[:len(header)]...)
	}
}

// drawGains draws the gains of the users who have these ids, and of the cohorts. all is by user of the run.
func drawGains(s *section, ids []string, gains []float64, cohorts []group, all []float64) {
	const name, title = "gains", "Gain from the network"
	y := figure.Axis{Label: "Gain per slot"}
	if len(ids) <= maxNamed {
		s.draw(&figure.Figure{
			Name: name, Title: title + ", by user", X: figure.Axis{Label: "User", Names: ids}, Y: y, Guides: []figure.Guide{{}},
			Series: []figure.Series{{Kind: figure.Bars, X: indices(len(ids)), Y: gains}},
		})
		return
	}
	spread := histogram(name, title, "user", gains)
	spread.X, spread.Guides = y, []figure.Guide{{Vertical: true}}
	if s.draw(spread); len(cohorts) > 1 {
		s.draw(groupBars(name+"-by-cohort", title+", by cohort", "Cohort", y.Label, pick(cohorts, func(g group) network.Spread {
			own := column(all, g.users)
			return network.Spread{Name: g.name, Mean: stat.Mean(own, nil), Min: slices.Min(own), Max: slices.Max(own)}
		})))
	}
}

// groupBars draws the mean and the range of a quantity in some groups of users.
func groupBars(name, title, by, label string, groups []network.Spread) *figure.Figure {
	bars := figure.Series{Kind: figure.Bars}
	for i, g := range groups {
		bars.X, bars.Y, bars.Low, bars.High = append(bars.X, float64(i)), append(bars.Y, g.Mean), append(bars.Low, g.Min), append(bars.High, g.Max)
	}
	return &figure.Figure{
		Name: name, Title: title, Series: []figure.Series{bars}, Guides: []figure.Guide{{}},
		Caption: "A bar is the group's mean. Its whisker reaches from the user who fares worst to the one who fares best, and is no confidence interval.",
		X:       figure.Axis{Label: by, Names: pick(groups, func(g network.Spread) string { return g.Name })}, Y: figure.Axis{Label: label},
	}
}

// earnings words the operator's revenue with its interval of t standard errors.
func (r *run) earnings(t float64) string {
	text, half := rounded(r.OperatorRevenue, 4)+" per slot", t*orNaN(r.OperatorRevenueSE)
	switch {
	case r.Random == experiment.Nothing:
		return text + " on the recorded movements"
	case !finite(half):
		return text + " (too few samples for an interval)"
	}
	return fmt.Sprintf("%s (%s)", text, interval(r.OperatorRevenue-half, r.OperatorRevenue+half))
}

// answer sums a run up in a sentence or two.
func (s *source) answer(p *page, r *run, h *history) string {
	_, subscribers := r.people()
	text := "The operator earns " + r.earnings(r.quantile())
	if s.leadsWithExpectation(r) {
		text = fmt.Sprintf("The operator can expect %s per slot by the %s model, and earned %s in the one round that was simulated", rounded(r.revenue, 4), r.model, rounded(r.OperatorRevenue, 4))
	}
	if s.learns() && h.rounds > 1 {
		last := h.revenue.blocks[h.blocks-1].mean
		text = fmt.Sprintf("Over %s of learning the operator earns %s, and %s at the end", counted(r.Rounds, "round"), r.earnings(r.quantile()), rounded(last, 4))
	}
	switch {
	case subscribers == nil:
		return text + "."
	case r.Fee != nil:
		text += ", with " + rounded(hundredths(r.LastMembers()), 3) + " of " + counted(len(subscribers), p.traced("subscriber")) + " as members."
		if s.learns() && h.rounds > 1 && h.members != nil && h.replications > 1 { // a mean would hide that some networks die and others thrive
			last := h.members.blocks[h.blocks-1]
			text += fmt.Sprintf(" Single replications end with %s to %s.", rounded(last.least-float64(p.added), 3), rounded(last.most-float64(p.added), 3))
		}
		return text
	}
	return text + ", and Bills are " + percent(hundredths(100*r.holders(subscribers, network.Bill)/float64(len(subscribers)))/100) + " of the " + p.traced("subscribers") + "."
}
