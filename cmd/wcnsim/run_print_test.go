package main

import (
	"strings"
	"testing"
)

func TestTheAnswerComesFirst(t *testing.T) {
	const fixed = " --set gamma=0 --set bill_probability=1"
	for _, c := range []struct{ command, first, says, never string }{
		{"run five --replications 1", "The operator can expect 0.871054 per slot", "--rounds 100 --slots 100", "independent movement"},
		{"run five --slots 100", "The operator earns ", "95% interval", "--replications"},
		{"run five --slots 100 --rounds 5 --replications 1 --set learning=experience", "In this one replication", "--replications 30", "can expect"},
		{"run campus", "One round cannot tell", "assume independent movement", "can expect 2"},
		{"run campus --set analytic=movement", "The operator can expect 1.78", "--replications 30", "independent movement"},
		{"run campus" + fixed, "The operator earns ", "Nothing in this run is random", "--replications"},
		{"sweep campus --vary price=1,2 --replications 1" + fixed, "Revenue is highest", "edge of the grid", "replication"},
		{"sweep small --vary price=1,2,3 --slots 100", "Revenue is highest at point 0", "edge of the grid", "cannot be told"},
		{"trace compare campus --replications 2", "Independent movement predicts", "equilibrium of the trace itself", "--replications"},
	} {
		o := mustRun(t, strings.Fields(c.command)...)
		if !strings.HasPrefix(o.stdout, c.first) || !strings.Contains(o.stdout, c.says) || strings.Contains(o.stdout+o.stderr, c.never) {
			t.Errorf("%s:\n%s%s", c.command, o.stdout, o.stderr)
		}
	}
}
