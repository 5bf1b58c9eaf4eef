package main

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/validate"
	"github.com/wcnsim/wcnsim/data/dataset"
)

func TestValidateStoresWhatItPrints(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "run")
	var printed, stored validate.Document
	mustRun(t, "validate", "small", "--replications", "20", "--out", dir, "--json").decode(t, &printed)
	if err := dataset.ReadJSON(filepath.Join(dir, validate.FileName), validate.FormatVersion, &stored); err != nil {
		t.Fatal(err)
	}
	if !printed.Passed || len(printed.Checks) != 7 || !reflect.DeepEqual(printed, stored) {
		t.Errorf("printed %+v\nstored %+v", printed, stored)
	}
	if c := printed.Checks[0]; math.Abs(c.Expected-0.6289379452145731) > 1e-9 || math.Abs((c.Simulated-c.Expected)/c.SE-c.Z) > 1e-9 {
		t.Errorf("revenue: %+v", c)
	}
	if _, err := os.Stat(filepath.Join(dir, "user_rounds")); err != nil {
		t.Error(err)
	}
	wcnsim(t, "validate", "small", "--out", dir).wantBadInput(t, "--force")
}

func TestValidateFailsThePapersModelOnALargeNetwork(t *testing.T) {
	size := []string{"validate", "paper-popularity", "--slots", "200", "--replications", "100"}
	if o := mustRun(t, size...); !strings.Contains(o.stdout, "PASSED") || strings.Count(o.stdout, "\n") > 25 {
		t.Errorf("auto printed:\n%s", o.stdout)
	}
	if o := wcnsim(t, append(size, "--model", "meanfield")...); o.status != exitFailed || !strings.Contains(o.stdout, "by more than 1%") {
		t.Errorf("meanfield: exit status %d\n%s", o.status, o.stdout)
	}
}

func TestValidateReportsAReplayAsAFinding(t *testing.T) {
	var d validate.Document
	mustRun(t, "validate", "campus", "--replications", "64", "--json").decode(t, &d)
	if d.Finding == nil || len(d.Notes) == 0 || d.Finding.TotalPayoff.Expected != d.Checks[1].Expected {
		t.Errorf("finding %+v, notes %q", d.Finding, d.Notes)
	}
}

func TestValidateRejectsBadFlags(t *testing.T) {
	wcnsim(t, "validate", "small", "--alpha", "0").wantBadInput(t, "--alpha")
	wcnsim(t, "validate", "small", "--alpha", "90%").wantBadInput(t, "alpha")
	wcnsim(t, "validate", "small", "--tolerance", "NaN").wantBadInput(t, "--tolerance")
	wcnsim(t, "validate", "small", "--model", "exakt").wantBadInput(t, "exakt")
	wcnsim(t, "validate", "small", "--rounds", "1", "--replications", "1").wantBadInput(t, "more replications")
}

func TestValidateSaysByHowMuchHoweverFarOff(t *testing.T) {
	for want, c := range map[string]validate.Check{
		"+10.00%": {Simulated: 1, Expected: 1.1},
		"+269%":   {Simulated: 1, Expected: 3.69, Significant: true},
		"-100%":   {Simulated: 1, Expected: 0, Significant: true},
		"+0.25":   {Simulated: 0, Expected: 0.25, Significant: true},
		"-":       {Simulated: 1e-4, Expected: 0},
	} {
		if got := checkGap(c); got != want {
			t.Errorf("%+v is off by %s, want %s", c, got, want)
		}
	}
}

func TestAResumedValidationKeepsItsFindingAndTakesANewAlpha(t *testing.T) {
	args := strings.Fields("validate campus --slots 30 --replications 8 --model meanfield --tolerance 90% --json")
	resume := slices.Concat(args, []string{"--resume", "--out", t.TempDir()})
	for _, more := range []string{"--alpha=1%", "--alpha=2%", "--set=mobility.model=bootstrap"} {
		if got, want := mustRun(t, append(resume, more)...), mustRun(t, append(args, more)...); got != want || strings.Contains(got.stdout, `"finding":null`) {
			t.Errorf("%s: got %+v, want %+v", more, got, want)
		}
	}
}
