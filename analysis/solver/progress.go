package solver

import (
	"context"
	"math"
	"sync"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/equilibrium"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/scene"
	"github.com/wcnsim/wcnsim/data/progress"
)

const (
	// gaugeSteps is the length of the phase "solving". It is fine enough for a bar to move smoothly.
	gaugeSteps = 1000

	// digits is how many decimals of the probabilities a search gets right before it ends.
	digits = 10

	// usualPasses is about how often a search evaluates the whole network by the chosen model.
	usualPasses = 8
)

// gauge estimates how far a search has come. A nil gauge reports nothing.
//
// Nobody knows beforehand how many passes over the network a search will take. But each pass gains about as many
// correct digits as the last, so the digits measure the work. The first pass comes before any digit is known, and
// under the exact model, which plays all its games then, it is most of the work. So it is counted scene by scene.
type gauge struct {
	meter     *progress.Meter
	firstPass float64 // its share of all the work

	lock   sync.Mutex // the workers play scenes side by side
	unseen []float64  // by scene: its share of the first pass, or 0 once it has been played
	seen   float64
}

// watch has the engine's work reported to a meter, from its first pass on.
func (e *engine) watch(meter *progress.Meter) {
	g := &gauge{meter: meter, firstPass: 1, unseen: make([]float64, e.field.Scenes())}
	var once, always float64 // the steps of the first pass alone, and those of every pass
	for i := range g.unseen {
		play, walk := 0.0, float64(refinedSteps*crowdGuests)
		if plan := e.planOf(i); plan != nil {
			play, walk = plan.Cost.Play, plan.Cost.Walk+meanFieldSteps
		}
		g.unseen[i], once, always = play+walk, once+play, always+walk
	}
	for i := range g.unseen {
		g.unseen[i] /= once + always
	}
	if e.searches && always > 0 {
		g.firstPass = (once + always) / (once + usualPasses*always)
	}
	for i, model := range e.models {
		e.models[i] = gaugedModel{model, g}
	}
	e.gauge = g
}

// gaugedModel tells a gauge of each scene that it has played.
type gaugedModel struct {
	scene.Model
	gauge *gauge
}

func (m gaugedModel) Play(ctx context.Context, s *scene.Scene) float64 {
	payments, g := m.Model.Play(ctx, s), m.gauge
	if share := g.unseen[s.Index]; share > 0 { // no two workers have the same scene
		g.lock.Lock()
		defer g.lock.Unlock()
		g.seen, g.unseen[s.Index] = g.seen+share, 0
		g.reach(g.seen * g.firstPass)
	}
	return payments
}

// reach reports that a share of the work is done. The last step is left for finish.
func (g *gauge) reach(share float64) {
	if done := min(int64(share*gaugeSteps), gaugeSteps-1); done > g.meter.Done {
		g.meter.Reach(done)
	}
}

func (g *gauge) finish() {
	if g != nil && g.meter.Done < gaugeSteps {
		g.meter.Reach(gaugeSteps)
	}
}

// follow returns an oracle that also reports how near each profile is to an equilibrium.
func (g *gauge) follow(oracle equilibrium.Oracle, gamma float64) equilibrium.Oracle {
	if g == nil {
		return oracle
	}
	return func(answers, gains, stakes []float64) error {
		if err := oracle(answers, gains, stakes); err != nil {
			return err
		}
		var restless, furthest float64
		for i, answer := range answers {
			if !equilibrium.Content(answer, gains[i], stakes[i], gamma) {
				restless, furthest = restless+1, max(furthest, math.Abs(answer-agents.Logit(gains[i], gamma)))
			}
		}
		near := min(-math.Log10(furthest)/digits, 1)
		if gamma == 0 { // an answer is then right or wrong, and it is the number of wrong ones that shrinks
			near = 1 - math.Log1p(restless)/math.Log1p(float64(len(answers)))
		}
		g.reach(g.firstPass + (1-g.firstPass)*near)
		return nil
	}
}
