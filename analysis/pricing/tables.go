package pricing

import (
	"slices"

	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/analysis/internal/tables"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
)

// The tables of a study, beside those of the best tariff's solution.
const tariffsTable, pricesTable = "tariffs", "tariff_prices"

// tariffRow is a tariff of the study, with the list that it is from: "given", "curve" or "frontier".
type tariffRow struct {
	Point
	number int32
	list   string
}

func (d *Document) writeTables(folder *dataset.Folder, sc *scenario.Scenario) error {
	net, err := d.Priced(sc).Network()
	if err != nil {
		return err
	}
	solved := d.Document
	solved.APs = tables.Pick(d.APs, func(ap *AP) solver.APValues { return ap.APValues })
	if err := tables.WriteSolved(folder, net, &solved); err != nil {
		return err
	}
	var rows []tariffRow
	add := func(list string, points ...Point) {
		for _, p := range points {
			rows = append(rows, tariffRow{p, int32(len(rows)), list})
		}
	}
	if own, err := sc.Network(); err == nil && d.Current != nil {
		t := given(own)
		add("given", Point{Groups: len(t.prices), Outcome: *d.Current, Prices: t.prices, Group: t.group})
	}
	add("curve", d.Curve...)
	add("frontier", d.Frontier...)

	var numbers, aps, groups []int32
	var prices []float64
	for _, r := range rows {
		for k, g := range r.Group {
			numbers, aps, groups, prices = append(numbers, r.number), append(aps, int32(k)), append(groups, int32(g)), append(prices, r.Prices[g])
		}
	}
	return tables.Write(folder, map[string]dataset.Batch{
		tariffsTable: tariffColumns(rows, len(rows)-len(d.Frontier)-1),
		pricesTable: {
			{Name: "tariff", Values: numbers}, tables.APIDs(net).Column("ap", aps),
			{Name: "group", Values: groups}, {Name: "price", Unit: tables.MoneyRate, Values: prices},
		},
	})
}

func tariffColumns(rows []tariffRow, best int) dataset.Batch {
	column := func(name, unit string, field func(*tariffRow) float64) dataset.Column {
		return tables.Of(rows, name, unit, field)
	}
	batch := dataset.Batch{
		tables.Of(rows, "tariff", "", func(r *tariffRow) int32 { return r.number }),
		tables.Of(rows, "list", "", func(r *tariffRow) string { return r.list }),
		tables.Of(rows, "best", "", func(r *tariffRow) bool { return int(r.number) == best }),
		tables.Of(rows, "groups", "", func(r *tariffRow) int32 { return int32(r.Groups) }),
		tables.Of(rows, "misses_floors", "", func(r *tariffRow) bool { return r.MissesFloors }),
		column("revenue_share", "", func(r *tariffRow) float64 { return r.RevenueShare }),
		column("fee", tables.MoneyRate, func(r *tariffRow) float64 { return precision.OrNaN(r.Fee) }),
		column("pass_price", tables.MoneyRate, func(r *tariffRow) float64 { return precision.OrNaN(r.PassPrice) }),
		column("operator_revenue", tables.MoneyRate, func(r *tariffRow) float64 { return r.OperatorRevenue }),
		column("worst_revenue", tables.MoneyRate, func(r *tariffRow) float64 { return precision.OrNaN(r.WorstRevenue) }),
		column("total_payoff", tables.UtilityRate, func(r *tariffRow) float64 { return r.TotalPayoff }),
		column("welfare", tables.UtilityRate, func(r *tariffRow) float64 { return r.Welfare }),
		column("bills", "subscribers", func(r *tariffRow) float64 { return r.Bills }),
		column("members", "subscribers", func(r *tariffRow) float64 { return r.Members }),
		column("coverage", tables.ShareOfVisits, func(r *tariffRow) float64 { return r.Coverage }),
	}
	if !slices.ContainsFunc(rows, func(r tariffRow) bool { return r.Apart == nil }) {
		batch = append(batch, column("traced_payoff", tables.UtilityRate, func(r *tariffRow) float64 { return r.Traced.TotalPayoff }))
	}
	return batch
}
