package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/analysis/internal/rare"
	"github.com/wcnsim/wcnsim/analysis/internal/stage"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/operator/network"
	"github.com/wcnsim/wcnsim/sim"
	"gonum.org/v1/gonum/stat"
)

// outcome is what one point gave.
type outcome struct {
	point    int
	values   []float64
	net      *network.Network
	solution *solver.Solution     // nil unless it was solved
	result   *sim.Result          // nil unless it was simulated
	run      *experiment.Document // likewise; its standard errors are the ones to quote
	rounds   int                  // in all its replications

	samples sampler
}

// evaluate solves and simulates a point. The solver starts cold, so that the
// outcome does not depend on which points came before it in this process.
func (s *sweep) evaluate(ctx context.Context, point, workers int) (*outcome, error) {
	o := &outcome{point: point, values: s.design.values(point), samples: sampler{byRound: s.byRound}}
	at, err := s.design.scenarioAt(s.base, o.values)
	if err != nil {
		return nil, s.design.locate(point, err)
	}
	if o.net, err = at.Network(); err != nil {
		return nil, err
	}
	learning, solving := at.Learning, solver.Settings{Model: s.Model, Workers: workers, Equilibrium: cmp.Or(s.Equilibrium, solver.First), Starts: cmp.Or(s.Starts, corners(o.net)), MarkUnsure: true}
	if learning != nil && s.Method != Solver && solving.Equilibrium != solver.First {
		return nil, dataset.Refusef("there is no equilibrium to choose: the simulated memberships are learned")
	}
	var set *stage.Stage
	if s.Method == Simulation {
		set, err = stage.Set(ctx, o.net, learning, solving)
	} else {
		set, err = stage.Solve(ctx, o.net, solving)
	}
	if err == nil {
		o.solution = set.Solution
	}
	if err == nil && s.Method != Solver {
		settings, options := at.Settings(), experiment.Options{Precision: s.Precision, MaxReplications: s.MaxReplications}
		if settings.Workers, settings.Recorder = workers, &o.samples; learning == nil {
			options.Solution = o.solution
		}
		if o.result, o.run, err = experiment.Simulate(ctx, at, settings, options); err == nil {
			o.rounds = o.run.Rounds * o.run.Replications
		}
	}
	switch {
	case errors.Is(err, solver.ErrUnaffordable):
		return nil, dataset.Refusef("at %s: %v", s.design.describe(o.values), err)
	case err != nil && ctx.Err() == nil:
		return nil, fmt.Errorf("at %s: %w", s.design.describe(o.values), err)
	}
	return o, err
}

// corners counts the plans that somebody may take. The solver's first starts are those at which everybody
// takes one plan, and only the start at which all stay out is sure to find a dead network.
func corners(net *network.Network) int {
	if net.MayClose() {
		return len(net.Plans())
	}
	return len(net.Plans()) - 1
}

// expectedWelfare is the solver's revenue and payoffs together, without the owners whom an import added.
func (o *outcome) expectedWelfare() float64 {
	if apart := o.solution.Apart(o.net); apart != nil {
		return o.solution.OperatorRevenue + apart.Traced.TotalPayoff
	}
	return o.solution.OperatorRevenue + o.solution.TotalPayoff
}

// sampler keeps the revenue and the total payoff per slot of each round, or of each replication.
type sampler struct {
	byRound                 bool
	revenue, payoff, traced []float64 // the last is the payoff without added owners
	events                  *rare.Run // that the samples may have missed

	slots, openRevenue, openPayoff, openAdded float64 // of the sample under way
}

// HearEvents implements rare.Listener.
func (s *sampler) HearEvents(events *rare.Run) { s.events = events }

// RecordRound implements sim.Recorder.
func (s *sampler) RecordRound(r *sim.Round) error {
	s.slots, s.openRevenue, s.openPayoff = s.slots+float64(r.Slots), s.openRevenue+r.OperatorRevenue, s.openPayoff+r.TotalPayoff
	if s.openAdded += r.AddedPayoff; s.byRound {
		s.end()
	}
	return nil
}

// RecordReplication implements sim.Recorder.
func (s *sampler) RecordReplication(int, *sim.Tally) error {
	if !s.byRound {
		s.end()
	}
	return nil
}

func (s *sampler) end() {
	s.revenue, s.payoff = append(s.revenue, s.openRevenue/s.slots), append(s.payoff, s.openPayoff/s.slots)
	s.traced = append(s.traced, (s.openPayoff-s.openAdded)/s.slots)
	s.slots, s.openRevenue, s.openPayoff, s.openAdded = 0, 0, 0, 0
}

// paired returns the mean difference over the samples that a point has in common with the baseline, and its
// standard error, which is widened by the events of so many rounds. That is NaN below two pairs.
func paired(point, baseline []float64, events rare.Events, rounds int) sim.Estimate {
	gaps := make([]float64, min(len(point), len(baseline)))
	for i := range gaps {
		gaps[i] = point[i] - baseline[i]
	}
	se := math.Sqrt(max(stat.Variance(gaps, nil), 0) / float64(len(gaps)))
	return sim.Estimate{Mean: stat.Mean(gaps, nil), SE: events.Widen(se, len(gaps), rounds)}
}
