//go:build unix

package main

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/spf13/cobra"

	"github.com/wcnsim/wcnsim/data/testdata/testenv"
)

// forceFiles returns the content of the files below a folder, but for an unfinished replacement if that may be there.
func forceFiles(t *testing.T, dir string, unfinished bool) map[string]string {
	t.Helper()
	files := map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, _ fs.DirEntry, err error) error {
		if !unfinished || !strings.HasPrefix(name, ".wcnsim.") {
			text, _ := os.ReadFile(filepath.Join(dir, name)) // a folder has none
			files[name] = string(text)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

// forceOld makes a finished run with an export, and a file of the user's.
func forceOld(t *testing.T) string {
	dir := filepath.Join(t.TempDir(), "old")
	mustRun(t, "run", "small", "--slots=10", "--rounds=2", "--out", dir)
	mustRun(t, "export", dir, "--format=csv")
	runPut(t, dir, "notes.txt", "mine")
	return dir
}

func TestForceKeepsTheOldResultUntilTheNewIsComplete(t *testing.T) {
	t.Chdir(t.TempDir())
	shell := testenv.Program(t, "sh")
	log := "user,ap,start,end\n"
	for _, user := range strings.Fields("a b c d e f") {
		log += user + ",home-" + user + ",2024-05-06 00:00,2024-05-06 07:00\n" + user + ",cafe,2024-05-06 09:00,2024-05-06 10:00\n"
	}
	runPut(t, ".", "log.csv", log)
	mustRun(t, "trace", "import", "log.csv", "--slot=1h", "--out=imported")
	mustRun(t, "run", "small", "--slots=10", "--shard=1/1", "--out=shard")
	for _, command := range []string{
		"run five --slots=10", "run five --slots=10 --shard=1/1", "sweep small --vary=price=1,2 --slots=10", "validate small --slots=2000",
		"solve small", "price small", "diff small small --set-b=price=2", "merge shard", "trace import log.csv",
		"trace compare imported --replications=2", "reproduce --only=rate --format=svg",
	} {
		dir, fresh := forceOld(t), t.TempDir()
		args, before := strings.Fields(command+" --force --out"), forceFiles(t, dir, false)
		// No file may pass 512 bytes, which fails each command at a step of its own.
		o := runStart(t, shell, slices.Concat([]string{"-c", `ulimit -f 1; exec "$@"`, "sh", runSelf(t)}, args, []string{dir})...).wait()
		if !strings.Contains(o.stderr, "file too large") || !maps.Equal(forceFiles(t, dir, true), forceWithoutLock(before)) {
			t.Errorf("%s changed the old result: %+v", command, o)
		}
		mustRun(t, append(args, dir)...)
		mustRun(t, append(args, fresh)...)
		runPut(t, fresh, "notes.txt", "mine")
		got, want := slices.Sorted(maps.Keys(forceFiles(t, dir, false))), slices.Sorted(maps.Keys(forceFiles(t, fresh, false)))
		if runWantSameFolder(t, dir, runDigests(t, fresh)); !slices.Equal(got, want) {
			t.Errorf("%s left %v, want %v", command, got, want)
		}
	}
}

func forceWithoutLock(files map[string]string) map[string]string {
	files = maps.Clone(files)
	delete(files, ".wcnsim.lock")
	return files
}

func TestForcedFilesAreReplacedAllOrNone(t *testing.T) {
	t.Chdir(t.TempDir())
	mustRun(t, "run", "small", "--slots=10", "--out=short")
	mustRun(t, "run", "small", "--slots=10", "--rounds=40", "--out=long")
	for old, command := range map[string]string{"export short": "export long", "init small": "init campus", "report short": "report long"} {
		dir, format := t.TempDir(), map[bool]string{true: " --format=csv"}[old == "export short"]
		mustRun(t, append(strings.Fields(old+format+" --out"), dir)...)
		before := forceFiles(t, dir, false)
		limited := []string{"-c", `ulimit -f 8; exec "$@"`, "sh", runSelf(t)}
		o := runStart(t, testenv.Program(t, "sh"), slices.Concat(limited, strings.Fields(command+format+" --force --out"), []string{dir})...).wait()
		after := forceFiles(t, dir, false)
		if old == "report short" { // its manifest names the new source from the start
			after["manifest.json"] = before["manifest.json"]
		}
		if !strings.Contains(o.stderr, "file too large") || !maps.Equal(after, before) {
			t.Errorf("%s changed the old files: %+v", command, o)
		}
	}
}

func TestRefusalUnderForceChangesNothing(t *testing.T) {
	dir := forceOld(t)
	before := forceFiles(t, dir, false)
	own := runPut(t, t.TempDir(), "own.yaml", "users: "+dir+"/export/users.csv\neta: "+dir+"/export/eta.csv\n")
	for command, says := range map[string]string{
		"sweep city --vary price=1,2 --model exact":             "exact",
		"sweep small --points " + dir + "/export/aps.csv":       "would remove",
		"trace import " + dir + "/user_rounds":                  "would remove",
		"run " + own:                                            "would remove",
		"price " + own:                                          "would remove",
		"run small --resume --slots=11":                         "other work",
		"validate small --memberships " + dir + "/user_results": "would remove",
	} {
		wcnsim(t, append(strings.Fields(command), "--force", "--out", dir)...).wantBadInput(t, says)
		if !maps.Equal(forceFiles(t, dir, false), before) {
			t.Fatalf("%s changed the folder", command)
		}
	}
}

func TestForcedWorkIsResumed(t *testing.T) {
	for table, stop := range map[string]syscall.Signal{"rounds": syscall.SIGKILL, "points": syscall.SIGINT} {
		dir, whole := forceOld(t), t.TempDir()
		args, before := strings.Fields(runLongCommands[table]+" --out"), forceFiles(t, dir, true)
		p := runStart(t, runSelf(t), append(args, dir, "--force")...)
		p.await(t, func() bool { return runGlob(dir, ".wcnsim.next/"+table+"/*") != nil })
		if o := p.signal(stop); o.status == 0 || stop == syscall.SIGINT && !strings.Contains(o.stderr, "keeps its old result") {
			t.Fatalf("got %+v", o)
		}
		wcnsim(t, append(args, dir)...).wantBadInput(t, "--resume")
		mustRun(t, "run", "small", "--slots=10", "--rounds=2", "--out", dir, "--resume") // the old work is still known
		if !maps.Equal(forceFiles(t, dir, true), before) {
			t.Error("the old result changed")
		}
		mustRun(t, append(args, dir, "--resume")...)
		mustRun(t, append(args, whole)...)
		runWantSameFolder(t, dir, runDigests(t, whole))
		if left := slices.Concat(runGlob(dir, "export"), runGlob(dir, ".wcnsim.[mno]*")); left != nil {
			t.Errorf("%v is left", left)
		}
	}
}

func TestEveryCommandKeepsToTheCPUsOfItsJob(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	t.Setenv("SLURM_CPUS_PER_TASK", "3") // of the job that submitted this one
	t.Setenv("SLURM_CPUS_ON_NODE", "2")
	for args, want := range map[string]int{"": 2, "--workers=0": 2, "--workers=4": 4} {
		got := 0
		root, sub := &cobra.Command{}, &cobra.Command{Use: "any", RunE: func(*cobra.Command, []string) error { got = runtime.GOMAXPROCS(0); return nil }}
		sub.Flags().Var(countFlag{new(int), 0, 9}, "workers", "")
		root.AddCommand(sub)
		addGuards(root)
		if root.SetArgs(strings.Fields("any " + args)); root.Execute() != nil || got != want {
			t.Errorf("%q: %d CPUs, want %d", args, got, want)
		}
	}
}
