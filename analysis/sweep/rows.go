package sweep

import (
	"math"

	"github.com/wcnsim/wcnsim/analysis/internal/journal"
	"github.com/wcnsim/wcnsim/operator/network"
	"github.com/wcnsim/wcnsim/sim"
	"gonum.org/v1/gonum/stat"
)

// The tables of a sweep's folder.
const (
	// PointsTable has a row for each point: its number, a column for each key, and its results.
	PointsTable = "points"

	// samplesTable has a row for each point and sample, so that any two points can be paired.
	samplesTable = "samples"
)

// Columns that are read again.
const (
	pointColumn     = "point"
	revenueColumn   = "operator_revenue"
	expectedColumn  = "expected_operator_revenue"
	convergedColumn = "converged"
	preciseColumn   = "precision_met"
)

const (
	money   = "money/slot"
	utility = "utility/slot"
	share   = "share of subscribers"
	index   = "index from 0"
)

// rows gathers the tables' rows.
type rows struct {
	points, samples journal.Table
	gatherers       []func(*outcome)
}

// column adds a column of the points, whose value the function finds.
func column[T any](r *rows, name, unit string, value func(*outcome) T) {
	values := new([]T)
	journal.Bind(&r.points, name, unit, values)
	r.gatherers = append(r.gatherers, func(o *outcome) { *values = append(*values, value(o)) })
}

func (r *rows) add(o *outcome) {
	for _, gather := range r.gatherers {
		gather(o)
	}
}

// newRows returns the tables that the sweep's method fills.
func (s *sweep) newRows() (*rows, []*journal.Table) {
	r := &rows{points: journal.Table{Name: PointsTable}, samples: journal.Table{Name: samplesTable}}
	column(r, pointColumn, index, func(o *outcome) int64 { return int64(o.point) })
	for i, a := range s.design.axes {
		column(r, a.Key, "", func(o *outcome) float64 { return o.values[i] })
	}
	tables := []*journal.Table{&r.points}
	if s.Method != Solver {
		s.simulatedColumns(r)
		r.sampleColumns()
		tables = append(tables, &r.samples)
	}
	if s.Method != Simulation {
		column(r, expectedColumn, money, func(o *outcome) float64 { return o.solution.OperatorRevenue })
		column(r, "expected_total_payoff", utility, func(o *outcome) float64 { return o.solution.TotalPayoff })
		column(r, "expected_bill_share", share, func(o *outcome) float64 { return stat.Mean(o.solution.BillProbability, nil) })
	}
	if s.solves() {
		r.solverColumns()
	}
	if s.net.AddedOwners() > 0 {
		s.tracedColumns(r)
	}
	return r, tables
}

func (s *sweep) simulatedColumns(r *rows) {
	column(r, revenueColumn, money, func(o *outcome) float64 { return o.result.OperatorRevenue.Mean })
	column(r, "operator_revenue_se", money, func(o *outcome) float64 { return o.result.OperatorRevenue.SE })
	column(r, "total_payoff", utility, func(o *outcome) float64 { return o.result.TotalPayoff.Mean })
	column(r, "total_payoff_se", utility, func(o *outcome) float64 { return o.result.TotalPayoff.SE })
	column(r, "bill_share", share, func(o *outcome) float64 { return stat.Mean(o.result.BillShare, nil) })
	column(r, "replications_run", "replications", func(o *outcome) int64 { return int64(o.result.Replications) })
	column(r, "samples", "samples", func(o *outcome) int64 { return int64(o.result.Samples) })
	if s.Precision > 0 {
		column(r, preciseColumn, "", func(o *outcome) bool { return o.precise })
	}
	r.differenceColumns("revenue_difference", money, func(o *outcome) difference { return paired(o.samples.revenue, s.baseline.samples.revenue) })
	r.differenceColumns("payoff_difference", utility, func(o *outcome) difference { return paired(o.samples.payoff, s.baseline.samples.payoff) })
	column(r, "pairs", "samples", func(o *outcome) int64 { return int64(min(len(o.samples.revenue), len(s.baseline.samples.revenue))) })
}

// tracedColumns give the users' totals once more, without the owners whom an import added.
func (s *sweep) tracedColumns(r *rows) {
	billShare := func(a *network.Apart) float64 { return a.Traced.Bills / float64(a.Traced.Subscribers) }
	if s.Method != Solver {
		column(r, "traced_payoff", utility, func(o *outcome) float64 { return o.result.Apart[0].Mean })
		column(r, "traced_payoff_se", utility, func(o *outcome) float64 { return o.result.Apart[0].SE })
		column(r, "traced_bill_share", share, func(o *outcome) float64 {
			return billShare(o.net.Apart(sim.Means(o.result.Payoff), o.result.BillShare, sim.Means(o.result.Payments)))
		})
		r.differenceColumns("traced_payoff_difference", utility, func(o *outcome) difference { return paired(o.samples.traced, s.baseline.samples.traced) })
	}
	if s.Method != Simulation {
		column(r, "expected_traced_payoff", utility, func(o *outcome) float64 { return o.solution.Apart(o.net).Traced.TotalPayoff })
		column(r, "expected_traced_bill_share", share, func(o *outcome) float64 { return billShare(o.solution.Apart(o.net)) })
	}
}

func (r *rows) differenceColumns(name, unit string, compare func(*outcome) difference) {
	var d difference
	r.gatherers = append(r.gatherers, func(o *outcome) { d = compare(o) })
	column(r, name, unit, func(*outcome) float64 { return d.mean })
	column(r, name+"_se", unit, func(*outcome) float64 { return d.se })
	column(r, name+"_low", unit, func(*outcome) float64 { return d.low })
	column(r, name+"_high", unit, func(*outcome) float64 { return d.high })
}

// solverColumns say how the solver fared. A point that needed none has nothing left to converge.
func (r *rows) solverColumns() {
	column(r, "model", "", func(o *outcome) string {
		if o.solution == nil {
			return ""
		}
		return string(o.solution.Model)
	})
	column(r, convergedColumn, "", func(o *outcome) bool { return o.solution == nil || o.solution.Converged })
	column(r, "regret", utility, func(o *outcome) float64 {
		if o.solution == nil {
			return math.NaN()
		}
		return o.solution.Regret
	})
}

func (r *rows) sampleColumns() {
	var point, sample []int64
	var revenue, payoff []float64
	journal.Bind(&r.samples, pointColumn, index, &point)
	journal.Bind(&r.samples, "sample", index, &sample)
	journal.Bind(&r.samples, revenueColumn, money, &revenue)
	journal.Bind(&r.samples, "total_payoff", utility, &payoff)
	r.gatherers = append(r.gatherers, func(o *outcome) {
		for i := range o.samples.revenue {
			point, sample = append(point, int64(o.point)), append(sample, int64(i))
		}
		revenue, payoff = append(revenue, o.samples.revenue...), append(payoff, o.samples.payoff...)
	})
}
