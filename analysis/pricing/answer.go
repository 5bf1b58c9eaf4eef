package pricing

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Answer says in a few sentences what the best tariff is, and what it gains.
func (d *Document) Answer() string {
	best := d.Curve[len(d.Curve)-1]
	text := "The best tariff found"
	if d.Objective != "" && d.Objective != "revenue" {
		text += " for " + d.Objective
	}
	if d.Floors != nil {
		text += " within the floors"
	}
	if terms := d.terms(best); len(d.Free) <= 1 && len(best.Prices) == 1 && text == "The best tariff found" && d.frees("prices") {
		text = fmt.Sprintf("The best single price found is %.4g.", best.Prices[0])
	} else if last := len(terms) - 1; last > 0 {
		text += " has " + strings.Join(terms[:last], ", ") + " and " + terms[last] + "."
	} else {
		text += " has " + terms[0] + "."
	}
	text += fmt.Sprintf(" It earns the operator %.6g per slot", best.OperatorRevenue)
	if d.WorstCase {
		text += " in its worst equilibrium"
	}
	if gain := best.GainOverCurrent; gain != nil {
		text += fmt.Sprintf(", %+.2f%% against the scenario's own tariff", 100**gain)
	}
	if best.atRisk() {
		text += fmt.Sprintf(", but only %.6g in the worst equilibrium found", *best.WorstRevenue)
	}
	switch {
	case d.Current == nil:
	case d.Objective == "welfare":
		text += fmt.Sprintf(". Welfare goes from %.6g to %.6g", d.Current.Welfare, best.Welfare)
	case best.Fee != nil:
		format := "%.1f"
		if d.Objective == "members" && math.Abs(best.Members-d.Current.Members) < 0.1 { // so little may be all that was gained
			format = "%.4f"
		}
		if before, after := fmt.Sprintf(format, d.Current.Members), fmt.Sprintf(format, best.Members); before == after {
			text += ". The members stay at " + after
		} else {
			text += ". The members go from " + before + " to " + after
		}
	}
	return text + "."
}

// frees reports whether a term was searched. A study of release 0.1.0 does not say, and searched the prices.
func (d *Document) frees(term string) bool {
	return slices.Contains(d.Free, term) || d.Free == nil && term == "prices"
}

// terms describes those of a tariff that were searched.
func (d *Document) terms(p Point) (terms []string) {
	switch n := len(p.Prices); {
	case !d.frees("prices"):
		terms = append(terms, "the prices as given")
	case n == 1:
		terms = append(terms, fmt.Sprintf("the price %.4g", p.Prices[0]))
	case fmt.Sprintf("%.4g", p.Prices[0]) == fmt.Sprintf("%.4g", p.Prices[n-1]): // a range would suggest that they differ
		terms = append(terms, fmt.Sprintf("the price %.4g in all its %d groups", p.Prices[0], n))
	case len(d.Free) > 1:
		terms = append(terms, fmt.Sprintf("%d prices (%.4g to %.4g)", n, p.Prices[0], p.Prices[n-1]))
	default:
		terms = append(terms, fmt.Sprintf("%d prices, from %.4g to %.4g", n, p.Prices[0], p.Prices[n-1]))
	}
	if d.frees("share") {
		terms = append(terms, fmt.Sprintf("a share of %.3g", p.RevenueShare))
	}
	if d.frees("fee") && p.Fee != nil {
		terms = append(terms, fmt.Sprintf("a fee of %.4g", *p.Fee))
	}
	switch {
	case !d.frees("pass"):
	case p.PassPrice == nil:
		terms = append(terms, "no pass")
	default:
		terms = append(terms, fmt.Sprintf("a pass for %.4g", *p.PassPrice))
	}
	switch {
	case !d.frees("hours"):
	case p.PriceByHour == nil:
		terms = append(terms, "no factors by the hour")
	default:
		terms = append(terms, describeFactors(p.PriceByHour[:]))
	}
	return terms
}

// describeFactors gives the range of the factors by the hour, or one factor if its ends would print alike.
func describeFactors(factors []float64) string {
	low, high := fmt.Sprintf("%.3g", slices.Min(factors)), fmt.Sprintf("%.3g", slices.Max(factors))
	if low == high {
		return "the factor " + low + " at every hour"
	}
	return "factors by the hour from " + low + " to " + high
}
