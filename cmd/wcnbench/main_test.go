package main

import (
	"bytes"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/data/testdata/testenv"
)

// This is the test that wcnsim agrees with three independent programs on all three workloads.
func TestAllProgramsAgree(t *testing.T) {
	python, cc := testenv.Python(t), testenv.Program(t, "gcc")
	var stdout, stderr bytes.Buffer
	if status := run(t.Context(), []string{"-python", python, "-cc", cc, "-shrink", "10", "-repeats", "1"}, &stdout, &stderr); status != 0 {
		t.Fatalf("exit status %d\n%s", status, &stderr)
	}
	if out := stdout.String(); strings.Count(out, "all agree") != 3 || strings.Count(out, "| crowded |") != 7 {
		t.Errorf("the output lacks rows:\n%s", out)
	}
}

func TestDisagreementIsFound(t *testing.T) {
	echo := testenv.Program(t, "echo")
	says := func(payoff string) *contender {
		return &contender{program: program{args: []string{echo, `{"operator_revenue": 1, "operator_revenue_se": 1, "total_payoff_se": 1, "total_payoff": ` + payoff + `}`}}}
	}
	if z, err := checkAgreement(t.Context(), []*contender{says("0"), says("2")}); err != nil || z < 1.41 || z > 1.42 {
		t.Errorf("a distance of √2 gave %v and %v", z, err)
	}
	if _, err := checkAgreement(t.Context(), []*contender{says("0"), says("7")}); err == nil {
		t.Error("a distance of 4.9 passed")
	}
}

func TestChosenRowsAreMeasuredWithEveryFeature(t *testing.T) {
	var stdout, stderr bytes.Buffer
	args := []string{"-python", testenv.Python(t), "-features", "-scale", "-rows", "crowded|dense.*learning", "-shrink", "100", "-repeats", "1"}
	if status := run(t.Context(), args, &stdout, &stderr); status != 0 {
		t.Fatalf("exit status %d\n%s", status, &stderr)
	}
	if out := stdout.String(); strings.Count(out, "| crowded |") != 2 || strings.Count(out, "| dense") != 1 || strings.Contains(out, "city") {
		t.Errorf("the output has other rows:\n%s", out)
	}
}

func TestOtherNumbersThanTheReleasesAreFound(t *testing.T) {
	then := answer{Revenue: 2, Payoff: -3, Models: []answer{{Revenue: 4}}}
	for _, c := range []struct {
		now          answer
		search, same bool
	}{
		{answer{2 + 1e-9, -3, []answer{{Revenue: 4}}}, false, true},
		{answer{2, -3, []answer{{Revenue: 4.001}}}, false, false},
		{answer{2, -3, []answer{{Revenue: 4, Payoff: 1}}}, false, false},
		{answer{2, -3, nil}, false, false},
		{answer{2.1, -5, then.Models}, true, true},
		{answer{1.999, -3, then.Models}, true, false},
	} {
		if apart, same := then.against(c.now, c.search); same != c.same {
			t.Errorf("%+v is %v apart, and counts as the same: %v", c.now, apart, same)
		}
	}
	if _, same := (answer{}).against(answer{}, false); same {
		t.Error("two answers without figures count as the same")
	}
}
