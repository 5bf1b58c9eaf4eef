package experiment

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/wcnsim/wcnsim/analysis/internal/journal"
	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/analysis/internal/tables"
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
		return dataset.Column{Name: expectedPrefix + name, Unit: unit, Values: tables.Padded(values, rows)}
	}
	unsure := func(rows int, has func(int) bool) dataset.Column {
		marks := make([]bool, rows)
		for i := range marks {
			marks[i] = has(i)
		}
		return dataset.Column{Name: expectedPrefix + "unsure", Values: marks}
	}
	values := expected{
		tables.Results: {
			column("operator_revenue", tables.MoneyRate, []float64{s.OperatorRevenue}, 1), column("total_payoff", tables.UtilityRate, []float64{s.TotalPayoff}, 1),
			{Name: expectedPrefix + "model", Values: []string{string(s.Model)}, Null: []bool{s.Model == ""}},
			unsure(1, func(int) bool { return s.Unsure.OperatorRevenue || s.Unsure.TotalPayoff }),
		},
		tables.UserResults: {column("payoff", tables.UtilityRate, s.Payoff, users), column("bill_probability", tables.Probability, s.BillProbability, users), unsure(users, s.Unsure.HasPayoff)},
		tables.APResults:   {column("payments", tables.MoneyRate, s.Payments, aps), unsure(aps, s.Unsure.HasPayments)},
	}
	if net.AddedOwners() > 0 {
		values[tables.Results] = append(values[tables.Results], column("traced_payoff", tables.UtilityRate, []float64{traced}, 1))
	}
	if net.MorePlans() {
		values[tables.Results] = append(values[tables.Results], column("members", "subscribers", []float64{s.Members}, 1), column("coverage", tables.ShareOfVisits, []float64{s.Coverage}, 1))
		names := tables.Pick(net.Plans(), func(p *network.Plan) string { return p.Name })
		values[tables.UserResults] = append(values[tables.UserResults], tables.ByPlan(names, expectedPrefix, "_probability", tables.Probability, users, func(u int) map[string]float64 {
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
	for _, table := range []string{tables.Results, tables.UserResults, tables.APResults} {
		all, err := dataset.ReadAll(shard.Path(table))
		if err != nil {
			return nil, err
		}
		values[table] = slices.DeleteFunc(all, func(c dataset.Column) bool { return !strings.HasPrefix(c.Name, expectedPrefix) })
	}
	return values, nil
}

// writeResults stores a document's estimates as tables, beside the analytic values.
func writeResults(j *journal.Journal, d *Document, values expected) error {
	users, subscribers := len(d.Users), d.Subscribers()
	orNaN := precision.OrNaN
	total := tables.One[float64]
	ids := func(of string, texts []string) dataset.Column {
		return tables.NewIDs(texts, tables.HasIntegers(&j.Manifest, of)).All(of)
	}
	byUser := func(name, unit string, of []User, field func(*User) float64) dataset.Column {
		return dataset.Column{Name: name, Unit: unit, Values: tables.Padded(tables.Pick(of, field), users)}
	}
	batches := map[string]dataset.Batch{
		tables.Results: {
			total("operator_revenue", tables.MoneyRate, d.OperatorRevenue), total("operator_revenue_se", tables.MoneyRate, orNaN(d.OperatorRevenueSE)),
			total("total_payoff", tables.UtilityRate, d.TotalPayoff), total("total_payoff_se", tables.UtilityRate, orNaN(d.TotalPayoffSE)),
			total("welfare", tables.UtilityRate, d.Welfare), total("welfare_se", tables.UtilityRate, orNaN(d.WelfareSE)),
		},
		tables.UserResults: {
			ids("user", tables.Pick(d.Users, func(u *User) string { return u.ID })), tables.Kinds(users, len(subscribers)),
			byUser("payoff", tables.UtilityRate, d.Users, func(u *User) float64 { return u.Payoff }),
			byUser("payoff_se", tables.UtilityRate, d.Users, func(u *User) float64 { return orNaN(u.PayoffSE) }),
			byUser("bill_probability", tables.Probability, subscribers, func(u *User) float64 { return u.BillProbability }),
			byUser("bill_share", "share of rounds", subscribers, func(u *User) float64 { return u.BillShare }),
		},
		tables.APResults: {
			ids("ap", tables.Pick(d.APs, func(a *AP) string { return a.ID })),
			tables.Of(d.APs, "price", tables.MoneyRate, func(a *AP) float64 { return a.Price }),
			tables.Of(d.APs, "load", "guests/slot", func(a *AP) float64 { return a.Load }),
			tables.Of(d.APs, "payments", tables.MoneyRate, func(a *AP) float64 { return a.Payments }),
			tables.Of(d.APs, "payments_se", tables.MoneyRate, func(a *AP) float64 { return orNaN(a.PaymentsSE) }),
		},
	}
	if d.Apart != nil {
		batches[tables.Results] = append(batches[tables.Results],
			total("traced_payoff", tables.UtilityRate, d.Traced.TotalPayoff), total("traced_payoff_se", tables.UtilityRate, orNaN(d.Traced.TotalPayoffSE)))
		batches[tables.UserResults] = append(batches[tables.UserResults], dataset.Column{Name: "added", Values: tables.Pick(d.Users, func(u *User) bool { return u.Added })})
	}
	if d.Plans != nil {
		batches[tables.Results] = append(batches[tables.Results], total("fee_revenue", tables.MoneyRate, orNaN(d.FeeRevenue)),
			total("members", "subscribers", d.Members), total("members_se", "subscribers", orNaN(d.MembersSE)),
			total("coverage", tables.ShareOfVisits, d.Coverage), total("coverage_se", tables.ShareOfVisits, orNaN(d.CoverageSE)))
		names := tables.Pick(d.Plans, func(p *Plan) string { return p.Name })
		batches[tables.UserResults] = slices.Concat(batches[tables.UserResults],
			tables.ByPlan(names, "", "_probability", tables.Probability, users, func(u int) map[string]float64 { return d.Users[u].PlanProbability.Map() }),
			tables.ByPlan(names, "", "_share", "share of rounds", users, func(u int) map[string]float64 { return d.Users[u].PlanShare.Map() }))
	}
	for table, simulated := range batches {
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
