package main

import (
	"math"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/solver"
)

func TestSolveMatchesTheReference(t *testing.T) {
	for model, revenue := range map[string]float64{"auto": 0.6289379452145731, "meanfield": 0.6442526209401727} {
		var d solver.Document
		mustRun(t, "solve", "small", "--model", model, "--json").decode(t, &d)
		if !d.Converged || math.Abs(d.OperatorRevenue-revenue) > 1e-8 || len(d.Users) != 3 || d.Users[2].BillProbability != nil {
			t.Errorf("%s gave %+v", model, d)
		}
		if auto := model == "auto"; (d.Reason != "") != auto || (d.ErrorBound != nil) != auto {
			t.Errorf("%s gave the reason %q and the bound %v", model, d.Reason, d.ErrorBound)
		}
	}
}

func TestSolveSaysWhatItFound(t *testing.T) {
	for args, says := range map[string][]string{
		"only-mixed":                    {"exact (affordable", "mixed Nash equilibrium", "0.5998", "threshold"},
		"small --set gamma=0":           {"pure Nash equilibrium"},
		"small --bills=":                {"as given: a pure Nash equilibrium"},
		"only-mixed --bills s1,s3":      {"as given: not a Nash equilibrium"},
		"paper-valuation":               {"refined (exact would be slow", "logit equilibrium at gamma 0.05", "and 480 more"},
		"paper-popularity --all":        {"\ns500 ", "\na500 "},
		"districts --set gamma=0 --all": {"Nash equilibrium"},
	} {
		o := mustRun(t, append([]string{"solve"}, strings.Fields(args)...)...)
		for _, text := range says {
			if !strings.Contains(o.stdout, text) {
				t.Errorf("solve %s lacks %q:\n%.1000s", args, text, o.stdout)
			}
		}
	}
}

func TestSolveRefusesBadInput(t *testing.T) {
	wcnsim(t, "solve", "small", "--model", "best").wantBadInput(t, `"best"`, "meanfield")
	wcnsim(t, "solve", "small", "--bills", "a1").wantBadInput(t, `"a1"`, "subscriber")
	wcnsim(t, "solve", "small", "--bills", "s1", "--set", "subscribers.s1.bill_probability=0").wantBadInput(t, "pins")
	wcnsim(t, "solve", "districts", "--model", "exact").wantBadInput(t, "too costly", "possible guests", "refined")
}
