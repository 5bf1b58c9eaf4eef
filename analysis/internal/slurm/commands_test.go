package slurm

import (
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/data/testdata/testenv"
)

func TestArrayLimit(t *testing.T) {
	for config, want := range map[string]int{
		"MaxArraySize            = 3\nMaxJobCount             = 10000\n":                          3,
		"MaxArraySize            = 100001\nSchedulerParameters     = defer,max_array_tasks=500\n": 500,
		"MaxArraySize            = 0\n":                                                           0,
	} {
		if got, err := arrayLimit(config); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q: %d, %v", config, got, err)
		}
	}
}

func TestIndices(t *testing.T) {
	if got := indices([]int{0, 1, 2, 5, 7, 8}); got != "0-2,5,7-8" {
		t.Error(got)
	}
}

func TestQueueShowsTheLatestSubmission(t *testing.T) {
	got := parseQueue("9|1|PENDING|Resources\n7|1|FAILED|NonZeroExitCode\n7|0|COMPLETED|None\n7|2-4|CANCELLED|None\nCLUSTER: a\n" +
		"7|5|RUNNING|None\n9|5|FAILED|NonZeroExitCode\n")
	if want := map[int]sighting{0: {7, "COMPLETED", "None"}, 1: {9, "PENDING", "Resources"}, 5: {7, "RUNNING", "None"}}; !maps.Equal(got, want) {
		t.Errorf("got %v", got)
	}
	if got[0].alive() || !got[1].alive() || got[2].alive() || !(sighting{state: "SUSPENDED"}).alive() {
		t.Error("the wrong tasks are alive")
	}
}

func TestSbatchIsNotLeftToSleepOnAFullQueue(t *testing.T) {
	const sleeper = "echo 'sbatch: error: Slurm job queue full, sleeping and retrying' >&2; exec sleep 100"
	if _, err := execute(t.Context(), "", testenv.Program(t, "sh"), "-c", sleeper); err == nil || troubleOf(err) != full {
		t.Errorf("got %v", err)
	}
}

func TestTextStaysTextInTheScript(t *testing.T) {
	shell := testenv.Program(t, "sh")
	awkward := `it's "a" $HOME ` + "`id`" + ` %a \ *;`
	dir := filepath.Join(t.TempDir(), awkward)
	if err := os.Mkdir(dir, 0o777); err != nil {
		t.Skip("this system has no such file names:", err)
	}
	a := &array{Slurm: &job.Slurm{Command: []string{"printf", `%s\n`, awkward + "\n#SBATCH"}}, plan: plan{Tasks: 3}, dir: dir}
	cmd := exec.Command(shell, "-c", a.script(dir))
	cmd.Env = append(os.Environ(), "SLURM_ARRAY_TASK_ID=1")
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatal(err, string(out))
	}
	log, err := os.ReadFile(filepath.Join(dir, "shard-2.log"))
	want := []string{awkward, "#SBATCH", "--shard", "2/3", "--shard-after", "0", "--out", dir + "/shard-2", "--resume", ""}
	if string(log) != strings.Join(want, "\n") {
		t.Errorf("the task was given\n%s(%v)", log, err)
	}
}
