package main

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/pricing"
	"github.com/wcnsim/wcnsim/analysis/solver"
)

func TestPriceWritesAScenarioThatEarnsWhatItSays(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "priced")
	args := []string{"price", "five", "--groups", "1..7", "--slots", "200", "--out", dir, "--json"}
	o := mustRun(t, args...)
	var priced pricing.Document
	o.decode(t, &priced)
	if len(priced.Curve) != 3 || !priced.Curve[2].Complete || !strings.Contains(o.stderr, "3 APs") {
		t.Errorf("the curve is %+v, with %s", priced.Curve, o.stderr)
	}
	if stored, err := os.ReadFile(filepath.Join(dir, pricing.FileName)); err != nil || string(stored) != o.stdout {
		t.Errorf("the stored document differs from --json: %v", err)
	}
	file := filepath.Join(dir, "scenario.yaml")
	var solved solver.Document
	mustRun(t, "solve", file, "--json").decode(t, &solved)
	if solved.OperatorRevenue != priced.OperatorRevenue {
		t.Errorf("solve gives %v, price gave %v", solved.OperatorRevenue, priced.OperatorRevenue)
	}
	var simulated struct {
		Revenue float64 `json:"operator_revenue"`
		SE      float64 `json:"operator_revenue_se"`
	}
	mustRun(t, "run", file, "--replications", "100", "--json").decode(t, &simulated)
	if math.Abs(simulated.Revenue-priced.OperatorRevenue) > 4*simulated.SE {
		t.Errorf("run gives %+v, price gave %v", simulated, priced.OperatorRevenue)
	}

	wcnsim(t, args...).wantBadInput(t, "--force")
	mustRun(t, append(args, "--force")...)
	wcnsim(t, "price", file, "--out", dir, "--force").wantBadInput(t, "own files")
}

func TestPricePrintsTheCurveAndTheCheck(t *testing.T) {
	out := mustRun(t, "price", "small", "--groups", "all", "--slots", "100").stdout
	for _, want := range []string{"as given", "2 (all)", "users' payoff", "20 pairs", "95% interval"} {
		if !strings.Contains(out, want) {
			t.Errorf("the output lacks %q:\n%s", want, out)
		}
	}
}

func TestPriceWeights(t *testing.T) {
	for flags, want := range map[string]pricing.Weights{
		"":                               {},
		"--beta 0.75":                    {OwnerRho: 0.75, Popularity: 0.25},
		"--beta 1 --guest-weight 0.25":   {OwnerRho: 0.75, GuestRho: 0.25},
		"--guest-weight 0 --model EXACT": {OwnerRho: 0.5, Popularity: 0.5},
	} {
		var d pricing.Document
		mustRun(t, slices.Concat([]string{"price", "small", "--no-check", "--json"}, strings.Fields(flags))...).decode(t, &d)
		if d.Weights != want || d.Check != nil {
			t.Errorf("%q gives %+v and the check %v", flags, d.Weights, d.Check)
		}
	}
}

func TestPriceRefusesBadFlags(t *testing.T) {
	for flags, says := range map[string]string{
		"--groups 0": "--groups", "--groups 3": "2 APs", "--groups 2..1": "rising", "--groups 1..": "rising", "--groups=": "--groups",
		"--beta NaN": "--beta", "--beta 1.5": "--beta", "--guest-weight -1": "--guest-weight",
		"--model best": "simulation", "--evaluations 0": "between 1", "--replications 1e7": "limit",
	} {
		wcnsim(t, append([]string{"price", "small"}, strings.Fields(flags)...)...).wantBadInput(t, says)
	}
	wcnsim(t, "price", "paper-valuation", "--groups", "1..400").wantBadInput(t, "at most 100")
	wcnsim(t, "price", "paper-valuation", "--model", "exact").wantBadInput(t, "too costly")
}

func TestPriceSparesTheUsersFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	runPut(t, "mine", "scenario.yaml", "mine")
	o := wcnsim(t, "price", "small", "--out", "mine", "--force")
	o.wantBadInput(t, "did not write it")
	if left, _ := os.ReadDir("mine"); len(left) != 1 || o.stdout != "" {
		t.Errorf("the refusal came after the search, and left %v", left)
	}

	// An edited copy of a written scenario still reads the written trace.
	mustRun(t, "price", "campus", "--model", "meanfield", "--no-check", "--out", "priced")
	written, _ := os.ReadFile("priced/scenario.yaml")
	edited := runPut(t, "priced", "edited.yaml", string(written))
	wcnsim(t, "price", edited, "--out", "priced", "--force").wantBadInput(t, "own files")
}

func TestAWholeTariffIsSavedAndReported(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "whole")
	o := mustRun(t, "price", "small", "--set", "joining={fee: 0, cost: 0.1}", "--free", "fee,Pass", "--floor", "members=60%", "--frontier", "--no-check", "--out", dir)
	var priced, solved struct {
		Revenue float64 `json:"operator_revenue"`
		Members float64
		APs     []struct{ Price float64 }
	}
	readJSONFile(t, filepath.Join(dir, "pricing.json"), &priced)
	mustRun(t, "solve", filepath.Join(dir, "scenario.yaml"), "--json").decode(t, &solved)
	if !reflect.DeepEqual(priced, solved) || solved.Members < 1.2 || solved.APs[0].Price != 1 {
		t.Errorf("price gives %+v, and its scenario %+v", priced, solved)
	}
	o.wantSaid(t, "the prices as given, a fee of", "frontier", "at least")
	reportOf(t, dir).wantSaid(t, "What the operator gives up as users get more", "The floors")
	for flags, want := range map[string]int{"--free fee": 2, "--free tips": 2, "--floor payoff=95%": 2, "--floor cohorts.x=0": 2, "--floor revenue=5": 1} {
		if o := wcnsim(t, append([]string{"price", "small"}, strings.Fields(flags)...)...); o.status != want {
			t.Errorf("%s exits with %d, want %d: %s", flags, o.status, want, o.stderr)
		}
	}
}
