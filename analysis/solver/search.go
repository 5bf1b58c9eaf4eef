package solver

import (
	"context"
	"slices"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/equilibrium"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/scene"
)

// maxUnguided is the most users for whom the search runs on the chosen model throughout. For more, it
// runs on the mean-field model and calls the chosen one only to correct that.
const maxUnguided = 16

// search returns the memberships at an equilibrium, or as near to one as it came.
func (e *engine) search(ctx context.Context, start []float64) ([]float64, error) {
	alpha := slices.Clone(e.net.Pinned())
	var free []int
	search := equilibrium.Search{Gamma: e.net.Gamma()}
	for k, a := range alpha {
		if a == agents.Unpinned {
			free = append(free, k)
			if start != nil {
				search.Start = append(search.Start, start[k])
			}
		}
	}
	if len(free) == 0 {
		return alpha, nil
	}
	search.Players, search.Oracle = len(free), e.oracle(ctx, free)
	if e.net.Users() > maxUnguided && e.model != MeanField {
		guide := &engine{net: e.net, loose: e.loose, model: MeanField, models: make([]scene.Model, len(e.models))}
		guide.prepareMeanField()
		search.Guide = guide.oracle(ctx, free)
	}
	profile, err := equilibrium.Find(search)
	for i, k := range free {
		alpha[k] = profile[i]
	}
	return alpha, err
}

// oracle returns the game among the free subscribers.
func (e *engine) oracle(ctx context.Context, free []int) equilibrium.Oracle {
	alpha := slices.Clone(e.net.Pinned())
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
