package experiment

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/wcnsim/wcnsim/analysis/internal/journal"
	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/operator/network"
)

// mostAnalyticEta is the number of non-zero η above which analytic values wait for Options.Analytic.
// Runs that record slots are short, and solving would be most of their cost.
var mostAnalyticEta = map[Record]int{Rounds: 1_000_000, Slots: 100_000}

// expectedPrefix starts the name of every analytic column.
const expectedPrefix = "expected_"

// expected holds the analytic columns of each table of results. They are null where nothing was solved.
type expected map[string]dataset.Batch

// startAnalytic solves the network beside the simulation, and returns the function that waits for that.
func (r *run) startAnalytic(ctx context.Context) func() (expected, error) {
	m, solution, done := r.stage.Memberships, r.Solution, make(chan error, 1)
	wanted := solution == nil && r.describes()
	large := wanted && !r.Analytic && r.etaRows() > mostAnalyticEta[r.Record]
	if wanted && !large {
		go func() {
			var err error
			if settings := (solver.Settings{Model: r.Model, Workers: r.settings.Workers, MarkUnsure: true}); m.Profile != nil && m.Learning == nil {
				solution, err = solver.Assess(ctx, r.net, m.Profile, settings)
			} else {
				solution, err = solver.Search(ctx, r.net, settings)
			}
			done <- err
		}()
	} else {
		close(done)
	}
	return func() (expected, error) {
		switch err := <-done; {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case err != nil:
			r.Warnf("the folder has no analytic values: %v", err)
		case large && slices.Contains(r.networkTables(), etaTable):
			r.Warnf("a network this large gets analytic values only with --analytic")
		case large:
			r.Warnf("a network this large gets analytic values and the table eta only with --analytic")
		case wanted && m.Learning != nil && !solution.Converged:
			r.Warnf("in the folder's analytic values, %v", solution.Unsettled())
		}
		return expectedColumns(solution, r.net), nil
	}
}

func expectedColumns(s *solver.Solution, net *network.Network) expected {
	users, aps, traced := net.Users(), net.APs(), math.NaN()
	if s != nil && net.AddedOwners() > 0 {
		traced = s.Apart(net).Traced.TotalPayoff
	}
	if s == nil {
		s = &solver.Solution{OperatorRevenue: math.NaN(), TotalPayoff: math.NaN(), Members: math.NaN(), Coverage: math.NaN()}
	}
	column := func(name, unit string, values []float64, rows int) dataset.Column {
		return dataset.Column{Name: expectedPrefix + name, Unit: unit, Values: padded(values, rows)}
	}
	unsure := func(rows int, has func(int) bool) dataset.Column {
		marks := make([]bool, rows)
		for i := range marks {
			marks[i] = has(i)
		}
		return dataset.Column{Name: expectedPrefix + "unsure", Values: marks}
	}
	values := expected{
		resultsTable: {
			column("operator_revenue", moneyRate, []float64{s.OperatorRevenue}, 1), column("total_payoff", utilityRate, []float64{s.TotalPayoff}, 1),
			{Name: expectedPrefix + "model", Values: []string{string(s.Model)}, Null: []bool{s.Model == ""}},
			unsure(1, func(int) bool { return s.Unsure.OperatorRevenue || s.Unsure.TotalPayoff }),
		},
		userResultsTable: {column("payoff", utilityRate, s.Payoff, users), column("bill_probability", probability, s.BillProbability, users), unsure(users, s.Unsure.HasPayoff)},
		apResultsTable:   {column("payments", moneyRate, s.Payments, aps), unsure(aps, s.Unsure.HasPayments)},
	}
	if net.AddedOwners() > 0 {
		values[resultsTable] = append(values[resultsTable], column("traced_payoff", utilityRate, []float64{traced}, 1))
	}
	if net.MorePlans() {
		values[resultsTable] = append(values[resultsTable], column("members", "subscribers", []float64{s.Members}, 1), column("coverage", shareOfVisits, []float64{s.Coverage}, 1))
		names := pick(net.Plans(), func(p *network.Plan) string { return p.Name })
		values[userResultsTable] = append(values[userResultsTable], planColumns(names, expectedPrefix, "_probability", probability, users, func(u int) map[string]float64 {
			if s.Profile == nil {
				return nil
			}
			return net.ByPlan(u, net.Chances(nil, u, s.Profile))
		})...)
	}
	return values
}

// readExpected returns the analytic columns that a shard stored.
func readExpected(shard *journal.Shard) (expected, error) {
	values := expected{}
	for _, table := range []string{resultsTable, userResultsTable, apResultsTable} {
		all, err := dataset.ReadAll(shard.Path(table))
		if err != nil {
			return nil, err
		}
		values[table] = slices.DeleteFunc(all, func(c dataset.Column) bool { return !strings.HasPrefix(c.Name, expectedPrefix) })
	}
	return values, nil
}

// pick returns one field of each item.
func pick[T, V any](items []T, field func(*T) V) []V {
	values := make([]V, len(items))
	for i := range items {
		values[i] = field(&items[i])
	}
	return values
}

// writeResults stores a document's estimates as tables, beside the analytic values.
func writeResults(j *journal.Journal, d *Document, values expected) error {
	users, subscribers := len(d.Users), d.Subscribers()
	orNaN := precision.OrNaN
	total := func(name, unit string, v float64) dataset.Column {
		return dataset.Column{Name: name, Unit: unit, Values: []float64{v}}
	}
	byUser := func(name, unit string, of []User, field func(*User) float64) dataset.Column {
		return dataset.Column{Name: name, Unit: unit, Values: padded(pick(of, field), users)}
	}
	byAP := func(name, unit string, field func(*AP) float64) dataset.Column {
		return dataset.Column{Name: name, Unit: unit, Values: pick(d.APs, field)}
	}
	tables := map[string]dataset.Batch{
		resultsTable: {
			total("operator_revenue", moneyRate, d.OperatorRevenue), total("operator_revenue_se", moneyRate, orNaN(d.OperatorRevenueSE)),
			total("total_payoff", utilityRate, d.TotalPayoff), total("total_payoff_se", utilityRate, orNaN(d.TotalPayoffSE)),
			total("welfare", utilityRate, d.Welfare), total("welfare_se", utilityRate, orNaN(d.WelfareSE)),
		},
		userResultsTable: {
			userColumn(pick(d.Users, func(u *User) string { return u.ID })), kindColumn(users, len(subscribers)),
			byUser("payoff", utilityRate, d.Users, func(u *User) float64 { return u.Payoff }),
			byUser("payoff_se", utilityRate, d.Users, func(u *User) float64 { return orNaN(u.PayoffSE) }),
			byUser("bill_probability", probability, subscribers, func(u *User) float64 { return u.BillProbability }),
			byUser("bill_share", "share of rounds", subscribers, func(u *User) float64 { return u.BillShare }),
		},
		apResultsTable: {
			apColumn(pick(d.APs, func(a *AP) string { return a.ID })),
			byAP("price", moneyRate, func(a *AP) float64 { return a.Price }),
			byAP("load", "guests/slot", func(a *AP) float64 { return a.Load }),
			byAP("payments", moneyRate, func(a *AP) float64 { return a.Payments }),
			byAP("payments_se", moneyRate, func(a *AP) float64 { return orNaN(a.PaymentsSE) }),
		},
	}
	if d.Apart != nil {
		tables[resultsTable] = append(tables[resultsTable],
			total("traced_payoff", utilityRate, d.Traced.TotalPayoff), total("traced_payoff_se", utilityRate, orNaN(d.Traced.TotalPayoffSE)))
		tables[userResultsTable] = append(tables[userResultsTable], dataset.Column{Name: "added", Values: pick(d.Users, func(u *User) bool { return u.Added })})
	}
	if d.Plans != nil {
		tables[resultsTable] = append(tables[resultsTable], total("fee_revenue", moneyRate, orNaN(d.FeeRevenue)),
			total("members", "subscribers", d.Members), total("members_se", "subscribers", orNaN(d.MembersSE)),
			total("coverage", shareOfVisits, d.Coverage), total("coverage_se", shareOfVisits, orNaN(d.CoverageSE)))
		names := pick(d.Plans, func(p *Plan) string { return p.Name })
		tables[userResultsTable] = slices.Concat(tables[userResultsTable],
			planColumns(names, "", "_probability", probability, users, func(u int) map[string]float64 { return d.Users[u].PlanProbability }),
			planColumns(names, "", "_share", "share of rounds", users, func(u int) map[string]float64 { return d.Users[u].PlanShare }))
	}
	for table, simulated := range tables {
		if j.Untouched && readable(j.Path(table)) {
			continue
		}
		if err := j.Prune(table, []string{dataset.PartName(0)}); err != nil {
			return err
		}
		if err := j.WriteTable(table, slices.Concat(simulated, values[table])); err != nil {
			return err
		}
	}
	return nil
}
