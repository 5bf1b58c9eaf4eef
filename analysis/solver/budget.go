package solver

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/exact"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/network"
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

// prepareExact plans every AP, and refuses as soon as the plans exceed the budget. No game is played yet.
func (e *engine) prepareExact(ctx context.Context, fixed []float64, limit budget) error {
	pop, visits, walks := e.Population, 0, 1.0
	for user := range pop.Users() {
		visits += len(pop.Patterns.Of(user))
	}
	if visits > limit.visits {
		return overBudget(fmt.Sprintf("the users have %d non-zero η, and the limit is %d", visits, limit.visits))
	}
	if slices.Contains(fixed, agents.Unpinned) {
		walks = searchWalks
	}
	e.network = network.New(pop, e.Tariff.Prices, network.NoCrowds)
	plans := make([]*exact.Plan, pop.Subscribers())
	var ap network.AP
	var games, steps, memory float64
	excess := func(c exact.Cost) string {
		return limit.exceeded(games+c.Games, steps+c.Play+walks*c.Walk, memory+c.Memory+c.Scratch)
	}
	for k := range plans {
		if err := ctx.Err(); err != nil {
			return err
		}
		e.network.Load(&ap, k, fixed)
		plans[k] = exact.NewPlan(e.Channel, &ap, func(c exact.Cost) bool { return excess(c) == "" })
		c := plans[k].Cost
		if excess := excess(c); excess != "" {
			return overBudget(fmt.Sprintf("it passes %s at AP %q (%d of %d), which has %d possible guests",
				excess, pop.APs[k], k+1, len(plans), len(ap.Guests)))
		}
		games, steps, memory = games+c.Games, steps+c.Play+walks*c.Walk, memory+c.Memory
	}
	if e.model == Auto {
		e.model, e.reason = Exact, fmt.Sprintf("affordable: %.0f access games", games)
	}
	e.errorBound = e.boundError(plans)
	e.hire(func() network.Model { return exact.NewModel(e.Channel, plans, nil) })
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
	return dropped*slices.Max(e.Population.Rho)*math.Log1p(e.Channel.Rate(1)) + payments
}
