package report

import (
	"slices"

	"github.com/wcnsim/wcnsim/analysis/internal/figure"
	"github.com/wcnsim/wcnsim/analysis/pricing"
)

// tariffTable is a table with a row for each of some tariffs. It has the columns of those terms that the best tariff has.
type tariffTable struct {
	*grid
	joining, pass bool
}

func newTariffTable(p *page, s *section, d *pricing.Document) tariffTable {
	t := tariffTable{joining: d.Fee != nil, pass: d.PassPrice != nil || slices.Contains(d.Free, "pass")}
	header := []string{"Tariff", "Operator revenue", p.payoffName(), "Welfare", capital(p.traced("Bills")), "Prices", "Revenue share δ"}
	if t.joining {
		header = append(header, "Fee", "Members", "Coverage")
	}
	if t.pass {
		header = append(header, "Pass")
	}
	t.grid = s.table("Money and payoffs are per slot", header...)
	return t
}

func (t tariffTable) tariff(name string, point pricing.Point) {
	payoff, bills := point.People()
	prices := "as given"
	if n := len(point.Prices); n > 0 {
		if prices = rounded(point.Prices[0], 4); n > 1 {
			prices += " to " + rounded(point.Prices[n-1], 4)
		}
	}
	row := []any{name, point.OperatorRevenue, payoff, point.OperatorRevenue + payoff, hundredths(bills), numeric(prices), point.RevenueShare}
	if t.joining {
		row = append(row, point.Fee, hundredths(point.Members), numeric(percent(point.Coverage)))
	}
	if t.pass {
		row = append(row, point.PassPrice)
	}
	t.add(row...)
}

func addFloors(p *page, d *pricing.Document) {
	if d.Floors == nil {
		return
	}
	t := p.section("The floors").table("That of a cohort is on its users' mean payoff per slot", "Floor on", "At least", "The best tariff gives")
	for _, f := range d.Floors {
		t.add(f.Of, f.Least, f.Value)
	}
}

func addFrontier(p *page, d *pricing.Document) {
	if d.Frontier == nil {
		return
	}
	s := p.section("What the operator gives up as users get more",
		"Each point of the frontier is the tariff that was found to earn most while leaving users that payoff. The search proves nothing, so the true frontier may lie further out.")
	series := func(name string, kind figure.Kind, points ...pricing.Point) figure.Series {
		return figure.Series{
			Name: name, Kind: kind,
			X: pick(points, func(p pricing.Point) float64 { return peoplesPayoff(p.Outcome) }), Y: pick(points, func(p pricing.Point) float64 { return p.OperatorRevenue }),
		}
	}
	f := &figure.Figure{
		Name: "frontier", Title: "Revenue against users' payoff",
		Caption: "A tariff below and to the left of a point of the frontier is worse for both sides. The line only joins the points.",
		X:       figure.Axis{Label: p.payoffName() + " per slot"}, Y: figure.Axis{Label: "Operator revenue per slot", Zero: true},
		Series: []figure.Series{series("frontier", figure.LinePoints, d.Frontier...), series("the best tariff", figure.Points, d.Curve[len(d.Curve)-1])},
	}
	if d.Current != nil {
		f.Series = append(f.Series, series("the scenario's own tariff", figure.Points, pricing.Point{Outcome: *d.Current}))
	}
	s.draw(f)
	t := newTariffTable(p, s, d)
	for i, point := range d.Frontier {
		t.tariff(count(i+1), point)
	}
}

func addHourlyFactors(p *page, d *pricing.Document) {
	if d.PriceByHour == nil {
		return
	}
	hours := make([]float64, len(d.PriceByHour))
	for hour := range hours {
		hours[hour] = float64(hour)
	}
	p.section("Prices by the hour").draw(&figure.Figure{
		Name: "price-by-hour", Title: "The factor on every price, hour by hour", Caption: "An hour in which nobody roams keeps the scenario's factor.",
		X: figure.Axis{Label: "Hour of the local clock", Integer: true}, Y: figure.Axis{Label: "Factor", Zero: true},
		Series: []figure.Series{{Kind: figure.Bars, X: hours, Y: d.PriceByHour}},
	})
}
