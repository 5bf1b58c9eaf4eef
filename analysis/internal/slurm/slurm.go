// Package slurm has a Slurm job array do the shards of a run or a sweep.
//
// A task's folder is the only proof of its success, so no accounting database is needed.
package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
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
	// The queue is asked less often as the job goes on, to spare the controller.
	shortestPoll, longestPoll = 250 * time.Millisecond, 20 * time.Second

	// fileDelay is how long a node's files may stay unseen here. NFS caches a folder for a minute by default.
	fileDelay = time.Minute
)

// array follows the tasks of a plan. Task i does shard i+1.
type array struct {
	*job.Slurm
	options job.Options
	journal *journal.Journal
	plan    plan
	dir     string // absolute; holds the shards and their logs
	tasks   []task
	submitter
	told map[string]bool // reasons for waiting that the user has heard
}

// task is what this process knows of one shard.
type task struct {
	shard     *journal.Shard // nil until it has finished
	queued    bool           // it has a submission whose end is still to be judged
	submitted int            // how often, by this process
	reached   int64          // the furthest step that it has stored
	failures  int            // its submissions in a row that ended without getting further
	ended     time.Time      // when it was first seen to have succeeded, while its folder does not show that
}

// ownOptions matches the options under which sbatch would not simply queue the script.
var ownOptions = regexp.MustCompile(`^(-W|--wait|--test-only|--wrap=.*)$`)

// Check refuses a job that cannot be submitted from this machine.
func Check(s *job.Slurm) error {
	if s == nil {
		return nil
	}
	if len(s.Command) == 0 || s.Tasks < 0 || s.Retries < 0 {
		return dataset.Refusef("a Slurm job needs a command, and counts that are not negative")
	}
	if i := slices.IndexFunc(s.Options, ownOptions.MatchString); i >= 0 {
		return dataset.Refusef("sbatch's option %s cannot be used, since wcnsim submits its own script and waits for it", s.Options[i])
	}
	for _, name := range []string{"sbatch", "squeue", "scancel", "scontrol"} {
		if _, err := exec.LookPath(name); err != nil {
			return dataset.Refusef("--engine slurm needs Slurm's %s, which is not on PATH: use a login node, or --shard and merge", name)
		}
	}
	return nil
}

// Run has the cluster do the units that the journal lacks, and returns their shards in order.
// It tells progress how many more units are done. It cancels the tasks when ctx ends or the work
// itself fails. When only Slurm's commands fail, the tasks go on, for a later process to find.
func Run(ctx context.Context, o job.Options, j *journal.Journal, progress func(units int)) ([]*journal.Shard, error) {
	if err := j.Wait(); err != nil || j.Done >= j.End {
		return nil, err
	}
	a := &array{Slurm: o.Slurm, options: o, journal: j, told: map[string]bool{}}
	if err := a.settle(ctx); err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	a.tasks, a.batch = make([]task, a.plan.Tasks), a.plan.Tasks
	for i := range a.tasks {
		_, a.tasks[i].reached = journal.Progress(a.shardDir(i))
	}
	err := a.watch(ctx, progress)
	_, onlySlurm := errors.AsType[commandError](err)
	switch {
	case onlySlurm && ctx.Err() == nil && a.fresh && !a.accepted && !a.unsure:
		return nil, errors.Join(err, os.RemoveAll(j.ClusterDir())) // no task has ever used it
	case onlySlurm && ctx.Err() == nil, j.Held() != nil: // whoever has the folder now has its tasks too
		return nil, cmp.Or(err, j.Held())
	case err != nil || a.unsure: // a submission that seemed to fail may be in the queue all the same
		if err := a.cancel(ctx); err != nil {
			o.Warnf("%v", err)
		}
	}
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	shards := make([]*journal.Shard, len(a.tasks))
	for i, t := range a.tasks {
		shards[i] = t.shard
	}
	return shards, nil
}

// watch submits what is neither finished nor in the queue, until all is finished.
func (a *array) watch(ctx context.Context, progress func(units int)) error {
	start, reported := now(), 0
	var silence backoff
	for {
		// The queue is read before the folders, so a task that ends in between is not taken for lost.
		seen, err := a.queue(ctx)
		pause := min(max(now().Sub(start)/20, shortestPoll), longestPoll)
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case err == nil:
			silence = backoff{}
			if err := a.tend(ctx, seen); err != nil {
				return err
			}
		case silence.lasted() > outage:
			return commandError{fmt.Errorf("%w\nThe controller has not answered for %v; tasks that are in its queue go on", err, outage)}
		default:
			a.tellOnce("outage", "waiting for the controller: %v", err)
			pause = silence.fail()
		}
		if done := a.unitsDone(); done > reported {
			progress(done - reported)
			reported = done
		}
		if !slices.ContainsFunc(a.tasks, func(t task) bool { return t.shard == nil }) {
			return nil
		}
		if err := wait(ctx, pause); err != nil {
			return err
		}
	}
}

// usualWaits are the reasons for which a task waits that need nobody's attention.
var usualWaits = []string{"None", "Priority", "Resources", "BeginTime", "Prolog", "Cleaning", "WaitingForScheduling"}

func (a *array) tend(ctx context.Context, seen map[int]sighting) error {
	var due []int
	alive := false
	for i := range a.tasks {
		t, s := &a.tasks[i], seen[i]
		if s.state == "PENDING" && !slices.Contains(usualWaits, s.reason) {
			a.tellOnce(s.reason, "tasks of job %d are waiting: %s", s.job, s.reason)
		}
		switch {
		case t.shard != nil:
		case s.alive():
			t.queued, a.accepted, alive = true, true, true
		default:
			if err := a.judge(i, s); err != nil {
				return err
			}
			if t.shard == nil && !t.queued {
				due = append(due, i)
			}
		}
	}
	return a.submit(ctx, due, alive)
}

// judge looks at the folder of a task that is not in the queue. Only a submission that got
// no further uses up a retry, so preemption and time limits cannot end work that advances.
func (a *array) judge(i int, s sighting) error {
	t := &a.tasks[i]
	if err := a.dropForeign(i); err != nil {
		return err
	}
	shard, err := journal.OpenShard(a.shardDir(i))
	if err == nil {
		t.shard = shard
	}
	if err == nil || !t.queued {
		return nil
	}
	_, reached := journal.Progress(a.shardDir(i))
	switch {
	case reached > t.reached:
		t.reached, t.failures = reached, 0
	case t.failures < a.Retries:
		t.failures++
	default:
		if t.ended = cmp.Or(t.ended, now()); s.state == "COMPLETED" && now().Sub(t.ended) < fileDelay {
			return nil
		}
		return a.lost(i, s)
	}
	t.queued, t.ended = false, time.Time{}
	a.options.Warnf("shard %d/%d was lost (%s), and is submitted again", i+1, a.plan.Tasks, s.fate())
	return nil
}

// dropForeign removes a shard that holds other work, as it does if the scenario was edited while its
// task was queued. If this process submitted the task, another try would read the same, so that is an error.
func (a *array) dropForeign(task int) error {
	changes := a.journal.Foreign(a.shardDir(task))
	if changes == "" {
		return nil
	}
	if err := os.RemoveAll(a.shardDir(task)); err != nil || a.tasks[task].submitted == 0 {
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
	return errors.Join(fmt.Errorf("shard %d/%d is unfinished after %d submissions that got no further (%s); --resume keeps what is done",
		task+1, a.plan.Tasks, a.Retries+1, s.fate()), errors.New(ending))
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
	for task, t := range a.tasks {
		if t.shard == nil {
			units, _ := journal.Progress(a.shardDir(task))
			done += units
		} else {
			first, end := job.Shard{Index: task + 1, Count: a.plan.Tasks, After: a.plan.After}.Range(a.plan.Units)
			done += end - first
		}
	}
	return done
}
