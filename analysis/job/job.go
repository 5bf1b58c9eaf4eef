package job

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
)

// Options place a piece of work. The zero value does all of it in this process, and stores nothing.
type Options struct {
	Dir   string // the output folder
	Force bool   // replace what wcnsim wrote there before

	// Resume finishes what Dir holds, or starts if it holds nothing. Different
	// work in Dir is refused, even under Force.
	Resume bool

	Shard Shard  // the zero value means all of the work
	Slurm *Slurm // nil: work in this process

	Version string       // of the program, for the manifest
	Warn    func(string) // if not nil, is told what the user should know
}

// Check refuses options that contradict each other, and a folder that is taken.
// It is quick and changes nothing.
func (o Options) Check() error {
	switch {
	case o.Shard != (Shard{}) && !o.Shard.valid():
		return dataset.Refusef("there is no shard %d/%d", o.Shard.Index, o.Shard.Count)
	case o.Slurm != nil && o.Shard.Count > 0:
		return dataset.Refusef("--engine slurm makes its own shards: leave out --shard")
	case o.Dir == "" && (o.Resume || o.Slurm != nil || o.Shard.Count > 0):
		return dataset.Refusef("--resume, --shard and --engine slurm need --out")
	case o.Dir == "":
		return nil
	}
	old, err := dataset.ReadManifest(o.Dir)
	switch {
	case err == nil && o.Resume:
		return nil
	case err == nil && !o.Force && !old.Complete && (old.Command == "run" || old.Command == "sweep"):
		return dataset.Refusef("%s holds an unfinished %s: pass --resume to finish it, or --force to replace it", o.Dir, old.Command)
	}
	return dataset.CheckFree(o.Dir, o.Force)
}

// CheckInputs refuses a folder whose replacement would remove a file that
// the scenario was read from, as after an import or a pricing study.
func (o Options) CheckInputs(s *scenario.Scenario) error {
	old, _ := dataset.ReadManifest(o.Dir)                             // without one, nothing is removed
	if old == nil || old.Command == "run" || old.Command == "sweep" { // they write no input, so the hashing can wait
		return nil
	}
	inputs, _ := s.Inputs() // if they cannot be read, the work fails for that
	for _, input := range inputs {
		path := filepath.FromSlash(input.Path)
		if !filepath.IsAbs(path) {
			path = filepath.Join(filepath.Dir(s.Name), path)
		}
		source, _ := os.Stat(path)
		for _, name := range old.Files {
			if listed, err := os.Stat(filepath.Join(o.Dir, name)); err == nil && os.SameFile(source, listed) {
				return dataset.Refusef("replacing %s would remove the scenario's own files, such as %s: choose another folder", o.Dir, name)
			}
		}
	}
	return nil
}

// Warnf formats a message for Warn.
func (o Options) Warnf(format string, args ...any) {
	if o.Warn != nil {
		o.Warn(fmt.Sprintf(format, args...))
	}
}

// maxShards is above the size of any job array in use.
const maxShards = 100_000

// Shard is one of Count consecutive shares of a run's replications or a sweep's points.
type Shard struct {
	Index, Count int // Index counts from 1

	// After is how many replications or points are done already and belong to no shard.
	// A Slurm job sets it when it extends a folder.
	After int
}

// ParseShard reads "i/n".
func ParseShard(text string) (Shard, error) {
	index, count, _ := strings.Cut(text, "/")
	i, errIndex := strconv.Atoi(index)
	n, errCount := strconv.Atoi(count)
	if s := (Shard{Index: i, Count: n}); errIndex == nil && errCount == nil && s.valid() {
		return s, nil
	}
	return Shard{}, dataset.Refusef("shard %q is not i/n with 1 ≤ i ≤ n ≤ %d, such as 2/8", text, maxShards)
}

func (s Shard) valid() bool {
	return s.Index >= 1 && s.Index <= s.Count && s.Count <= maxShards && s.After >= 0
}

// String returns "i/n", or nothing for the zero Shard.
func (s Shard) String() string {
	if s.Count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.Index, s.Count)
}

// Range returns which of total units the shard does: those from first up to, but not including, end.
func (s Shard) Range(total int) (first, end int) {
	if s.Count == 0 {
		return 0, total
	}
	left := max(total-s.After, 0)
	return s.After + left*(s.Index-1)/s.Count, s.After + left*s.Index/s.Count
}

// Slurm describes a job array whose tasks each do one shard. The nodes must see the program,
// the working folder and the output folder under the same paths as this process does.
type Slurm struct {
	// Command is the wcnsim command line that does the same work in one process, without
	// --out. Each task adds --out, --resume and its shard.
	Command []string

	Tasks   int      // at most this many, and never more than the cluster's array size limit; 0 means 100
	Retries int      // how often a lost task is submitted again
	Options []string // passed to sbatch, such as "--partition=short"

	Submitted func(jobID string, tasks int) // if not nil, hears of each array
}
