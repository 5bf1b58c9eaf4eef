package pricing

import (
	"fmt"
	"slices"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/operator/network"
)

func (s *study) warnf(format string, args ...any) {
	s.document.Warnings = append(s.document.Warnings, fmt.Sprintf(format, args...))
}

// idleShare is the part of the fees and passes below which payments by the visit count as none.
const idleShare = 1e-3

// warn says what a reader of the numbers should know.
func (s *study) warn() {
	d := &s.document
	best := d.Curve[len(d.Curve)-1]
	if d.Unconverged > 0 {
		s.warnf("no equilibrium was found for %d of the %d tariffs tried, and those were left out", d.Unconverged, d.Tried())
	}
	if best.atRisk() {
		s.warnf("the best tariff has %d known equilibria, and in the worst it earns %.4g, not %.4g; --worst-case finds the tariff whose worst is best",
			best.Equilibria, *best.WorstRevenue, best.OperatorRevenue)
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
	maximised := d.Objective == "revenue" && d.Floors == nil
	if !maximised && best.Equilibria > 1 {
		s.warnf("the objective and the floors were reckoned in one of %d known equilibria, which solve lists for the saved scenario", best.Equilibria)
	}
	if d.Objective == "welfare" && d.Floors == nil {
		s.warnf("welfare does not care who has the money, so other tariffs may give nearly as much and divide it quite differently; a floor on revenue or payoff settles that")
	}
	if maximised && best.OperatorRevenue == 0 {
		s.warnf("no tariff that was tried earns the operator anything on this network")
	}
	if d.FeeRevenue != nil && *d.FeeRevenue > 0 && (d.frees("prices") || d.frees("share")) {
		visits := 0.0
		for _, ap := range d.APs {
			visits += ap.Payments
		}
		if visits < idleShare**d.FeeRevenue {
			s.warnf("hardly anybody pays by the visit under the best tariff, so its prices only drive users to a fee or a pass, and their level and the share say little")
		}
	}
	if len(best.Prices) < best.Groups {
		s.warnf("the APs form only %d of the %d groups: the rest are alike in every attribute that has weight", len(best.Prices), best.Groups)
	}
	if maximised && d.Current != nil && d.Current.OperatorRevenue > best.OperatorRevenue*(1+1e-4) {
		s.warnf("the scenario's own tariff earns more than the best found for %d group(s)", best.Groups)
	}
	if maximised && s.settings.OptimizeShare && s.net.AllPinned() {
		s.warnf("every membership is pinned, so a lower revenue share costs the operator nothing")
	}
	if s.scenario.PriceByHour != nil && !s.settings.OptimizeHours && !s.settings.KeepPrices {
		s.warnf("the prices are those before the factors of price_by_hour, which stay as the scenario has them")
	}
	if d.Model != Simulation && !s.net.Modelled() {
		s.warnf("the %s model takes users' places as independent and ignores the scenario's movement; --set analytic=movement prices that itself", d.Model)
	}
}

// mistakenShare is the part of the revenue above which fees paid by mistake are worth a warning.
const mistakenShare = 0.1

// warnOfMistakes says so if the operator lives on users who would be better off without their plan. A logit response has
// some take every plan, however dear, and a search for revenue makes the most of that.
func (s *study) warnOfMistakes(net *network.Network, at *solver.Solution) {
	mistaken := 0.0
	var chances, advantages []float64
	for u := 0; u < net.Choosers() && at.Advantage != nil; u++ {
		out := slices.Index(net.Menu(u), network.Out)
		if out < 0 || !net.Free(u) {
			continue
		}
		chances, advantages = net.Chances(chances[:0], u, at.Profile), net.Entries(advantages[:0], u, at.Advantage)
		for j, plan := range net.Menu(u) {
			if advantages[j] < advantages[out] {
				mistaken += chances[j] * net.Under(u, plan).Fee
			}
		}
	}
	if net.Gamma() > 0 && mistaken > mistakenShare*at.OperatorRevenue {
		s.warnf("%.0f%% of the revenue is fees from users who would be better off out, and take their plan only because gamma is %g; try a smaller one",
			100*mistaken/at.OperatorRevenue, net.Gamma())
	}
}
