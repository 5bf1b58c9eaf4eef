package report

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/analysis/internal/figure"
	"github.com/wcnsim/wcnsim/analysis/pricing"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
	"gonum.org/v1/gonum/floats"
)

// maxColours is how many groups a figure tells apart by colour.
const maxColours = 8

func (s *source) addPricing(_ context.Context, p *page) error {
	var d pricing.Document
	if err := dataset.ReadJSON(s.path(pricing.FileName), pricing.FormatVersion, &d); err != nil {
		return err
	}
	if len(d.Curve) == 0 || len(d.APs) == 0 || len(d.Curve[len(d.Curve)-1].Prices) == 0 || slices.ContainsFunc(d.APs, func(ap pricing.AP) bool {
		return ap.Group < 0 || ap.Group >= len(d.Curve[len(d.Curve)-1].Prices)
	}) {
		return s.damaged(pricing.FileName, "its APs do not fit its last tariff")
	}
	single, best := d.Curve[0], d.Curve[len(d.Curve)-1]
	if d.Apart != nil {
		p.leaveOut(d.AddedOwners.Users)
	}
	p.cautionOfOldTotals(pick(d.Users, func(u solver.UserValues) string { return u.ID }), pick(d.APs, func(ap pricing.AP) string { return ap.ID }))
	p.Subtitle = fmt.Sprintf("%s, %s · %s model · %s tried",
		counted(len(d.Users)-p.added, p.traced("user")), counted(len(d.APs), "AP"), d.Model, counted(d.Tried(), "tariff"))
	p.Answer = pricingAnswer(&d)
	p.warn(d.Warnings)
	if !d.Converged {
		p.notify(caution, "Not converged.", "The memberships at the best tariff leave a regret of "+number(d.Regret)+".")
	}
	p.fact("Operator revenue per slot", number(best.OperatorRevenue), "with "+counted(len(best.Prices), "price"))
	if best.Equilibria > 1 && best.WorstRevenue != nil {
		p.fact("In the worst equilibrium", number(*best.WorstRevenue), "of "+count(best.Equilibria)+" found")
	}
	if c := d.Current; c != nil {
		p.fact("Gain over the scenario's own tariff", change(relative(best.OperatorRevenue, c.OperatorRevenue)), "from "+number(c.OperatorRevenue))
	}
	if len(d.Curve) > 1 {
		p.fact("Gain over one price", change(best.Gain), "from "+number(single.OperatorRevenue))
	}
	if c := d.Check; c != nil && len(d.Curve) > 1 {
		r := c.OperatorRevenue
		p.fact("Simulated gain", change(r.Difference/r.Single),
			fmt.Sprintf("%s to %s (%s)", change(r.Low/r.Single), change(r.High/r.Single), percent(c.Confidence)))
	}
	before, what := single.Outcome, "one price"
	if d.Current != nil {
		before, what = *d.Current, "the scenario's own tariff"
	}
	p.fact(p.payoffName()+" per slot", number(peoplesPayoff(best.Outcome)), change(relative(peoplesPayoff(best.Outcome), peoplesPayoff(before)))+" against "+what)
	aps := pick(d.APs, func(ap pricing.AP) flow { return flow{ap.ID, ap.Payments} })
	visits, fees := floats.Sum(pick(aps, func(ap flow) float64 { return ap.amount })), *cmp.Or(d.FeeRevenue, new(0.0))
	p.addMoney("Under the best tariff.", []flow{{"Visits", visits}, {"Fees and passes", fees}},
		[]flow{{"Operator", best.OperatorRevenue}, {"APs' owners", visits + fees - best.OperatorRevenue}}, aps)
	addFloors(p, &d)
	addFrontier(p, &d)
	addHourlyFactors(p, &d)
	if d.Change != nil {
		addWinners(p, "Who gains and who loses, against the scenario's own tariff", *d.Change)
	}
	addCurve(p, &d)
	addGroups(p, &d, best)
	addPricingCheck(p, &d)
	return nil
}

// pricingAnswer names the best tariff, with what it earned in the simulated check and what it costs users.
func pricingAnswer(d *pricing.Document) string {
	text := d.Answer()
	if c := d.Check; c != nil && c.OperatorRevenue.BestSE != nil {
		text += fmt.Sprintf(" Simulated, it earns %s (%s).", rounded(c.OperatorRevenue.Best, 4), interval(c.OperatorRevenue.BestInterval()))
	}
	if c := d.Current; c != nil {
		text += " The users' payoff changes by " + change(relative(peoplesPayoff(d.Curve[len(d.Curve)-1].Outcome), peoplesPayoff(*c))) + "."
	}
	return text
}

func peoplesPayoff(o pricing.Outcome) float64 {
	payoff, _ := o.People()
	return payoff
}

func tariffName(point pricing.Point) string {
	if point.Complete && point.Groups > 1 {
		return "a price per AP"
	}
	return counted(point.Groups, "group")
}

func addCurve(p *page, d *pricing.Document) {
	s := p.section("Revenue and payoff", "Each tariff is the best that the search found for its number of groups, with memberships at equilibrium.")
	if len(d.Curve) > 1 {
		s.draw(curveFigure(d, "revenue-by-groups", "Operator revenue", func(o pricing.Outcome) float64 { return o.OperatorRevenue }))
		s.draw(curveFigure(d, "payoff-by-groups", p.payoffName(), peoplesPayoff))
	}
	t := newTariffTable(p, s, d)
	if d.Current != nil {
		t.tariff("the scenario's own", pricing.Point{Outcome: *d.Current})
	}
	for _, point := range d.Curve {
		name := tariffName(point)
		if point.MissesFloors {
			name += " (misses a floor)"
		}
		t.tariff(name, point)
	}
}

func curveFigure(d *pricing.Document, name, what string, value func(pricing.Outcome) float64) *figure.Figure {
	f := &figure.Figure{
		Name: name, Title: what + " by number of groups",
		Caption: "The vertical axis does not start at zero: read the size of the change from the table.",
		X:       figure.Axis{Label: "Groups", Integer: true}, Y: figure.Axis{Label: what + " per slot"},
	}
	curve := figure.Series{Name: "best tariff found", Kind: figure.LinePoints}
	var complete []figure.Series
	for _, point := range d.Curve {
		if y := value(point.Outcome); point.Complete && len(curve.X) > 1 {
			complete = append(complete, figure.Series{
				Name: tariffName(point), Kind: figure.Dashed, X: []float64{curve.X[0], curve.X[len(curve.X)-1]}, Y: []float64{y, y},
			})
		} else {
			curve.X, curve.Y = append(curve.X, float64(point.Groups)), append(curve.Y, y)
		}
	}
	f.Series = append([]figure.Series{curve}, complete...)
	return f
}

// apAttribute is something to plot of the APs.
type apAttribute struct {
	label string
	of    func(pricing.AP) float64
}

func addGroups(p *page, d *pricing.Document, best pricing.Point) {
	if len(best.Prices) == 1 {
		return
	}
	s := p.section("The groups and their prices")
	if !best.Complete {
		s.Text = append(s.Text, fmt.Sprintf("APs were grouped with the weights %s on the owner's ρ, %s on popularity and %s on the guests' ρ.",
			number(d.Weights.OwnerRho), number(d.Weights.Popularity), number(d.Weights.GuestRho)))
		if d.Weights.Rate > 0 {
			s.Text = append(s.Text, "The rate of an AP's channel had the weight "+number(d.Weights.Rate)+".")
		}
	}
	popularity := apAttribute{"Popularity (guests per slot)", func(ap pricing.AP) float64 { return ap.Popularity }}
	ownerRho := apAttribute{"Owner's ρ", func(ap pricing.AP) float64 { return ap.OwnerRho }}
	guestRho := apAttribute{"Guests' ρ, weighted by visits", func(ap pricing.AP) float64 { return ap.GuestRho }}
	price := apAttribute{"Price", func(ap pricing.AP) float64 { return ap.Price }}
	payments := apAttribute{"Payments per slot", func(ap pricing.AP) float64 { return ap.Payments }}
	s.draw(groupFigure(d, best, "groups", "APs by popularity and owner's valuation", popularity, ownerRho))
	s.draw(groupFigure(d, best, "groups-by-guests", "APs by popularity and guests' valuation", popularity, guestRho))
	s.draw(groupFigure(d, best, "prices", "Price against the guests' valuation", guestRho, price))
	s.draw(groupFigure(d, best, "payments", "Payments against load", popularity, payments))

	type sums struct{ aps, popularity, guestRho, payments, owners, ownerRho float64 }
	groups := make([]sums, len(best.Prices))
	for _, ap := range d.APs {
		g := &groups[ap.Group]
		*g = sums{g.aps + 1, g.popularity + ap.Popularity, g.guestRho + ap.Popularity*ap.GuestRho, g.payments + ap.Payments, g.owners, g.ownerRho}
		if finite(ap.OwnerRho) {
			g.owners, g.ownerRho = g.owners+1, g.ownerRho+ap.OwnerRho
		}
	}
	t := s.table("Groups", "Group", "Price", "APs", "Guests per AP and slot", "Owners' mean ρ", "Guests' mean ρ", "Payments per slot")
	for i, g := range groups {
		t.add(i, best.Prices[i], g.aps, g.popularity/g.aps, g.ownerRho/g.owners, g.guestRho/g.popularity, g.payments)
	}
	t = s.table("Every AP, by payments", "AP", "Group", "Price", "Payments per slot", "Guests per slot", "Owner's ρ", "Guests' ρ")
	t.Folded = true
	for _, ap := range largestFirst(d.APs, payments.of) {
		t.add(ap.ID, ap.Group, ap.Price, ap.Payments, ap.Popularity, ap.OwnerRho, ap.GuestRho)
	}
}

// groupFigure scatters the APs, with a colour for each group, or for each run of
// groups with neighbouring prices where there are many.
func groupFigure(d *pricing.Document, best pricing.Point, name, title string, x, y apAttribute) *figure.Figure {
	per := (len(best.Prices)-1)/maxColours + 1
	if per > 1 {
		per = (len(best.Prices) + 3) / 4
	}
	var series []figure.Series
	for prices := range slices.Chunk(best.Prices, per) {
		label := fmt.Sprintf("group %d at %s", len(series), rounded(prices[0], 3))
		if per > 1 {
			label = fmt.Sprintf("prices %s to %s", rounded(prices[0], 3), rounded(prices[len(prices)-1], 3))
		}
		series = append(series, figure.Series{Name: label, Kind: figure.Points})
	}
	var xs, ys []float64
	caption := "A mark for each AP."
	for _, ap := range d.APs {
		if !finite(y.of(ap)) {
			caption = "A mark for each AP that has an owner."
			continue
		}
		s := &series[ap.Group/per]
		s.IDs, s.X, s.Y = append(s.IDs, ap.ID), append(s.X, x.of(ap)), append(s.Y, y.of(ap))
		xs, ys = append(xs, x.of(ap)), append(ys, y.of(ap))
	}
	if xs == nil {
		return nil
	}
	return &figure.Figure{Name: name, Title: title, Caption: caption, X: fitting(x.label, xs), Y: fitting(y.label, ys), Series: series}
}

func addPricingCheck(p *page, d *pricing.Document) {
	c := d.Check
	if c == nil || len(d.Curve) == 1 { // the best tariff is the single price, and the answer has its check
		return
	}
	s := p.section("The gain, simulated", fmt.Sprintf(
		"The best tariff and the single price were simulated in %s of runs, each of %s of %s, on seeds that the search never used. The runs of a pair share their random numbers.",
		counted(c.Pairs, "pair"), counted(c.Rounds, "round"), counted(c.Slots, "slot")))
	if c.Replayed {
		s.Text = append(s.Text, "Every run, like the search, replays the same movements, so the intervals cover only the drawing of memberships.")
	}
	t := s.table("", "Per slot", "One price", "Best tariff", "Difference", percent(c.Confidence)+" interval")
	gain := figure.Series{Kind: figure.Points}
	names := p.totalNames()
	for i, v := range []pricing.Comparison{c.OperatorRevenue, *cmp.Or(c.TracedPayoff, &c.TotalPayoff)} {
		t.add(names[i], v.Single, v.Best, v.Difference, numeric(number(v.Low)+" to "+number(v.High)))
		scale := 100 / math.Abs(v.Single)
		gain.X, gain.Y = append(gain.X, float64(i)), append(gain.Y, scale*v.Difference)
		gain.Low, gain.High = append(gain.Low, scale*v.Low), append(gain.High, scale*v.High)
	}
	s.draw(&figure.Figure{
		Name: "simulated-gain", Title: "The best tariff against one price, simulated",
		Caption: "With paired " + percent(c.Confidence) + " intervals.",
		X:       figure.Axis{Names: names}, Y: figure.Axis{Label: "Change (%)"},
		Series: []figure.Series{gain}, Guides: []figure.Guide{{}},
	})
}
