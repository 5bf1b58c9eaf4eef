//go:build unix

package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/testdata/testenv"
)

// runAsProgram, in the environment, makes the test binary be wcnsim, so that tests can signal it.
const runAsProgram = "WCNSIM_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if os.Getenv(runAsProgram) != "" {
		main()
	}
	os.Exit(m.Run())
}

// runProcess is a program that a test has started.
type runProcess struct {
	*exec.Cmd
	stdout, stderr bytes.Buffer
	ended          chan struct{}
}

// runStart starts a program, which is killed if it outlives the test.
func runStart(t *testing.T, program string, args ...string) *runProcess {
	t.Helper()
	p := &runProcess{Cmd: exec.Command(program, args...), ended: make(chan struct{})}
	p.Env, p.Stdout, p.Stderr, p.WaitDelay = append(os.Environ(), runAsProgram+"=1"), &p.stdout, &p.stderr, time.Second
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	go func() { _ = p.Wait(); close(p.ended) }() // the exit status says the same
	t.Cleanup(func() { p.signal(syscall.SIGKILL) })
	return p
}

func runSelf(t *testing.T) string {
	t.Helper()
	path, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func (p *runProcess) wait() outcome {
	<-p.ended
	return outcome{p.ProcessState.ExitCode(), p.stdout.String(), p.stderr.String()}
}

func (p *runProcess) signal(s syscall.Signal) outcome {
	_ = p.Process.Signal(s) // it may have ended
	return p.wait()
}

// await returns when the condition holds, or with false when the process has ended.
func (p *runProcess) await(t *testing.T, holds func() bool) bool {
	t.Helper()
	for deadline := time.Now().Add(3 * time.Minute); !holds(); {
		select {
		case <-p.ended:
			return false
		case <-time.After(5 * time.Millisecond):
		}
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain for %v: %+v", p.Args, p.signal(syscall.SIGTERM))
		}
	}
	return true
}

func runGlob(dir, pattern string) []string {
	paths, _ := filepath.Glob(filepath.Join(dir, pattern))
	return paths
}

// runWantWholeParts fails the test unless every part that a folder shows can be read.
func runWantWholeParts(t *testing.T, dir string) {
	t.Helper()
	for _, path := range runGlob(dir, "*/*.arrow") {
		for _, err := range dataset.Read(path) {
			if err != nil {
				t.Error(err)
			}
		}
	}
}

func runWantIncomplete(t *testing.T, dir string) {
	t.Helper()
	if m, err := dataset.ReadManifest(dir); err != nil || m.Complete {
		t.Errorf("the manifest is %+v (%v)", m, err)
	}
	runWantWholeParts(t, dir)
}

// runLongCommands take about half a second each, which is several segments.
var runLongCommands = map[string]string{
	"rounds":      "run five --slots 20000 --rounds 3 --replications 130 --record slots --record-every 400 --workers 1",
	"user_rounds": "validate five --slots 2000 --rounds 40 --replications 12 --workers 1",
	"points":      "sweep five --vary price=0.5:3:0.01 --set prices={} --slots 8000 --rounds 2 --replications 2 --workers 1",
}

func TestResumeAfterKills(t *testing.T) {
	for table, command := range runLongCommands {
		args, whole := strings.Fields(command+" --json --resume --out"), t.TempDir()
		start := time.Now()
		want := runStart(t, runSelf(t), append(args, whole)...).wait()
		took, digests := time.Since(start), runDigests(t, whole)

		// From before the folder is made to after the end, each attempt taking up the one before.
		dir, killed := t.TempDir(), 0
		for _, share := range []float64{0.01, 0.02, 0.03, 0.05, 0.08, 0.15, 0.45, 0.3, 0.4, 0.25, 0.35, 0.2, 0.1, 0.06} {
			p := runStart(t, runSelf(t), append(args, dir)...)
			time.Sleep(time.Duration(share * float64(took)))
			switch o := p.signal(syscall.SIGKILL); {
			case o.status < 0:
				killed++
			case o != want:
				t.Errorf("an attempt that was not killed gave %+v", o)
			}
			runWantWholeParts(t, dir)
		}
		if got := mustRun(t, append(args, dir)...); got != want || killed == 0 {
			t.Errorf("%s, after %d kills: %+v", command, killed, got)
		}
		runWantSameFolder(t, dir, digests)

		// As soon as a part appears, which is before or just after its checkpoint; and with that part cut short.
		dir = t.TempDir()
		for parts := range 2 {
			p := runStart(t, runSelf(t), append(args, dir)...)
			p.await(t, func() bool { return len(runGlob(dir, table+"/*.arrow")) > parts })
			p.signal(syscall.SIGKILL)
		}
		if err := os.Truncate(runGlob(dir, table+"/*.arrow")[0], 700); err != nil {
			t.Fatal(err)
		}
		mustRun(t, append(args, dir)...)
		runWantSameFolder(t, dir, digests)
		if drafts := slices.Concat(runGlob(dir, "*.tmp"), runGlob(dir, "*/*.tmp")); drafts != nil {
			t.Errorf("drafts are left: %v", drafts)
		}
	}
}

func TestCtrlCKeepsTheRoundsOfALongReplication(t *testing.T) {
	dir := t.TempDir()
	args := []string{"run", "five", "--replications", "1", "--rounds", "1e7", "--out", dir}
	p := runStart(t, runSelf(t), args...)
	if !p.await(t, func() bool { return runGlob(dir, "rounds/*.arrow") != nil }) {
		t.Fatal(p.wait())
	}
	for _, flag := range []string{"--resume", "--force"} {
		wcnsim(t, append(args, flag)...).wantBadInput(t, "in use by another")
	}
	if o := p.signal(syscall.SIGINT); o.status != exitInterrupted || !strings.Contains(o.stderr, "--resume") {
		t.Errorf("got %+v", o)
	}
	runWantIncomplete(t, dir)
	rounds, errRounds := dataset.ReadAll(filepath.Join(dir, "rounds"))
	users, errUsers := dataset.ReadAll(filepath.Join(dir, "user_rounds"))
	if errRounds != nil || errUsers != nil || rounds.Rows() == 0 || users.Rows() != 5*rounds.Rows() {
		t.Errorf("%d rounds (%v), %d rows of users (%v)", rounds.Rows(), errRounds, users.Rows(), errUsers)
	}
	wcnsim(t, args...).wantBadInput(t, "unfinished", "--resume")
}

// The disk is a small tmpfs in a mount namespace of the test's own. Where the system allows
// none, a limit on the size of files fails the same writes.
func TestResumeAfterAFullDisk(t *testing.T) {
	shell := testenv.Program(t, "sh")
	const (
		onSmallDisk = `dir=$1 size=$2; shift 2; mkdir "$dir/disk" && mount -t tmpfs -o size="$size"k tmpfs "$dir/disk" || exit 9
			"$@" "$dir/disk/out"; status=$?; cp -R "$dir/disk/out" "$dir/out"; exit $status`
		underSizeLimit = `dir=$1; ulimit -f "$(($2 / 8))"; shift 2; exec "$@" "$dir/out"`
	)
	confined, says := []string{"unshare", "--map-root-user", "--mount", shell, "-c", onSmallDisk, "sh"}, "no space left on device"
	if runStart(t, shell, "-c", `unshare --map-root-user --mount mount -t tmpfs tmpfs "$0"`, t.TempDir()).wait().status != 0 {
		confined, says = []string{shell, "-c", underSizeLimit, "sh"}, "file too large"
	}
	for table, sizes := range map[string][]string{"rounds": {"40", "2500"}, "points": {"80"}} {
		args, whole := strings.Fields(runLongCommands[table]+" --resume --out"), t.TempDir()
		mustRun(t, append(args, whole)...)
		for _, kilobytes := range sizes {
			dir := t.TempDir()
			o := runStart(t, confined[0], slices.Concat(confined[1:], []string{dir, kilobytes, runSelf(t)}, args)...).wait()
			if o.status != exitFailed || !strings.Contains(o.stderr, says) || !strings.Contains(o.stderr, "--resume") {
				t.Fatalf("%s in %s kB: %+v", args[0], kilobytes, o)
			}
			out := filepath.Join(dir, "out")
			runWantIncomplete(t, out)
			mustRun(t, append(args, out)...)
			runWantSameFolder(t, out, runDigests(t, whole))
		}
	}
}
