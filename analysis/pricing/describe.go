package pricing

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/analysis/diff"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/operator"
)

// Tariff returns the prices and the share of the best tariff. Priced has its other terms too.
func (d *Document) Tariff() operator.Tariff {
	t := operator.Tariff{Prices: make([]float64, len(d.APs)), RevenueShare: d.RevenueShare}
	for k, ap := range d.APs {
		t.Prices[k] = ap.Price
	}
	return t
}

// Priced returns the scenario of which the study was made, with the best tariff and its groups.
func (d *Document) Priced(sc *scenario.Scenario) *scenario.Scenario {
	priced := *sc
	priced.Tariff, priced.Offer = d.Tariff(), withFees(sc.Offer, d.Fee, d.PassPrice)
	if d.frees("hours") {
		priced.PriceByHour, priced.FollowMovement = d.PriceByHour, true
	}
	if d.frees("prices") {
		priced.PriceGroups = nil
	}
	for _, id := range d.GroupIDs {
		priced.PriceGroups = append(priced.PriceGroups, scenario.PriceGroup{ID: id})
	}
	for k := 0; k < len(d.APs) && d.GroupIDs != nil; k++ {
		g := &priced.PriceGroups[d.APs[k].Group]
		g.APs = append(g.APs, k)
	}
	return &priced
}

// groupIDs names the groups of the last point: as the scenario does if they are its own, and else by their number.
// A single price and a price for each AP need no groups.
func (s *study) groupIDs(last Point) (ids []string) {
	if s.settings.KeepPrices || s.named.Groups == 0 && (len(last.Prices) == 1 || last.Complete) {
		return nil
	}
	ids = make([]string, len(last.Prices))
	for i := 0; i < len(s.scenario.PriceGroups) && s.named.Groups > 0; i++ {
		ids[last.Group[s.scenario.PriceGroups[i].APs[0]]] = s.scenario.PriceGroups[i].ID
	}
	for g := range ids {
		for n := g; ids[g] == ""; n++ {
			if id := fmt.Sprint("group", n); !slices.Contains(ids, id) {
				ids[g] = id
			}
		}
	}
	return ids
}

// describe fills the document from the best tariff of each number of groups.
func (s *study) describe(ctx context.Context, found []result) error {
	d, best := &s.document, found[len(found)-1]
	d.FormatVersion, d.Scenario, d.Seed, d.Weights = FormatVersion, s.scenario.Name, s.scenario.Seed, s.settings.Weights
	d.Objective, d.Free = cmp.Or(s.settings.Objective, "revenue"), s.settings.free()
	if s.current != nil {
		d.Current = new(s.outcome(result{given(s.net), s.current}))
	}
	for i, groups := range s.ladder {
		if s.settings.KeepPrices {
			groups = len(best.prices)
		}
		d.Curve = append(d.Curve, s.point(found[i], groups, found[0].solution.OperatorRevenue))
		d.Curve[i].MissesFloors = s.missed != nil && s.missed[i]
	}
	last := d.Curve[len(d.Curve)-1]
	for _, r := range s.frontier {
		d.Frontier = append(d.Frontier, s.point(r, last.Groups, found[0].solution.OperatorRevenue))
	}
	if d.GroupIDs = s.groupIDs(last); last.PriceByHour != nil {
		d.PriceByHour = last.PriceByHour[:]
	}
	priced, err := best.on(s.net)
	if err != nil {
		return err
	}
	if best.solution.Model == solver.Refined {
		marked, err := solver.Assess(ctx, priced, best.solution.Profile, solver.Settings{Model: solver.Refined, Workers: s.settings.Workers, MarkUnsure: true})
		if err != nil {
			return err
		}
		best.solution.Unsure = marked.Unsure
	}
	d.Document = solver.Describe(priced, best.solution)
	for k, values := range d.Document.APs {
		d.APs = append(d.APs, AP{
			APValues: values, Group: d.Curve[len(d.Curve)-1].Group[k],
			OwnerRho: s.attributes.ownerRho[k], Popularity: s.attributes.popularity[k], GuestRho: s.attributes.guestRho[k],
		})
		if values.Owner == nil {
			d.APs[k].OwnerRho = math.NaN()
		}
	}
	if d.Document.APs = nil; s.current != nil {
		if d.Change = &diff.Solved(s.net, s.current, priced, best.solution).Summary; d.Model == Simulation {
			d.Change.Method = diff.Simulation // of one run each, so that nothing says how sure a change is
			for _, c := range []*diff.Change{&d.Change.OperatorRevenue, &d.Change.TotalPayoff, &d.Change.Welfare} {
				c.Low, c.High = nil, nil
			}
		}
	}
	if err := s.addWorstCases(ctx, found); err != nil {
		return err
	}
	s.warn()
	s.warnOfMistakes(priced, best.solution)
	return nil
}

func (s *study) outcome(r result) Outcome {
	at := r.solution
	net, _ := r.on(s.net) // it has been solved there
	o := Outcome{
		RevenueShare: r.share, OperatorRevenue: at.OperatorRevenue, TotalPayoff: at.TotalPayoff, Bills: floats.Sum(at.BillProbability),
		Members: at.Members, Coverage: at.Coverage, Fees: net.Fees(at.Fees), Apart: at.Apart(net),
	}
	if factors := net.Tables().PriceByHour; factors != nil {
		o.PriceByHour = new([24]float64(factors))
	}
	payoff, _ := o.People()
	o.Welfare = o.OperatorRevenue + payoff
	return o
}

// point numbers the groups of a tariff by rising price.
func (s *study) point(o result, groups int, singleRevenue float64) Point {
	p := Point{
		Groups: groups, Complete: groups == len(o.group), Outcome: s.outcome(o),
		Prices: slices.Clone(o.prices), Group: make([]int, len(o.group)),
	}
	if singleRevenue > 0 {
		p.Gain = p.OperatorRevenue/singleRevenue - 1
	}
	if current := s.document.Current; current != nil && current.OperatorRevenue > 0 {
		p.GainOverCurrent = new(p.OperatorRevenue/current.OperatorRevenue - 1)
	}
	order, rank := make([]int, len(p.Prices)), make([]int, len(p.Prices))
	floats.ArgsortStable(p.Prices, order)
	for i, g := range order {
		rank[g] = i
	}
	for k, g := range o.group {
		p.Group[k] = rank[g]
	}
	return p
}
