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

// call runs one of Slurm's commands and returns what it printed.
func call(ctx context.Context, stdin, name string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	cmd := exec.CommandContext(ctx, name, args...)
	// The user's defaults for sbatch hold, but none that would hide our tasks or make a command wait.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return strings.HasPrefix(entry, "SQUEUE_") || strings.HasPrefix(entry, "SCANCEL_") || strings.HasPrefix(entry, "SBATCH_WAIT=")
	})
	var stdout, stderr bytes.Buffer
	cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = strings.NewReader(stdin), &stdout, &stderr, time.Second
	if err := cmd.Run(); err != nil {
		return "", fmt.Errorf("%s failed: %s", name, cmp.Or(strings.TrimSpace(stderr.String()), err.Error()))
	}
	return stdout.String(), nil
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

// submit queues the given tasks as one job array.
func (a *array) submit(ctx context.Context, tasks []int) error {
	workDir, err := os.Getwd()
	if err != nil {
		return err
	}
	// Ours come last, and so prevail. A lost task is submitted again from here, where it is counted.
	args := append(slices.Clone(a.Options),
		"--parsable", "--job-name="+a.plan.Name, "--array="+indices(tasks), "--nodes=1", "--ntasks=1", "--no-requeue", "--output=/dev/null")
	out, err := call(ctx, a.script(workDir), "sbatch", args...)
	if id, _, _ := strings.Cut(strings.TrimSpace(out), ";"); err == nil && a.Submitted != nil { // the cluster's name may follow
		a.Submitted(id, len(tasks))
	}
	return err
}

// cancel ends every task that bears the name, even after Ctrl-C.
func cancel(ctx context.Context, name string) error {
	_, err := call(context.WithoutCancel(ctx), "", "scancel", "--name="+name)
	return err
}

// sighting is what the queue shows of a task's latest submission.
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
	out, err := call(ctx, "", "squeue", "--noheader", "--all", "--array", "--states=all", "--name="+a.plan.Name, "--format=%F|%K|%T|%r")
	return parseQueue(out), err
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
		if errJob == nil && errTask == nil && job >= seen[task].job {
			seen[task] = sighting{job, fields[2], fields[3]}
		}
	}
	return seen
}
