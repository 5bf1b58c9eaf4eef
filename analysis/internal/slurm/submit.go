package slurm

import (
	"context"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"
)

const (
	// outage is how long the controller may stay silent, as it does while it restarts.
	outage = 30 * time.Minute

	// The pause after a failure doubles between these.
	shortestPause, longestPause = time.Second, 30 * time.Second

	// A failure that may be a mistake of the user's is tried this often, which takes 15 s.
	startTries = 5

	// cancelTries is low, since the user is waiting for the program to end.
	cancelTries = 3
)

// commandError is a failure of one of Slurm's commands, which says nothing against the tasks.
type commandError struct{ error }

func (e commandError) Unwrap() error { return e.error }

// trouble is what kind of failure a command had. Its exit status is the same for all, so the text must tell.
type trouble int

const (
	unknown     trouble = iota
	unreachable         // the controller did not answer, though it may have acted
	full                // the queue, or the user's share of it, has no room for the array
	rejected            // the request itself is at fault
)

// troubles has parts of Slurm's own messages. The first that matches counts. Every limit of an account
// or a QOS gives the message that ends in "time limits)", after a line with the limit's name.
var troubles = []struct {
	pattern *regexp.Regexp
	kind    trouble
}{
	{regexp.MustCompile(`(?i)(Max|Grp)(Submit|Jobs)|MaxJobCount|queue full|temporarily (unable|unavailable)|unable to create job record`), full},
	{regexp.MustCompile(`(?i)timed out|unable to contact|zero bytes|standby|connection|socket|(send|receive) failure|not connected|try again|` +
		`(submissions|presently|temporarily) disabled`), unreachable},
	{regexp.MustCompile(`\b(QOS|Assoc)[A-Z]\w+|\bMax\w+PerAccount`), rejected},
	{regexp.MustCompile(`job submit limit`), full},
	{regexp.MustCompile(`(?i)invalid|unrecognized|ambiguous|not permitted|denied|configuration is not available|can not be satisfied`), rejected},
}

func troubleOf(err error) trouble {
	for _, t := range troubles {
		if t.pattern.MatchString(err.Error()) {
			return t.kind
		}
	}
	return unknown
}

// backoff follows a row of failures.
type backoff struct {
	failures    int
	first, next time.Time // when the row began, and when to try again
}

// fail counts a failure, and returns the pause before the next try.
func (b *backoff) fail() time.Duration {
	if b.failures == 0 {
		b.first = now()
	}
	pause := min(shortestPause<<min(b.failures, 10), longestPause)
	b.failures, b.next = b.failures+1, now().Add(pause)
	return pause
}

func (b *backoff) lasted() time.Duration {
	if b.failures == 0 {
		return 0
	}
	return now().Sub(b.first)
}

func wait(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
	case <-after(d):
	}
	return ctx.Err()
}

// insist runs a command that can safely be repeated, up to so many times.
func (a *array) insist(ctx context.Context, tries int, name string, args ...string) (string, error) {
	var b backoff
	for {
		out, err := call(ctx, "", name, args...)
		if err == nil || ctx.Err() != nil || b.failures+1 >= tries || troubleOf(err) == rejected {
			return out, err
		}
		a.tellOnce(name, "trying again: %v", err)
		if err := wait(ctx, b.fail()); err != nil {
			return "", err
		}
	}
}

// submitter is how submitting has gone so far.
type submitter struct {
	batch    int     // the most tasks to offer in one array
	failures backoff // of sbatch, other than for a full queue
	room     backoff // the wait for room in the queue

	fresh    bool // the plan is this process's own
	accepted bool // the cluster has had a task of the plan
	unsure   bool // a submission seemed to fail, and may not have
}

// submit offers tasks to the cluster as one job array, unless it is too soon after a failure.
// It never tries twice: the caller must read the queue first, since a call that timed out
// may have submitted them. While other tasks are alive, no failure ends the job.
func (a *array) submit(ctx context.Context, due []int, othersAlive bool) error {
	if len(due) == 0 {
		a.failures, a.room = backoff{}, backoff{}
		return nil
	}
	if now().Before(a.failures.next) || now().Before(a.room.next) {
		return nil
	}
	workDir, err := os.Getwd()
	if err == nil {
		err = a.journal.Held()
	}
	if err != nil {
		return err
	}
	due = due[:min(len(due), a.batch)]
	// Ours come last, and so prevail. A lost task is submitted again from here, where it is counted.
	args := append(slices.Clone(a.Options),
		"--parsable", "--job-name="+a.plan.Name, "--array="+indices(due), "--nodes=1", "--ntasks=1", "--no-requeue", "--output=/dev/null")
	out, err := call(ctx, a.script(workDir), "sbatch", args...)
	if err != nil {
		return a.failed(err, len(due), othersAlive)
	}
	a.accepted, a.failures, a.room, a.batch = true, backoff{}, backoff{}, min(2*a.batch, a.plan.Tasks)
	for _, i := range due {
		a.tasks[i].queued = true
		a.tasks[i].submitted++
	}
	lines := strings.Split(strings.TrimSpace(out), "\n") // a site's wrapper may print notices first
	id, cluster, named := strings.Cut(lines[len(lines)-1], ";")
	if a.Submitted != nil {
		a.Submitted(id, len(due))
	}
	if named {
		return a.watchToo(cluster)
	}
	return nil
}

// failed decides how to go on after sbatch failed for so many tasks, and returns an error to give up.
func (a *array) failed(err error, tasks int, othersAlive bool) error {
	kind := troubleOf(err)
	if kind == full {
		// An array is taken whole or not at all, and may be larger than the limit itself.
		a.failures, a.batch = backoff{}, (tasks+1)/2
		if tasks == 1 {
			a.room.fail()
		}
		a.tellOnce("full", "the queue is full, so tasks are submitted as there is room: %v", err)
		return nil
	}
	a.failures.fail()
	a.unsure = a.unsure || kind != rejected
	// Options that the cluster has taken before are not at fault, whatever it says now.
	mistaken := !a.accepted && (kind == rejected || kind == unknown && a.failures.failures >= startTries)
	if !othersAlive && (mistaken || a.failures.lasted() > outage) {
		return commandError{err}
	}
	a.tellOnce("sbatch", "trying again: %v", err)
	return nil
}
