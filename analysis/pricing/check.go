package pricing

import (
	"context"
	"reflect"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/analysis/internal/rare"
	"github.com/wcnsim/wcnsim/analysis/internal/stage"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/operator/stream"
	"github.com/wcnsim/wcnsim/sim"
)

const confidence = 0.95

// check simulates two tariffs in pairs of replications. Memberships are set as `run` sets them,
// whatever model chose the prices, so that a model's error shows.
func (s *study) check(ctx context.Context, single, best result) error {
	sc := s.scenario
	run := runSettings(sc, s.settings.Workers)
	// The seed stays below 2^53, which every reader of JSON keeps exactly.
	run.Seed = stream.New(sc.Seed, "price check").Uint64() >> 11
	c := &Check{Seed: run.Seed, Pairs: s.settings.Pairs, Rounds: run.Rounds, Slots: run.Slots, Confidence: confidence}
	if c.Replayed = replays(sc); c.Replayed {
		s.warnf("the check replays the movements that the prices were chosen on; a bootstrap of the trace's days gives an interval for other days")
	}

	tariffs := []result{single, best}
	if reflect.DeepEqual(single.regroup(best.group), best.tariff) {
		tariffs = tariffs[:1]
	}
	var stages []*stage.Stage
	random := !c.Replayed
	for _, t := range tariffs {
		set, err := s.stage(ctx, t)
		if err != nil {
			return err
		}
		if set == nil {
			s.warnf("the tariff was not simulated: the auto model, which sets a run's memberships, found no equilibrium")
			return nil
		}
		stages, random = append(stages, set), random || set.Drawn()
	}
	if !random {
		c.Pairs = 1
	}

	var revenue, payoff, traced [2][]float64
	for run.FirstReplication = 0; run.FirstReplication < c.Pairs; run.FirstReplication++ {
		for i, set := range stages {
			means, err := step(s, func() ([]float64, error) {
				r, err := set.Simulate(ctx, run)
				if err != nil {
					return nil, err
				}
				return append([]float64{r.OperatorRevenue.Mean, r.TotalPayoff.Mean}, sim.Means(r.Apart[:min(len(r.Apart), 1)])...), nil
			})
			if err != nil {
				return err
			}
			revenue[i], payoff[i], traced[i] = append(revenue[i], means[0]), append(payoff[i], means[1]), append(traced[i], means[2:]...)
		}
		s.meter.tick()
	}
	last := len(stages) - 1
	var surveyed []*rare.Run
	for _, set := range stages {
		surveyed = append(surveyed, rare.Of(set.Net, set.Memberships, run.Slots))
	}
	events := rare.Between(surveyed[0], surveyed[last])
	c.OperatorRevenue = c.compare(revenue[0], revenue[last], events.Revenue, surveyed[last].Revenue)
	c.TotalPayoff = c.compare(payoff[0], payoff[last], events.TotalPayoff, surveyed[last].TotalPayoff)
	if traced[0] != nil {
		c.TracedPayoff = new(c.compare(traced[0], traced[last], events.TotalPayoff, surveyed[last].TotalPayoff))
	}
	s.document.Check = c
	s.meter.finishStage()
	return nil
}

// stage returns a tariff's network with its memberships as a run sets them. Under the auto model, those are the ones that the judge found.
func (s *study) stage(ctx context.Context, r result) (*stage.Stage, error) {
	if r.solution == nil || s.settings.Model != solver.Auto || s.scenario.Learning != nil || s.net.AllPinned() {
		return s.analytic(solver.Auto).stage(ctx, r.tariff, nil, s.scenario.Learning)
	}
	net, err := r.on(s.net)
	return stage.At(net, r.solution), err
}

// compare gives the paired interval, widened for the rare events that the pairs may have missed in the difference and in
// the best tariff's own runs. One pair must be free of chance, and gives a point.
func (c *Check) compare(single, best []float64, between, ofBest rare.Events) Comparison {
	differences := floats.SubTo(make([]float64, len(best)), best, single)
	v := Comparison{Single: stat.Mean(single, nil), Best: stat.Mean(best, nil), Difference: stat.Mean(differences, nil)}
	if c.Pairs > 1 {
		se := func(sample []float64, events rare.Events) float64 {
			return events.Widen(stat.StdErr(stat.StdDev(sample, nil), float64(c.Pairs)), c.Pairs, c.Pairs*c.Rounds)
		}
		v.DifferenceSE, v.BestSE = se(differences, between), new(se(best, ofBest))
	}
	v.Low, v.High = v.Difference-precision.Z*v.DifferenceSE, v.Difference+precision.Z*v.DifferenceSE
	return v
}
