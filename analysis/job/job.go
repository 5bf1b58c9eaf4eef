package job

import (
	"fmt"
	"path/filepath"

	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
)

// Options place a piece of work. The zero value does all of it in this process, and stores nothing.
type Options struct {
	Dir   string // the output folder
	Force bool   // replace what wcnsim wrote there before, once the new output is complete

	// Resume finishes what Dir holds, or a replacement of that which was begun, or starts
	// if it holds nothing. Different work in Dir is refused, even under Force.
	Resume bool

	Shard Shard  // the zero value means all of the work
	Slurm *Slurm // nil: work in this process

	Version string       // of the program, for the manifest
	Warn    func(string) // if not nil, is told what the user should know
}

// resumable has the commands that take --resume, and what messages call their work.
var resumable = map[string]string{"run": "run", "sweep": "sweep", "validate": "validation", "price": "pricing study"}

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
	case err == nil && !o.Force && dataset.Replacement(o.Dir) != nil:
		return dataset.Refusef("%s holds a result, and an unfinished one that is to replace it: pass --resume to finish that, or --force to start it again", o.Dir)
	case err == nil && !o.Force && !old.Complete && resumable[old.Command] != "":
		return dataset.Refusef("%s holds an unfinished %s: pass --resume to finish it, or --force to replace it", o.Dir, resumable[old.Command])
	}
	return dataset.CheckFree(o.Dir, o.Force)
}

// CheckInputs refuses a folder whose replacement would remove a file that
// the scenario was read from, as after an import or a pricing study.
func (o Options) CheckInputs(s *scenario.Scenario) error {
	if _, err := dataset.ReadManifest(o.Dir); err != nil {
		return nil //nolint:nilerr // without a manifest nothing is removed
	}
	inputs, _ := s.Inputs() // if they cannot be read, the work fails for that
	for _, input := range inputs {
		path := filepath.FromSlash(input.Path)
		if !filepath.IsAbs(path) {
			path = filepath.Join(filepath.Dir(s.Name), path)
		}
		if dataset.CheckInput(o.Dir, path) != nil {
			return dataset.Refusef("replacing %s would remove the scenario's own files, such as %s: choose another folder", o.Dir, input.Path)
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
