package pricing

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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
func (s *study) describe(offers []offer) {
	d, best := &s.document, offers[len(offers)-1]
	d.FormatVersion, d.Scenario, d.Seed, d.Weights = FormatVersion, s.scenario.Name, s.scenario.Seed, s.settings.Weights
	for i, groups := range s.settings.ladder() {
		d.Curve = append(d.Curve, point(offers[i], groups, offers[0].revenue()))
	}
	d.Document = s.solved(best)
	for k, values := range d.Document.APs {
		d.APs = append(d.APs, AP{
			APValues: values, Group: d.Curve[len(d.Curve)-1].Group[k],
			OwnerRho: s.attributes.ownerRho[k], Popularity: s.attributes.popularity[k], GuestRho: s.attributes.guestRho[k],
		})
	}
	d.Document.APs = nil
	s.warn()
}

// solved returns what `solve` prints. A simulation has no payoffs of the membership not chosen.
func (s *study) solved(o offer) solver.Document {
	game, solution := s.scenario.Game(), *o.solution
	game.Tariff = o.tariff()
	if solution.Model != Simulation {
		return solver.NewDocument(game, &solution)
	}
	solution.PayoffLinus, solution.PayoffBill, solution.HomeThreshold = solution.Payoff, solution.Payoff, solution.Payoff
	d := solver.NewDocument(game, &solution)
	for u := range d.Users {
		d.Users[u].PayoffLinus, d.Users[u].PayoffBill, d.Users[u].HomeThreshold = nil, nil, nil
	}
	return d
}

func outcome(share float64, s *solver.Solution) Outcome {
	return Outcome{share, s.OperatorRevenue, s.TotalPayoff, floats.Sum(s.BillProbability)}
}

// point numbers the groups of an offer by rising price.
func point(o offer, groups int, singleRevenue float64) Point {
	p := Point{
		Groups: groups, Complete: groups == len(o.group), Outcome: outcome(o.share, o.solution),
		Prices: slices.Clone(o.logPrices), Group: make([]int, len(o.group)),
	}
	if singleRevenue > 0 {
		p.Gain = o.revenue()/singleRevenue - 1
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
	d, sc := &s.document, s.scenario
	best := d.Curve[len(d.Curve)-1]
	if d.Unconverged > 0 {
		s.warnf("no equilibrium was found for %d of the %d tariffs tried, and those were left out", d.Unconverged, d.Evaluations)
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
	if s.settings.OptimizeShare && sc.Population.AllPinned() {
		s.warnf("every membership is pinned, so a lower revenue share costs the operator nothing")
	}
	if d.Model != Simulation && !sc.Stationary() {
		s.warnf("the %s model takes users' places as independent and ignores the scenario's movement; the simulation model prices that itself", d.Model)
	}
}
