package main

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/wcnsim/wcnsim/analysis/diff"
	"github.com/wcnsim/wcnsim/analysis/pricing"
)

// priceRows is how many groups the table of prices shows.
const priceRows = 20

func (a *app) pricePrint(d *pricing.Document) error {
	fmt.Fprintln(a.stdout, d.Answer())
	var cohorts []diff.Group
	if d.Change != nil {
		fmt.Fprintln(a.stdout, d.Change.Answer())
		cohorts = d.Change.ByCohort
	}
	fmt.Fprintf(a.stdout, "Model %s; %d tariffs tried. Revenue and payoff are per slot.\n", d.Model, d.Tried())
	if w := d.Weights; w != (pricing.Weights{}) {
		fmt.Fprintf(a.stdout, "Groups weigh guests' rho by %.3g, popularity by %.3g and the owner's rho by %.3g", w.GuestRho, w.Popularity, w.OwnerRho)
		if w.Rate > 0 {
			fmt.Fprintf(a.stdout, ", and the rate of the channel by %.3g", w.Rate)
		}
		if d.Regrouped {
			fmt.Fprint(a.stdout, "; APs then moved to the group whose price earns most")
		}
		fmt.Fprintln(a.stdout, ".")
	}
	fmt.Fprintln(a.stdout, addedNote(addedIn(d.Apart)))
	return cmp.Or(a.pricePrintCurve(d), a.pricePrintGroups(d), a.pricePrintHours(d), a.pricePrintFloors(d),
		a.diffPrintGroups("vs as given", cohorts), a.pricePrintFrontier(d), a.pricePrintCheck(d))
}

func pricePayoffName(d *pricing.Document) string {
	return traced(addedIn(d.Apart), "users' payoff", "traced users' payoff")
}

// priceColumns are what a table of tariffs says of each.
func priceColumns(d *pricing.Document) []string {
	return []string{
		"revenue", "vs as given", "vs one price", "worst equilibrium", pricePayoffName(d), "welfare",
		traced(addedIn(d.Apart), "Bills", "traced Bills"), "members", "coverage", "prices", "share", "fee", "pass",
	}
}

// priceCells returns the priceColumns of a tariff. A cell with nothing to say is empty.
func priceCells(d *pricing.Document, p pricing.Point, overSingle bool) []string {
	when := func(applies bool, text string) string { return map[bool]string{true: text}[applies] }
	known := func(format string, v *float64, factor float64) string {
		return when(v != nil, fmt.Sprintf(format, factor**cmp.Or(v, new(0.0))))
	}
	payoff, bills := p.People()
	prices := ""
	if n := len(p.Prices); n > 0 {
		prices = fmt.Sprintf("%.4g", p.Prices[0]) + when(n > 1, fmt.Sprintf(" to %.4g", p.Prices[n-1]))
	}
	several := slices.ContainsFunc(d.Curve, func(p pricing.Point) bool { return p.Equilibria > 1 }) || d.Current != nil && d.Current.Equilibria > 1
	return []string{
		solveNumber(p.OperatorRevenue), known("%+.2f%%", p.GainOverCurrent, 100), when(overSingle, fmt.Sprintf("%+.2f%%", 100*p.Gain)),
		when(several && p.WorstRevenue != nil, fmt.Sprintf("%s (of %d)", solveNumber(*cmp.Or(p.WorstRevenue, new(0.0))), p.Equilibria)),
		solveNumber(payoff), when(d.Objective == "welfare", solveNumber(p.Welfare)), fmt.Sprintf("%.1f", bills),
		when(p.Fee != nil, fmt.Sprintf("%.1f", p.Members)), when(p.Fee != nil, fmt.Sprintf("%.1f%%", 100*p.Coverage)),
		prices, fmt.Sprintf("%.3g", p.RevenueShare), known("%.4g", p.Fee, 1), cmp.Or(known("%.4g", p.PassPrice, 1), when(slices.Contains(d.Free, "pass"), "none")),
	}
}

// pricePrintTariffs prints a table of tariffs without the columns that are empty throughout.
func (a *app) pricePrintTariffs(d *pricing.Document, title string, rows [][]string) error {
	header := append([]string{title}, priceColumns(d)...)
	for i := len(header) - 1; i > 0; i-- {
		if !slices.ContainsFunc(rows, func(row []string) bool { return row[i] != "" }) {
			header = slices.Delete(header, i, i+1)
			for r := range rows {
				rows[r] = slices.Delete(rows[r], i, i+1)
			}
		}
	}
	return a.printTable(append([][]string{header}, rows...))
}

func (a *app) pricePrintCurve(d *pricing.Document) error {
	var rows [][]string
	if d.Current != nil {
		rows = append(rows, append([]string{"as given"}, priceCells(d, pricing.Point{Outcome: *d.Current}, false)...))
	}
	for i, p := range d.Curve {
		name := strconv.Itoa(p.Groups)
		if p.Complete {
			name += " (all)"
		}
		if p.MissesFloors {
			name += " (misses a floor)"
		}
		p.Prices = nil // the table of groups has them
		rows = append(rows, append([]string{name}, priceCells(d, p, i > 0)...))
	}
	return a.pricePrintTariffs(d, "groups", rows)
}

func (a *app) pricePrintFrontier(d *pricing.Document) error {
	if d.Frontier == nil {
		return nil
	}
	var rows [][]string
	for i, p := range d.Frontier {
		rows = append(rows, append([]string{strconv.Itoa(i + 1)}, priceCells(d, p, false)...))
	}
	fmt.Fprintln(a.stdout, "\nThe most revenue that was found for each payoff of the users; --floor payoff=X searches for one of these tariffs:")
	return a.pricePrintTariffs(d, "frontier", rows)
}

func (a *app) pricePrintHours(d *pricing.Document) error {
	if !slices.Contains(d.Free, "hours") || d.PriceByHour == nil {
		return nil
	}
	var rows [][]string
	for half := range 2 {
		hours, factors := []string{"hour"}, []string{"factor"}
		for hour := 12 * half; hour < 12*(half+1); hour++ {
			hours, factors = append(hours, strconv.Itoa(hour)), append(factors, fmt.Sprintf("%.3g", d.PriceByHour[hour]))
		}
		rows = append(rows, hours, factors)
	}
	fmt.Fprintln(a.stdout)
	return a.printTable(rows)
}

func (a *app) pricePrintFloors(d *pricing.Document) error {
	if d.Floors == nil {
		return nil
	}
	rows := [][]string{{"floor", "at least", "it gives"}}
	for _, f := range d.Floors {
		rows = append(rows, []string{f.Of, solveNumber(f.Least), solveNumber(f.Value)})
	}
	fmt.Fprintln(a.stdout)
	return a.printTable(rows)
}

func (a *app) pricePrintGroups(d *pricing.Document) error {
	prices := d.Curve[len(d.Curve)-1].Prices
	members := make([][]pricing.AP, len(prices))
	for _, ap := range d.APs {
		members[ap.Group] = append(members[ap.Group], ap)
	}
	rows := [][]string{{"group", "price", "payments", "APs", "such as"}}
	for g, aps := range members[:min(len(members), priceRows)] {
		payments, ids := 0.0, []string{}
		for _, ap := range aps {
			if payments += ap.Payments; len(ids) < 3 {
				ids = append(ids, ap.ID)
			}
		}
		name := strconv.Itoa(g)
		if d.GroupIDs != nil {
			name = d.GroupIDs[g]
		}
		rows = append(rows, []string{name, solveNumber(prices[g]), solveNumber(payments), strconv.Itoa(len(aps)), strings.Join(ids, ", ")})
	}
	fmt.Fprintln(a.stdout)
	err := a.printTable(rows)
	if len(prices) > priceRows {
		fmt.Fprintf(a.stdout, "and %d more, up to the price %s (--json lists them)\n", len(prices)-priceRows, solveNumber(prices[len(prices)-1]))
	}
	return err
}

func (a *app) pricePrintCheck(d *pricing.Document) error {
	c := d.Check
	if c == nil {
		return nil
	}
	columns := 5
	switch {
	case c.Pairs == 1:
		columns = 4
		fmt.Fprintf(a.stdout, "\nReplayed for %d slots, with nothing left to chance:\n", c.Rounds*c.Slots)
	case c.Replayed:
		fmt.Fprintf(a.stdout, "\nReplayed with fresh memberships, in %d pairs of runs of %d slots:\n", c.Pairs, c.Rounds*c.Slots)
	default:
		fmt.Fprintf(a.stdout, "\nSimulated on fresh seeds, in %d pairs of runs of %d slots:\n", c.Pairs, c.Rounds*c.Slots)
	}
	row := func(name string, v pricing.Comparison) []string {
		show := func(x float64) string {
			if v.Single > 0 {
				return fmt.Sprintf("%+.2f%%", 100*x/v.Single)
			}
			return fmt.Sprintf("%+.4g", x)
		}
		if low, high := v.BestInterval(); len(d.Curve) == 1 {
			return []string{name, solveNumber(v.Best), solveNumber(low) + " to " + solveNumber(high)}
		}
		return []string{name, solveNumber(v.Single), solveNumber(v.Best), show(v.Difference), show(v.Low) + " to " + show(v.High)}
	}
	rows := [][]string{
		{"", "single price", "best tariff", "change", fmt.Sprintf("%g%% interval", 100*c.Confidence)},
		row("revenue", c.OperatorRevenue), row(pricePayoffName(d), *cmp.Or(c.TracedPayoff, &c.TotalPayoff)),
	}
	if len(d.Curve) == 1 { // there is nothing to compare with
		columns, rows[0] = columns-2, []string{"", "best tariff", rows[0][4]}
	}
	for i := range rows {
		rows[i] = rows[i][:columns]
	}
	return a.printTable(rows)
}
