package solver

import (
	"context"
	"errors"
	"math/bits"
	"runtime"
	"slices"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/exact"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/meanfield"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/refined"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/scene"
	"github.com/wcnsim/wcnsim/operator/network"
)

// minCrowd is how many users must share a pattern for the approximate models to take them together.
const minCrowd = 32

// engine is a network made ready for one model.
type engine struct {
	net *network.Network

	// loose is a profile in which everyone who may change his plan mixes them all. The exact
	// model plans for any change of such a user, and for none of one who is sure of his plan.
	loose    []float64
	searches bool // some subscriber's plan will change, so the network is evaluated many times

	model      Model
	reason     string
	errorBound float64
	field      *scene.Field
	plans      []*exact.Plan // by scene; nil for one that is not played exactly
	models     []scene.Model // one for each worker
	guide      *engine       // the mean-field model, once a search has needed it
	last       *Solution     // the newest one
	roaming    []scene.Value // by user, at last
	gauge      *gauge        // nil unless somebody watches
}

// newEngine chooses and prepares the model. fixed is a profile, with agents.Unpinned for what will vary.
func newEngine(ctx context.Context, net *network.Network, fixed []float64, s Settings) (*engine, error) {
	meter := s.Watch.Start("solving", gaugeSteps)
	e, err := prepare(ctx, net, fixed, s)
	if err == nil && s.Watch != nil {
		e.watch(meter)
	}
	return e, err
}

func prepare(ctx context.Context, net *network.Network, fixed []float64, s Settings) (*engine, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	model := Auto
	if s.Model != "" {
		var err error
		if model, err = ParseModel(string(s.Model)); err != nil {
			return nil, err
		}
	}
	workers := runtime.GOMAXPROCS(0)
	if s.Workers > 0 {
		workers = min(workers, s.Workers)
	}
	e := &engine{net: net, loose: slices.Clone(fixed), model: model, models: make([]scene.Model, workers)}
	if e.searches = slices.Contains(fixed, agents.Unpinned); e.searches {
		for i, p := range net.Undecided(nil) {
			if fixed[i] == agents.Unpinned {
				e.loose[i] = p
			}
		}
	}
	switch model {
	case Exact:
		return e, e.prepareExact(ctx, exactBudget)
	case Auto:
		err := e.prepareExact(ctx, autoBudget)
		var excess overBudget
		if !errors.As(err, &excess) {
			return e, err
		}
		e.model, e.reason = Refined, "exact would be slow: "+string(excess)
	}
	switch {
	case e.model == MeanField:
		e.prepareMeanField()
	case s.Quick:
		e.prepareRefined(quickGuestSets)
	default:
		e.prepareRefined(guestSets)
	}
	return e, nil
}

func (e *engine) prepareMeanField() {
	e.field = scene.New(e.net, e.loose, minCrowd, len(e.models))
	e.hire(func() scene.Model { return meanfield.Model{} })
}

// The approximation is weakest among few guests, where one AP's error is not averaged away by
// many others'. So in a network of at most smallNetwork APs, Refined plays an AP exactly if its sets
// of guests are within an equal share of guestSets. That covers every network of twelve users. Unlike
// the budget of Auto it ignores prices, so a search for the best one meets no jump.
const (
	smallNetwork   = 32
	guestSets      = 1 << 15
	quickGuestSets = 1 << 11 // under Settings.Quick

	// Where the solver follows a movement, most scenes have a handful of guests who are likely to be there,
	// which is where the approximation is weakest. So a network of any size gets this many times the sets.
	sceneSets = 32
)

func (e *engine) prepareRefined(sets int) {
	e.field = scene.New(e.net, e.loose, minCrowd, len(e.models))
	channels, _ := e.net.Channels()
	tables := refined.NewTables(channels)
	if follows := e.net.Modelled() && !e.net.Stationary(); follows {
		sets *= sceneSets
	} else if e.net.APs() > smallNetwork {
		e.hire(func() scene.Model { return refined.NewModel(tables) })
		return
	}
	plans := make([]*exact.Plan, e.field.Scenes())
	e.plans = plans
	fewGuests := bits.Len(uint(sets/max(len(plans), 1))) - 1
	var s scene.Scene
	for i := range plans {
		if e.field.Load(&s, i); len(s.Crowds) == 0 && len(s.Guests) <= fewGuests {
			plans[i] = exact.NewPlan(&s, func(exact.Cost) bool { return true })
		}
	}
	e.hire(func() scene.Model { return exact.NewModel(plans, refined.NewModel(tables)) })
}

// planOf returns the plan by which a scene is played exactly, or nil if it is approximated.
func (e *engine) planOf(scene int) *exact.Plan {
	if e.plans == nil {
		return nil
	}
	return e.plans[scene]
}

func (e *engine) hire(newModel func() scene.Model) {
	for i := range e.models {
		e.models[i] = newModel()
	}
}
