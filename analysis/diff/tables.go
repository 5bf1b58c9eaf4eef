package diff

import (
	"slices"

	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/analysis/internal/tables"
	"github.com/wcnsim/wcnsim/data/dataset"
)

// tables returns the document's changes as tables, by name: those of the totals, and those of the users' payoffs.
func (d *Document) tables() map[string]dataset.Batch {
	names, totals := []string{"operator_revenue", "total_payoff", "welfare"}, []Change{d.OperatorRevenue, d.TotalPayoff, d.Welfare}
	if d.Members != nil {
		names, totals = append(names, "members", "coverage"), append(totals, *d.Members, *d.Coverage)
	}
	ids := tables.NewIDs(tables.Pick(d.Users, func(u *User) string { return u.ID }), d.integerIDs)
	return map[string]dataset.Batch{
		tables.Results: slices.Concat(dataset.Batch{{Name: "quantity", Values: names}}, changeColumns(totals, "")),
		tables.UserResults: slices.Concat(
			dataset.Batch{ids.All("user"), tables.Of(d.Users, "cohort", "", func(u *User) string { return u.Cohort })},
			changeColumns(tables.Pick(d.Users, func(u *User) Change { return u.Change }), tables.UtilityRate),
			dataset.Batch{
				tables.Of(d.Users, "plan_a", "", func(u *User) string { return u.PlanA }),
				tables.Of(d.Users, "plan_b", "", func(u *User) string { return u.PlanB }),
				tables.Of(d.Users, "bill_probability_a", tables.Probability, func(u *User) float64 { return precision.OrNaN(u.BillProbabilityA) }),
				tables.Of(d.Users, "bill_probability_b", tables.Probability, func(u *User) float64 { return precision.OrNaN(u.BillProbabilityB) }),
			}),
	}
}

func changeColumns(changes []Change, unit string) dataset.Batch {
	return dataset.Batch{
		tables.Of(changes, "a", unit, func(c *Change) float64 { return c.A }),
		tables.Of(changes, "b", unit, func(c *Change) float64 { return c.B }),
		tables.Of(changes, "difference", unit, func(c *Change) float64 { return c.Difference }),
		tables.Of(changes, "low", unit, func(c *Change) float64 { return precision.OrNaN(c.Low) }),
		tables.Of(changes, "high", unit, func(c *Change) float64 { return precision.OrNaN(c.High) }),
		tables.Of(changes, "verdict", "", func(c *Change) string { return string(c.Verdict) }),
	}
}
