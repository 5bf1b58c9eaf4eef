package slurm_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/analysis/internal/slurm"
	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/sim"
)

// Messages as Slurm words them.
var (
	errTimeout = errors.New("sbatch: error: Batch job submission failed: Socket timed out on send/recv operation")
	errDown    = errors.New("slurm_load_jobs error: Unable to contact slurm controller (connect failure)")
	errPolicy  = errors.New("sbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)")
	errLimit   = fmt.Errorf("sbatch: error: QOSMaxSubmitJobPerUserLimit\n%w", errPolicy)
)

// cluster stands in for Slurm's commands. A task runs, inside the test, once it has been queued for a minute.
type cluster struct {
	t       *testing.T
	passed  *time.Duration
	dir     string
	options []string
	force   bool
	tasks   []*queued
	calls   map[string]int

	fail    func(name string, tasks int) (acts bool, err error) // decides how a command fares
	preempt int                                                 // if above 0, tasks are stopped after so many rounds
	fate    string                                              // if not empty, tasks end so without having run
}

type queued struct {
	job, index          int
	cluster, dir, state string
	since               time.Duration
}

const shards = 4

func newCluster(t *testing.T) *cluster {
	bin := t.TempDir() // the commands need only be found
	for _, name := range []string{"sbatch", "squeue", "scancel", "scontrol"} {
		if err := errors.Join(os.WriteFile(filepath.Join(bin, name), nil, 0o777), os.WriteFile(filepath.Join(bin, name+".exe"), nil, 0o777)); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PATH", bin)
	c := &cluster{t: t, dir: t.TempDir(), calls: map[string]int{}, fail: func(string, int) (bool, error) { return true, nil }}
	c.passed = slurm.Play(t, c.call)
	return c
}

func value(args []string, option string) (last string) {
	for _, arg := range args {
		if text, ok := strings.CutPrefix(arg, option); ok {
			last = text
		}
	}
	return last
}

func (c *cluster) call(_ context.Context, script, name string, args ...string) (out string, err error) {
	var indices []int
	for run := range strings.SplitSeq(value(args, "--array="), ",") {
		from, to, _ := strings.Cut(run, "-")
		first, _ := strconv.Atoi(from)
		last, _ := strconv.Atoi(to)
		for i := first; i <= max(first, last); i++ {
			indices = append(indices, i)
		}
	}
	c.calls[name]++
	acts, err := c.fail(name, len(indices))
	where := value(args, "--clusters=") + value(args, "-M")
	if !acts {
		return "", err
	}
	if name == "sbatch" {
		if where == "" {
			where = os.Getenv("SBATCH_CLUSTERS")
		}
		where = where[strings.LastIndex(where, ",")+1:] // of several, the last is the quickest
		for _, i := range indices {
			c.tasks = append(c.tasks, &queued{c.calls[name], i, where, regexp.MustCompile(`dir='(.*)'`).FindStringSubmatch(script)[1], "PENDING", *c.passed})
		}
		return strings.TrimSuffix(fmt.Sprint(c.calls[name], ";", where), ";"), err
	}
	for _, q := range c.tasks {
		switch {
		case q.cluster != where:
		case name == "scancel" && q.state == "PENDING":
			q.state = "CANCELLED"
		case name == "squeue":
			if q.state == "PENDING" && *c.passed >= q.since+time.Minute {
				q.state = c.runTask(q)
			}
			out += fmt.Sprintf("%d|%d|%s|None\n", q.job, q.index, q.state)
		}
	}
	return out, err
}

// stopper ends a run after so many rounds.
type stopper struct{ left int }

func (s *stopper) RecordReplication(int, *sim.Tally) error { return nil }

func (s *stopper) RecordRound(*sim.Round) error {
	if s.left--; s.left == 0 {
		return context.Canceled
	}
	return nil
}

func (c *cluster) runTask(q *queued) string {
	if c.fate != "" {
		return c.fate
	}
	o := job.Options{Dir: filepath.Join(q.dir, fmt.Sprint("shard-", q.index+1)), Resume: true, Shard: job.Shard{Index: q.index + 1, Count: shards}}
	if _, err := c.simulate(o, &stopper{c.preempt}); err != nil {
		return "PREEMPTED"
	}
	return "COMPLETED"
}

func (c *cluster) simulate(o job.Options, recorder sim.Recorder) (*experiment.Document, error) {
	s, err := scenario.Load("small", "slots=5", "rounds=2", "replications=16")
	if err != nil {
		c.t.Fatal(err)
	}
	settings := s.Settings()
	settings.Recorder, settings.Workers = recorder, 1
	_, d, err := experiment.Simulate(c.t.Context(), s, settings, experiment.Options{Options: o, Record: experiment.Summary})
	return d, err
}

// run submits the work, or resumes it. If that succeeds, it must give the result of one process.
func (c *cluster) run() error {
	c.t.Helper()
	got, err := c.simulate(job.Options{Dir: c.dir, Resume: !c.force, Force: c.force,
		Slurm: &job.Slurm{Command: []string{"wcnsim"}, Tasks: shards, Retries: 1, Options: c.options}}, nil)
	if want, _ := c.simulate(job.Options{}, nil); err == nil && !reflect.DeepEqual(got, want) {
		c.t.Errorf("got %+v, want %+v", got, want)
	}
	return err
}

func (c *cluster) count(state string) int {
	return len(slices.DeleteFunc(slices.Clone(c.tasks), func(q *queued) bool { return q.state != state }))
}

// wantEachTaskOnce runs the work, which must succeed with no task cancelled or submitted twice.
func (c *cluster) wantEachTaskOnce() {
	c.t.Helper()
	if err := c.run(); err != nil || len(c.tasks) != shards || c.count("COMPLETED") != shards {
		c.t.Errorf("%d of %d tasks completed: %v", c.count("COMPLETED"), len(c.tasks), err)
	}
}

func TestFailedCommandsAreTriedAgain(t *testing.T) {
	for _, failing := range []string{"scontrol", "squeue", "sbatch"} {
		for _, failure := range []error{errTimeout, errDown, errors.New("exit status 1")} {
			for _, acts := range []bool{false, true} {
				c := newCluster(t)
				c.fail = func(name string, _ int) (bool, error) {
					if name == failing && c.calls[name] <= 4 {
						return acts, failure
					}
					return true, nil
				}
				c.wantEachTaskOnce()
			}
		}
	}
}

func TestTasksOutliveAnOutage(t *testing.T) {
	c := newCluster(t)
	c.options = []string{"--clusters=far"}
	c.fail = func(name string, _ int) (bool, error) {
		if name == "squeue" && c.tasks != nil && *c.passed < 40*time.Minute {
			return false, errDown
		}
		return true, nil
	}
	if err := c.run(); !errors.Is(err, errDown) || c.count("PENDING") != shards || c.calls["squeue"] > 70 {
		t.Fatalf("%d tasks are left after %d calls: %v", c.count("PENDING"), c.calls["squeue"], err)
	}
	c.options = nil // the folder knows where they are
	c.wantEachTaskOnce()
}

func TestFullQueueIsWaitedOut(t *testing.T) {
	for _, failure := range []error{errLimit, errors.New("sbatch: error: Slurm temporarily unable to accept job, sleeping and retrying")} {
		c := newCluster(t)
		c.fail = func(name string, tasks int) (bool, error) { // other jobs fill it for hours, and it never holds all the tasks
			if name == "sbatch" && (*c.passed < 3*time.Hour || c.count("PENDING")+tasks > 3) {
				return false, failure
			}
			return true, nil
		}
		if c.wantEachTaskOnce(); c.calls["sbatch"] > 3*60*2+20 {
			t.Errorf("sbatch was called %d times", c.calls["sbatch"])
		}
	}
}

func TestRejectedJobFailsSoonAndKeepsTheOldResult(t *testing.T) {
	for failure, tries := range map[error]int{
		errors.New("sbatch: error: invalid partition specified: none"):            1,
		fmt.Errorf("sbatch: error: QOSMaxWallDurationPerJobLimit\n%w", errPolicy): 1,
		errors.New("sbatch: error: this site wants --time"):                       5,
	} {
		c := newCluster(t)
		if _, err := c.simulate(job.Options{Dir: c.dir}, nil); err != nil {
			t.Fatal(err)
		}
		c.force, c.fail = true, func(name string, _ int) (bool, error) { return false, map[string]error{"sbatch": failure}[name] }
		err := c.run()
		if m, _ := dataset.ReadManifest(c.dir); !errors.Is(err, failure) || c.calls["sbatch"] != tries || !m.Complete || tries == 1 && dataset.Replacement(c.dir) != nil {
			t.Errorf("after %d tries: %v", c.calls["sbatch"], err)
		}
		c.fail = func(string, int) (bool, error) { return true, nil }
		c.wantEachTaskOnce()
	}
}

func TestOnlyTasksThatGetNoFurtherUseUpRetries(t *testing.T) {
	c := newCluster(t)
	c.preempt = 3
	if err := c.run(); err != nil || c.count("PREEMPTED") < 2*shards {
		t.Errorf("after %d preemptions: %v", c.count("PREEMPTED"), err)
	}
	for _, fate := range []string{"PREEMPTED", "FAILED", "COMPLETED"} {
		c = newCluster(t)
		c.fate = fate
		if err := c.run(); !strings.Contains(fmt.Sprint(err), "after 2 submissions") || len(c.tasks) != 2*shards {
			t.Errorf("%s, after %d tasks: %v", fate, len(c.tasks), err)
		}
	}
}

func TestTasksAreWatchedOnTheirCluster(t *testing.T) {
	for _, options := range [][]string{{"--clusters=far"}, {"-Mfar"}, {"--clusters=near,far"}, nil} {
		c := newCluster(t)
		t.Setenv("SBATCH_CLUSTERS", map[bool]string{true: "far"}[options == nil])
		c.options = options
		c.fail = func(name string, _ int) (bool, error) { return true, map[string]error{"sbatch": errTimeout}[name] } // so its answer cannot tell
		c.wantEachTaskOnce()
	}
}
