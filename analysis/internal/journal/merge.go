package journal

import (
	"cmp"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/data/dataset"
)

// Merge starts a folder for the whole of the work that the shards share. Call Adopt next.
func Merge(o job.Options, shards []*Shard) (*Journal, error) {
	if o.Dir == "" {
		return nil, dataset.Refusef("a merge needs --out")
	}
	for _, s := range shards {
		if dataset.GoesWith(s.Dir, o.Dir) {
			return nil, dataset.Refusef("replacing %s would remove shard %s: merge into another folder", o.Dir, s.share)
		}
	}
	first := shards[0]
	m := *first.Manifest
	m.Shard = ""
	m.Files = nil // what other commands added describes the shard alone
	folder, err := dataset.Create(o.Dir, m, o.Force)
	if err != nil {
		return nil, err
	}
	tables := slices.DeleteFunc(slices.Clone(first.stored.Tables), private)
	return &Journal{Folder: folder, End: first.stored.Units, checkpoint: checkpoint{Units: first.stored.Units, Tables: tables}}, nil
}

// Private returns the name of a table that only a merge reads, and leaves behind.
func Private(table string) string { return privateTable + "/" + table }

func private(table string) bool { return strings.HasPrefix(table, privateTable+"/") }

// Accepts checks that the shards hold the folder's work, from where the folder's own units end.
func (j *Journal) Accepts(shards []*Shard) error {
	due := j.Done
	for _, s := range shards {
		if changes := shardDifferences(&j.Manifest, *s.Manifest); changes != "" {
			return dataset.Refusef("shard %s in %s is foreign: %s", s.share, s.Dir, changes)
		}
		if s.stored.First != due {
			return dataset.Refusef("shard %s in %s starts at %d, where %d was due", s.share, s.Dir, s.stored.First, due)
		}
		due = s.stored.Done
	}
	return nil
}

// Adopt adds the segments of shards that it Accepts after the folder's own, with the state
// that covers them all. The shards stay as they are.
func (j *Journal) Adopt(shards []*Shard, state []byte) error {
	for _, s := range shards {
		for i, theirs := range s.stored.Segments {
			theirs.Parts = maps.Clone(theirs.Parts)
			maps.DeleteFunc(theirs.Parts, func(table string, _ part) bool { return !slices.Contains(j.Tables, table) })
			for table := range theirs.Parts {
				if err := Link(partPath(s.Dir, table, i), partPath(j.Dir, table, len(j.Segments))); err != nil {
					return err
				}
			}
			j.Segments = append(j.Segments, theirs)
		}
		j.Done, j.At = s.stored.Done, s.stored.At
	}
	j.State = state
	return j.saveCheckpoint()
}

// Link gives a file a second name, or where the file system cannot, makes a copy.
func Link(from, to string) error {
	if cmp.Or(os.MkdirAll(filepath.Dir(to), 0o777), os.Link(from, to)) == nil {
		return nil
	}
	in, err := os.Open(from)
	if err != nil {
		return err
	}
	defer in.Close() //nolint:errcheck // only read
	return dataset.WriteFile(to, func(out io.Writer) error {
		_, err := io.Copy(out, in)
		return err
	})
}
