package report

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/analysis/internal/figure"
	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/data/dataset"
)

const plainIntervals = "Release 0.1.0 made this folder, so its intervals do not allow for rare memberships and may be too narrow."

// run is a finished run with what its tables add. A slice is nil where they do not have it.
type run struct {
	*experiment.Document
	model                string  // of the analytic values; empty if there are none
	revenue, totalPayoff float64 // analytic

	payoff, alpha, rho, pinned []float64 // by user; the first two analytic
	payments                   []float64 // by AP, analytic
}

func (s *source) readRun(ctx context.Context) (*run, error) {
	d, err := experiment.ReadDocument(s.dir)
	if err != nil {
		return nil, err
	}
	if subscribers := len(d.Subscribers()); len(d.APs) == 0 || len(d.Users) == 0 || subscribers > len(d.APs) ||
		slices.ContainsFunc(d.APs[subscribers:], func(ap experiment.AP) bool { return ap.Owner != nil }) || subscribers == 0 && d.Users[0].Kind != "alien" {
		return nil, s.damaged("result.json", "its APs do not fit its subscribers")
	}
	r := &run{Document: d, revenue: math.NaN(), totalPayoff: math.NaN()}
	if e := d.Equilibrium; e != nil {
		r.model, r.revenue, r.totalPayoff = string(e.Model), e.OperatorRevenue, e.TotalPayoff
	}
	err = s.scan(ctx, "results", []string{"expected_model", "expected_operator_revenue", "expected_total_payoff"}, func(b dataset.Batch) {
		if b.Rows() > 0 {
			r.model, r.revenue, r.totalPayoff = b[0].Text(0), b[1].Float(0), b[2].Float(0)
		}
	})
	column := func(table, name string, rows int) (values []float64) {
		if err == nil {
			values, err = s.numbers(ctx, table, name, rows)
		}
		return values
	}
	users := len(d.Users)
	r.payoff, r.alpha = column("user_results", "expected_payoff", users), column("user_results", "expected_bill_probability", users)
	r.rho, r.pinned = column("users", "rho", users), column("users", "pinned", users)
	r.payments = column("ap_results", "expected_payments", len(d.APs))
	return r, err
}

// people returns the indices of the users who are no added owners, and of the subscribers among them.
func (r *run) people() (users, subscribers []int) {
	for u, user := range r.Users {
		if user.Added {
			continue
		}
		if users = append(users, u); user.Membership != nil {
			subscribers = append(subscribers, u)
		}
	}
	return users, subscribers
}

// introduce gives a page the size of the run, and says who is left out of its figures.
func (r *run) introduce(p *page) {
	users, subscribers := r.people()
	p.Subtitle = fmt.Sprintf("%s and %s%s · %s of %s of %s", counted(len(subscribers), "subscriber"), counted(len(users)-len(subscribers), "Alien"),
		operatorsAPs(len(r.APs)-len(r.Subscribers())), counted(r.Replications, "replication"), counted(r.Rounds, "round"), counted(r.Slots, "slot"))
	p.leaveOut(len(r.Users) - len(users))
}

// learns reports whether the subscribers learned their memberships.
func (s *source) learns() bool {
	rule, _ := s.manifest.Scenario["learning"].(string)
	return rule != "" && rule != "none"
}

func (s *source) addRun(ctx context.Context, p *page) error {
	r, err := s.readRun(ctx)
	if err != nil {
		return err
	}
	r.introduce(p)
	if e := r.Equilibrium; e != nil && !e.Converged {
		p.notify(caution, "No equilibrium.", "The solver stopped at a regret of "+number(e.Regret)+" per slot.")
	}
	if goal := r.Precision; goal != nil && !goal.Met {
		p.notify(caution, "Precision not reached.", fmt.Sprintf("The target was %s, and the run got to %s.", percent(goal.Target), percent(orNaN(goal.Achieved))))
	}
	t := precision.Z
	if r.RevenueInterval == nil { // release 0.1.0 stored plain standard errors
		t = student(r.Samples)
	}
	margin := s.addCertainty(p, r)
	p.fact("Operator revenue per slot", number(r.OperatorRevenue), margin(t*orNaN(r.OperatorRevenueSE)))
	payoff, se := r.TotalPayoff, r.TotalPayoffSE
	if r.Apart != nil {
		payoff, se = r.Traced.TotalPayoff, r.Traced.TotalPayoffSE
	}
	p.fact(p.payoffName()+" per slot", number(payoff), margin(t*orNaN(se)))
	if _, subscribers := r.people(); subscribers != nil {
		p.fact("Bills", percent(stat.Mean(pick(subscribers, func(u int) float64 { return r.Users[u].BillShare }), nil)), "of "+p.traced("subscribers")+", over all rounds")
	}
	p.fact("Guests per slot", number(floats.Sum(r.loads())), "at "+counted(len(r.APs), "AP"))
	r.addEstimates(p, s.estimatesSection(p, r), t)
	return s.addCourse(ctx, p, r)
}

// addCertainty says what the run's sample cannot support. A single round gets the expectation
// ahead of it, where that is known. It returns the function that words half an interval of the run.
func (s *source) addCertainty(p *page, r *run) func(half float64) string {
	if r.Random == experiment.Nothing {
		return func(float64) string { return "exact for the recorded movements" }
	}
	for _, note := range r.Notes {
		p.notify(caution, "Read with care.", note)
	}
	if r.RevenueInterval == nil && r.Samples > 1 {
		p.notify(caution, "Plain intervals.", plainIntervals)
	}
	if r.Samples > 1 || s.learns() {
		return margin
	}
	if finite(r.revenue) && s.unmodelled() == nil {
		p.fact("Expected operator revenue per slot", number(r.revenue), "by the "+r.model+" model")
	}
	return func(float64) string { return "in this one round; too few samples for an interval" }
}

// unmodelled returns the name of the run's movement if the analytic values are not those of it, and else nil.
func (s *source) unmodelled() any {
	movement, _ := s.manifest.Scenario["mobility"].(map[string]any)
	if model := movement["model"]; model != "independent" && model != "sticky" && s.manifest.Scenario["analytic"] != "movement" {
		return model
	}
	return nil
}

// estimatesSection starts the section of a run's estimates, with what limits their comparison.
func (s *source) estimatesSection(p *page, r *run) *section {
	if r.model == "" {
		return p.section("Payments and payoffs", "The folder holds no analytic values. Run with --analytic to get them.")
	}
	section := p.section("Simulated against analytic", "The analytic values come from the "+r.model+" model. For a test, use wcnsim validate.")
	if model := s.unmodelled(); model != nil {
		section.Text = append(section.Text, fmt.Sprintf(
			"The model assumes that users move independently, and this run's movement (%v) need not. A gap is a finding about that assumption, which the key analytic: movement drops.", model))
	}
	if s.learns() {
		section.Text = append(section.Text, "Simulated values are averages over all rounds, the early ones of learning included. Analytic values are at equilibrium.")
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

// addCourse adds the sections that a run and a validation share.
func (s *source) addCourse(ctx context.Context, p *page, r *run) error {
	added := 0.0
	if r.Apart != nil {
		added = r.AddedOwners.Bills
	}
	h, err := s.readHistory(ctx, added)
	if err != nil {
		return err
	}
	h.addTo(p, r)
	membership := p.section("Membership")
	r.addMembership(p, membership)
	r.addLoad(p.section("Load"))
	if !s.learns() || h.rounds < 2 {
		return nil
	}
	paths, err := s.learningPaths(ctx, r, h)
	membership.draw(paths)
	return err
}

func (s *source) addPartialRun(ctx context.Context, p *page) error {
	h, err := s.readHistory(ctx, 0)
	if err != nil {
		return err
	}
	p.fact("Finished rounds", count(h.rows), "in "+counted(h.replications, "replication"))
	if h.rows > 0 {
		p.fact("Operator revenue per slot, so far", number(h.revenue.total/float64(h.rows)), "not a final estimate")
		h.addTo(p, nil)
	}
	return nil
}

func (r *run) addMembership(p *page, s *section) {
	const title = "Probability of being a Bill"
	_, who := r.people()
	if who == nil {
		s.Text = append(s.Text, "There are no "+p.traced("subscribers")+", so nobody chooses a membership.")
		return
	}
	subscribers := pick(who, func(u int) experiment.User { return r.Users[u] })
	ids := pick(subscribers, func(u experiment.User) string { return u.ID })
	alpha := pick(subscribers, func(u experiment.User) float64 { return u.BillProbability })
	chance := figure.Axis{Label: title, Max: 1}
	if len(subscribers) <= maxNamed {
		x := indices(len(ids))
		f := &figure.Figure{
			Name: "membership", Title: "Membership, by " + p.traced("subscriber"), Caption: "α is the probability with which a subscriber draws the membership Bill.",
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
	if floats.Min(alpha) == floats.Max(alpha) {
		return
	}
	against := func(name, what string, x figure.Axis, values []float64) {
		s.draw(&figure.Figure{
			Name: name, Title: "Membership against " + what, Caption: "A mark for each " + p.traced("subscriber") + ", after the last round.",
			X: x, Y: chance, Series: []figure.Series{{Kind: figure.Points, IDs: ids, X: values, Y: alpha}},
		})
	}
	loads, rho := column(r.loads(), who), column(r.rho, who)
	against("membership-by-load", "the load of one's AP", fitting("Guests per slot", loads), loads)
	if r.rho != nil && floats.Min(rho) < floats.Max(rho) {
		against("membership-by-valuation", "valuation", fitting("Valuation ρ", rho), rho)
	}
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
	s.draw(crowdFigure(crowdSeries("", figure.Bars, r.Crowds)))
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
