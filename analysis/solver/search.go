package solver

import (
	"context"
	"slices"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/equilibrium"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/scene"
	"github.com/wcnsim/wcnsim/operator/network"
)

// maxUnguided is the most users for whom the search runs on the chosen model throughout. For more, it
// runs on the mean-field model and calls the chosen one only to correct that.
const maxUnguided = 16

// search returns the memberships at an equilibrium, or as near to one as it came.
func (e *engine) search(ctx context.Context, start []float64) ([]float64, error) {
	alpha, free := slices.Clone(e.net.Pinned()), unpinned(e.net)
	if len(free) == 0 {
		return alpha, nil
	}
	search := e.game(ctx, alpha, free)
	if start != nil {
		search.Start = subset(start, free)
	}
	profile, err := equilibrium.Find(search)
	for i, k := range free {
		alpha[k] = profile[i]
	}
	return alpha, err
}

func unpinned(net *network.Network) (free []int) {
	for u, alpha := range net.Pinned() {
		if alpha == agents.Unpinned {
			free = append(free, u)
		}
	}
	return free
}

// game returns the game among some subscribers, while the rest play as in base.
func (e *engine) game(ctx context.Context, base []float64, free []int) equilibrium.Search {
	game := equilibrium.Search{Players: len(free), Gamma: e.net.Gamma(), Oracle: e.oracle(ctx, base, free)}
	if e.net.Users() > maxUnguided && e.model != MeanField && len(free) > 0 {
		if e.guide == nil {
			e.guide = &engine{net: e.net, loose: e.loose, model: MeanField, models: make([]scene.Model, len(e.models))}
			e.guide.prepareMeanField()
		}
		game.Guide = e.guide.oracle(ctx, base, free)
	}
	return game
}

func (e *engine) oracle(ctx context.Context, base []float64, free []int) equilibrium.Oracle {
	alpha := slices.Clone(base)
	roaming := make([]scene.Value, len(alpha))
	return func(profile, advantage, stake []float64) error {
		for i, k := range free {
			alpha[k] = profile[i]
		}
		if err := e.field.Update(ctx, alpha, e.models); err != nil {
			return err
		}
		e.field.Roaming(roaming)
		for i, k := range free {
			advantage[i], stake[i] = e.advantage(k, roaming[k])
		}
		return nil
	}
}
