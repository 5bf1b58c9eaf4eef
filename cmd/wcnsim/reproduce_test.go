package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/paper"
)

func TestReproduceWritesFiguresAndSaysWhatHolds(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "paper")
	args := []string{"reproduce", "--only", "rate", "--format", "svg", "--out", dir}
	out := mustRun(t, args...).stdout
	if !strings.HasPrefix(out, "Of 3 claims of the paper, 2 held, 1 did not.\n\nDoes not hold:\n  - The appendix") {
		t.Errorf("the answer does not come first:\n%s", out)
	}
	for _, want := range []string{"Assumed:", "[holds] The rate", "[DOES NOT HOLD] The appendix", "analytic 4.55"} {
		if !strings.Contains(out, want) {
			t.Errorf("the output lacks %q:\n%s", want, out)
		}
	}
	for name, want := range map[string]string{"rate.svg": "<svg", "rate.csv": "14.236", "paper.json": `"fails"`} {
		if data, err := os.ReadFile(filepath.Join(dir, name)); err != nil || !strings.Contains(string(data), want) {
			t.Errorf("%s lacks %q: %v", name, want, err)
		}
	}
	wcnsim(t, args...).wantBadInput(t, "--force")
	mustRun(t, append(args, "--force")...)
}

func TestReproduceCountsNeitherUninformativeClaimsNorFindingsAsHolding(t *testing.T) {
	finding := paper.Claim{Statement: "Ours", Verdict: paper.Finding}
	vacuous := paper.Claim{Statement: "Theirs", Verdict: paper.Uninformative, Holds: new(true), Reason: "It had to."}
	for _, c := range []struct {
		claims []paper.Claim
		want   []string
	}{
		{[]paper.Claim{finding}, []string{"No claim of the paper was tested", "[our finding] Ours"}},
		{[]paper.Claim{finding, vacuous}, []string{
			"0 held, and 1 could not be put to a real test.", "Uninformative here:\n  - Theirs.\n    It had to.", "[uninformative] Theirs",
		}},
	} {
		var out strings.Builder
		a, d := &app{stdout: &out}, &paper.Document{Experiments: []paper.Experiment{{Claims: c.claims}}}
		a.reproducePrintAnswer(d)
		a.reproducePrintEvidence(d)
		for _, want := range c.want {
			if !strings.Contains(out.String(), want) {
				t.Errorf("the output lacks %q:\n%s", want, &out)
			}
		}
	}
}

func TestReproduceRefusesBadFlags(t *testing.T) {
	t.Chdir(t.TempDir())
	wcnsim(t, "reproduce", "--only", "rates").wantBadInput(t, `"rates"`, "pricing")
	wcnsim(t, "reproduce", "--format", "gif").wantBadInput(t, `"gif"`)
	wcnsim(t, "reproduce", "--out=").wantBadInput(t, "--out")
}
