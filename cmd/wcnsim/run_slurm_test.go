//go:build unix

package main

import (
	"crypto/rand"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/wcnsim/wcnsim/data/testdata/testenv"
)

// slurmConfig is a cluster of two nodes with one CPU each, on loopback, whose arrays have at most three tasks.
const slurmConfig = `ClusterName=test
SlurmctldHost=%[1]s(127.0.0.1)
SlurmctldPort=%[3]d
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=%[2]s/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
ReturnToService=2
MaxArraySize=3
StateSaveLocation=%[2]s/state
SlurmdSpoolDir=%[2]s/spool-%%n
SlurmctldPidFile=%[2]s/slurmctld.pid
SlurmdPidFile=%[2]s/slurmd-%%n.pid
NodeName=n1 NodeHostname=%[1]s NodeAddr=127.0.0.1 Port=%[4]d CPUs=1
NodeName=n2 NodeHostname=%[1]s NodeAddr=127.0.0.1 Port=%[5]d CPUs=1
PartitionName=main Nodes=n1,n2 Default=YES State=UP
PartitionName=short Nodes=n1,n2 MaxTime=30 State=UP
PartitionName=closed Nodes=n1,n2 State=DOWN
`

// slurmStart starts a private Slurm, which the test's commands then talk to, and stops it when the test ends.
func slurmStart(t *testing.T) {
	for _, name := range []string{"munged", "slurmctld", "slurmd", "sbatch", "squeue", "scancel", "scontrol", "sinfo"} {
		testenv.Program(t, name)
	}
	if os.Geteuid() != 0 {
		testenv.Missing(t, "root, to start Slurm's daemons")
	}
	dir, err := os.MkdirTemp("", "slurm") // short, for the socket's path
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	host, _ := os.Hostname()
	host, _, _ = strings.Cut(host, ".")
	ports := slurmPorts(t, 3)
	t.Setenv("SLURM_CONF", runPut(t, dir, "slurm.conf", fmt.Sprintf(slurmConfig, host, dir, ports[0], ports[1], ports[2])))
	if err := os.WriteFile(dir+"/munge.key", []byte(rand.Text()+rand.Text()), 0o600); err != nil {
		t.Fatal(err)
	}
	if err := os.Chmod(dir, 0o755); err != nil { // munged insists that all can reach its socket
		t.Fatal(err)
	}
	daemon := func(name string, args ...string) *runProcess {
		p := runStart(t, name, args...)
		t.Cleanup(func() {
			timer := time.AfterFunc(10*time.Second, func() { _ = p.Process.Kill() })
			defer timer.Stop()
			if o := p.signal(syscall.SIGTERM); t.Failed() {
				t.Logf("%s said:\n%s", name, o.stderr[max(len(o.stderr)-2000, 0):])
			}
		})
		return p
	}
	munge := daemon("munged", "--foreground", "--origin=127.0.0.1", "--socket="+dir+"/munge.socket", "--key-file="+dir+"/munge.key",
		"--pid-file="+dir+"/munge.pid", "--seed-file="+dir+"/munge.seed", "--log-file="+dir+"/munge.log")
	if !munge.await(t, func() bool { return runGlob(dir, "munge.pid") != nil }) {
		t.Fatal("munged ended")
	}
	controller := daemon("slurmctld", "-D")
	daemon("slurmd", "-D", "-N", "n1")
	daemon("slurmd", "-D", "-N", "n2")
	if !controller.await(t, func() bool { return slurmSays("sinfo", "-h", "-p", "main", "-o", "%t %D") == "idle 2" }) {
		t.Fatal("slurmctld ended")
	}
	t.Cleanup(func() { // no task may outlive the daemons
		slurmSays("scancel", "--me")
		controller.await(t, slurmIdle)
	})
}

func slurmPorts(t *testing.T, n int) (ports []int) {
	for range n {
		l, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		defer l.Close() //nolint:errcheck // it only holds the port until all are chosen
		ports = append(ports, l.Addr().(*net.TCPAddr).Port)
	}
	return ports
}

// slurmSays returns what a command prints, at a pace that leaves the processor to the tasks.
func slurmSays(name string, args ...string) string {
	time.Sleep(50 * time.Millisecond)
	out, _ := exec.Command(name, args...).CombinedOutput() // a failure is in the text
	return strings.TrimSpace(string(out))
}

func slurmIdle() bool { return slurmSays("squeue", "-h") == "" }

// slurmKillTask kills a task that has stored some of its shard, but not all.
func slurmKillTask(t *testing.T, submitter *runProcess, out string) {
	killed := submitter.await(t, func() bool {
		for task := range 3 {
			shard := fmt.Sprint(".wcnsim/cluster/*/shard-", task+1)
			if runGlob(out, shard+"/.wcnsim/checkpoint") != nil && runGlob(out, shard+"/result.json") == nil {
				array, _, _ := strings.Cut(slurmSays("squeue", "-h", "-o", "%F"), "\n")
				return slurmSays("scancel", "--batch", "--signal=KILL", fmt.Sprint(array, "_", task)) == ""
			}
		}
		return false
	})
	if !killed {
		t.Fatalf("no task was caught midway: %+v", submitter.wait())
	}
}

func TestSlurm(t *testing.T) {
	slurmStart(t)
	t.Setenv(runAsProgram, "1") // the tasks inherit it
	work := filepath.Join(t.TempDir(), `it's "my" $HOME %a`)
	scenario := runTables(t, work)
	t.Chdir(work)

	t.Run("a killed task is submitted again", func(t *testing.T) {
		// On any processor, a task lasts long enough to be caught after its first checkpoint.
		const command, taskTime = "run five --slots 50000 --rounds 2 --json --replications ", 1500 * time.Millisecond
		probe := runStart(t, runSelf(t), strings.Fields(command+"40 --workers 1")...)
		probe.wait()
		replications := 3 * int(1+40*taskTime/max(probe.ProcessState.UserTime(), time.Millisecond))
		args := strings.Fields(fmt.Sprint(command, replications, " --out"))
		want := mustRun(t, append(args, "local")...)
		p := runStart(t, runSelf(t), append(args, "on `slurm`", "--engine=slurm", "--tasks=5", "--partition=short", "--time=7", "--account=lab")...)
		slurmKillTask(t, p, "on `slurm`")
		got := p.wait()
		if got.stdout != want.stdout || !strings.Contains(got.stderr, "submitted job 1, of 3 tasks") || strings.Count(got.stderr, "submitted again") != 1 {
			t.Errorf("got %+v", got)
		}
		runWantSameFolder(t, "on `slurm`", runDigests(t, "local"))
		jobs := strings.Split(slurmSays("squeue", "-h", "-r", "-t", "all", "-o", "%P %l %a"), "\n")
		if !slices.Equal(jobs, slices.Repeat([]string{"short 7:00 lab"}, 4)) {
			t.Errorf("the jobs were %q", jobs)
		}
	})
	t.Run("a sweep", func(t *testing.T) {
		t.Setenv("SQUEUE_PARTITION", "closed") // a user's habit that would hide the tasks
		args := []string{"sweep", scenario, "--vary", "price=1:3:0.5", "--vary", "gamma=0,1", "--set", "prices={'007': 2}", "--json", "--out"}
		if got, want := mustRun(t, append(args, "sweep b", "--engine=slurm", "--tasks=2")...), mustRun(t, append(args, "sweep a")...); got.stdout != want.stdout {
			t.Errorf("got %+v, want %+v", got, want)
		}
		runWantSameFolder(t, "sweep b", runDigests(t, "sweep a"))
	})
	t.Run("a finished run is extended", func(t *testing.T) {
		args := []string{"run", "scenario.yaml", "--record=slots", "--record-users=a,b", "--resume", "--out"}
		mustRun(t, append(args, "seven", "--replications=7")...)
		mustRun(t, append(args, "extended", "--replications=3")...)
		mustRun(t, append(args, "extended", "--replications=7", "--engine=slurm", "--tasks=2")...)
		runWantSameFolder(t, "extended", runDigests(t, "seven"))
	})
	t.Run("commands fail, and one that timed out has submitted", func(t *testing.T) {
		bin := t.TempDir()
		for name, first := range map[string]string{"sbatch": `"$real" "$@" >/dev/null`, "squeue": ":"} {
			script := fmt.Sprintf("#!/bin/sh\nreal=%q\nmkdir \"$0.failed\" 2>/dev/null || exec \"$real\" \"$@\"\n%s\n"+
				"echo 'error: Socket timed out on send/recv operation' >&2; exit 1\n", testenv.Program(t, name), first)
			if err := os.WriteFile(filepath.Join(bin, name), []byte(script), 0o777); err != nil {
				t.Fatal(err)
			}
		}
		t.Setenv("PATH", bin+":"+os.Getenv("PATH"))
		args := strings.Fields("run scenario.yaml --replications=4 --json --force --out")
		want := mustRun(t, append(args, "good day")...)
		mustRun(t, "run", "small", "--slots=5", "--out", "bad day")
		if got := mustRun(t, append(args, "bad day", "--engine=slurm", "--tasks=2", "--account=bad")...); got.stdout != want.stdout {
			t.Errorf("got %+v, want %+v", got, want)
		}
		runWantSameFolder(t, "bad day", runDigests(t, "good day"))
		if jobs := slurmSays("squeue", "-h", "-r", "-t", "all", "-A", "bad", "-o", "%T"); jobs != "COMPLETED\nCOMPLETED" {
			t.Errorf("the tasks were %q", jobs)
		}
	})
	t.Run("retries are bounded", func(t *testing.T) {
		// Go's runtime refuses to start with this variable.
		o := wcnsim(t, "run", "small", "--out", "failing", "--engine=slurm", "--tasks=1", "--retries=1", "--sbatch=--export=ALL,GOMEMLIMIT=absurd")
		if o.status != exitFailed || !strings.Contains(o.stderr, "after 2 submissions") || !strings.Contains(o.stderr, "shard-1.log") {
			t.Errorf("got %+v", o)
		}
		if o := wcnsim(t, "run", "small", "--out", "nowhere", "--engine=slurm", "--partition=none"); o.status != exitFailed || !strings.Contains(o.stderr, "invalid partition") {
			t.Errorf("got %+v", o)
		}
	})
	t.Run("a new process finds the tasks, and Ctrl-C cancels them", func(t *testing.T) {
		args := strings.Fields("run small --out waiting --resume --engine slurm --tasks 2 --partition closed")
		queued := func() int { return len(strings.Fields(slurmSays("squeue", "-h", "-r", "-o", "%i"))) }
		p := runStart(t, runSelf(t), args...)
		p.await(t, func() bool { return queued() == 2 })
		p.signal(syscall.SIGKILL)
		p = runStart(t, runSelf(t), args...)
		time.Sleep(2 * time.Second)
		if n := queued(); n != 2 {
			t.Errorf("%d tasks are queued", n)
		}
		if o := p.signal(syscall.SIGINT); o.status != exitInterrupted || !slurmIdle() {
			t.Errorf("got %+v, with %d tasks queued", o, queued())
		}
		runWantIncomplete(t, "waiting")
	})
	t.Run("a scenario is edited while its tasks wait", func(t *testing.T) {
		const text = "users: users.csv\neta: eta.csv\nslots: 30\nreplications: 4\n"
		runPut(t, ".", "edited.yaml", text)
		want := mustRun(t, "run", "edited.yaml", "--json")
		args := strings.Fields("run edited.yaml --json --out edited --resume --engine slurm --tasks 2")
		p := runStart(t, runSelf(t), append(args, "--partition=closed")...)
		p.await(t, func() bool { return !slurmIdle() })
		runPut(t, ".", "edited.yaml", text+"price: 2\n")
		slurmSays("scontrol", "update", "PartitionName=closed", "State=UP")
		p.wait().wantBadInput(t, "price is 2, not 1")
		runPut(t, ".", "edited.yaml", text)
		if got := mustRun(t, args...); got.stdout != want.stdout {
			t.Errorf("got %+v, want %+v", got, want)
		}
	})
}
