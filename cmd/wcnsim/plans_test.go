package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
)

func TestPlansMeetTheirVector(t *testing.T) {
	v := readVector(t, "plans.json")
	v.wantSolved(t, "exact")
	v.wantSolved(t, "refined")
	var d solver.Document
	var learned experiment.Document
	mustRun(t, "solve", v.path, "--json").decode(t, &d)
	mustRun(t, "run", v.path, "--set", "learning=experience", "--slots", "50", "--rounds", "5000", "--json").decode(t, &learned)
	members, table := 0.0, "user,linus,bill,out,pass\n"
	for i, u := range d.Users {
		want := v.Exact.PlanProbability[u.ID]
		if members += want["linus"] + want["bill"]; len(u.PlanProbability.Map()) != len(want) {
			t.Errorf("%s has the plans %v", u.ID, u.PlanProbability.Map())
		}
		for plan, p := range want {
			wantNear(t, u.ID+"'s probability of "+plan, u.PlanProbability.Map()[plan], p, 1e-7)
			wantNear(t, u.ID+"'s payoff under "+plan, u.PlanPayoff.Map()[plan], v.Exact.PlanPayoff[u.ID][plan], 1e-7)
			wantNear(t, u.ID+"'s learned probability of "+plan, learned.Users[i].PlanProbability.Map()[plan], p, 0.015)
		}
		table += fmt.Sprintf("%s,%.4f,%.4f,%.4f,%.4f\n", u.ID, want["linus"], want["bill"], want["out"], want["pass"])
	}
	open := func(id string) float64 {
		return v.Exact.PlanProbability[id]["linus"] + v.Exact.PlanProbability[id]["bill"]
	}
	visits := [3]float64{0.303 + 0.083 + 0.299 + 0.038, 0.252 + 0.461 + 0.147 + 0.575, 0.185 + 0.333 + 0.176 + 0.32}
	wantNear(t, "members", d.Members, members, 1e-7)
	wantNear(t, "coverage", d.Coverage, (visits[0]*open("s1")+visits[1]*open("s2")+visits[2]*open("s3"))/(visits[0]+visits[1]+visits[2]), 1e-7)

	mustRun(t, "solve", v.path, "--memberships", membershipsFile(t, table)).wantSaid(t, "a logit equilibrium at gamma 0.6, to within 0.001")
	sure := membershipsFile(t, "user,plan\ns1,out\ns2,Out\ns3,pass\na1,out\na2,out\n")
	mustRun(t, "solve", v.path, "--set", "gamma=0", "--memberships", sure).wantSaid(t, "Members 0 of 3", "not a Nash equilibrium", "s3 to ")
	mustRun(t, "validate", v.path, "--slots", "40", "--replications", "4000").wantSaid(t, "PASSED", "all 23 checks")
}

func TestTheTablesOfARunWithPlansAddUp(t *testing.T) {
	v, dir := readVector(t, "plans.json"), t.TempDir()
	run := func(out string, more ...string) string {
		out = filepath.Join(dir, out)
		mustRun(t, slices.Concat([]string{"run", v.path, "--slots", "20", "--rounds", "50", "--replications", "4", "--out", out}, more)...)
		return out
	}
	whole := run("whole")
	mustRun(t, "merge", run("a", "--shard", "1/2"), run("b", "--shard", "2/2"), "--out", filepath.Join(dir, "merged"))
	runWantSameFolder(t, filepath.Join(dir, "merged"), runDigests(t, whole))
	d, err := experiment.ReadDocument(whole)
	if err != nil {
		t.Fatal(err)
	}
	sum := func(table, column string) (perSlot float64) {
		all, err := dataset.ReadAll(filepath.Join(whole, table))
		if err != nil {
			t.Fatal(err)
		}
		for row := range all.Rows() {
			perSlot += all.Column(column).Float(row) / (20 * 200)
		}
		return perSlot
	}
	users := func(column string) float64 { return sum("user_rounds", column) }
	wantNear(t, "the payoff", users("utility")-users("paid")+users("earned")-users("fee")-users("sharing_cost"), d.TotalPayoff, 1e-9)
	wantNear(t, "the revenue", sum("ap_rounds", "operator_revenue")+sum("rounds", "fees"), d.OperatorRevenue, 1e-9)
	wantNear(t, "the fees", users("fee"), *d.FeeRevenue, 1e-9)
	wantNear(t, "the members", 20*sum("rounds", "members"), d.Members, 1e-9)
	dearer := diffOf(t, v.path, v.path, "--set-b", "joining.fee=3")
	if dearer.Members.B > 0.2 || dearer.Users[0].PlanA != "linus" || dearer.Users[0].PlanB != "out" {
		t.Errorf("at a high fee the members go %+v, and the first user %+v", dearer.Members, dearer.Users[0])
	}
	if paired := diffOf(t, whole, run("dearer", "--set", "pass_price=0.72")); !paired.Paired || *paired.TotalPayoff.High-*paired.TotalPayoff.Low > 2**d.TotalPayoffSE*2 {
		t.Errorf("two stored runs differ by %+v", paired.TotalPayoff)
	}
}

// With P = fee/(a ln(1 + R(1))), the share of members is 0 or (1 ± √(1 − 4P))/2.
func TestANetworkTipsAsTheClosedFormSays(t *testing.T) {
	for _, p := range []float64{0.16, 0.09, 0.27} {
		var d solver.Document
		fee := fmt.Sprint("joining.fee=", p*0.01*math.Log(1+14.24))
		mustRun(t, "solve", "tipping", "--set", "cohorts.s.roaming=0.01", "--set", fee, "--critical-mass", "--json").decode(t, &d)
		least, most := d.MemberRange()
		if root := math.Sqrt(1 - 4*p); p > 0.25 && (most > 0 || d.CriticalMass.Share != nil) {
			t.Errorf("past P = 0.25 there are %v members, and %s", most, d.CriticalMass.Answer())
		} else if wantNear(t, "the dead network", least, 0, 0); p < 0.25 {
			wantNear(t, "the thriving share", most/2000, (1+root)/2, 0.01)
			wantNear(t, "the critical mass", *d.CriticalMass.Share, (1-root)/2, 0.01)
		}
	}
	for start, want := range map[string]float64{"0.15": 0, "0.26": 0.8} {
		var d experiment.Document
		mustRun(t, "run", "tipping", "--set", "learning=smoothed", "--set", "joining.start="+start, "--slots", "2000", "--rounds", "12", "--json").decode(t, &d)
		wantNear(t, "the share of members that is learned from "+start, d.LastMembers()/2000, want, 0.02)
	}
	wcnsim(t, "solve", "small", "--critical-mass").wantSaid(t, "a critical mass needs joining")
}

func TestPlansWorkOnATraceWithPricesByTheHour(t *testing.T) {
	hours := "price_by_hour=[" + strings.Repeat("0.5,", 12) + strings.Repeat("1.5,", 11) + "1]"
	args := []string{"campus", "--set", "joining={fee: 0.02, cost: 0.01}", "--set", "pass_price=0.2", "--set", "gamma=0.05", "--set", hours}
	mustRun(t, slices.Concat([]string{"validate"}, args, []string{"--replications", "300"})...).wantSaid(t, "PASSED:")
	wcnsim(t, "trace", "compare", "campus", "--set", "pass_price=1").wantSaid(t, "Linus and Bill alone")
}

func TestPlansAndCostsSurviveTablesAndSaving(t *testing.T) {
	path := writeScenario(t, "users: users.csv\neta: eta.csv\ngamma: 0.1\njoining: {fee: 0.1, cost: 0.2}\npass_price: 0.3\n")
	runPut(t, filepath.Dir(path), "users.csv", "id,kind,rho,plan,sharing_cost\nc,alien,2,Pass,\na,subscriber,1,,0.6\nb,subscriber,1,out,\nd,subscriber,2,bill,NA\n")
	runPut(t, filepath.Dir(path), "eta.csv", "user,ap,probability\na,d,0.5\nb,a,0.3\nc,a,0.4\nd,b,0.2\n")
	listed := writeScenario(t, `{gamma: 0.1, joining: {fee: 0.1, cost: 0.2}, pass_price: 0.3, aliens: [{id: c, rho: 2, plan: pass, eta: {a: 0.4}}], subscribers: [
  {id: a, rho: 1, sharing_cost: 0.6, eta: {d: 0.5}}, {id: b, rho: 1, plan: out, eta: {a: 0.3}}, {id: d, rho: 2, bill_probability: 1, eta: {b: 0.2}}]}`)
	want, dir := mustRun(t, "solve", listed, "--json").stdout, filepath.Join(t.TempDir(), "priced")
	if got := mustRun(t, "solve", path, "--json").stdout; got != want {
		t.Errorf("tables give\n%s\nwant\n%s", got, want)
	}
	var priced, again solver.Document
	mustRun(t, "price", path, "--no-check", "--out", dir, "--json").decode(t, &priced)
	mustRun(t, "solve", dir, "--json").decode(t, &again)
	wantNear(t, "the saved tariff's revenue", again.OperatorRevenue, priced.OperatorRevenue, 1e-9)
	if saved, err := os.ReadFile(filepath.Join(dir, "users.csv")); err != nil || !strings.Contains(string(saved), "0.6") {
		t.Errorf("the saved users are %s (%v)", saved, err)
	}
}

func TestABadPlanOrFeeNamesItsLine(t *testing.T) {
	const first = "subscribers:\n  - {id: s1, rho: 1, eta: {s1: 0.5}}\n"
	for text, want := range map[string]string{
		"joining:\n  fee: -1":                                                 ":4: fee is -1, not between 0",
		"joining: {cost: -0.2}":                                               ":3: cost is -0.2",
		"joining: {fees: 1}":                                                  `:3: unknown key "fees" in joining`,
		"joining: 0.2":                                                        ":3: joining is",
		"pass_price: -3":                                                      ":3: pass_price is -3",
		"  - {id: s2, rho: 1, plan: out}":                                     `:3: user "s2": the plan out is open to subscribers only if the scenario has joining`,
		"  - {id: s2, rho: 1, sharing_cost: 1}":                               `:3: user "s2": a sharing_cost needs joining`,
		"  - {id: s2, rho: 1, sharing_cost: -1}":                              ":3: sharing_cost is -1",
		"  - {id: s2, rho: 1, plan: gold}":                                    ":3: plan is",
		"  - {id: s2, rho: 1, plan: pass}\njoining: {}":                       `:3: user "s2": the plan pass is open only if the scenario has a pass_price`,
		"aliens:\n  - {id: a, rho: 1, plan: linus}":                           `:4: user "a": the plan linus is not open to Aliens`,
		"aliens:\n  - {id: a, rho: 1, sharing_cost: 0.1}":                     `:4: user "a": Aliens own no AP`,
		"  - {id: s2, rho: 1, plan: out, bill_probability: 0.5}\njoining: {}": `:3: user "s2": the plan out contradicts`,
		"cohorts:\n  - {id: c, kind: subscriber, count: 2, rho: 1, roaming: 0.1, plan: out}": `:4: cohort "c": the plan out is open`,
	} {
		o := wcnsim(t, "solve", writeScenario(t, first+text+"\n"))
		if o.wantSaid(t, "scenario.yaml"+want); o.status != 2 {
			t.Errorf("%q ends with the status %d", text, o.status)
		}
	}
	path := writeScenario(t, "users: users.csv\neta: eta.csv\njoining: {}\n")
	runPut(t, filepath.Dir(path), "users.csv", "id,kind,rho,plan\na,subscriber,1,\nb,subscriber,1,out\n")
	runPut(t, filepath.Dir(path), "eta.csv", "user,ap,probability\na,b,0.5\nb,a,0.3\n")
	mustRun(t, "solve", path)
	wcnsim(t, "solve", path, "--set", "joining=null").wantSaid(t, `users.csv:3: user "b": the plan out`)
}
