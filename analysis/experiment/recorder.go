package experiment

import (
	"sync"

	"github.com/wcnsim/wcnsim/analysis/internal/journal"
	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/sim"
)

// tallyBatchBytes is how much of a shard's tallies gathers before it is written.
const tallyBatchBytes = 1 << 20

// backgroundRows is how many slot rows are worth a copy, so that they are stored while the simulator goes on.
const backgroundRows = 1 << 14

// recorder takes what the simulator yields to the run's tally and, if it has a writer, to the tables.
type recorder struct {
	*run
	writer *journal.Writer

	// Each is nil unless it is recorded.
	rounds  *roundRows
	users   *userRows
	aps     *apRows
	slots   *slotRows
	tallies *journal.Table

	unmarked int      // rounds since the bookmark
	gathered [][]byte // the column of tallies

	held     []sim.SlotRow
	storing  sync.WaitGroup
	storeErr error
}

func (r *run) newRecorder(w *journal.Writer) *recorder {
	rec := &recorder{run: r, writer: w, rounds: newRoundRows(r.net)}
	filled := []*journal.Table{&rec.rounds.Table}
	if r.Record != Summary {
		rec.users, rec.aps = newUserRows(r.net), newAPRows(r.net)
		filled = append(filled, &rec.users.Table, &rec.aps.Table)
	}
	if r.Record == Slots {
		rec.slots = newSlotRows(r.net, r.settings.SlotFilter)
		filled = append(filled, &rec.slots.Table)
	}
	if r.Shard.Count > 0 {
		rec.tallies = &journal.Table{Name: talliesTable}
		journal.Bind(rec.tallies, "tally", "", &rec.gathered)
		filled = append(filled, rec.tallies)
	}
	w.State = func() (int, []byte, error) {
		data, err := r.encode()
		return r.done, data, err
	}
	w.Begin(filled...)
	return rec
}

// repairs reports whether the replications have been counted before.
func (r *recorder) repairs() bool { return r.writer != nil && r.writer.Repair }

// RecordSlots implements sim.SlotRecorder.
func (r *recorder) RecordSlots(replication, round int, rows []sim.SlotRow) error {
	if err := r.settle(); err != nil {
		return err
	}
	if len(rows) < backgroundRows {
		return r.storeSlots(replication, round, rows)
	}
	r.held = append(r.held[:0], rows...)
	r.storing.Go(func() { r.storeErr = r.storeSlots(replication, round, r.held) })
	return nil
}

// settle waits for the slot rows that are being stored. Until then nothing else may use the writer or change the state.
func (r *recorder) settle() error {
	r.storing.Wait()
	err := r.storeErr
	r.storeErr = nil
	return err
}

func (r *recorder) storeSlots(replication, round int, rows []sim.SlotRow) error {
	low, high := r.writer.Clip(len(rows))
	r.slots.add(replication, round, rows[low:high])
	return r.writer.Spill()
}

// RecordRound implements sim.Recorder.
func (r *recorder) RecordRound(round *sim.Round) error {
	if err := r.settle(); err != nil {
		return err
	}
	if other := r.settings.Recorder; other != nil && !r.repairs() {
		if err := other.RecordRound(round); err != nil {
			return err
		}
	}
	if r.writer == nil {
		return nil
	}
	if r.writer.Wanted() {
		if err := r.gather(round); err != nil {
			return err
		}
	}
	return r.writer.Step()
}

func (r *recorder) gather(round *sim.Round) error {
	if r.rounds.add(round); r.users == nil {
		return nil
	}
	for _, rows := range []struct {
		table *journal.Table
		add   func(round *sim.Round, first, end int)
		count int
	}{{&r.users.Table, r.users.add, len(round.Utility)}, {&r.aps.Table, r.aps.add, len(round.Visits)}} {
		first := 0
		for ; rows.count-first > journal.BatchRows; first += journal.BatchRows {
			rows.add(round, first, first+journal.BatchRows)
			if err := r.writer.Flush(rows.table); err != nil {
				return err
			}
		}
		rows.add(round, first, rows.count)
	}
	return nil
}

// between follows each round of a replication but its last.
func (r *recorder) between(bookmark func() []byte) error {
	if r.unmarked++; bookmarkDue(r.unmarked*r.settings.Slots, r.net.Users()) {
		r.bookmark, r.marked, r.unmarked = bookmark(), r.marked+r.unmarked, 0
	}
	return r.writer.Rest()
}

// RecordReplication implements sim.Recorder.
func (r *recorder) RecordReplication(replication int, tally *sim.Tally) error {
	if !r.repairs() {
		if other := r.settings.Recorder; other != nil {
			if err := other.RecordReplication(replication, tally); err != nil {
				return err
			}
		}
		if err := r.tally.Add(tally); err != nil {
			return err
		}
		r.done, r.bookmark, r.marked, r.unmarked = replication+1, nil, 0, 0
	}
	if r.writer != nil {
		if err := r.gatherTally(tally); err != nil {
			return err
		}
		if err := r.writer.Step(); err != nil {
			return err
		}
		if err := r.writer.Rest(); err != nil {
			return err
		}
	}
	if !r.repairs() && r.rule.Stops(r.done, &r.tally) {
		return precision.ErrReached
	}
	return nil
}

func (r *recorder) gatherTally(tally *sim.Tally) error {
	if r.tallies == nil || !r.writer.Wanted() {
		return nil
	}
	data, err := tally.MarshalBinary()
	if r.gathered = append(r.gathered, data); err == nil && len(r.gathered)*len(data) >= tallyBatchBytes {
		return r.writer.Flush(r.tallies)
	}
	return err
}
