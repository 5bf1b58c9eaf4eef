package experiment

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/wcnsim/wcnsim/analysis/internal/journal"
	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/analysis/internal/rare"
	"github.com/wcnsim/wcnsim/analysis/internal/slurm"
	"github.com/wcnsim/wcnsim/analysis/internal/stage"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/progress"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/operator/network"
	"github.com/wcnsim/wcnsim/sim"
)

// run is one call of Simulate.
type run struct {
	Options
	scenario *scenario.Scenario
	net      *network.Network
	stage    *stage.Stage
	events   *rare.Run
	settings sim.Settings // with the defaults filled in
	rule     precision.Rule
	meter    *progress.Meter

	state
	done int // the replication after the last in the tally
}

// Simulate solves the scenario's memberships if need be, simulates it and, if o.Dir is set, writes
// the run's folder. The settings are usually the scenario's own, with the workers added.
//
// The result has the plain standard errors of the samples. Those of the document are widened, and are the ones to quote.
//
// The settings' Recorder, if any, hears of the rounds that this call simulates, and
// their Watch also of the solving and of rounds that were done before or elsewhere. If ctx ends or the
// disk fills, the folder keeps its finished parts and is marked incomplete.
// An error that the user can mend is a [dataset.Refusal].
func Simulate(ctx context.Context, s *scenario.Scenario, settings sim.Settings, o Options) (*sim.Result, *Document, error) {
	net, err := s.Network()
	if err != nil {
		return nil, nil, dataset.Refusal(err.Error())
	}
	r, err := newRun(s, net, settings, o)
	if err != nil {
		return nil, nil, err
	}
	if o.Solution != nil {
		return r.play(ctx, stage.At(net, o.Solution))
	}
	set, err := stage.Set(ctx, net, s.Learning, solver.Settings{
		Model: o.Model, Workers: settings.Workers, Equilibrium: cmp.Or(o.Equilibrium, solver.First), Starts: o.Starts, MarkUnsure: true, Watch: settings.Watch,
	})
	if err != nil {
		return nil, nil, err
	}
	if set.Solution == nil && cmp.Or(o.Equilibrium, solver.First) != solver.First {
		return nil, nil, dataset.Refusef("there is no equilibrium to choose: the memberships are pinned or learned")
	}
	if err := set.Unsettled(); err != nil {
		o.Warnf("%v", err)
	}
	return r.play(ctx, set)
}

func newRun(s *scenario.Scenario, net *network.Network, settings sim.Settings, o Options) (*run, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	if settings.FirstReplication != 0 || settings.SlotRecorder != nil || settings.Between != nil || settings.Bookmark != nil {
		return nil, errors.New("a run chooses its own first replication, slot recorder and bookmarks")
	}
	settings.Slots, settings.Rounds = cmp.Or(settings.Slots, sim.DefaultSlots), cmp.Or(settings.Rounds, 1)
	o.Record, o.Command = cmp.Or(o.Record, Rounds), cmp.Or(o.Command, "run")
	r := &run{Options: o, scenario: s, net: net, settings: settings, rule: precision.NewRule(o.Precision, o.MaxReplications, settings)}
	longest := settings
	longest.Replications = r.rule.Most
	if err := cmp.Or(settings.Check(), longest.Check(), r.checkFilter()); err != nil {
		return nil, dataset.Refusal(err.Error())
	}
	return r, nil
}

// play runs a stage of the run's network.
func (r *run) play(ctx context.Context, set *stage.Stage) (*sim.Result, *Document, error) {
	r.stage, r.Solution = set, set.Solution
	if r.rule.Most == 1 && r.settings.Rounds == 1 && set.Memberships.SampleUnit(r.net) != sim.Batches {
		r.events = rare.Outline(r.net, set.Memberships)
	} else {
		r.events = rare.Of(r.net, set.Memberships, r.settings.Slots)
	}
	if listener, ok := r.settings.Recorder.(rare.Listener); ok {
		listener.HearEvents(r.events)
	}
	r.rule.SE = func(result *sim.Result) float64 {
		return r.events.Revenue.Widen(result.OperatorRevenue.SE, result.Samples, result.Replications*r.settings.Rounds)
	}
	first, end := r.Shard.Range(r.rule.Most)
	total := r.slotsOf(end - first)
	if r.rule.Target > 0 { // the rule estimates the length as the run goes
		total, r.rule.Nearing = 0, func(share float64) {
			if r.meter.Total = int64(float64(r.meter.Done) / share); r.Nearing != nil {
				r.Nearing(share)
			}
		}
	}
	if r.meter = r.watch().Start("simulating", total); r.Dir != "" {
		return r.stored(ctx)
	}
	if err := r.simulate(ctx, &recorder{run: r}, 0, r.rule.Most); err != nil {
		return nil, nil, err
	}
	result := r.tally.Result()
	return result, r.document(result), nil
}

func (r *run) slotsOf(replications int) int64 {
	return int64(replications) * int64(r.settings.Rounds) * int64(r.settings.Slots)
}

// simulate passes replications first to end, or as many as the recorder takes.
func (r *run) simulate(ctx context.Context, rec *recorder, first, end int) error {
	if first >= end || !rec.repairs() && r.rule.Stops(r.done, &r.tally) {
		return nil
	}
	s := r.settings
	s.FirstReplication, s.Replications, s.Recorder = first, end-first, rec
	if rec.slots != nil {
		s.SlotRecorder = rec
	}
	if s.Watch = progress.Steps(r.meter.Add); rec.repairs() {
		s.Watch = nil
	} else if rec.writer != nil {
		s.Between, s.Bookmark = rec.between, r.bookmark
		rec.writer.Skip(r.marked)
	}
	_, err := sim.Simulate(ctx, r.net, r.stage.Memberships, s)
	if err = cmp.Or(rec.settle(), err); errors.Is(err, precision.ErrReached) {
		return nil
	}
	return err
}

// stored is play for a run that has a folder.
func (r *run) stored(ctx context.Context) (*sim.Result, *Document, error) {
	j, err := journal.Open(r.Options.Options, r.work())
	if err != nil {
		return nil, nil, err
	}
	defer j.Close()
	if err := r.decode(j.State); err != nil {
		return nil, nil, fmt.Errorf("%s: %w", r.Dir, err)
	}
	r.done = j.Done
	r.progress(j.Done - j.First)
	r.warnOfSize(j.End - j.Done)
	writers := j.Writers(r.Slurm != nil)
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	j.Background(func() error { return r.writeNetwork(ctx, j) })
	analytic := r.startAnalytic(ctx)
	if err := r.fill(ctx, j, writers); err != nil {
		stop()
		return nil, nil, err
	}
	result := r.tally.Result()
	d := r.document(result)
	if err := r.finish(j, d, result, analytic); err != nil {
		return nil, nil, err
	}
	return result, d, nil
}

// fill produces the rows and the replications that the folder lacks.
func (r *run) fill(ctx context.Context, j *journal.Journal, writers []*journal.Writer) error {
	for _, w := range writers {
		if err := w.Close(r.simulate(ctx, r.newRecorder(w), w.First, w.End)); err != nil {
			return err
		}
	}
	if r.Slurm == nil {
		return nil
	}
	shards, err := slurm.Run(ctx, r.Options.Options, j, r.progress)
	if err != nil || shards == nil {
		return err
	}
	return adopt(ctx, j, shards, &r.state)
}

func (r *run) progress(replications int) { r.meter.Add(r.slotsOf(replications)) }

// finish writes the results and marks the folder complete.
func (r *run) finish(j *journal.Journal, d *Document, result *sim.Result, analytic func() (expected, error)) error {
	if err := j.Wait(); err != nil {
		return err
	}
	if r.describes() {
		values, err := analytic()
		if err == nil {
			err = writeResults(j, d, values)
		}
		if err != nil {
			return err
		}
	}
	if r.Shard.Index == 1 {
		if err := storeEvents(j, r.events); err != nil {
			return err
		}
	}
	if err := j.WriteFile(documentName, d.WriteJSON); err != nil {
		return err
	}
	if r.Finish != nil {
		if err := r.Finish(j.Folder, result); err != nil {
			return err
		}
	}
	return j.Finish()
}
