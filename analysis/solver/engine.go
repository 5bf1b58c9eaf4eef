package solver

import (
	"context"
	"errors"
	"fmt"
	"math/bits"
	"runtime"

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
	switch {
	case e.model == MeanField:
		e.prepareMeanField()
	case s.Quick:
		e.prepareRefined(fixed, quickGuestSets)
	default:
		e.prepareRefined(fixed, guestSets)
	}
	return e, nil
}

func (e *engine) prepareMeanField() {
	e.network = network.New(e.Population, e.Tariff.Prices, minCrowd)
	e.hire(func() network.Model { return meanfield.Model{Channel: e.Channel} })
}

// The approximation is weakest among few guests, where one AP's error is not averaged away by
// many others'. So in a network of at most smallNetwork APs, Refined plays an AP exactly if its sets
// of guests are within an equal share of guestSets. That covers every network of twelve users. Unlike
// the budget of Auto it ignores prices, so a search for the best one meets no jump.
const (
	smallNetwork   = 32
	guestSets      = 1 << 15
	quickGuestSets = 1 << 11 // under Settings.Quick
)

func (e *engine) prepareRefined(fixed []float64, sets int) {
	e.network = network.New(e.Population, e.Tariff.Prices, minCrowd)
	rates := refined.NewRates(e.Channel)
	if len(fixed) > smallNetwork {
		e.hire(func() network.Model { return refined.NewModel(rates) })
		return
	}
	plans := make([]*exact.Plan, len(fixed))
	fewGuests := bits.Len(uint(sets/len(plans))) - 1
	var ap network.AP
	for k := range plans {
		if e.network.Load(&ap, k, fixed); len(ap.Crowds) == 0 && len(ap.Guests) <= fewGuests {
			plans[k] = exact.NewPlan(e.Channel, &ap, func(exact.Cost) bool { return true })
		}
	}
	e.hire(func() network.Model { return exact.NewModel(e.Channel, plans, refined.NewModel(rates)) })
}

func (e *engine) hire(newModel func() network.Model) {
	for i := range e.models {
		e.models[i] = newModel()
	}
}
