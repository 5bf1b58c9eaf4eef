package sim

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/wcnsim/wcnsim/operator/network"
	"github.com/wcnsim/wcnsim/operator/stream"
	"golang.org/x/sync/errgroup"
)

// Simulate plays the network and returns the tally of its replications: bit for bit,
// the zero Tally with each replication's own added in order.
//
// It stops at the first error of a recorder, and soon after ctx ends.
func Simulate(ctx context.Context, net *network.Network, memberships Memberships, settings Settings) (*Tally, error) {
	r, err := newRunner(net, memberships, settings)
	if err != nil {
		return nil, err
	}
	return r.run(ctx)
}

func (r *runner) run(ctx context.Context) (*Tally, error) {
	workers := min(r.settings.Workers, r.jobs)
	if r.schedule.unit == Replications {
		workers = min(workers, r.schedule.batches)
	}
	if r.schedule.batchSlots*r.model.net.Users() < parallelPlaces {
		workers = 1
	}
	group, ctx := errgroup.WithContext(ctx)
	defer context.AfterFunc(ctx, r.wakeAll)()
	for range workers {
		group.Go(func() error { return r.work(ctx) })
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return &r.ledger.total, nil
}

// runner shares out a run's batches, called jobs here and numbered in order of time.
// Any worker plays any job, and then waits for its turn to enter it in the ledger.
type runner struct {
	model    *model
	settings Settings
	schedule schedule
	filter   *rowFilter
	ledger   *ledger

	jobs    int
	taken   atomic.Int64
	entered atomic.Int64 // the jobs in the ledger, and so the one whose turn it is
	turn    *sync.Cond
}

func newRunner(net *network.Network, memberships Memberships, settings Settings) (*runner, error) {
	if err := settings.Check(); err != nil {
		return nil, err
	}
	model, err := newModel(net, memberships)
	if err != nil {
		return nil, err
	}
	r := &runner{model: model, settings: settings.withDefaults(), turn: sync.NewCond(new(sync.Mutex))}
	r.settings.Counterfactual = settings.Counterfactual || memberships.Learning != nil
	r.schedule = newSchedule(model, &r.settings)
	r.jobs = r.settings.Replications * r.settings.Rounds * r.schedule.batches
	r.ledger = newLedger(model, &r.settings, r.schedule.unit)
	if settings.Bookmark != nil {
		rounds, err := r.ledger.restore(settings.Bookmark)
		if err != nil {
			return nil, err
		}
		r.taken.Store(int64(rounds * r.schedule.batches))
		r.entered.Store(r.taken.Load())
	}
	if settings.SlotRecorder != nil {
		r.filter, err = newRowFilter(r.settings.SlotFilter, net.Users(), net.APs())
	}
	return r, err
}

func (r *runner) work(ctx context.Context) error {
	w, job := newWorker(r.model, &r.settings, r.schedule), 0
	if r.filter != nil {
		w.rows = newRowBuffer(r.filter, func(rows []SlotRow) error {
			if err := r.await(ctx, job); err != nil {
				return err
			}
			return r.settings.SlotRecorder.RecordSlots(w.replication, w.round, rows)
		})
	}
	for {
		if job = int(r.taken.Add(1) - 1); job >= r.jobs {
			return nil
		}
		if err := r.do(ctx, w, job); err != nil {
			return err
		}
		r.entered.Add(1)
		r.wakeAll()
	}
}

func (r *runner) do(ctx context.Context, w *worker, job int) error {
	s := &r.settings
	batch, rounds := job%r.schedule.batches, job/r.schedule.batches
	replication, round := s.FirstReplication+rounds/s.Rounds, rounds%s.Rounds
	if r.schedule.unit == Replications { // α waits for the round before
		if err := r.await(ctx, job-batch); err != nil {
			return err
		}
	}
	w.enterRound(s.Seed, replication, round, r.ledger.alpha)
	first := batch * r.schedule.batchSlots
	slots := min(r.schedule.batchSlots, s.Slots-first)
	if err := w.play(ctx, stream.Key(s.Seed, "movement", replication, round), first, slots); err != nil {
		return err
	}
	if w.rows != nil {
		if err := w.rows.flush(); err != nil {
			return err
		}
	}
	if err := r.await(ctx, job); err != nil {
		return err
	}
	return r.ledger.enter(w, slots)
}

// await returns when all jobs before the given one are in the ledger.
func (r *runner) await(ctx context.Context, job int) error {
	r.turn.L.Lock()
	defer r.turn.L.Unlock()
	for int(r.entered.Load()) < job {
		if err := ctx.Err(); err != nil {
			return err
		}
		r.turn.Wait()
	}
	return nil
}

func (r *runner) wakeAll() {
	r.turn.L.Lock()
	defer r.turn.L.Unlock()
	r.turn.Broadcast()
}
