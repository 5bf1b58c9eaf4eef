package tables

import (
	"slices"

	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/operator/network"
)

// Solved returns the names of the tables that WriteSolved writes. A manifest that lists
// them from the start has a folder in the way refused before any work.
func Solved() []string { return []string{Users, APs, Results, UserResults, APResults} }

// WriteSolved stores a network and its solution in the tables that a run has for them. The columns
// of the results are named as in the document, which solver.Describe made of that network.
func WriteSolved(folder *dataset.Folder, net *network.Network, d *solver.Document) error {
	return Write(folder, map[string]dataset.Batch{
		Users: UsersOf(net), APs: APsOf(net), Results: solvedTotals(net, d), UserResults: solvedUsers(net, d.Users),
		APResults: {
			APIDs(net).All("ap"),
			Of(d.APs, "price", MoneyRate, func(a *solver.APValues) float64 { return a.Price }),
			Of(d.APs, "payments", MoneyRate, func(a *solver.APValues) float64 { return a.Payments }),
			Of(d.APs, "unsure", "", func(a *solver.APValues) bool { return a.Unsure }),
		},
	})
}

func solvedTotals(net *network.Network, d *solver.Document) dataset.Batch {
	batch := dataset.Batch{
		One("operator_revenue", MoneyRate, d.OperatorRevenue), One("total_payoff", UtilityRate, d.TotalPayoff), One("welfare", UtilityRate, d.Welfare),
		One("model", "", string(d.Model)), One("converged", "", d.Converged), One("regret", UtilityRate, d.Regret), One("unsure", "", len(d.Unsure) > 0),
	}
	if d.Apart != nil {
		batch = append(batch, One("traced_payoff", UtilityRate, d.Traced.TotalPayoff))
	}
	if net.MorePlans() {
		batch = append(batch,
			One("fee_revenue", MoneyRate, precision.OrNaN(d.FeeRevenue)), One("members", "subscribers", d.Members), One("coverage", ShareOfVisits, d.Coverage))
	}
	return batch
}

func solvedUsers(net *network.Network, users []solver.UserValues) dataset.Batch {
	type user = solver.UserValues
	optional := func(name, unit string, field func(*user) *float64) dataset.Column {
		return Of(users, name, unit, func(u *user) float64 { return precision.OrNaN(field(u)) })
	}
	batch := dataset.Batch{
		UserIDs(net).All("user"), Kinds(net.Users(), net.Subscribers()),
		Of(users, "payoff", UtilityRate, func(u *user) float64 { return u.Payoff }),
		optional("bill_probability", Probability, func(u *user) *float64 { return u.BillProbability }),
		optional("payoff_linus", UtilityRate, func(u *user) *float64 { return u.PayoffLinus }),
		optional("payoff_bill", UtilityRate, func(u *user) *float64 { return u.PayoffBill }),
		optional("home_probability", Probability, func(u *user) *float64 { return u.HomeProbability }),
		optional("home_threshold", Probability, func(u *user) *float64 { return u.HomeThreshold }),
		Of(users, "unsure", "", func(u *user) bool { return u.Unsure }),
	}
	if net.AddedOwners() > 0 {
		batch = append(batch, Of(users, "added", "", func(u *user) bool { return u.Added }))
	}
	if net.MorePlans() {
		plans := Pick(net.Plans(), func(p *network.Plan) string { return p.Name })
		batch = append(batch, ByPlan(plans, "", "_probability", Probability, len(users), func(u int) map[string]float64 { return users[u].PlanProbability.Map() })...)
		others := slices.DeleteFunc(plans, func(plan string) bool { return plan == "linus" }) // it has its column above
		batch = append(batch, ByPlan(others, "payoff_", "", UtilityRate, len(users), func(u int) map[string]float64 { return users[u].PlanPayoff.Map() })...)
	}
	return batch
}
