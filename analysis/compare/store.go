package compare

import (
	"slices"

	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/analysis/internal/tables"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/operator/network"
)

// Store writes the comparison of a scenario as an output folder, with its tables and a manifest that
// names the program's version. With force it replaces what wcnsim wrote there; see dataset.Create.
func (d *Document) Store(dir string, s *scenario.Scenario, programVersion string, force bool) error {
	manifest, err := s.Manifest("trace compare", programVersion, map[string]any{"replications": d.Replications, "day_types": d.DayTypes, "model": d.AnalyticModel})
	if err != nil {
		return err
	}
	manifest.Seed = d.Seed
	net, err := s.Network()
	if err != nil {
		return err
	}
	return dataset.Fill(dir, manifest, force, func(folder *dataset.Folder) error {
		if err := folder.WriteJSON(FileName, d); err != nil {
			return err
		}
		return tables.Write(folder, map[string]dataset.Batch{
			tables.Users: tables.UsersOf(net), tables.APs: tables.APsOf(net), tables.Results: d.totalsTable(), tables.UserResults: d.usersTable(net),
			tables.APResults: {
				d.modelColumn(len(d.APs)), tables.APIDs(net).Linked("ap", len(d.Models)*len(d.APs), func(row int) int { return row % len(d.APs) }),
				d.stacked("payments", tables.MoneyRate, len(d.APs), func(m *Model) []float64 { return m.Payments }),
			},
		})
	})
}

// modelColumn names each model of movement in so many rows.
func (d *Document) modelColumn(rows int) dataset.Column {
	names := tables.NewIDs(tables.Pick(d.Models, func(m *Model) string { return m.Name }), false)
	return names.Linked("movement", len(d.Models)*rows, func(row int) int { return row / rows })
}

// stacked returns a column that has so many rows for each model, of which those past its values are null.
func (d *Document) stacked(name, unit string, rows int, values func(*Model) []float64) dataset.Column {
	return dataset.Column{Name: name, Unit: unit, Values: slices.Concat(tables.Pick(d.Models, func(m *Model) []float64 { return tables.Padded(values(m), rows) })...)}
}

func (d *Document) totalsTable() dataset.Batch {
	column := func(name, unit string, field func(*Model) float64) dataset.Column {
		return tables.Of(d.Models, name, unit, field)
	}
	const gap = "share of the replay's"
	batch := dataset.Batch{
		d.modelColumn(1),
		column("operator_revenue", tables.MoneyRate, func(m *Model) float64 { return m.OperatorRevenue }),
		column("operator_revenue_se", tables.MoneyRate, func(m *Model) float64 { return m.OperatorRevenueSE }),
		column("revenue_gap", gap, func(m *Model) float64 { return precision.OrNaN(m.RevenueGap) }),
		column("total_payoff", tables.UtilityRate, func(m *Model) float64 { return m.TotalPayoff }),
		column("total_payoff_se", tables.UtilityRate, func(m *Model) float64 { return m.TotalPayoffSE }),
		column("total_payoff_gap", gap, func(m *Model) float64 { return precision.OrNaN(m.PayoffGap) }),
		column("mean_crowd", "guests", func(m *Model) float64 { return m.MeanCrowd }),
		column("alone", tables.ShareOfVisits, func(m *Model) float64 { return m.Alone }),
		tables.Of(d.Models, "switches", "subscribers", func(m *Model) int64 { return int64(len(m.Switches)) }),
	}
	if d.Added != nil {
		batch = append(batch,
			column("traced_payoff", tables.UtilityRate, func(m *Model) float64 { return m.People().Payoff }),
			column("traced_payoff_se", tables.UtilityRate, func(m *Model) float64 { return m.People().PayoffSE }),
			column("traced_payoff_gap", gap, func(m *Model) float64 { return precision.OrNaN(m.TracedGap) }))
	}
	return batch
}

func (d *Document) usersTable(net *network.Network) dataset.Batch {
	users := len(d.Users)
	batch := dataset.Batch{
		d.modelColumn(users), tables.UserIDs(net).Linked("user", len(d.Models)*users, func(row int) int { return row % users }),
		d.stacked("payoff", tables.UtilityRate, users, func(m *Model) []float64 { return m.Payoff }),
		d.stacked("bill_probability", tables.Probability, users, func(*Model) []float64 { return d.BillProbability }),
		d.stacked("advantage", tables.UtilityRate, users, func(m *Model) []float64 { return m.Advantage }),
	}
	if d.Added != nil {
		batch = append(batch, dataset.Column{Name: "added", Values: slices.Repeat(d.Added, len(d.Models))})
	}
	return batch
}
