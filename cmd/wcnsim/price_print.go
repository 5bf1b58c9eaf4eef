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
	fmt.Fprintln(a.stdout, priceAnswer(d))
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
	return cmp.Or(a.pricePrintCurve(d), a.pricePrintGroups(d), a.diffPrintGroups("vs as given", cohorts), a.pricePrintCheck(d))
}

// priceAnswer says in a sentence what the best tariff is, and what it gains.
func priceAnswer(d *pricing.Document) string {
	best := d.Curve[len(d.Curve)-1]
	text := fmt.Sprintf("The best single price found is %.4g. It earns", best.Prices[0])
	if len(best.Prices) > 1 {
		text = fmt.Sprintf("The best tariff found has %d prices, from %.4g to %.4g. It earns", len(best.Prices), best.Prices[0], best.Prices[len(best.Prices)-1])
	}
	text += " " + solveNumber(best.OperatorRevenue) + " per slot"
	if d.WorstCase {
		text += " in its worst equilibrium"
	}
	if gain := best.GainOverCurrent; gain != nil {
		text += fmt.Sprintf(", %+.2f%% against the scenario's own tariff", 100**gain)
	}
	if worst := best.WorstRevenue; worst != nil && *worst < best.OperatorRevenue*(1-1e-4) {
		text += ", but only " + solveNumber(*worst) + " in the worst equilibrium found"
	}
	return text + "."
}

func pricePayoffName(d *pricing.Document) string {
	return traced(addedIn(d.Apart), "users' payoff", "traced users' payoff")
}

func (a *app) pricePrintCurve(d *pricing.Document) error {
	rows := [][]string{{"groups", "revenue", "vs as given", "vs one price", "worst equilibrium", pricePayoffName(d), traced(addedIn(d.Apart), "Bills", "traced Bills"), "share"}}
	several := false
	add := func(name string, overCurrent, overSingle *float64, o pricing.Outcome) {
		payoff, bills := o.People()
		cells := []string{name, solveNumber(o.OperatorRevenue), "", "", "", solveNumber(payoff), fmt.Sprintf("%.1f", bills), fmt.Sprintf("%.3g", o.RevenueShare)}
		for i, gain := range []*float64{overCurrent, overSingle} {
			if gain != nil {
				cells[2+i] = fmt.Sprintf("%+.2f%%", 100**gain)
			}
		}
		if o.WorstRevenue != nil {
			cells[4] = fmt.Sprintf("%s (of %d)", solveNumber(*o.WorstRevenue), o.Equilibria)
		}
		rows, several = append(rows, cells), several || o.Equilibria > 1
	}
	if d.Current != nil {
		add("as given", nil, nil, *d.Current)
	}
	for i, p := range d.Curve {
		name, overSingle := strconv.Itoa(p.Groups), &p.Gain
		if p.Complete {
			name += " (all)"
		}
		if i == 0 {
			overSingle = nil
		}
		add(name, p.GainOverCurrent, overSingle, p.Outcome)
	}
	for i := range rows { // a column with nothing to say is left out
		if !several {
			rows[i] = slices.Delete(rows[i], 4, 5)
		}
		if len(d.Curve) == 1 {
			rows[i] = slices.Delete(rows[i], 3, 4)
		}
	}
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
		rows = append(rows, []string{strconv.Itoa(g), solveNumber(prices[g]), solveNumber(payments), strconv.Itoa(len(aps)), strings.Join(ids, ", ")})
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
		return []string{name, solveNumber(v.Single), solveNumber(v.Best), show(v.Difference), show(v.Low) + " to " + show(v.High)}
	}
	rows := [][]string{
		{"", "single price", "best tariff", "change", fmt.Sprintf("%g%% interval", 100*c.Confidence)},
		row("revenue", c.OperatorRevenue), row(pricePayoffName(d), *cmp.Or(c.TracedPayoff, &c.TotalPayoff)),
	}
	if len(d.Curve) == 1 { // there is nothing to compare with
		columns = 2
	}
	for i := range rows {
		rows[i] = rows[i][:columns]
	}
	return a.printTable(rows)
}
