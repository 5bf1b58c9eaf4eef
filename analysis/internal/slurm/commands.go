package slurm

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// patience is how long one of Slurm's commands may take.
const patience = 2 * time.Minute

// Tests replace these, to play a cluster and its clock.
var (
	call  = execute
	now   = time.Now
	after = time.After
)

// execute runs one of Slurm's commands and returns what it printed.
func execute(ctx context.Context, stdin, name string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	cmd := exec.CommandContext(ctx, name, args...)
	// The user's defaults for sbatch hold, but none that would hide our tasks or make a command wait.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return strings.HasPrefix(entry, "SQUEUE_") || strings.HasPrefix(entry, "SCANCEL_") || strings.HasPrefix(entry, "SBATCH_WAIT=") ||
			name != "sbatch" && strings.HasPrefix(entry, "SLURM_CLUSTERS=")
	})
	var stdout bytes.Buffer
	stderr := &complaints{stop: cancel}
	cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = strings.NewReader(stdin), &stdout, stderr, time.Second
	err := cmd.Run()
	if errors.Is(ctx.Err(), context.DeadlineExceeded) && err != nil {
		return "", fmt.Errorf("%s timed out after %v", name, patience)
	} else if err != nil {
		return "", fmt.Errorf("%s failed: %s", name, cmp.Or(strings.TrimSpace(stderr.text.String()), err.Error()))
	}
	return stdout.String(), nil
}

// complaints gathers a command's standard error. It stops an sbatch that has found the queue full,
// which would offer the same array for two minutes, even one that can never fit.
type complaints struct {
	text bytes.Buffer
	stop func()
}

func (c *complaints) Write(p []byte) (int, error) {
	if c.text.Write(p); bytes.Contains(c.text.Bytes(), []byte("sleeping and retrying")) {
		c.stop()
	}
	return len(p), nil
}

var (
	maxArraySize  = regexp.MustCompile(`(?m)^MaxArraySize\s*=\s*(\d+)`)
	maxArrayTasks = regexp.MustCompile(`(?mi)^SchedulerParameters\s*=.*\bmax_array_tasks=(\d+)`)
)

// arrayLimit returns how many tasks, numbered from 0, an array may have under the configuration that scontrol shows.
func arrayLimit(config string) (int, error) {
	limit := 1001 // Slurm's default
	if found := maxArraySize.FindStringSubmatch(config); found != nil {
		limit, _ = strconv.Atoi(found[1])
	}
	if found := maxArrayTasks.FindStringSubmatch(config); found != nil {
		tasks, _ := strconv.Atoi(found[1])
		limit = min(limit, tasks)
	}
	if limit < 1 {
		return 0, errors.New("this cluster has job arrays disabled: submit one job for each --shard i/n, and merge them")
	}
	return limit, nil
}

// indices words ascending task numbers for --array, as in "0-3,7".
func indices(tasks []int) string {
	var runs []string
	for i := 0; i < len(tasks); i++ {
		first := tasks[i]
		for i+1 < len(tasks) && tasks[i+1] == tasks[i]+1 {
			i++
		}
		if run := strconv.Itoa(first); tasks[i] == first {
			runs = append(runs, run)
		} else {
			runs = append(runs, run+"-"+strconv.Itoa(tasks[i]))
		}
	}
	return strings.Join(runs, ",")
}

// quote makes any text one word of a POSIX shell.
func quote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

// script returns the batch script. The user's text appears only in quotes, and only after the
// first command, where sbatch has stopped looking for directives. The log is the script's own
// business, because sbatch reads % and \ in --output as a pattern.
func (a *array) script(workDir string) string {
	words := make([]string, len(a.Command))
	for i, word := range a.Command {
		words[i] = quote(word)
	}
	return fmt.Sprintf(`#!/bin/sh
shard=$((SLURM_ARRAY_TASK_ID + 1))
dir=%s
exec >>"$dir/shard-$shard.log" 2>&1
cd %s || exit
exec %s --shard "$shard/%d" --shard-after %d --out "$dir/shard-$shard" --resume
`, quote(a.dir), quote(workDir), strings.Join(words, " "), a.plan.Tasks, a.plan.After)
}

// cancel ends every task of the plan, even after Ctrl-C.
func (a *array) cancel(ctx context.Context) (err error) {
	ctx = context.WithoutCancel(ctx)
	for _, cluster := range a.plan.watched() {
		args := on(cluster, "--name="+a.plan.Name)
		if _, failure := a.insist(ctx, cancelTries, "scancel", args...); failure != nil {
			err = errors.Join(err, fmt.Errorf("tasks may still be queued; end them with scancel %s (%w)", strings.Join(args, " "), failure))
		}
	}
	return err
}

// on addresses a command to a cluster. The empty name is the one that this machine belongs to.
func on(cluster string, args ...string) []string {
	if cluster == "" {
		return args
	}
	return append([]string{"--clusters=" + cluster}, args...)
}

// clusterOption matches the ways to name clusters to sbatch, which also takes the singular.
var clusterOption = regexp.MustCompile(`^(?:--clusters?=|-M)(.*)$`)

// clustersOf returns the clusters that sbatch may choose from under these options and the environment.
func clustersOf(options []string) []string {
	list := cmp.Or(os.Getenv("SBATCH_CLUSTERS"), os.Getenv("SLURM_CLUSTERS"))
	for _, option := range options {
		if found := clusterOption.FindStringSubmatch(option); found != nil {
			list = found[1]
		}
	}
	return strings.Split(strings.ReplaceAll(list, " ", ""), ",")
}

// sighting is what the queue shows of a task: its submission that is alive, or else its latest.
type sighting struct {
	job           int
	state, reason string
}

// ended lists the states of squeue(1) that a job never leaves.
var ended = []string{
	"", "BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "REVOKED", "TIMEOUT",
}

func (s sighting) alive() bool { return !slices.Contains(ended, s.state) }

// queue asks for the tasks by name. Asking by job id fails once the controller has forgotten the job.
func (a *array) queue(ctx context.Context) (map[int]sighting, error) {
	var all string
	for _, cluster := range a.plan.watched() { // one by one, so that a cluster that does not answer shows as a failure
		out, err := call(ctx, "", "squeue", on(cluster, "--noheader", "--all", "--array", "--states=all", "--name="+a.plan.Name, "--format=%F|%K|%T|%r")...)
		if err != nil {
			return nil, err
		}
		all += out + "\n"
	}
	return parseQueue(all), nil
}

func parseQueue(out string) map[int]sighting {
	seen := map[int]sighting{}
	for line := range strings.Lines(out) {
		fields := strings.SplitN(strings.TrimSpace(line), "|", 4)
		if len(fields) < 4 {
			continue
		}
		job, errJob := strconv.Atoi(fields[0])
		task, errTask := strconv.Atoi(fields[1]) // tasks that ended before they began may share a line
		// A task that was submitted twice lives on in one job, while the other finds its folder taken and ends.
		s, other := sighting{job, fields[2], fields[3]}, seen[task]
		if errJob == nil && errTask == nil && (s.alive() && !other.alive() || s.alive() == other.alive() && job >= other.job) {
			seen[task] = s
		}
	}
	return seen
}
