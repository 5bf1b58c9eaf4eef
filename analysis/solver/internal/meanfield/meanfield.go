// Package meanfield is the paper's large-network model: every guest of an AP gets the
// rate R(load), where load = Σ η (1 − α + ασ) is the mean number of transmitters.
package meanfield

import (
	"context"
	"math"

	"github.com/wcnsim/wcnsim/analysis/solver/internal/network"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/root"
	"github.com/wcnsim/wcnsim/channel"
)

// minRate stands in for a rate that has underflowed, so that its inverse is finite.
const minRate = 1e-200

// Model implements network.Model.
type Model struct{ Channel *channel.Channel }

// Play implements network.Model. Demand falls as the load rises, so the fixed point is unique.
func (m Model) Play(_ context.Context, ap *network.AP) (payments float64) {
	present := 0.0
	for i := range ap.Guests {
		present += ap.Guests[i].Eta
	}
	for i := range ap.Crowds {
		present += ap.Crowds[i].Eta * float64(ap.Crowds[i].Count)
	}
	var outlook network.Outlook
	var paid, excess float64
	root.Find(func(load float64) float64 {
		inverse := 1 / max(m.Channel.Rate(load), minRate)
		outlook = network.Outlook{Weight: 1, Idle: inverse, Busy: inverse}
		var wanted float64
		wanted, paid = demand(ap, outlook.Ramp(ap.Price))
		excess = load - wanted
		return excess
	}, 0, present, min(present, 20), 1e-14*present)
	// At a rate so low that rounding makes a step of the ramp, the load is still right.
	if math.Abs(excess) > 1e-12*present {
		paid = max(paid+excess, 0)
	}
	for i := range ap.Guests {
		ap.Guests[i].Value, _ = outlook.Visit(ap.Guests[i].Rho, ap.Price)
	}
	for i := range ap.Crowds {
		ap.Crowds[i].Outlooks = append(ap.Crowds[i].Outlooks[:0], outlook)
	}
	return ap.Price * paid
}

// demand returns the load that a ramp brings about, and the part of it that is paid for.
func demand(ap *network.AP, r network.Ramp) (load, paid float64) {
	for i := range ap.Guests {
		g := &ap.Guests[i]
		load += g.Eta * (1 - g.Alpha)
		paid += g.Eta * g.Alpha * r.At(g.Rho)
	}
	load += paid
	for i := range ap.Crowds {
		d := ap.Crowds[i].Demand(r)
		load += ap.Crowds[i].Eta * d.First
		paid += ap.Crowds[i].Eta * d.Paid
	}
	return load, paid
}
