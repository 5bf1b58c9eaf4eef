package main

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/data/dataset"
)

// runDigests returns a checksum of each file and of each table's rows in a complete folder.
func runDigests(t *testing.T, dir string) (digests []string) {
	t.Helper()
	m, err := dataset.ReadManifest(dir)
	if err != nil || !m.Complete {
		t.Fatalf("%s is not complete: %v", dir, err)
	}
	for _, name := range append(m.Files, "manifest.json") {
		data, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		digests = append(digests, fmt.Sprintf("%s %.8x", name, sha256.Sum256(data)))
	}
	for _, name := range m.Tables {
		all, err := dataset.ReadAll(filepath.Join(dir, name))
		sum := sha256.New()
		if err == nil {
			err = dataset.WriteBatch(sum, all)
		}
		if err != nil {
			t.Fatal(err)
		}
		digests = append(digests, fmt.Sprintf("%s %d %.8x", name, all.Rows(), sum.Sum(nil)))
	}
	return digests
}

func runWantSameFolder(t *testing.T, dir string, want []string) {
	t.Helper()
	if got := runDigests(t, dir); !slices.Equal(got, want) {
		t.Errorf("%s holds\n%s\nwant\n%s", dir, strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

// runPut writes a file and returns its path.
func runPut(t *testing.T, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := dataset.WriteFile(path, func(out io.Writer) error { _, err := io.WriteString(out, content); return err }); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestRunPrintsWhatItStores(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "run")
	args := []string{"run", "small", "--slots", "50", "--rounds", "2", "--replications", "3"}
	o := mustRun(t, append(args, "--json", "--out", dir)...)
	if stored, _ := os.ReadFile(filepath.Join(dir, "result.json")); string(stored) != o.stdout || o.stderr != "" {
		t.Errorf("printed %s%s, and stored %s", o.stdout, o.stderr, stored)
	}
	var d struct {
		Revenue float64 `json:"operator_revenue"`
		Users   []map[string]any
	}
	o.decode(t, &d)
	if _, has := d.Users[2]["bill_probability"]; has || d.Users[0]["bill_probability"] == nil {
		t.Errorf("only subscribers have memberships: %v", d.Users)
	}
	if text := mustRun(t, args...).stdout; !strings.Contains(text, fmt.Sprintf("%.6g", d.Revenue)) || !strings.Contains(text, "a1") {
		t.Errorf("the summary is\n%s", text)
	}
	wcnsim(t, append(args, "--out", dir)...).wantBadInput(t, "--force")
	mustRun(t, append(args, "--out", dir, "--force", "--record", "summary")...)
	if _, err := os.Stat(filepath.Join(dir, "user_rounds")); err == nil {
		t.Error("--force left a table of the run before")
	}
}

func TestRunRefusesBadFlags(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("PATH", "")
	for flags, says := range map[string]string{
		"--record all": "summary, rounds or slots", "--model best": "unknown model", "--engine pbs": "local or slurm",
		"--record-every 2": "--record slots", "--record slots --record-users a1,a9": `no user "a9"`, "--record-every 0": "whole number",
		"--precision 0": "share", "--precision 5": "share", "--precision NaN%": "share", "--max-replications 5": "--precision",
		"--out=": "name of a folder", "--resume": "need --out", "--shard 0/2 --out a": "i/n", "--shard 1/2 --out a --precision 1%": "cannot be split",
		"--shard 1/9 --out a --replications 3": "9 shards need", "--partition short": "--engine slurm",
		"--engine slurm --out a": "not on PATH", "--engine slurm --out a --sbatch job.sh": "not an option",
	} {
		wcnsim(t, append([]string{"run", "small"}, strings.Fields(flags)...)...).wantBadInput(t, says)
	}
	if left, _ := os.ReadDir("."); len(left) > 0 {
		t.Errorf("a refusal left %v", left)
	}
}

func TestRunFailsWhenThePrecisionIsOutOfReach(t *testing.T) {
	o := wcnsim(t, "run", "small", "--slots", "10", "--rounds", "1", "--precision", "0.001%", "--max-replications", "500", "--json")
	if o.status != exitFailed || !strings.Contains(o.stdout, `"met":false`) || !strings.Contains(o.stderr, "500 replications") {
		t.Errorf("got %+v", o)
	}
}

// runTables writes a scenario whose network is in tables, and returns its path.
func runTables(t *testing.T, dir string) string {
	runPut(t, dir, "users.csv", "id,kind,rho,bill_probability\n007,subscriber,1,1\n\"a,b\",alien,2,\n7,alien,2,\n")
	runPut(t, dir, "eta.csv", "user,ap,probability\n\"a,b\",007,0.5\n7,007,0.5\n")
	return runPut(t, dir, "scenario.yaml", "users: users.csv\neta: eta.csv\nslots: 30\n")
}

func TestRunResumeNoticesAChangedInput(t *testing.T) {
	in, out := t.TempDir(), t.TempDir()
	args := []string{"run", runTables(t, in), "--out", out, "--resume", "--record", "slots", "--record-users", "a,b"}
	mustRun(t, args...)
	if all, err := dataset.ReadAll(filepath.Join(out, "slots"), "user"); err != nil || !slices.Equal(slices.Compact(all[0].Values.([]string)), []string{"a,b"}) {
		t.Errorf("the slot rows are of %v (%v)", all, err)
	}
	runPut(t, in, "scenario.yaml", "# longer now\nusers: users.csv\neta: eta.csv\nslots: 30\nreplications: 2\n")
	mustRun(t, args...)
	runPut(t, in, "eta.csv", "user,ap,probability\n\"a,b\",007,0.6\n7,007,0.5\n")
	wcnsim(t, args...).wantBadInput(t, "eta.csv has changed")
}

func TestRunNeverReplacesItsOwnScenario(t *testing.T) {
	dir := t.TempDir()
	f, err := dataset.Create(dir, dataset.Manifest{Command: "trace import", Files: []string{"eta.csv"}}, false)
	if err != nil {
		t.Fatal(err)
	}
	f.Close()
	path := runTables(t, dir)
	wcnsim(t, "run", path, "--out", dir, "--force").wantBadInput(t, "own files")
	mustRun(t, "run", path)
}

func TestRunUsesTheCPUsThatSlurmGranted(t *testing.T) {
	t.Setenv("SLURM_CPUS_ON_NODE", "64")
	t.Setenv("SLURM_CPUS_PER_TASK", "1")
	if granted, asked := runWorkers(0), runWorkers(3); granted != 1 || asked != 3 {
		t.Errorf("%d workers by default, and %d of 3", granted, asked)
	}
}

func TestMergeTakesTheFolderThatHoldsTheShards(t *testing.T) {
	for _, command := range []string{"run small --record slots", "sweep small --vary price=1:2:0.25"} {
		t.Chdir(t.TempDir())
		args := strings.Fields(command + " --slots 20 --rounds 2 --replications 5 --json")
		whole := mustRun(t, append(args, "--out", "whole")...)
		mustRun(t, append(args, "--shard", "2/2", "--out", "shards/b")...)
		wcnsim(t, "merge", "shards", "whole", "--out", "merged").wantBadInput(t, "shard 1/2 is missing", "whole is foreign")
		mustRun(t, append(args, "--shard", "1/2", "--out", "shards/a")...)
		if merged := mustRun(t, "merge", "shards", "--out", "merged", "--json"); merged.stdout != whole.stdout {
			t.Errorf("merged %s, want %s", merged.stdout, whole.stdout)
		}
		runWantSameFolder(t, "merged", runDigests(t, "whole"))
		wcnsim(t, "merge", "shards", "--out", "merged").wantBadInput(t, "--force")
	}
}

func TestSweepWithoutAFolderPrintsAndLeavesNothing(t *testing.T) {
	scratch := t.TempDir()
	t.Setenv("TMPDIR", scratch)
	o := mustRun(t, "sweep", "small", "--vary", "price=0.5:2:0.5", "--method", "both", "--slots", "200", "--rounds", "1", "--replications", "50")
	if left, _ := os.ReadDir(scratch); len(left) > 0 || !strings.Contains(o.stdout, "highest at point 1: price=1, with") {
		t.Errorf("left %v, and printed\n%s", left, o.stdout)
	}
	wcnsim(t, "sweep", "small").wantBadInput(t, "--vary")
	wcnsim(t, "sweep", "small", "--vary", "price=1:2:0").wantBadInput(t, "step is zero")
}

func TestRunWarnsOfALimitBelowItsReplications(t *testing.T) {
	o := mustRun(t, "run", "small", "--slots", "10", "--replications", "40", "--precision", "50%", "--max-replications", "5")
	if !strings.Contains(o.stderr, "40 replications are run in spite") {
		t.Errorf("stderr is %q", o.stderr)
	}
}

func TestExtendingARunWarnsOfItsOldExports(t *testing.T) {
	dir := t.TempDir()
	resume := func(replications string) string {
		return mustRun(t, "run", "small", "--slots", "10", "--replications", replications, "--out", dir, "--resume").stderr
	}
	resume("2")
	mustRun(t, "export", dir)
	if same, more := resume("2"), resume("3"); same != "" || !strings.Contains(more, "out of date") {
		t.Errorf("the same run says %q, and a longer one %q", same, more)
	}
}

func TestAnInterruptionIsCalledThat(t *testing.T) {
	t.Chdir(t.TempDir())
	stopped, stop := context.WithCancel(t.Context())
	stop()
	for _, command := range []string{"run districts", "sweep districts --vary price=1,2", "price districts", "reproduce --only large"} {
		var stderr strings.Builder
		if status := run(stopped, strings.Fields(command), io.Discard, &stderr); status != exitInterrupted || stderr.String() != "wcnsim: interrupted\n" {
			t.Errorf("%s: status %d, %q", command, status, stderr.String())
		}
	}
}
