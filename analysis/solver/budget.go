package solver

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/analysis/solver/internal/exact"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/scene"
)

// budget is what the exact model may cost.
type budget struct {
	visits int     // pairs of a user and an AP with η > 0
	games  float64 // access games
	steps  float64 // arithmetic, in steps of about a nanosecond
	memory float64 // bytes
}

var (
	exactBudget = budget{visits: 20e6, games: 20e6, steps: 300e9, memory: 1 << 30}
	autoBudget  = budget{visits: 2e6, games: 1e6, steps: 10e9, memory: 1 << 28}
)

// overBudget says why the exact model is too costly.
type overBudget string

func (o overBudget) Error() string {
	return fmt.Sprintf("%v: %s; use the refined model", ErrUnaffordable, string(o))
}

func (overBudget) Unwrap() error { return ErrUnaffordable }

// searchWalks allows for the number of times that a search for an equilibrium evaluates the network.
const searchWalks = 100

// prepareExact plans every scene, and refuses as soon as the plans exceed the budget. No game is played yet.
func (e *engine) prepareExact(ctx context.Context, limit budget) error {
	visits, walks := scene.Visits(e.net), 1.0
	if visits > limit.visits {
		return overBudget(fmt.Sprintf("the users have %d non-zero η, and the limit is %d", visits, limit.visits))
	}
	if e.searches {
		walks = searchWalks
	}
	e.field = scene.New(e.net, e.loose, scene.NoCrowds, len(e.models))
	plans := make([]*exact.Plan, e.field.Scenes())
	var s scene.Scene
	var games, steps, memory float64
	excess := func(c exact.Cost) string {
		return limit.exceeded(games+c.Games, steps+c.Play+walks*c.Walk, memory+c.Memory+c.Scratch)
	}
	for k := range plans {
		if err := ctx.Err(); err != nil {
			return err
		}
		e.field.Load(&s, k)
		plans[k] = exact.NewPlan(&s, func(c exact.Cost) bool { return excess(c) == "" })
		c := plans[k].Cost
		if excess := excess(c); excess != "" {
			return overBudget(fmt.Sprintf("it passes %s at AP %q (%d of %d), which has %d possible guests",
				excess, e.net.APIDs()[s.AP], s.AP+1, e.net.APs(), len(s.Guests)))
		}
		games, steps, memory = games+c.Games, steps+c.Play+walks*c.Walk, memory+c.Memory
	}
	if e.model == Auto {
		e.model, e.reason = Exact, fmt.Sprintf("affordable: %.0f access games", games)
	}
	e.plans, e.errorBound = plans, e.boundError(plans)
	e.hire(func() scene.Model { return exact.NewModel(plans, nil) })
	return nil
}

// exceeded names the first limit that is passed, if any.
func (b budget) exceeded(games, steps, memory float64) string {
	switch {
	case games > b.games:
		return fmt.Sprintf("%g million access games", b.games/1e6)
	case steps > b.steps:
		return fmt.Sprintf("%g billion steps of arithmetic", b.steps/1e9)
	case memory > b.memory:
		return fmt.Sprintf("%g MiB of memory", b.memory/(1<<20))
	}
	return ""
}

// boundError bounds what the crowds left out add to any one result. A visit is worth
// between 0 and ρ ln(1 + R(1)), and a user makes at most one in a slot.
func (e *engine) boundError(plans []*exact.Plan) float64 {
	dropped, payments := 0.0, 0.0
	for _, p := range plans {
		dropped, payments = max(dropped, p.Dropped), payments+p.DroppedPayments
	}
	channels, _ := e.net.Channels()
	fastest := 0.0
	for _, c := range channels {
		fastest = max(fastest, c.Rate(1))
	}
	return dropped*slices.Max(e.net.Rho())*math.Log1p(fastest) + payments
}
