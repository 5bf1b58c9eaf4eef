package journal

import (
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/data/dataset"
)

// Shard is a finished folder that holds a share of some work.
type Shard struct {
	Dir      string
	Manifest *dataset.Manifest
	share    job.Shard
	stored   *checkpoint // without its State
}

// readShard reads a folder's manifest.
func readShard(dir string) (*Shard, error) {
	m, err := dataset.ReadManifest(dir)
	if err != nil {
		return nil, err
	}
	share, err := job.ParseShard(m.Shard)
	if err != nil {
		return nil, dataset.Refusef("%s is foreign: it was not made with --shard", dir)
	}
	return &Shard{Dir: dir, Manifest: m, share: share}, nil
}

// verify checks that the shard is finished and that every part is as it was written.
func (s *Shard) verify() (err error) {
	if !s.Manifest.Complete {
		return s.Broken(errors.New("it is incomplete"))
	}
	if s.stored, err = readCheckpoint(checkpointPath(s.Dir)); err != nil {
		return s.Broken(err)
	}
	s.stored.State = nil
	for i := range s.stored.Segments {
		if paths := s.stored.damagedParts(s.Dir, i); paths != nil {
			return s.Broken(fmt.Errorf("%s is missing or damaged", paths[0]))
		}
	}
	return nil
}

// Broken refuses the shard for a fault that resuming it mends.
func (s *Shard) Broken(fault error) error {
	return dataset.Refusef("shard %s in %s: %v; run its command again with --resume", s.share, s.Dir, fault)
}

// Path returns where a file or table of the shard lies. The name has slashes.
func (s *Shard) Path(name string) string { return filepath.Join(s.Dir, filepath.FromSlash(name)) }

// Parts returns the paths of the parts of a table that comes in segments, in order.
func (s *Shard) Parts(table string) []string { return s.stored.parts(s.Dir, table) }

// OpenShard returns the shard in a folder if it is finished and whole.
func OpenShard(dir string) (*Shard, error) {
	s, err := readShard(dir)
	if err != nil {
		return nil, err
	}
	return s, s.verify()
}

// OpenShards returns all the shards of one piece of work of that command, in order. It
// names every shard that is missing, doubled, foreign, incomplete or damaged.
func OpenShards(dirs []string, command string) ([]*Shard, error) {
	var problems []string
	var all []*Shard
	for _, dir := range dirs {
		if s, err := readShard(dir); err != nil {
			problems = append(problems, err.Error())
		} else if s.Manifest.Command != command {
			problems = append(problems, fmt.Sprintf("%s is foreign: it is a shard of a %s, not of a %s", dir, s.Manifest.Command, command))
		} else {
			all = append(all, s)
		}
	}
	if len(all) == 0 {
		return nil, refuseMerge(append(problems, "there is no shard"))
	}
	usual := mostUsual(all)
	shards := make([]*Shard, usual.share.Count)
	for _, s := range all {
		if changes := s.differsFrom(usual); changes != "" {
			problems = append(problems, fmt.Sprintf("%s is foreign to %s: %s", s.Dir, usual.Dir, changes))
			continue
		}
		if twin := shards[s.share.Index-1]; twin != nil {
			problems = append(problems, fmt.Sprintf("shard %s is doubled: it is in %s and in %s", s.share, twin.Dir, s.Dir))
			continue
		}
		shards[s.share.Index-1] = s
		if err := s.verify(); err != nil {
			problems = append(problems, err.Error())
		}
	}
	if problems = append(problems, missing(shards)...); problems != nil {
		return nil, refuseMerge(problems)
	}
	return shards, nil
}

func refuseMerge(problems []string) error {
	return dataset.Refusef("cannot merge:\n  %s", strings.Join(problems, "\n  "))
}

func (s *Shard) differsFrom(other *Shard) string {
	if s.share.Count != other.share.Count {
		return fmt.Sprintf("it is one of %d shards, not of %d", s.share.Count, other.share.Count)
	}
	return shardDifferences(other.Manifest, *s.Manifest)
}

// Foreign names how the work that a shard in dir has begun differs from the folder's, if it does.
func (j *Journal) Foreign(dir string) string {
	m, err := dataset.ReadManifest(dir)
	if err != nil {
		return ""
	}
	return shardDifferences(&j.Manifest, *m)
}

func shardDifferences(work *dataset.Manifest, shard dataset.Manifest) string {
	if len(shard.Inputs) == 0 && !shard.Complete { // it ended before it had hashed them
		shard.Inputs = work.Inputs
	}
	return differences(work, &shard, "--shard")
}

// mostUsual returns a shard of the work that most belong to, by Boyer and Moore's majority vote.
func mostUsual(all []*Shard) *Shard {
	leader, lead := all[0], 0
	for _, s := range all {
		switch {
		case lead == 0:
			leader, lead = s, 1
		case s.differsFrom(leader) == "":
			lead++
		default:
			lead--
		}
	}
	return leader
}

// missing names the gaps among the shards.
func missing(shards []*Shard) (problems []string) {
	name := func(i int) string { return strconv.Itoa(i+1) + "/" + strconv.Itoa(len(shards)) }
	for i := 0; i < len(shards); i++ {
		first := i
		for i < len(shards) && shards[i] == nil {
			i++
		}
		switch {
		case i == first+1:
			problems = append(problems, fmt.Sprintf("shard %s is missing", name(first)))
		case i == first+2:
			problems = append(problems, fmt.Sprintf("shards %s and %s are missing", name(first), name(i-1)))
		case i > first:
			problems = append(problems, fmt.Sprintf("shards %s to %s are missing", name(first), name(i-1)))
		}
	}
	return problems
}
