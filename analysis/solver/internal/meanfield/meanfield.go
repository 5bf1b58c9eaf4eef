// Package meanfield is the paper's large-network model: every guest of an AP gets the
// rate R(load), where load = Σ η (1 − α + ασ) is the mean number of transmitters.
package meanfield

import (
	"context"
	"math"

	"github.com/wcnsim/wcnsim/analysis/solver/internal/root"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/scene"
)

// minRate stands in for a rate that has underflowed, so that its inverse is finite.
const minRate = 1e-200

// Model implements scene.Model.
type Model struct{}

// Play implements scene.Model. Demand falls as the load rises, so the fixed point is unique.
func (Model) Play(_ context.Context, s *scene.Scene) (payments float64) {
	present := 0.0
	for i := range s.Guests {
		present += s.Guests[i].Eta
	}
	for i := range s.Crowds {
		present += s.Crowds[i].Eta * float64(s.Crowds[i].Count)
	}
	var outlook scene.Outlook
	var paid, excess float64
	root.Find(func(load float64) float64 {
		inverse := 1 / max(s.Channel.Rate(load), minRate)
		outlook = scene.Outlook{Weight: 1, Idle: inverse, Busy: inverse}
		var wanted float64
		wanted, paid = demand(s, outlook.Ramp(s.Price))
		excess = load - wanted
		return excess
	}, 0, present, min(present, 20), 1e-14*present)
	// At a rate so low that rounding makes a step of the ramp, the load is still right.
	if math.Abs(excess) > 1e-12*present {
		paid = max(paid+excess, 0)
	}
	outlook.VisitAll(s.Guests, s.Price)
	for i := range s.Crowds {
		s.Crowds[i].Outlooks = append(s.Crowds[i].Outlooks[:0], outlook)
	}
	return s.Price * paid
}

// demand returns the load that a ramp brings about, and the part of it that is paid for.
func demand(s *scene.Scene, r scene.Ramp) (load, paid float64) {
	for i := range s.Guests {
		g := &s.Guests[i]
		load += g.Eta * (1 - g.Pays)
		paid += g.Eta * g.Pays * r.At(g.Rho)
	}
	load += paid
	for i := range s.Crowds {
		d := s.Crowds[i].Demand(r)
		load += s.Crowds[i].Eta * d.First
		paid += s.Crowds[i].Eta * d.Paid
	}
	return load, paid
}
