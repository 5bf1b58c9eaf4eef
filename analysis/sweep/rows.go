package sweep

import (
	"math"

	"github.com/wcnsim/wcnsim/analysis/internal/journal"
	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/analysis/internal/rare"
	"github.com/wcnsim/wcnsim/analysis/solver"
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

	// These have a row for each point and user, or point and AP, with the columns that they have in a run.
	userResultsTable = "user_results"
	apResultsTable   = "ap_results"
)

// Columns that are read again.
const (
	pointColumn      = "point"
	revenueColumn    = "operator_revenue"
	expectedColumn   = "expected_operator_revenue"
	convergedColumn  = "converged"
	gapColumn        = "revenue_difference"
	randomColumn     = "random"
	equilibriaColumn = "equilibria"
	preciseColumn    = "precision_met"
)

const (
	money   = "money/slot"
	utility = "utility/slot"
	share   = "share of subscribers"
	people  = "subscribers"
	visits  = "share of visits"
	index   = "index from 0"
)

// rows gathers the tables' rows.
type rows struct {
	points, samples journal.Table
	gatherers       []func(*outcome)

	// Of the point that is being added, against the baseline.
	between rare.Totals
	rounds  int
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
		column(r, "expected_welfare", utility, (*outcome).expectedWelfare)
		column(r, "expected_members", people, func(o *outcome) float64 { return o.solution.Members })
		column(r, "expected_coverage", visits, func(o *outcome) float64 { return o.solution.Coverage })
		if s.net.MorePlans() {
			column(r, "expected_fee_revenue", money, func(o *outcome) float64 { return o.solution.Fees })
		}
	}
	if s.solves() {
		r.solverColumns()
	}
	if s.net.AddedOwners() > 0 {
		s.tracedColumns(r)
	}
	if s.Record != Summary {
		tables = append(tables, s.userResults(r), s.apResults(r))
	}
	return r, tables
}

func (s *sweep) simulatedColumns(r *rows) {
	r.gatherers = append(r.gatherers, func(o *outcome) {
		r.between, r.rounds = rare.Between(o.samples.events, s.baseline.samples.events), min(o.rounds, s.baseline.rounds)
	})
	r.estimateColumns(revenueColumn, money, func(o *outcome) sim.Estimate {
		return sim.Estimate{Mean: o.result.OperatorRevenue.Mean, SE: precision.OrNaN(o.run.OperatorRevenueSE)}
	})
	r.estimateColumns("total_payoff", utility, func(o *outcome) sim.Estimate {
		return sim.Estimate{Mean: o.result.TotalPayoff.Mean, SE: precision.OrNaN(o.run.TotalPayoffSE)}
	})
	column(r, "bill_share", share, func(o *outcome) float64 { return stat.Mean(o.result.BillShare, nil) })
	r.estimateColumns("welfare", utility, func(o *outcome) sim.Estimate {
		return sim.Estimate{Mean: o.run.Welfare, SE: precision.OrNaN(o.run.WelfareSE)}
	})
	r.estimateColumns("members", people, func(o *outcome) sim.Estimate {
		return sim.Estimate{Mean: o.run.Members, SE: precision.OrNaN(o.run.MembersSE)}
	})
	r.estimateColumns("coverage", visits, func(o *outcome) sim.Estimate {
		return sim.Estimate{Mean: o.run.Coverage, SE: precision.OrNaN(o.run.CoverageSE)}
	})
	if s.net.MorePlans() {
		column(r, "fee_revenue", money, func(o *outcome) float64 { return precision.OrNaN(o.run.FeeRevenue) })
	}
	if s.net.MayClose() && s.base.Learning != nil { // the mean over the rounds hides where learning ended
		column(r, "last_members", people, func(o *outcome) float64 { return o.run.LastMembers() + float64(o.net.AddedOwners()) })
	}
	column(r, "replications_run", "replications", func(o *outcome) int64 { return int64(o.result.Replications) })
	column(r, "samples", "samples", func(o *outcome) int64 { return int64(o.result.Samples) })
	if s.Precision > 0 {
		column(r, preciseColumn, "", func(o *outcome) bool { return o.run.Precision.Met })
	}
	column(r, randomColumn, "", func(o *outcome) bool { return o.samples.events.Random() })
	r.estimateColumns(gapColumn, money, func(o *outcome) sim.Estimate {
		return paired(o.samples.revenue, s.baseline.samples.revenue, r.between.Revenue, r.rounds)
	})
	r.estimateColumns("payoff_difference", utility, func(o *outcome) sim.Estimate {
		return paired(o.samples.payoff, s.baseline.samples.payoff, r.between.TotalPayoff, r.rounds)
	})
	column(r, "pairs", "samples", func(o *outcome) int64 { return int64(min(len(o.samples.revenue), len(s.baseline.samples.revenue))) })
}

// tracedColumns give the users' totals once more, without the owners whom an import added.
func (s *sweep) tracedColumns(r *rows) {
	billShare := func(a *network.Apart) float64 { return a.Traced.Bills / float64(a.Traced.Subscribers) }
	if s.Method != Solver {
		r.estimateColumns("traced_payoff", utility, func(o *outcome) sim.Estimate {
			return sim.Estimate{Mean: o.result.Apart[0].Mean, SE: precision.OrNaN(o.run.Traced.TotalPayoffSE)}
		})
		column(r, "traced_bill_share", share, func(o *outcome) float64 {
			return billShare(o.net.Apart(sim.Means(o.result.Payoff), o.result.BillShare, sim.Means(o.result.Payments)))
		})
		r.estimateColumns("traced_payoff_difference", utility, func(o *outcome) sim.Estimate {
			return paired(o.samples.traced, s.baseline.samples.traced, r.between.TotalPayoff, r.rounds)
		})
	}
	if s.Method != Simulation {
		column(r, "expected_traced_payoff", utility, func(o *outcome) float64 { return o.solution.Apart(o.net).Traced.TotalPayoff })
		column(r, "expected_traced_bill_share", share, func(o *outcome) float64 { return billShare(o.solution.Apart(o.net)) })
	}
}

// estimateColumns adds a mean, its standard error and the ends of its 95% interval.
func (r *rows) estimateColumns(name, unit string, estimate func(*outcome) sim.Estimate) {
	var e sim.Estimate
	r.gatherers = append(r.gatherers, func(o *outcome) { e = estimate(o) })
	column(r, name, unit, func(*outcome) float64 { return e.Mean })
	column(r, name+"_se", unit, func(*outcome) float64 { return e.SE })
	column(r, name+"_low", unit, func(*outcome) float64 { return e.Mean - precision.Z*e.SE })
	column(r, name+"_high", unit, func(*outcome) float64 { return e.Mean + precision.Z*e.SE })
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
	column(r, "unsure", "", func(o *outcome) bool {
		return o.solution != nil && (o.solution.Unsure.OperatorRevenue || o.solution.Unsure.TotalPayoff)
	})
	var found int
	var worst, best solver.Equilibrium
	var fewest, most float64
	r.gatherers = append(r.gatherers, func(o *outcome) {
		found, worst.OperatorRevenue, best.OperatorRevenue, fewest, most = 0, math.NaN(), math.NaN(), math.NaN(), math.NaN()
		if o.solution != nil && o.solution.Converged {
			found = len(o.solution.Equilibria.List)
			worst, best = o.solution.Equilibria.Range()
			fewest, most = o.solution.Equilibria.MemberRange()
		}
	})
	column(r, equilibriaColumn, "equilibria", func(*outcome) int64 { return int64(found) })
	column(r, "worst_revenue", money, func(*outcome) float64 { return worst.OperatorRevenue })
	column(r, "best_revenue", money, func(*outcome) float64 { return best.OperatorRevenue })
	column(r, "fewest_members", people, func(*outcome) float64 { return fewest })
	column(r, "most_members", people, func(*outcome) float64 { return most })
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
