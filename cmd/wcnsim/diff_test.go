package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/diff"
	"github.com/wcnsim/wcnsim/analysis/pricing"
	"github.com/wcnsim/wcnsim/analysis/solver"
)

func diffOf(t *testing.T, args ...string) (d diff.Document) {
	t.Helper()
	mustRun(t, append([]string{"diff", "--json"}, args...)...).decode(t, &d)
	return d
}

func TestDiffIsTheDifferenceOfTwoSolutions(t *testing.T) {
	var a, b solver.Document
	args := []string{"districts", "--model", "meanfield", "--json"}
	mustRun(t, append([]string{"solve"}, args...)...).decode(t, &a)
	mustRun(t, append([]string{"solve", "--set", "price=8"}, args...)...).decode(t, &b)
	d := diffOf(t, "districts", "districts", "--model", "meanfield", "--set-b", "price=8")
	wantNear(t, "welfare", d.Welfare.Difference, b.OperatorRevenue+b.TotalPayoff-a.OperatorRevenue-a.TotalPayoff, 1e-9)
	var want diff.Tally
	sum, squares := 0.0, 0.0
	for u := range a.Users {
		change := b.Users[u].Payoff - a.Users[u].Payoff
		if wantNear(t, a.Users[u].ID, d.Users[u].Difference, change, 1e-12); change > 0 {
			want.Winners++
		} else if change < 0 {
			want.Losers++
		}
		if p := a.Users[u].BillProbability; p != nil && (*p > 0.5) != (*b.Users[u].BillProbability > 0.5) {
			want.Switched++
		}
		if u < 25 { // the first cohort
			sum, squares = sum+change, squares+change*change
		}
	}
	if d.Winners != want.Winners || d.Losers != want.Losers || d.Switched != want.Switched || min(want.Winners, want.Losers, want.Switched) == 0 {
		t.Errorf("%+v, want %+v", d.Tally, want)
	}
	wantNear(t, "the mean of "+d.ByCohort[0].Name, d.ByCohort[0].Mean, sum/25, 1e-12)
	wantNear(t, "its spread", d.ByCohort[0].SD, math.Sqrt(squares/25-sum*sum/625), 1e-9)
	if same := diffOf(t, "small", "small"); same.Unchanged != 3 || same.Welfare.Verdict != diff.Same {
		t.Errorf("%+v", same)
	}
}

func TestSolveGivesWelfareByCohortAndPlan(t *testing.T) {
	v := readVector(t, "hours.json")
	var d solver.Document
	mustRun(t, "solve", v.path, "--json").decode(t, &d)
	welfare, users, totals := v.Exact.OperatorRevenue, map[string]float64{}, map[string]float64{}
	for id, plans := range v.Exact.PlanProbability {
		welfare += v.Exact.Payoff[id]
		for plan, p := range plans {
			users[plan], totals[plan] = users[plan]+p, totals[plan]+p*v.Exact.PlanPayoff[id][plan]
		}
	}
	if wantNear(t, "welfare", d.Welfare, welfare, 1e-7); len(d.ByPlan) != 3 || len(d.ByCohort) != 2 {
		t.Fatalf("%+v, %+v", d.ByPlan, d.ByCohort)
	}
	for _, g := range d.ByPlan {
		wantNear(t, g.Name+" users", g.Users, users[g.Name], 1e-7)
		wantNear(t, g.Name+" mean", g.Mean, totals[g.Name]/users[g.Name], 1e-7)
	}
}

func TestSimulatedDiffsCoverTheSolvedOnes(t *testing.T) {
	sides := []string{"five", "five", "--set-b", "prices.s1=1.3"}
	exact := diffOf(t, sides...)
	if exact.Unchanged > 0 {
		t.Fatalf("the price does not reach every user: %+v", exact.Users)
	}
	const seeds = 60
	covered := make([]int, 2+len(exact.Users))
	for seed := range seeds {
		d := diffOf(t, append(sides, "--seed", fmt.Sprint(seed), "--slots", "200")...)
		changes, truth := []diff.Change{d.OperatorRevenue, d.Welfare}, []diff.Change{exact.OperatorRevenue, exact.Welfare}
		for u := range d.Users {
			changes, truth = append(changes, d.Users[u].Change), append(truth, exact.Users[u].Change)
		}
		for i, c := range changes {
			if d.Paired && *c.Low <= truth[i].Difference && truth[i].Difference <= *c.High {
				covered[i]++
			}
		}
	}
	for i, n := range covered {
		if n < 0.9*seeds {
			t.Errorf("quantity %d is covered in %d of %d seeds", i, n, seeds)
		}
	}
}

func TestDiffOfFoldersIsThatOfTheirScenarios(t *testing.T) {
	t.Chdir(t.TempDir())
	size := []string{"--slots", "50", "--rounds", "20", "--replications", "40"}
	mustRun(t, append([]string{"run", "five", "--out", "a"}, size...)...)
	mustRun(t, append([]string{"run", "five", "--out", "b", "--set", "prices.s1=1.3"}, size...)...)
	mustRun(t, append([]string{"run", "five", "--out", "c", "--set", "prices.s1=1.3", "--record", "summary"}, size...)...)
	stored, fresh := diffOf(t, "a", "b"), diffOf(t, append([]string{"five", "five", "--set-b", "prices.s1=1.3"}, size...)...)
	mixed, unpaired := diffOf(t, "a", "five", "--set-b", "prices.s1=1.3", "--set-b", "slots=50"), diffOf(t, "a", "c")
	for _, d := range []diff.Document{stored, mixed} {
		for u, user := range d.Users {
			wantNear(t, user.ID, *user.High, *fresh.Users[u].High, 1e-9)
		}
	}
	width := func(d diff.Document) float64 { return *d.OperatorRevenue.High - *d.OperatorRevenue.Low }
	if !stored.Paired || unpaired.Paired || width(stored) > 0.7*width(unpaired) || !reflect.DeepEqual(stored.Tally, fresh.Tally) {
		t.Errorf("paired: %+v; unpaired: %+v", stored.Summary, unpaired.Summary)
	}
	mustRun(t, "diff", "a", "b", "--out", "who").wantSaid(t, "Of the users,", "95% interval")
	reportOf(t, "who").wantSaid(t, "Change in each user's payoff", "Change in payoff by cohort")

	wcnsim(t, "diff", "a", "b", "--set", "price=2").wantBadInput(t, "cannot be set")
	wcnsim(t, "diff", "a", "b", "--out", "a", "--force").wantBadInput(t, "being compared")
	wcnsim(t, "diff", "a", "b", "--method", "solver").wantBadInput(t, "two scenarios")
	wcnsim(t, "diff", "a", "nowhere").wantBadInput(t, "nowhere")
	if err := os.RemoveAll(filepath.Join("b", "user_rounds")); err != nil {
		t.Fatal(err)
	}
	wcnsim(t, "diff", "a", "b").wantBadInput(t, "user_rounds")
}

func TestDiffLeavesOutAddedOwnersAndStrangers(t *testing.T) {
	d := diffOf(t, "campus", "campus", "--set", "gamma=0", "--set-b", "price=2", "--replications", "2")
	if len(d.Users) != 48 || d.Unclear != 0 || d.Method != diff.Simulation {
		t.Errorf("%d users, %+v", len(d.Users), d.Tally)
	}
	if d := diffOf(t, "small", "five"); len(d.Users) != 3 || d.OnlyInB != 2 || d.OnlyInA != 0 {
		t.Errorf("%d users, %d and %d on one side", len(d.Users), d.OnlyInA, d.OnlyInB)
	}
}

func TestPriceSaysWhoLoses(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "p")
	var d pricing.Document
	mustRun(t, "price", "five", "--groups", "2", "--no-check", "--json", "--out", dir).decode(t, &d)
	if again := diffOf(t, "five", dir); d.Change.Tally != again.Tally || math.Abs(d.Change.TotalPayoff.Difference-again.TotalPayoff.Difference) > 1e-9 {
		t.Errorf("price has %+v, and diff %+v", d.Change, again.Summary)
	}
	reportOf(t, dir).wantSaid(t, "Who gains and who loses")
	mustRun(t, "price", "five", "--no-check").wantSaid(t, "the users' payoff rises by", "mean change")
}
