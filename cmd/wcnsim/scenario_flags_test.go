package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestBadScenariosAndTheirFlagsAreBadInput(t *testing.T) {
	path := filepath.Join(t.TempDir(), "bad.yaml")
	if err := os.WriteFile(path, []byte("price: 1\nsubscibers: []\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	wcnsim(t, "solve", path).wantBadInput(t, "bad.yaml:2:", `"subscribers"`)
	wcnsim(t, "run", "smal").wantBadInput(t, "no such file or built-in example")
	wcnsim(t, "solve", "small", "--set", "price=-1").wantBadInput(t, "--set price=-1")
	for _, flag := range []string{"--slots=0", "--slots=1.5", "--rounds=-1", "--replications=NaN", "--replications=1e30", "--workers=-1", "--seed=-1"} {
		name, _, _ := strings.Cut(flag, "=")
		wcnsim(t, "run", "small", flag).wantBadInput(t, name)
	}
}

func TestSizeFlagsOverrideTheScenarioAndSet(t *testing.T) {
	flags := mustRun(t, "run", "small", "--json", "--slots", "1e2", "--rounds", "2", "--replications", "3", "--seed", "0", "--set", "slots=7")
	if set := mustRun(t, "run", "small", "--json", "--set", "slots=100", "--set", "rounds=2", "--set", "replications=3", "--set", "seed=0"); flags != set {
		t.Errorf("with flags:\n%s\nwith --set:\n%s", flags.stdout, set.stdout)
	}
}

func TestLearningInOneRoundIsWarnedOf(t *testing.T) {
	if o := mustRun(t, "run", "small", "--set", "learning=experience", "--rounds", "1"); !strings.Contains(o.stderr, "--rounds") {
		t.Errorf("stderr: %q", o.stderr)
	}
}

func TestSeedsWithLeadingZerosAreDecimal(t *testing.T) {
	for padded, plain := range map[string]string{"010": "10", "008": "8"} {
		size := []string{"run", "small", "--json", "--slots", "10", "--seed"}
		if mustRun(t, append(size, padded)...) != mustRun(t, append(size, plain)...) {
			t.Errorf("--seed %s is not --seed %s", padded, plain)
		}
	}
}
