// Package scene cuts a network into scenes, and sums what a model finds in each into every
// user's expected values. A scene is an AP at a price with guests who are present independently
// of each other, so every expectation factors in this way.
package scene

import (
	"context"

	"github.com/wcnsim/wcnsim/channel"
)

// Scene is one AP, for a part of the round, with everyone who may be a guest there then.
type Scene struct {
	Index   int // among the scenes of its Field
	AP      int
	Weight  float64 // its share of a round
	Price   float64
	Channel *channel.Channel
	Guests  []Guest
	Crowds  []CrowdVisit
}

// Guest is a user who may be at an AP that is not his own. A Model fills in Value.
type Guest struct {
	Rho, Eta float64
	Pays     float64 // the probability that his plan has him pay
	Value
}

// Value is what a visit is worth.
type Value struct {
	Free float64 // the payoff of a guest who roams free
	Cost float64 // how much less a payer gets; kept apart so that rounding does not swamp it
}

// Add adds weight times w to v.
func (v *Value) Add(weight float64, w Value) {
	v.Free += weight * w.Free
	v.Cost += weight * w.Cost
}

// Model computes expected values in one scene after another. It serves one goroutine.
type Model interface {
	// Play fills in the guests' Value and the crowds' Outlooks, and returns the
	// expected payments. What it finds depends on the scene alone.
	Play(ctx context.Context, s *Scene) (payments float64)
}
