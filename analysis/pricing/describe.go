package pricing

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/analysis/diff"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/operator"
)

// Tariff returns the best tariff of the study.
func (d *Document) Tariff() operator.Tariff {
	t := operator.Tariff{Prices: make([]float64, len(d.APs)), RevenueShare: d.RevenueShare}
	for k, ap := range d.APs {
		t.Prices[k] = ap.Price
	}
	return t
}

// describe fills the document from the best offer of each number of groups.
func (s *study) describe(ctx context.Context, offers []offer) error {
	d, best := &s.document, offers[len(offers)-1]
	d.FormatVersion, d.Scenario, d.Seed, d.Weights = FormatVersion, s.scenario.Name, s.scenario.Seed, s.settings.Weights
	for i, groups := range s.settings.ladder() {
		d.Curve = append(d.Curve, s.point(offers[i], groups, offers[0].revenue()))
	}
	priced, err := s.net.WithTariff(best.tariff())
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
	if err := s.addWorstCases(ctx, offers); err != nil {
		return err
	}
	s.warn()
	return nil
}

func (s *study) outcome(share float64, at *solver.Solution) Outcome {
	return Outcome{RevenueShare: share, OperatorRevenue: at.OperatorRevenue, TotalPayoff: at.TotalPayoff, Bills: floats.Sum(at.BillProbability), Members: at.Members, Coverage: at.Coverage, Apart: at.Apart(s.net)}
}

// point numbers the groups of an offer by rising price.
func (s *study) point(o offer, groups int, singleRevenue float64) Point {
	p := Point{
		Groups: groups, Complete: groups == len(o.group), Outcome: s.outcome(o.share, o.solution),
		Prices: slices.Clone(o.logPrices), Group: make([]int, len(o.group)),
	}
	if singleRevenue > 0 {
		p.Gain = o.revenue()/singleRevenue - 1
	}
	if current := s.document.Current; current != nil && current.OperatorRevenue > 0 {
		p.GainOverCurrent = new(o.revenue()/current.OperatorRevenue - 1)
	}
	order, rank := make([]int, len(p.Prices)), make([]int, len(p.Prices))
	floats.ArgsortStable(p.Prices, order)
	for i, g := range order {
		rank[g], p.Prices[i] = i, math.Exp(p.Prices[i])
	}
	for k, g := range o.group {
		p.Group[k] = rank[g]
	}
	return p
}

func (s *study) warnf(format string, args ...any) {
	s.document.Warnings = append(s.document.Warnings, fmt.Sprintf(format, args...))
}

// warn says what a reader of the numbers should know.
func (s *study) warn() {
	d := &s.document
	best := d.Curve[len(d.Curve)-1]
	if d.Unconverged > 0 {
		s.warnf("no equilibrium was found for %d of the %d tariffs tried, and those were left out", d.Unconverged, d.Tried())
	}
	if worst := best.WorstRevenue; worst != nil && *worst < best.OperatorRevenue*(1-1e-4) {
		s.warnf("the best tariff has %d known equilibria, and in the worst it earns %.4g, not %.4g; --worst-case finds the tariff whose worst is best",
			best.Equilibria, *worst, best.OperatorRevenue)
	}
	if d.WorstCase && best.Equilibria > 1 {
		s.warnf("the values are those of the worst of %d known equilibria, which 'run' plays under --equilibrium worst", best.Equilibria)
	}
	if slices.Contains(d.Unsure, "operator_revenue") {
		s.warnf("the refined model is unsure of the best tariff's revenue, which may be over 1%% off; the simulated check measures it")
	}
	if !d.Converged {
		s.warnf("memberships were learned, and are not known to be an equilibrium")
	}
	if best.OperatorRevenue == 0 {
		s.warnf("no price earns the operator anything on this network")
	}
	if len(best.Prices) < best.Groups {
		s.warnf("the APs form only %d of the %d groups: the rest are alike in every attribute that has weight", len(best.Prices), best.Groups)
	}
	if d.Current != nil && d.Current.OperatorRevenue > best.OperatorRevenue*(1+1e-4) {
		s.warnf("the scenario's own tariff earns more than the best found for %d group(s)", best.Groups)
	}
	if s.settings.OptimizeShare && s.net.AllPinned() {
		s.warnf("every membership is pinned, so a lower revenue share costs the operator nothing")
	}
	if s.scenario.PriceByHour != nil {
		s.warnf("the prices are those before the factors of price_by_hour, which stay as the scenario has them")
	}
	if d.Model != Simulation && !s.net.Modelled() {
		s.warnf("the %s model takes users' places as independent and ignores the scenario's movement; --set analytic=movement prices that itself", d.Model)
	}
}
