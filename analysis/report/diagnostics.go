package report

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/analysis/internal/figure"
)

// addDiagnostics adds the sections with which the pages of a run and of a validation end.
func (s *source) addDiagnostics(p *page, r *run, h *history) {
	if h.rows > 1 && (!s.learns() || h.rounds == 1) {
		h.drawOn(p.section("By "+h.step()), p, r)
	}
	last := p.section("Bills and load")
	r.addBills(p, last)
	r.addLoad(last)
}

// estimatesSection starts the section of a run's estimates, with what limits their comparison.
func (s *source) estimatesSection(p *page, r *run) *section {
	if r.model == "" {
		return p.section("Diagnostics: payments and payoffs", "The folder holds no analytic values. Run with --analytic to get them.")
	}
	section := p.section("Diagnostics: simulated against analytic", "The analytic values come from the "+r.model+" model. For a test, use wcnsim validate.")
	if model := s.unmodelled(); model != nil {
		section.Text = append(section.Text, fmt.Sprintf(
			"The model assumes that users move independently, and this run's movement (%v) need not. A gap is a finding about that assumption, which the key analytic: movement drops.", model))
	}
	if s.learns() {
		section.Text = append(section.Text, "Simulated values are averages over all rounds, the early ones of learning included. Analytic values are at one equilibrium, which need not be where learning ends.")
	}
	return section
}

// addEstimates shows the estimates, with intervals of t standard errors.
func (r *run) addEstimates(p *page, s *section, t float64) {
	const intervals = "Whiskers are 95% intervals, so one in twenty misses by chance."
	payments, payoffs := paymentsByAP(intervals), payoffByUser(intervals, p)
	people, _ := r.people()
	for k, ap := range r.APs {
		payments.estimates = append(payments.estimates, estimate{ap.ID, ap.Payments, t * orNaN(ap.PaymentsSE), at(r.payments, k), 0})
	}
	for _, u := range people {
		user := r.Users[u]
		payoffs.estimates = append(payoffs.estimates, estimate{user.ID, user.Payoff, t * orNaN(user.PayoffSE), at(r.payoff, u), 0})
	}
	payments.drawOn(s)
	payoffs.drawOn(s)
	if r.model == "" {
		return
	}
	totals := s.table("Totals", "Per slot", "Simulated", "± (95%)", "Analytic", "Analytic against simulated")
	row := func(name string, simulated float64, se *float64, expected float64) {
		totals.add(name, simulated, numeric(rounded(t*orNaN(se), 2)), expected, numeric(change(relative(expected, simulated))))
	}
	row("Operator revenue", r.OperatorRevenue, r.OperatorRevenueSE, r.revenue)
	if r.Apart == nil {
		row(p.payoffName(), r.TotalPayoff, r.TotalPayoffSE, r.totalPayoff)
		return
	}
	traced := floats.Sum(column(r.payoff, people))
	if e := r.Equilibrium; e != nil && e.Apart != nil {
		traced = e.Traced.TotalPayoff
	}
	row(p.payoffName(), r.Traced.TotalPayoff, r.Traced.TotalPayoffSE, traced)
	row("Added owners' payoff", r.AddedOwners.TotalPayoff, r.AddedOwners.TotalPayoffSE, r.totalPayoff-traced)
}

func paymentsByAP(intervals string) quantity {
	return quantity{name: "payments", title: "Payments per slot", of: "AP", intervals: intervals}
}

func payoffByUser(intervals string, p *page) quantity {
	return quantity{name: "payoffs", title: "Payoff per slot", of: p.traced("user"), intervals: intervals}
}

func (r *run) addBills(p *page, s *section) {
	const title = "Probability of being a Bill"
	_, who := r.people()
	if who == nil {
		return
	}
	subscribers := pick(who, func(u int) experiment.User { return r.Users[u] })
	ids := pick(subscribers, func(u experiment.User) string { return u.ID })
	alpha := pick(subscribers, func(u experiment.User) float64 { return u.BillProbability })
	chance := figure.Axis{Label: title, Max: 1}
	if len(subscribers) <= maxNamed {
		x := indices(len(ids))
		f := &figure.Figure{
			Name: "membership", Title: "Bills, by " + p.traced("subscriber"), Caption: "α is the probability with which a subscriber draws the plan Bill.",
			X: figure.Axis{Label: "Subscriber", Names: ids}, Y: chance,
			Series: []figure.Series{
				{Name: "α after the last round", Kind: figure.Bars, X: x, Y: alpha},
				{Name: "share of rounds as a Bill", Kind: figure.Bars, Color: 6, X: x, Y: pick(subscribers, func(u experiment.User) float64 { return u.BillShare })},
			},
		}
		if r.alpha != nil && !slices.Equal(column(r.alpha, who), alpha) {
			f.Series = append(f.Series, figure.Series{Name: "analytic α", Kind: figure.Bars, Color: analyticColour, X: x, Y: column(r.alpha, who)})
		}
		s.draw(f)
		return
	}
	spread := histogram("membership", title, p.traced("subscriber"), alpha)
	spread.X = chance
	s.draw(spread)
}

func (r *run) loads() []float64 {
	return pick(r.APs, func(ap experiment.AP) float64 { return ap.Load })
}

func (r *run) addLoad(s *section) {
	ranked := largestFirst(r.APs, func(ap experiment.AP) float64 { return ap.Load })
	ids := pick(ranked, func(ap experiment.AP) string { return ap.ID })
	loads := pick(ranked, func(ap experiment.AP) float64 { return ap.Load })
	f := &figure.Figure{
		Name: "load", Title: "Load per AP", Caption: "The busiest AP comes first. An owner at home is no guest.",
		X: figure.Axis{Label: "AP", Names: ids}, Y: figure.Axis{Label: "Guests per slot", Zero: true},
		Series: []figure.Series{{Kind: figure.Bars, X: indices(len(ids)), Y: loads}},
	}
	if len(ids) > maxNamed {
		ranks := indices(len(ids) + 1)[1:]
		f.X = figure.Axis{Label: "Rank of the AP", Integer: true, Log: loads[len(ids)/20] < loads[0]/4}
		f.Series = []figure.Series{{Kind: figure.LinePoints, IDs: ids, X: ranks, Y: loads}}
	}
	s.draw(f)
	if len(r.Crowds) > 1 { // or else nobody is ever a guest
		s.draw(crowdFigure(crowdSeries("", figure.Bars, r.Crowds)))
	}
	t := s.table("Every AP, by load", "AP", "Owner", "Channel", "Guests per slot", "Price", "Payments per slot", "Standard error")
	t.Folded = len(ids) > maxNamed
	for _, ap := range ranked {
		t.add(ap.ID, ownerName(ap.Label), cmp.Or(ap.Channel, missing), ap.Load, ap.Price, ap.Payments, ap.PaymentsSE)
	}
}

// crowdSeries turns the mean number of APs with m guests into the share of guests who are in a crowd of m.
func crowdSeries(name string, kind figure.Kind, crowds []float64) figure.Series {
	s := figure.Series{Name: name, Kind: kind}
	for m := 1; m < len(crowds); m++ {
		s.X, s.Y = append(s.X, float64(m)), append(s.Y, float64(m)*crowds[m])
	}
	if guests := floats.Sum(s.Y); guests > 0 {
		floats.Scale(100/guests, s.Y)
	}
	return s
}

func crowdFigure(series ...figure.Series) *figure.Figure {
	return &figure.Figure{
		Name: "crowds", Title: "How crowded a guest finds his AP", Caption: "Over all slots that users spend as guests. The last size may include larger crowds.",
		X: figure.Axis{Label: "Guests at the AP, himself included", Integer: true}, Y: figure.Axis{Label: "Share of guests' slots (%)", Zero: true},
		Series: series,
	}
}
