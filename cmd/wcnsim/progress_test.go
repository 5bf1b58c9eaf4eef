package main

import (
	"encoding/json"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestTheBarShowsTheTimeLeftAndMakesRoom(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		a := &app{stdout: &out, stderr: &out}
		stop := a.startTracker(&bar{out: &out}, "run")
		defer stop()
		watch, _ := a.progress()
		lastLine := func(after time.Duration) string {
			time.Sleep(after)
			synctest.Wait()
			return strings.TrimSpace(out.String()[strings.LastIndex(out.String(), "\r")+1:])
		}
		if got := lastLine(2 * time.Second); got != "solving [2s]" {
			t.Errorf("before the first report the bar is %q", got)
		}
		meter := watch.Start("working", 3601)
		lastLine(900 * time.Millisecond)
		meter.Add(1)
		if got := lastLine(tick); !strings.HasPrefix(got, "working") || !strings.HasSuffix(got, "[1s, 1h0m0s left]") {
			t.Errorf("after one second's work of 3,601 the bar is %q", got)
		}
		_, _ = io.WriteString(a.stdout, "result")
		if got := lastLine(time.Second); got != "result" {
			t.Errorf("the result shares its line: %q", got)
		}
	})
}

func TestTheTimeLeftForgetsResumedWork(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		a := &app{stderr: &out}
		stop := a.startTracker(jsonLines{&out}, "sweep")
		watch, _ := a.progress()
		meter := watch.Start("sweeping", 1000)
		for meter.Add(900); meter.Done < 910; meter.Add(1) {
			time.Sleep(time.Second)
		}
		stop()
		all := progressLines(t, out.String())
		if last := all[len(all)-1]; last.Done != 910 || *last.SecondsLeft < 70 || *last.SecondsLeft > 110 {
			t.Errorf("with 90 steps of a second to go, %d are done and %v s are left", last.Done, *last.SecondsLeft)
		}
	})
}

func progressLines(t *testing.T, stderr string) (all []status) {
	t.Helper()
	for line := range strings.Lines(stderr) {
		if strings.HasPrefix(line, "{") {
			all = append(all, status{})
			if err := json.Unmarshal([]byte(line), &all[len(all)-1]); err != nil {
				t.Fatal(line, err)
			}
		}
	}
	return all
}

func TestEveryLongCommandReportsItsPhase(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "run")
	for _, c := range [][2]string{
		{"run small --slots 50 --out DIR", "simulating"}, {"export DIR", "exporting"}, {"report DIR", "drawing"},
		{"solve small", "solving"}, {"validate small --slots 500 --rounds 20 --replications 2", "simulating"}, {"price small --no-check", "pricing"},
		{"sweep small --vary price=1,2 --method solver", "sweeping"}, {"diff small small --set-b price=2 --slots 50 --seed 1", "simulating"},
		{"reproduce --only rate --format svg --out DIR-paper", "reproducing"},
	} {
		args := strings.Fields(c[0] + " --progress json")
		for i := range args {
			args[i] = strings.Replace(args[i], "DIR", dir, 1)
		}
		all := slices.DeleteFunc(progressLines(t, mustRun(t, args...).stderr), func(s status) bool { return s.Phase != c[1] })
		if len(all) == 0 {
			t.Errorf("%s never reports %s", c[0], c[1])
		} else if last := all[len(all)-1]; last.Total == nil && c[1] != "drawing" {
			t.Errorf("%s has no estimate of its length", c[0])
		} else if last.Total != nil && last.Done != *last.Total {
			t.Errorf("%s ends at %d of %d", c[0], last.Done, *last.Total)
		}
	}
	sweep := []string{"sweep", "small", "--vary", "price=1,2", "--method", "solver", "--progress"}
	for mode, want := range map[string]bool{"always": true, "auto": false, "never": false} {
		if o := mustRun(t, append(sweep, mode)...); strings.Contains(o.stderr, "sweeping 100% [") != want || strings.Contains(o.stdout, "sweeping") {
			t.Errorf("--progress %s in a pipe gives %q", mode, o.stderr)
		}
	}
	wcnsim(t, append(sweep, "loud")...).wantBadInput(t, "auto, always, json or never")
}
