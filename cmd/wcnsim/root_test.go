package main

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"
)

// outcome is what one call of the program left behind.
type outcome struct {
	status         int
	stdout, stderr string
}

// wcnsim runs the program inside the test's process.
func wcnsim(t *testing.T, args ...string) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	status := run(t.Context(), args, &stdout, &stderr)
	return outcome{status, stdout.String(), stderr.String()}
}

// mustRun runs the program and fails the test unless it succeeds.
func mustRun(t *testing.T, args ...string) outcome {
	t.Helper()
	o := wcnsim(t, args...)
	if o.status != 0 {
		t.Fatalf("wcnsim %s: exit status %d\n%s%s", strings.Join(args, " "), o.status, o.stdout, o.stderr)
	}
	return o
}

// decode reads stdout, which must be one JSON document.
func (o outcome) decode(t *testing.T, into any) {
	t.Helper()
	if err := json.Unmarshal([]byte(o.stdout), into); err != nil {
		t.Fatalf("stdout is not one JSON document: %v\n%s", err, o.stdout)
	}
}

// wantBadInput fails the test unless the program exited with status 2 and said all the given things.
func (o outcome) wantBadInput(t *testing.T, says ...string) {
	t.Helper()
	if o.status != exitBadInput {
		t.Errorf("exit status %d, want %d\n%s", o.status, exitBadInput, o.stderr)
	}
	for _, text := range says {
		if !strings.Contains(o.stderr, text) {
			t.Errorf("stderr lacks %q:\n%s", text, o.stderr)
		}
	}
}

func TestVersion(t *testing.T) {
	if o := mustRun(t, "--version"); !strings.Contains(o.stdout, release) {
		t.Errorf("--version printed %q", o.stdout)
	}
}

func TestUnknownFlagIsBadInput(t *testing.T) {
	wcnsim(t, "--verison").wantBadInput(t, "--verison", "--help")
}

func TestWrongArgumentsGetTheUsage(t *testing.T) {
	wcnsim(t, "solve").wantBadInput(t, "missing", "wcnsim solve SCENARIO")
	wcnsim(t, "solve", "small", "price=2").wantBadInput(t, `"price=2"`, "wcnsim solve SCENARIO")
	wcnsim(t, "trace", "import").wantBadInput(t, "missing", "wcnsim trace import")
}
