package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/analysis/pricing"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
)

// vector is a scenario with its values from a brute-force evaluation of the equations.
type vector struct {
	path  string
	Exact struct {
		OperatorRevenue  float64 `json:"operator_revenue"`
		Payments, Payoff map[string]float64
		PlanProbability  map[string]map[string]float64 `json:"plan_probability"`
		PlanPayoff       map[string]map[string]float64 `json:"plan_payoff"`
	}
	Scenario json.RawMessage
}

func readVector(t *testing.T, name string) (v vector) {
	t.Helper()
	readJSONFile(t, filepath.Join("testdata", name), &v)
	v.path = writeScenario(t, string(v.Scenario))
	return v
}

func writeScenario(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "scenario.yaml")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func wantNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v within %.2g", what, got, want, tolerance)
	}
}

func (o outcome) wantSaid(t *testing.T, texts ...string) {
	t.Helper()
	said := strings.Join(strings.Fields(o.stdout+o.stderr), " ")
	for _, text := range texts {
		if !strings.Contains(said, text) {
			t.Errorf("the output lacks %q:\n%s%s", text, o.stdout, o.stderr)
		}
	}
}

// reportOf returns the page about a folder.
func reportOf(t *testing.T, dir string) outcome {
	t.Helper()
	mustRun(t, "report", dir)
	page, err := os.ReadFile(filepath.Join(dir, "report.html"))
	if err != nil {
		t.Fatal(err)
	}
	if strings.Contains(string(page), ">NaN") {
		t.Errorf("the report of %s shows NaN", dir)
	}
	return outcome{stdout: strings.ReplaceAll(string(page), "&#39;", "'")}
}

func (v vector) wantSolved(t *testing.T, model string) {
	t.Helper()
	var d solver.Document
	mustRun(t, "solve", v.path, "--model", model, "--json").decode(t, &d)
	wantNear(t, "revenue", d.OperatorRevenue, v.Exact.OperatorRevenue, 1e-7)
	if len(d.Users) != len(v.Exact.Payoff) || len(d.APs) != len(v.Exact.Payments) {
		t.Fatalf("%d users and %d APs", len(d.Users), len(d.APs))
	}
	for _, ap := range d.APs {
		wantNear(t, "payments at "+ap.ID, ap.Payments, v.Exact.Payments[ap.ID], 1e-7)
	}
	for _, u := range d.Users {
		if wantNear(t, "payoff of "+u.ID, u.Payoff, v.Exact.Payoff[u.ID], 1e-7); u.Kind == "subscriber" {
			wantNear(t, "α of "+u.ID, *u.BillProbability, v.Exact.PlanProbability[u.ID]["bill"], 1e-7)
			wantNear(t, u.ID+" as a Linus", *u.PayoffLinus, v.Exact.PlanPayoff[u.ID]["linus"], 1e-7)
			wantNear(t, u.ID+" as a Bill", *u.PayoffBill, v.Exact.PlanPayoff[u.ID]["bill"], 1e-7)
		}
	}
}

func TestChannelsMeetTheirVector(t *testing.T) {
	v := readVector(t, "channels.json")
	v.wantSolved(t, "exact")
	v.wantSolved(t, "refined")
	mustRun(t, "solve", v.path, "--model", "meanfield").wantSaid(t, "operator's AP price payments s4")

	dir := filepath.Join(t.TempDir(), "run")
	mustRun(t, "validate", v.path, "--slots", "50", "--replications", "4000", "--out", dir).wantSaid(t, "payments[s4]", "PASSED")
	reportOf(t, dir).wantSaid(t, "1 AP of the operator's", "(the operator)", "fibre")
	aps, err := dataset.ReadAll(filepath.Join(dir, "aps"))
	if owner := aps.Column("owner"); err != nil || !owner.IsNull(3) || owner.Text(2) != "s3" || aps.Column("channel").Text(3) != "fibre" {
		t.Errorf("the table aps is %v (%v)", aps, err)
	}

	var learned experiment.Document
	o := mustRun(t, "run", v.path, "--set", "learning=experience", "--slots", "500", "--rounds", "300", "--json")
	o.decode(t, &learned)
	o.wantSaid(t, `"id":"s4","owner":null`)
	for _, u := range learned.Subscribers() {
		wantNear(t, "the learned α of "+u.ID, u.BillProbability, v.Exact.PlanProbability[u.ID]["bill"], 0.01)
	}
}

// A lone guest of rate R buys σ = ρ/p − 1/R, so revenue is highest at the p where he just takes the whole slot.
func TestEachChannelGetsItsOwnPrice(t *testing.T) {
	path, dir := writeScenario(t, `channels: {slow: {rates: [1]}, fast: {rates: [9]}}
aps: [{id: a, channel: slow}, {id: b, channel: fast}, {id: c, channel: slow}]
aliens: [{id: x, rho: 2, eta: {a: 0.25, b: 0.25, c: 0.25}}]`), filepath.Join(t.TempDir(), "priced")
	var d pricing.Document
	o := mustRun(t, "price", path, "--groups", "2", "--json", "--out", dir)
	o.decode(t, &d)
	o.wantSaid(t, `"owner_rho":null`)
	for k, want := range []float64{1, 1.8, 1} {
		wantNear(t, "the price at "+d.APs[k].ID, d.APs[k].Price, want, 1e-3)
	}
	var again solver.Document
	mustRun(t, "solve", dir, "--json").decode(t, &again)
	wantNear(t, "the saved tariff's revenue", again.OperatorRevenue, 0.95, 1e-3)
	reportOf(t, dir).wantSaid(t, "The rate of an AP's channel")
}

func TestEveryCommandTakesANetworkWithoutSubscribers(t *testing.T) {
	path := writeScenario(t, "aps: [{id: station}]\ncohorts: [{id: a, kind: alien, count: 20, rho: 1, roaming: 0.2}]\nslots: 500")
	for _, command := range []string{"run", "validate", "price", "sweep --vary price=1,2 --method both"} {
		dir := filepath.Join(t.TempDir(), "out")
		if o := mustRun(t, append(strings.Fields(command), path, "--out", dir)...); strings.Contains(o.stdout, "NaN") {
			t.Errorf("%s printed:\n%s", command, o.stdout)
		}
		reportOf(t, dir)
	}
	mustRun(t, "solve", path).wantSaid(t, "there is no subscriber")
}
