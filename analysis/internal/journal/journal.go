// Package journal stores the rows of a run or a sweep so that the work survives a crash
// and can be split between machines.
//
// Work is a sequence of units (replications or points) that yields the same rows in the
// same order every time. The journal cuts that stream into segments, each stored as one
// part of each table, and keeps a checkpoint that lists them with their checksums. Where the
// cuts fall depends on the clock, but the tables, read in order of part, never do.
package journal

import (
	"os"

	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
)

// Work describes what a folder is to hold.
type Work struct {
	Manifest dataset.Manifest   // without the version, the shard and the inputs
	Scenario *scenario.Scenario // for its inputs
	Tables   []string           // those that come in segments: some of Manifest.Tables, and Private ones

	Units     int    // in all shards together
	UnitName  string // in the plural
	UnitSteps int64  // the steps of one unit; see Position

	// Free are the settings, named as in differences, that may change when the work
	// is resumed. Allow, if not nil, may still refuse the change.
	Free  []string
	Allow func(old *dataset.Manifest) error

	// Continues lists the releases whose rows are the same as this program's, so that it may finish their folders.
	Continues []string
}

// Journal is a locked folder with its checkpoint. Close it.
type Journal struct {
	*dataset.Folder
	checkpoint

	// End is the unit after the last that this folder is to hold.
	End int

	// Untouched says that the folder was complete, and that the same work is asked for.
	Untouched bool

	work    Work
	damaged []int      // segments that have a missing or altered part
	kept    bool       // the work was stopped from outside, or has stored something beside rows
	pending chan error // the outcome of what runs in the background, if anything does
}

// Open starts a folder, or under o.Resume takes up the one that is there.
func Open(o job.Options, w Work) (*Journal, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	if left := w.Units - o.Shard.After; o.Shard.Count > max(left, 0) {
		return nil, dataset.Refusef("%d shards need at least as many %s, and there are %d", o.Shard.Count, w.UnitName, left)
	}
	w.Manifest.ProgramVersion, w.Manifest.Shard = o.Version, o.Shard.String()
	if _, err := dataset.ReadManifest(o.Dir); o.Resume && err == nil {
		return reopenEither(o, w)
	}
	if err := o.CheckInputs(w.Scenario); err != nil {
		return nil, err
	}
	folder, err := dataset.Create(o.Dir, w.Manifest, o.Force)
	if err != nil {
		return nil, err
	}
	j := newJournal(folder, o, w)
	j.Background(func() (err error) { // nothing is committed before the inputs are on record
		if j.Manifest.Inputs, err = inputs(w.Scenario); err != nil {
			return err
		}
		return j.Save()
	})
	return j, nil
}

func newJournal(folder *dataset.Folder, o job.Options, w Work) *Journal {
	first, end := o.Shard.Range(w.Units)
	start := checkpoint{First: first, Done: first, Units: w.Units, Tables: w.Tables, At: Position{Step: int64(first) * w.UnitSteps}}
	return &Journal{Folder: folder, checkpoint: start, End: end, work: w}
}

func inputs(s *scenario.Scenario) ([]dataset.Input, error) {
	m, err := s.Manifest("", "", nil)
	return append([]dataset.Input{}, m.Inputs...), err
}

// WarnOfSize tells the user beforehand if the output, of that many bytes, is huge.
func WarnOfSize(o job.Options, bytes float64, remedy string) {
	if gigabytes := bytes / 1e9; gigabytes >= 1 {
		o.Warnf("the output will take about %.1f GB; %s", gigabytes, remedy)
	}
}

// Background runs work while the caller goes on, after what it was given before has succeeded.
// Until Wait returns, only that work may use the folder's manifest and the checkpoint.
func (j *Journal) Background(work func() error) {
	before, outcome := j.pending, make(chan error, 1)
	j.pending = outcome
	go func() {
		if before != nil {
			if err := <-before; err != nil {
				outcome <- err
				return
			}
		}
		outcome <- work()
	}()
}

// Wait returns when the background is idle, with its first error.
func (j *Journal) Wait() error {
	pending := j.pending
	if j.pending = nil; pending == nil {
		return nil
	}
	return <-pending
}

// Finish marks the folder complete.
func (j *Journal) Finish() error {
	if err := j.Wait(); err != nil || j.Untouched {
		return err
	}
	if err := j.Folder.Finish(); err != nil {
		return err
	}
	return os.RemoveAll(j.ClusterDir())
}

// ClusterDir is where a cluster's tasks keep their shards until the folder is complete.
func (j *Journal) ClusterDir() string { return j.Private("cluster") }

// Keep says that the folder holds something to resume from, though it may have no rows.
func (j *Journal) Keep() { j.kept = true }

// Close waits for the background and unlocks the folder.
func (j *Journal) Close() {
	_ = j.Wait() // whoever closes without having waited has an error to report already
	// A replacement that failed before it had anything to resume leaves no trace, as after a refusal.
	if _, err := os.Stat(j.ClusterDir()); err != nil && len(j.Segments) == 0 && !j.kept {
		j.Discard()
	}
	j.Folder.Close()
}
