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

// search returns the profile at an equilibrium, or as near to one as it came.
func (e *engine) search(ctx context.Context, start network.Profile) (_ network.Profile, err error) {
	alpha, free := e.net.Undecided(nil), unpinned(e.net)
	if len(free) == 0 {
		return alpha, nil
	}
	search := e.game(ctx, alpha, free)
	if search.Oracle = e.gauge.follow(search.Oracle, search.Gamma); start != nil {
		if search.Start, err = e.answers(ctx, e.withPins(start), free); err != nil {
			return nil, err
		}
	}
	answers, err := equilibrium.Find(search)
	answerAll(e.net, alpha, free, answers)
	return alpha, err
}

// withPins returns a profile in which the pinned users are as they are pinned.
func (e *engine) withPins(profile network.Profile) network.Profile {
	pinned := slices.Clone(e.net.Pinned())
	for i, p := range pinned {
		if p == agents.Unpinned {
			pinned[i] = profile[i]
		}
	}
	return pinned
}

func unpinned(net *network.Network) (free []int) {
	for u := range net.Choosers() {
		if net.Free(u) {
			free = append(free, u)
		}
	}
	return free
}

// answers returns those of some users under a profile.
func (e *engine) answers(ctx context.Context, profile network.Profile, users []int) (answers []float64, err error) {
	if !e.net.MorePlans() { // everyone's only question is reached
		for _, u := range users {
			answers = append(answers, profile[u])
		}
		return answers, nil
	}
	err = e.eachStance(ctx, profile, users, func(_ int, s *stance) { answers = append(answers, s.answers...) })
	return answers, err
}

// eachStance evaluates a profile, and visits some users who have a choice.
func (e *engine) eachStance(ctx context.Context, profile network.Profile, users []int, visit func(user int, s *stance)) error {
	if err := e.field.Update(ctx, profile, e.models); err != nil {
		return err
	}
	roaming := make([]scene.Value, e.net.Choosers())
	e.field.Roaming(roaming)
	var s stance
	for _, u := range users {
		e.weigh(&s, u, roaming[u].Cost)
		s.recall(e.net, u, profile)
		visit(u, &s)
	}
	return nil
}

// game returns the game among the questions of some users, while the rest play as in base.
func (e *engine) game(ctx context.Context, base []float64, free []int) equilibrium.Search {
	game := equilibrium.Search{Players: questions(e.net, free), Gamma: e.net.Gamma(), Oracle: e.oracle(ctx, base, free), Crowded: e.net.MorePlans()}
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
	roaming := make([]scene.Value, e.net.Choosers())
	var s stance
	return func(answers, gains, stakes []float64) error {
		answerAll(e.net, alpha, free, answers)
		if err := e.field.Update(ctx, alpha, e.models); err != nil {
			return err
		}
		e.field.Roaming(roaming)
		for _, u := range free {
			e.weigh(&s, u, roaming[u].Cost)
			n := len(s.advantages) - 1
			ask(gains, answers[:n], s.advantages, e.net.Gamma())
			for j := range n {
				stakes[j] = s.stake
			}
			answers, gains, stakes = answers[n:], gains[n:], stakes[n:]
		}
		return nil
	}
}
