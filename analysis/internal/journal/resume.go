package journal

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/data/dataset"
)

// reopenEither takes up the replacement that was begun in a folder if it is this work, and else the folder's own.
func reopenEither(o job.Options, w Work) (*Journal, error) {
	if dataset.Replacement(o.Dir) == nil {
		return reopen(dataset.Reopen, o, w)
	}
	j, err := reopen(dataset.ReopenReplacement, o, w)
	if _, refused := errors.AsType[dataset.Refusal](err); refused {
		if own, ownErr := reopen(dataset.Reopen, o, w); ownErr == nil {
			return own, nil
		}
	}
	return j, err
}

func reopen(take func(dir string) (*dataset.Folder, error), o job.Options, w Work) (*Journal, error) {
	folder, err := take(o.Dir)
	if err != nil {
		return nil, err
	}
	j := newJournal(folder, o, w)
	if err := j.resume(o); err != nil {
		folder.Close()
		return nil, err
	}
	return j, nil
}

// resume checks that the folder holds this work, and finds what is missing.
func (j *Journal) resume(o job.Options) (err error) {
	old, now := j.Manifest, j.work.Manifest
	if now.Inputs, err = inputs(j.work.Scenario); err != nil {
		return err
	}
	if len(old.Inputs) == 0 { // it ended before it had stored anything
		old.Inputs = now.Inputs
	}
	if release, _, _ := strings.Cut(old.ProgramVersion, "+"); slices.Contains(j.work.Continues, release) {
		old.ProgramVersion = now.ProgramVersion
	}
	if changes := differences(&old, &now, j.work.Free...); changes != "" {
		return dataset.Refusef("cannot resume %s, which holds other work: %s", o.Dir, changes)
	}
	stored, err := readCheckpoint(j.Private(checkpointName))
	switch {
	case errors.Is(err, errDamaged), errors.Is(err, os.ErrNotExist) && old.Complete && j.Tables != nil:
		o.Warnf("the checkpoint of %s is missing or damaged, so the work starts again", o.Dir)
	case errors.Is(err, os.ErrNotExist):
	case err != nil:
		return err
	case stored.First != j.First:
		return dataset.Refusef("cannot resume %s: its %s start at %d, not at %d", o.Dir, j.work.UnitName, stored.First, j.First)
	default:
		j.checkpoint, j.Units = *stored, j.work.Units
	}
	if j.work.Allow != nil {
		if err := j.work.Allow(&old); err != nil {
			return dataset.Refusef("cannot resume %s: %v", o.Dir, err)
		}
	}
	for i := range j.Segments {
		for _, path := range j.damagedParts(j.Dir, i) {
			o.Warnf("%s is missing or damaged, and is written again", path)
			if n := len(j.damaged); n == 0 || j.damaged[n-1] != i {
				j.damaged = append(j.damaged, i)
			}
		}
	}
	finished := old.Complete && differences(&old, &now) == ""
	if j.Untouched = finished && (stored != nil || j.Tables == nil) && j.damaged == nil; j.Untouched {
		return nil
	}
	derived := slices.IndexFunc(old.Files, func(name string) bool { return !slices.Contains(now.Files, name) })
	if derived >= 0 && !finished {
		o.Warnf("reports and exports such as %s will be out of date: make them again with --force", j.Path(old.Files[derived]))
	}
	if err := j.Claim(now.Tables, now.Files); err != nil {
		return err
	}
	now.Tables, now.Files = j.Manifest.Tables, j.Manifest.Files
	j.Manifest = now
	return errors.Join(j.Save(), j.prune())
}

// prune removes the parts that the checkpoint does not list.
func (j *Journal) prune() error {
	for _, table := range j.Tables {
		keep := j.parts(j.Dir, table)
		for i, path := range keep {
			keep[i] = filepath.Base(path)
		}
		if err := j.Prune(table, keep); err != nil {
			return err
		}
	}
	return j.Prune(privateTable, nil) // drafts of the checkpoint
}
