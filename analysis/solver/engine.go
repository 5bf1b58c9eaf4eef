package solver

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/exact"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/meanfield"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/network"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/refined"
	"github.com/wcnsim/wcnsim/channel"
)

// minCrowd is how many users must share a pattern for the approximate models to take them together.
const minCrowd = 32

// engine is a game made ready for one model.
type engine struct {
	Game
	model      Model
	reason     string
	errorBound float64
	network    *network.Network
	models     []network.Model // one for each worker
}

// newEngine chooses and prepares the model. fixed is by subscriber: his α, or agents.Unpinned if it will vary.
func newEngine(ctx context.Context, g Game, fixed []float64, s Settings) (*engine, error) {
	if s.Workers < 0 {
		return nil, fmt.Errorf("workers is %d, below 0", s.Workers)
	}
	model := Auto
	if s.Model != "" {
		var err error
		if model, err = ParseModel(string(s.Model)); err != nil {
			return nil, err
		}
	}
	if g.Channel == nil {
		g.Channel = channel.Default()
	}
	workers := runtime.GOMAXPROCS(0)
	if s.Workers > 0 {
		workers = min(workers, s.Workers)
	}
	e := &engine{Game: g, model: model, models: make([]network.Model, workers)}
	switch model {
	case Exact:
		return e, e.prepareExact(ctx, fixed, exactBudget)
	case Auto:
		err := e.prepareExact(ctx, fixed, autoBudget)
		var excess overBudget
		if !errors.As(err, &excess) {
			return e, err
		}
		e.model, e.reason = Refined, "exact would be slow: "+string(excess)
	}
	if e.model == MeanField {
		e.prepareMeanField()
	} else {
		e.prepareRefined(fixed)
	}
	return e, nil
}

func (e *engine) prepareMeanField() {
	e.network = network.New(e.Population, e.Tariff.Prices, minCrowd)
	e.hire(func() network.Model { return meanfield.Model{Channel: e.Channel} })
}

// The approximation is weakest among few guests, where one AP's error is not averaged away by
// many others'. So in a network of at most smallNetwork APs, Refined plays exactly those that
// have at most fewGuests possible guests.
const (
	smallNetwork = 16
	fewGuests    = 8
)

func (e *engine) prepareRefined(fixed []float64) {
	e.network = network.New(e.Population, e.Tariff.Prices, minCrowd)
	rates := refined.NewRates(e.Channel)
	if len(fixed) > smallNetwork {
		e.hire(func() network.Model { return refined.NewModel(rates) })
		return
	}
	plans := make([]*exact.Plan, len(fixed))
	var ap network.AP
	for k := range plans {
		if e.network.Load(&ap, k, fixed); len(ap.Crowds) == 0 && len(ap.Guests) <= fewGuests {
			plans[k] = exact.NewPlan(e.Channel, &ap, math.Inf(1))
		}
	}
	e.hire(func() network.Model { return exact.NewModel(e.Channel, plans, refined.NewModel(rates)) })
}

func (e *engine) hire(newModel func() network.Model) {
	for i := range e.models {
		e.models[i] = newModel()
	}
}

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

// searchWalks is about how many times a search for an equilibrium evaluates the network.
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
	for k := range plans {
		if err := ctx.Err(); err != nil {
			return err
		}
		e.network.Load(&ap, k, fixed)
		plans[k] = exact.NewPlan(e.Channel, &ap, limit.games)
		cost := plans[k].Cost
		games, steps, memory = games+cost.Games, steps+cost.Play+walks*cost.Walk, memory+cost.Memory
		if excess := limit.exceeded(games, steps, memory+cost.Scratch); excess != "" {
			return overBudget(fmt.Sprintf("it needs more than %s by AP %q (%d of %d), which has %d possible guests",
				excess, pop.APs[k], k+1, len(plans), len(ap.Guests)))
		}
	}
	if e.model == Auto {
		e.model, e.reason = Exact, fmt.Sprintf("it needs only %.0f access games", games)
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
