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
