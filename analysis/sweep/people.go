package sweep

import (
	"fmt"
	"math"

	"github.com/wcnsim/wcnsim/analysis/internal/journal"
	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/analysis/internal/tables"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/operator/network"
)

const probability = "probability"

// breakdown is a table that has a row for each user, or for each AP, of each point.
// Their number may differ between points, since a cohort's count can vary.
type breakdown struct {
	journal.Table
	rows  *rows
	count func(*outcome) int
}

func newBreakdown(r *rows, name string, count func(*outcome) int) *breakdown {
	b := &breakdown{journal.Table{Name: name}, r, count}
	each(b, pointColumn, index, func(o *outcome, _ int) int64 { return int64(o.point) })
	return b
}

// each adds a column, whose value for the i-th user or AP the function finds.
func each[T any](b *breakdown, name, unit string, value func(o *outcome, i int) T) {
	values := new([]T)
	journal.Bind(&b.Table, name, unit, values)
	gatherEach(b, values, value)
}

// eachID adds a column of ids, which are integers if those of the scenario are.
func eachID(b *breakdown, name string, ids tables.IDs, value func(o *outcome, i int) string) {
	texts := new([]string)
	journal.BindColumn(&b.Table, texts, func() dataset.Column {
		if ids.Integers() {
			return ids.Like(*texts).All(name)
		}
		return dataset.Column{Name: name, Values: *texts}
	})
	gatherEach(b, texts, value)
}

func gatherEach[T any](b *breakdown, values *[]T, value func(o *outcome, i int) T) {
	b.rows.gatherers = append(b.rows.gatherers, func(o *outcome) {
		for i := range b.count(o) {
			*values = append(*values, value(o, i))
		}
	})
}

// eachSubscriber adds a column that is null for an Alien.
func eachSubscriber(b *breakdown, name, unit string, value func(o *outcome, u int) float64) {
	each(b, name, unit, func(o *outcome, u int) float64 {
		if u >= o.net.Subscribers() {
			return math.NaN()
		}
		return value(o, u)
	})
}

// eachPlan adds a column for each plan but Bill, which has its own, if there are more plans than Linus and Bill.
// The format makes its name from the plan's. It is null for a user to whom the plan is not open.
func (s *sweep) eachPlan(b *breakdown, format, unit string, byPlan func(o *outcome, u int) map[string]float64) {
	for row, plan := range s.net.Plans() {
		if row == network.Bill || !s.net.MorePlans() {
			continue
		}
		each(b, fmt.Sprintf(format, plan.Name), unit, func(o *outcome, u int) float64 {
			if value, open := byPlan(o, u)[plan.Name]; open {
				return value
			}
			return math.NaN()
		})
	}
}

func (s *sweep) userResults(r *rows) *journal.Table {
	b := newBreakdown(r, userResultsTable, func(o *outcome) int { return o.net.Users() })
	eachID(b, "user", tables.UserIDs(s.net), func(o *outcome, u int) string { return o.net.UserIDs()[u] })
	each(b, "kind", "", func(o *outcome, u int) string { return o.net.Kind(u) })
	if s.net.AddedOwners() > 0 {
		each(b, "added", "", func(o *outcome, u int) bool { return o.net.Added(u) })
	}
	if s.Method != Solver {
		each(b, "payoff", utility, func(o *outcome, u int) float64 { return o.run.Users[u].Payoff })
		each(b, "payoff_se", utility, func(o *outcome, u int) float64 { return precision.OrNaN(o.run.Users[u].PayoffSE) })
		eachSubscriber(b, "bill_probability", probability, func(o *outcome, u int) float64 { return o.run.Users[u].BillProbability })
		eachSubscriber(b, "bill_share", "share of rounds", func(o *outcome, u int) float64 { return o.run.Users[u].BillShare })
		s.eachPlan(b, "%s_probability", probability, func(o *outcome, u int) map[string]float64 { return o.run.Users[u].PlanProbability.Map() })
		s.eachPlan(b, "%s_share", "share of rounds", func(o *outcome, u int) map[string]float64 { return o.run.Users[u].PlanShare.Map() })
	}
	if s.Method != Simulation {
		each(b, "expected_payoff", utility, func(o *outcome, u int) float64 { return o.solution.Payoff[u] })
		eachSubscriber(b, "expected_bill_probability", probability, func(o *outcome, u int) float64 { return o.solution.BillProbability[u] })
		s.eachPlan(b, "expected_%s_probability", probability, func(o *outcome, u int) map[string]float64 {
			return o.net.ByPlan(u, o.net.Chances(nil, u, o.solution.Profile))
		})
		each(b, "expected_unsure", "", func(o *outcome, u int) bool { return o.solution.Unsure.HasPayoff(u) })
	}
	return &b.Table
}

func (s *sweep) apResults(r *rows) *journal.Table {
	b := newBreakdown(r, apResultsTable, func(o *outcome) int { return o.net.APs() })
	eachID(b, "ap", tables.APIDs(s.net), func(o *outcome, k int) string { return o.net.APIDs()[k] })
	each(b, "price", money, func(o *outcome, k int) float64 { return o.net.Prices()[k] })
	if s.Method != Solver {
		each(b, "load", "guests/slot", func(o *outcome, k int) float64 { return o.run.APs[k].Load })
		each(b, "payments", money, func(o *outcome, k int) float64 { return o.run.APs[k].Payments })
		each(b, "payments_se", money, func(o *outcome, k int) float64 { return precision.OrNaN(o.run.APs[k].PaymentsSE) })
	}
	if s.Method != Simulation {
		each(b, "expected_payments", money, func(o *outcome, k int) float64 { return o.solution.Payments[k] })
		each(b, "expected_unsure", "", func(o *outcome, k int) bool { return o.solution.Unsure.HasPayments(k) })
	}
	return &b.Table
}
