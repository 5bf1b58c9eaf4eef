package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestReproduceWritesFiguresAndSaysWhatHolds(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "paper")
	args := []string{"reproduce", "--only", "rate", "--format", "svg", "--out", dir}
	out := mustRun(t, args...).stdout
	for _, want := range []string{"Assumed:", "[holds] The rate", "[DOES NOT HOLD] The appendix", "analytic 4.55"} {
		if !strings.Contains(out, want) {
			t.Errorf("the output lacks %q:\n%s", want, out)
		}
	}
	for name, want := range map[string]string{"rate.svg": "<svg", "rate.csv": "14.236", "paper.json": "rate-falls"} {
		if data, err := os.ReadFile(filepath.Join(dir, name)); err != nil || !strings.Contains(string(data), want) {
			t.Errorf("%s lacks %q: %v", name, want, err)
		}
	}
	wcnsim(t, args...).wantBadInput(t, "--force")
	mustRun(t, append(args, "--force")...)
}

func TestReproduceRefusesBadFlags(t *testing.T) {
	t.Chdir(t.TempDir())
	wcnsim(t, "reproduce", "--only", "rates").wantBadInput(t, `"rates"`, "pricing")
	wcnsim(t, "reproduce", "--format", "gif").wantBadInput(t, `"gif"`)
	wcnsim(t, "reproduce", "--out=").wantBadInput(t, "--out")
}
