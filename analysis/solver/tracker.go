package solver

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/analysis/solver/internal/equilibrium"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/scene"
	"github.com/wcnsim/wcnsim/operator"
	"github.com/wcnsim/wcnsim/operator/network"
)

const (
	// trackedVisits is the size from which one evaluation of a network takes tens of milliseconds, so that it pays to spare some.
	trackedVisits = 50_000

	// maxEstimates is how often Revenue corrects the guide before it gives up. It mostly does so once or twice.
	maxEstimates = 12
	// contraction is about the share of an error in the profile that one correction leaves. It is near 0.01 in the example city.
	contraction = 0.05
	// A search of the guide ends when the advantages are right to this share of the stakes, or to the share
	// finer of the change that the last correction made, if that is less.
	coarse, finer = 1e-4, 1e-2
)

// Tracker estimates the revenue of one large network under many tariffs, each only as exactly as is needed. Search
// corrects the mean-field model by the refined one about five times. A Tracker starts from the correction of a tariff nearby.
type Tracker struct {
	e    *engine
	free []int
}

// Lead is where an estimate ended, as a start for others. A weighted mean of Leads is one too, and the zero value is a cold start.
type Lead struct{ Answers, Correction []float64 }

// NewTracker returns nil for a network that is quick to search, is played exactly in part, or whose memberships do not follow the tariff smoothly.
func NewTracker(ctx context.Context, net *network.Network, s Settings) (*Tracker, error) {
	if net.Gamma() == 0 || net.AllPinned() || net.Users() <= maxUnguided || scene.Visits(net) < trackedVisits {
		return nil, nil
	}
	e, err := newEngine(ctx, net, net.Pinned(), s)
	if err != nil || e.model != Refined || e.plans != nil || e.steps().own < trackedVisits*refinedSteps {
		return nil, err
	}
	return &Tracker{e, unpinned(net)}, nil
}

// Revenue improves an estimate until enough is content with it and with its likely error. It returns NaN if the estimates do not settle.
func (t *Tracker) Revenue(ctx context.Context, tariff operator.Tariff, from Lead, enough func(revenue, doubt float64) bool) (float64, Lead, error) {
	e := t.e
	net, err := e.net.WithTariff(tariff)
	if err != nil {
		return 0, from, err
	}
	profile := net.Undecided(nil)
	game := e.game(ctx, profile, t.free)
	for _, each := range []*engine{e, e.guide} {
		each.net = net
		each.field.Reprice(net)
	}
	lead := Lead{slices.Clone(from.Answers), make([]float64, game.Players)}
	copy(lead.Correction, from.Correction)
	for i, p := range lead.Answers {
		lead.Answers[i] = min(max(p, 0), 1)
	}
	// ask evaluates the lead's answers by one of the two models.
	gains, guided, stakes := make([]float64, game.Players), make([]float64, game.Players), make([]float64, game.Players)
	ask := func(model *engine, oracle equilibrium.Oracle, gains []float64) (revenue float64) {
		if err == nil {
			err = oracle(lead.Answers, gains, stakes)
			answerAll(net, profile, t.free, lead.Answers)
			revenue, _ = model.revenue(profile)
		}
		return revenue
	}
	settle := func(slack float64) {
		if err == nil {
			lead.Answers, err = equilibrium.Near(game.Guide, lead.Correction, lead.Answers, net.Gamma(), slack)
		}
	}
	settle(coarse)
	for range maxEstimates {
		own, before := ask(e, game.Oracle, gains), ask(e.guide, game.Guide, guided)
		floats.Sub(gains, guided)
		change := floats.Distance(gains, lead.Correction, 1) / floats.Sum(stakes)
		copy(lead.Correction, gains)
		settle(min(coarse, finer*change))
		// The guide says what that last step of the memberships does to revenue. The shifts of single
		// users can cancel in it by chance, so the size of the correction counts toward the doubt too.
		step := ask(e.guide, game.Guide, guided) - before
		if revenue := own + step; err != nil || enough(revenue, contraction*(math.Abs(step)+contraction*change*revenue)) {
			return revenue, lead, err
		}
	}
	return math.NaN(), lead, nil
}
