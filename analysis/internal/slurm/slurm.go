// Package slurm has a Slurm job array do the shards of a run or a sweep.
//
// A task's folder is the only proof of its success, so no accounting database is needed.
package slurm

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/wcnsim/wcnsim/analysis/internal/journal"
	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/data/dataset"
)

const (
	defaultTasks = 100
	planVersion  = 1

	// The queue is asked less often as the job goes on, to spare the controller.
	shortestPoll, longestPoll = 250 * time.Millisecond, 20 * time.Second

	// outage is how long the controller may stay silent, as it does while it restarts.
	outage = 10 * time.Minute
)

// plan is how the work was split. It is stored, so that a later process finds the same tasks.
type plan struct {
	FormatVersion int    `json:"format_version"`
	Name          string `json:"name"` // of its jobs; unique
	Tasks         int    `json:"tasks"`
	After         int    `json:"after"`
	Units         int    `json:"units"`
}

var jobName = regexp.MustCompile(`^wcnsim-[A-Z2-7]{12}$`)

// array follows the tasks of a plan. Task i does shard i+1.
type array struct {
	*job.Slurm
	options job.Options
	journal *journal.Journal
	plan    plan
	dir     string // absolute; holds the shards and their logs

	shards    []*journal.Shard // by task; nil until it has finished
	submitted []int            // by task: how often, by this process
	told      map[string]bool  // reasons for waiting that the user has heard
}

// Check refuses a job that cannot be submitted from this machine.
func Check(s *job.Slurm) error {
	if s == nil {
		return nil
	}
	if len(s.Command) == 0 || s.Tasks < 0 || s.Retries < 0 {
		return dataset.Refusef("a Slurm job needs a command, and counts that are not negative")
	}
	for _, name := range []string{"sbatch", "squeue", "scancel", "scontrol"} {
		if _, err := exec.LookPath(name); err != nil {
			return dataset.Refusef("--engine slurm needs Slurm's %s, which is not on PATH: use a login node, or --shard and merge", name)
		}
	}
	return nil
}

// Run has the cluster do the units that the journal lacks, and returns their shards in order.
// It tells progress how many more units are done. When it fails, it cancels the tasks.
func Run(ctx context.Context, o job.Options, j *journal.Journal, progress func(units int)) ([]*journal.Shard, error) {
	if err := j.Wait(); err != nil || j.Done >= j.End {
		return nil, err
	}
	a := &array{Slurm: o.Slurm, options: o, journal: j, told: map[string]bool{}}
	if err := a.settle(ctx, j); err != nil {
		return nil, err
	}
	a.shards, a.submitted = make([]*journal.Shard, a.plan.Tasks), make([]int, a.plan.Tasks)
	if err := a.watch(ctx, progress); err != nil {
		if cancelErr := cancel(ctx, a.plan.Name); cancelErr != nil {
			o.Warnf("tasks may still be queued; end them with scancel --name=%s (%v)", a.plan.Name, cancelErr)
		}
		return nil, cmp.Or(ctx.Err(), err)
	}
	return a.shards, nil
}

// settle takes up the folder's plan if it is for the same units, and else makes a new one.
func (a *array) settle(ctx context.Context, j *journal.Journal) error {
	root, err := filepath.Abs(j.ClusterDir())
	if err != nil {
		return err
	}
	path := filepath.Join(root, "plan.json")
	if dataset.ReadJSON(path, planVersion, &a.plan) == nil && jobName.MatchString(a.plan.Name) {
		if a.plan.After == j.Done && a.plan.Units == j.End && a.plan.Tasks >= 1 && a.plan.Tasks <= j.End-j.Done {
			a.dir = filepath.Join(root, a.plan.Name)
			return os.MkdirAll(a.dir, 0o777)
		}
		if err := cancel(ctx, a.plan.Name); err != nil {
			return err
		}
	}
	config, err := call(ctx, "", "scontrol", "show", "config")
	if err != nil {
		return err
	}
	limit, err := arrayLimit(config)
	if err != nil {
		return err
	}
	tasks := min(cmp.Or(a.Tasks, defaultTasks), j.End-j.Done)
	if a.Tasks > 0 && tasks > limit {
		a.options.Warnf("the cluster allows %d tasks in an array, so the work is split into %d, not %d", limit, limit, tasks)
	}
	a.plan = plan{planVersion, "wcnsim-" + rand.Text()[:12], min(tasks, limit), j.Done, j.End}
	a.dir = filepath.Join(root, a.plan.Name)
	if err := os.MkdirAll(a.dir, 0o777); err != nil {
		return err
	}
	return dataset.WriteFile(path, func(out io.Writer) error { return json.NewEncoder(out).Encode(a.plan) })
}

// watch submits what is neither finished nor in the queue, until all is finished.
func (a *array) watch(ctx context.Context, progress func(units int)) error {
	start, heard, reported := time.Now(), time.Time{}, 0
	for {
		// The queue is read before the folders, so a task that ends in between is not taken for lost.
		seen, err := a.queue(ctx)
		switch {
		case err == nil:
			heard = time.Now()
			if err := a.tend(ctx, seen); err != nil {
				return err
			}
		case time.Since(heard) > outage:
			return err
		default:
			a.tellOnce("outage", "waiting for the controller: %v", err)
		}
		if done := a.unitsDone(); done > reported {
			progress(done - reported)
			reported = done
		}
		if !slices.Contains(a.shards, nil) {
			return nil
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(min(max(time.Since(start)/20, shortestPoll), longestPoll)):
		}
	}
}

// usualWaits are the reasons for which a task waits that need nobody's attention.
var usualWaits = []string{"None", "Priority", "Resources", "BeginTime", "Prolog", "Cleaning"}

func (a *array) tend(ctx context.Context, seen map[int]sighting) error {
	var due []int
	for task, shard := range a.shards {
		s := seen[task]
		if s.state == "PENDING" && !slices.Contains(usualWaits, s.reason) {
			a.tellOnce(s.reason, "tasks of job %d are waiting: %s", s.job, s.reason)
		}
		if shard != nil || s.alive() {
			continue
		}
		if err := a.dropForeign(task); err != nil {
			return err
		}
		if shard, err := journal.OpenShard(a.shardDir(task)); err == nil {
			a.shards[task] = shard
			continue
		}
		if tries := a.submitted[task]; tries > a.Retries {
			return a.lost(task, s)
		} else if tries > 0 {
			a.options.Warnf("shard %d/%d was lost (%s), and is submitted again", task+1, a.plan.Tasks, s.fate())
		}
		a.submitted[task]++
		due = append(due, task)
	}
	if due == nil {
		return nil
	}
	return a.submit(ctx, due)
}

// dropForeign removes a shard that holds other work, as it does if the scenario was edited while its
// task was queued. If this process submitted the task, another try would read the same, so that is an error.
func (a *array) dropForeign(task int) error {
	changes := a.journal.Foreign(a.shardDir(task))
	if changes == "" {
		return nil
	}
	if err := os.RemoveAll(a.shardDir(task)); err != nil || a.submitted[task] == 0 {
		return err
	}
	return dataset.Refusef("shard %d/%d did other work than was submitted: %s\nIf a file was edited, restore it and pass --resume",
		task+1, a.plan.Tasks, changes)
}

func (s sighting) fate() string { return cmp.Or(s.state, "no longer in the queue") }

// lost words the failure of a task that has used up its retries, with the end of its log.
func (a *array) lost(task int, s sighting) error {
	log := a.shardDir(task) + ".log"
	text, _ := os.ReadFile(log) // a task that never started has none
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	ending := "it left no message; the nodes must see this program and these folders under the same paths"
	if last := strings.Join(lines[max(len(lines)-3, 0):], "\n  "); last != "" {
		ending = log + " ends:\n  " + last
	}
	return errors.Join(fmt.Errorf("shard %d/%d is unfinished after %d submissions (%s); --resume keeps what is done",
		task+1, a.plan.Tasks, a.submitted[task], s.fate()), errors.New(ending))
}

func (a *array) tellOnce(topic, format string, args ...any) {
	if !a.told[topic] {
		a.told[topic] = true
		a.options.Warnf(format, args...)
	}
}

func (a *array) shardDir(task int) string {
	return filepath.Join(a.dir, fmt.Sprintf("shard-%d", task+1))
}

func (a *array) unitsDone() (done int) {
	for task, shard := range a.shards {
		if shard == nil {
			done += journal.Progress(a.shardDir(task))
		} else {
			first, end := job.Shard{Index: task + 1, Count: a.plan.Tasks, After: a.plan.After}.Range(a.plan.Units)
			done += end - first
		}
	}
	return done
}
