package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/analysis/pricing"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/analysis/validate"
)

const peakHours = "price_by_hour=[0,0.5,0.5,0.5,0.5,0.5,0.5,1,1,1,1,1,1.6,1.6,1.6,1.6,1.6,1.6,1,1,1,3,1,1]"

func TestPricesByTheHourMeetTheVector(t *testing.T) {
	v := readVector(t, "hours.json")
	v.wantSolved(t, "exact")
	v.wantSolved(t, "refined")
	var d validate.Document
	mustRun(t, "validate", v.path, "--replications", "4000", "--json").decode(t, &d)
	wantNear(t, "simulated revenue", d.Checks[0].Simulated, v.Exact.OperatorRevenue, 0.01)

	var learned experiment.Document
	mustRun(t, "run", v.path, "--set", "learning=experience", "--rounds", "300", "--replications", "4", "--json").decode(t, &learned)
	for _, u := range learned.Users[:3] {
		wantNear(t, "the learned α of "+u.ID, u.BillProbability, v.Exact.PlanProbability[u.ID]["bill"], 0.06)
	}

	dir := filepath.Join(t.TempDir(), "p")
	var priced pricing.Document
	var again solver.Document
	mustRun(t, "price", v.path, "--no-check", "--out", dir, "--json").decode(t, &priced)
	mustRun(t, "solve", dir, "--json").decode(t, &again)
	wantNear(t, "the saved tariff's revenue", again.OperatorRevenue, priced.OperatorRevenue, 1e-9)
}

// Both of the simulator's hosts play: campus has many valuations, and with one for all its games are remembered.
func TestPricesByTheHourOnEveryMovement(t *testing.T) {
	for _, model := range []string{"replay", "bootstrap", "timed"} {
		mustRun(t, "validate", "campus", "--set", peakHours, "--set", "mobility.model="+model, "--replications", "100")
	}
	crowd := writeScenario(t, `
mobility: {model: timed, slot_minutes: 30, hourly: [1,1,1,1,1,1,1,1,3,3,3,3,3,3,3,3,3,3,2,2,2,2,2,2]}
cohorts:
  - {id: s, kind: subscriber, count: 40, rho: 1, home: 0.5, roaming: 0.2, bill_probability: 0.5}
  - {id: a, kind: alien, count: 40, rho: 2, roaming: 0.3}`)
	for _, model := range []string{"exact", "refined"} {
		mustRun(t, "validate", crowd, "--set", peakHours, "--model", model, "--replications", "400")
	}
}

// One guest with a high valuation buys every slot of three days, so he pays the factor of each local hour.
// In Rome the clock goes from 2 to 3 on 31 March 2024, and from 3 back to 2 on 27 October.
func TestPricesByTheHourFollowTheLocalClock(t *testing.T) {
	factors := strings.Split(strings.Repeat("0,", 23)+"0", ",")
	factors[2], factors[9] = "1", "10"
	for _, c := range []struct {
		from, to    string
		hours, paid float64
	}{{"2024-03-30", "2024-04-02", 71, 2 + 30}, {"2024-10-26", "2024-10-29", 73, 4 + 30}} {
		dir := t.TempDir()
		log := filepath.Join(dir, "log.csv")
		if err := os.WriteFile(log, []byte("user,ap,start,end\nann,cafe,"+c.from+" 00:00,"+c.to+" 00:00\n"), 0o666); err != nil {
			t.Fatal(err)
		}
		out := filepath.Join(dir, "out")
		mustRun(t, "trace", "import", log, "--tz", "Europe/Rome", "--homes", "none", "--rho", "100", "--out", out)
		for _, model := range []string{"replay", "timed"} {
			args := []string{out, "--json", "--set", "mobility.model=" + model, "--set", "price_by_hour=[" + strings.Join(factors, ",") + "]"}
			var solved solver.Document
			var run experiment.Document
			mustRun(t, append([]string{"solve"}, args...)...).decode(t, &solved)
			mustRun(t, append([]string{"run"}, args...)...).decode(t, &run)
			wantNear(t, c.from+" solved under "+model, solved.APs[0].Payments, c.paid/c.hours, 1e-9)
			wantNear(t, c.from+" simulated under "+model, run.APs[0].Payments, c.paid/c.hours, 1e-9)
		}
	}
}

func TestBadPricesByTheHourAreRefused(t *testing.T) {
	const timed = "mobility: {model: timed, hourly: [1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1]}\n"
	const users, day = "subscribers: [{id: s, rho: 1, eta: {s: 1}}]\n", "1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1"
	for text, says := range map[string]string{
		"price_by_hour: [" + day + ",1]\n":                                "scenario.yaml:2: price_by_hour: prices by the hour need a movement with a clock",
		timed + "price_by_hour: [" + day + "]\n":                          "scenario.yaml:3: price_by_hour has 23 numbers",
		timed + "price_by_hour: []\n":                                     "scenario.yaml:3: price_by_hour has 0 numbers",
		timed + "price_by_hour: [" + day + ",-1]\n":                       "scenario.yaml:3: the price factor of hour 23",
		timed + "price_by_hour: 2\n":                                      "scenario.yaml:3",
		timed + "price_by_hour: [" + day + ",9]\nprice: 1e12\n":           "makes a price above",
		timed + "price_by_hour: [" + day + ",1]\nanalytic: independent\n": "scenario.yaml:4",
	} {
		wcnsim(t, "solve", writeScenario(t, users+text)).wantBadInput(t, says)
	}
	wcnsim(t, "run", "campus", "--set", peakHours, "--set", "mobility.model=sticky").wantBadInput(t, "clock")
	wcnsim(t, "trace", "compare", "campus", "--set", peakHours).wantBadInput(t, "clock")
}
