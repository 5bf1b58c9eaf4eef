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
	"github.com/wcnsim/wcnsim/data/dataset"
)

// The revenues of these games are from a brute-force evaluation, and for the small one from Gambit too.
const (
	smallTwo = "testdata/cases/small-two-equilibria.yaml" // 0.513924 with all Bills, and 2.871704 with none
	largeTwo = "testdata/cases/large-two-equilibria.yaml" // 22 with no Bill, and 3.438 with all
	ownAlpha = "testdata/cases/own-alpha.yaml"            // pinned at 1, 1; the equilibrium is 0.141, 0.037
)

func TestSolveListsTheOtherEquilibria(t *testing.T) {
	var d solver.Document
	mustRun(t, "solve", smallTwo, "--json").decode(t, &d)
	if len(d.List) != 3 || !d.Complete || !d.List[0].Stable || !d.List[1].Stable || d.List[2].Stable || d.List[2].Pure || d.List[0].Bills != 3 || d.List[1].Members != 3 {
		t.Fatalf("%+v", d.Equilibria)
	}
	wantNear(t, "the first", d.List[0].OperatorRevenue, 0.513924, 1e-6)
	wantNear(t, "the second", d.List[1].OperatorRevenue, 2.871704, 1e-6)
	for _, choice := range []string{"2", "best"} {
		mustRun(t, "solve", smallTwo, "--json", "--equilibrium", choice).decode(t, &d)
		if wantNear(t, choice, d.OperatorRevenue, 2.871704, 1e-6); d.List[0].Number != 2 || *d.Users[0].BillProbability != 0 {
			t.Errorf("%s reports %+v", choice, d.List[0])
		}
	}
	for _, model := range []string{"exact", "refined"} {
		mustRun(t, "solve", largeTwo, "--model", model).wantSaid(t, "2 found", "may be incomplete", "from 3.43", "to 22 per slot")
	}
	mustRun(t, "solve", "small").wantSaid(t, "1 found, stable; there is no other")
	wcnsim(t, "solve", smallTwo, "--equilibrium", "4").wantBadInput(t, "found 3")
	wcnsim(t, "solve", smallTwo, "--equilibrium", "second").wantBadInput(t, "worst")
	wcnsim(t, "solve", smallTwo, "--equilibrium", "2", "--bills", "s1").wantBadInput(t, "cannot be combined")
}

func TestValidateTakesTheChosenEquilibrium(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "v")
	var d validate.Document
	mustRun(t, "validate", smallTwo, "--slots", "1e5", "--equilibrium", "best", "--json", "--out", dir).decode(t, &d)
	wantNear(t, "revenue", d.Checks[0].Simulated, 2.871704, 0.03)
	reportOf(t, dir).wantSaid(t, "have 3 equilibria", "number 2")
	mustRun(t, "validate", smallTwo, "--slots", "1e4").wantSaid(t, "have 3 equilibria", "were not checked")
}

func TestPriceTellsOfTheWorstEquilibrium(t *testing.T) {
	var d, safe pricing.Document
	o := mustRun(t, "price", largeTwo, "--no-check", "--json")
	o.decode(t, &d)
	o.wantSaid(t, "--worst-case")
	// The price 3.3 earns 27.217 on the same branch, and all Bills earn between 3.4 and 4 at any such price.
	if d.OperatorRevenue < 27.217 || *d.WorstRevenue > 4 || *d.WorstRevenue < 3.4 || d.Curve[0].Equilibria != 2 {
		t.Errorf("revenue %v, at worst %v", d.OperatorRevenue, *d.WorstRevenue)
	}
	wantNear(t, "the worst as given", *d.Current.WorstRevenue, 3.438, 1e-3)
	dir := filepath.Join(t.TempDir(), "p")
	mustRun(t, "price", largeTwo, "--no-check", "--json", "--worst-case", "--out", dir).decode(t, &safe)
	var again solver.Document
	mustRun(t, "solve", dir, "--json", "--equilibrium", "worst", "--starts", "40").decode(t, &again)
	if wantNear(t, "the worst of the safe tariff", again.OperatorRevenue, safe.OperatorRevenue, 1e-9); safe.OperatorRevenue < 26 || safe.OperatorRevenue > d.OperatorRevenue {
		t.Errorf("the safe tariff earns %v", safe.OperatorRevenue)
	}
	mustRun(t, "price", "small", "--no-check").wantSaid(t, "+1.60% against the scenario's own tariff")
}

func membershipsFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "mine.csv")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestOwnMembershipsAreJudged(t *testing.T) {
	for name, c := range map[string]struct {
		scenario, table string
		equilibrium     bool
		switcher        string
	}{
		"rounded logit":       {ownAlpha, "user,bill_probability\ns1,0.141\ns2,0.037\n", true, ""},
		"as Excel saves it":   {ownAlpha, "\ufeffUser;Linus;Bill\r\ns2;0,963;0,037\r\ns1;0,859;0,141\r\na1;;\r\n", true, ""},
		"a hundredth off":     {ownAlpha, "user,bill_probability\ns1,0.151\ns2,0.037\n", false, "s1"},
		"as they are pinned":  {ownAlpha, "user,bill_probability\ns1,1\ns2,1\n", false, "s2"},
		"the other pure one":  {smallTwo, "user,bill\ns1,0\ns2,0\ns3,0\n", true, ""},
		"unstable and mixed":  {smallTwo, "user,bill\ns1,0.068\ns2,0.145\ns3,0.603\n", true, ""},
		"one Linus too many":  {smallTwo, "user,bill\ns1,1\ns2,1\ns3,0\n", false, "s3"},
		"mixed, and not near": {smallTwo, "user,bill\ns1,0.5\ns2,0.5\ns3,0.5\n", false, "s2"},
	} {
		t.Run(name, func(t *testing.T) {
			path := membershipsFile(t, c.table)
			var d solver.Document
			mustRun(t, "solve", c.scenario, "--memberships", path, "--json").decode(t, &d)
			o := wcnsim(t, "validate", c.scenario, "--memberships", path, "--slots", "200", "--replications", "200")
			if d.Converged != c.equilibrium || (o.status == 0) != c.equilibrium || (len(d.Switchers) == 0) != c.equilibrium {
				t.Fatalf("converged is %v with %+v, and validate exits %d:\n%s", d.Converged, d.Switchers, o.status, o.stdout)
			}
			if !c.equilibrium {
				o.wantSaid(t, "FAILED: the memberships are not an equilibrium", c.switcher+" to ")
			}
		})
	}
}

func TestRegretOfOwnMembershipsIsTheLargestGain(t *testing.T) {
	var d solver.Document
	mustRun(t, "solve", ownAlpha, "--memberships", membershipsFile(t, "user,bill_probability\ns1,1\ns2,1\n"), "--json").decode(t, &d)
	var deviated solver.Document
	mustRun(t, "solve", ownAlpha, "--set", "subscribers.s2.bill_probability=0", "--json").decode(t, &deviated)
	wantNear(t, "regret", d.Regret, deviated.Users[1].Payoff-d.Users[1].Payoff, 1e-12)
}

func TestBadMembershipsAreRefused(t *testing.T) {
	for table, says := range map[string]string{
		"user,bill_probability\ns1,0.1\n":                 `such as "s2"`,
		"user,bill_probability\ns1,0.1\ns9,0\n":           `mine.csv:3: the scenario has no user "s9"`,
		"user,bill_probability\ns1,0.1\ns1,0\n":           "line 2 already",
		"user,bill_probability\ns1,1.5\ns2,0\n":           "mine.csv:2",
		"user,bill_probability\ns1,0\ns2,0\na1,1\n":       "Alien",
		"user,linus,bill\ns1,0.5,0.2\ns2,1,0\n":           "add up to 0.7",
		"user,linus,bill,out\ns1,0.5,0.2,0.3\ns2,1,0,0\n": "mine.csv:2",
		"user,payoff\ns1,0\n":                             "no column bill_probability",
	} {
		wcnsim(t, "solve", "small", "--memberships", membershipsFile(t, table)).wantBadInput(t, says)
	}
	wcnsim(t, "validate", "small", "--memberships", "nowhere.csv").wantBadInput(t, "nowhere.csv")
}

func TestPinnedMembershipsAreNeverCalledAnEquilibrium(t *testing.T) {
	o := mustRun(t, "solve", ownAlpha)
	o.wantSaid(t, "Regret 0.0636 among the pinned", "s2 to P(Bill)")
	o = mustRun(t, "validate", ownAlpha, "--slots", "1e4")
	if o.wantSaid(t, "PASSED at the pinned memberships", "not required to be an equilibrium", "could gain 0.0636"); strings.Contains(o.stdout, "PASSED:") {
		t.Error(o.stdout)
	}
}

func TestRunAndSweepTellOfOtherEquilibria(t *testing.T) {
	mustRun(t, "run", smallTwo).wantSaid(t, "have 3 equilibria", "This is number 1")
	dir := filepath.Join(t.TempDir(), "r")
	var d experiment.Document
	mustRun(t, "run", smallTwo, "--equilibrium", "2", "--slots", "1e5", "--json", "--out", dir).decode(t, &d)
	wantNear(t, "revenue", d.OperatorRevenue, 2.871704, 0.03)
	reportOf(t, dir).wantSaid(t, "This is number 2")
	wcnsim(t, "run", smallTwo, "--slots", "1e5", "--out", dir, "--resume").wantBadInput(t, "memberships")
	wcnsim(t, "run", ownAlpha, "--equilibrium", "worst").wantBadInput(t, "pinned or learned")

	var swept struct {
		Points []struct {
			Revenue float64 `json:"expected_operator_revenue"`
			Worst   float64 `json:"worst_revenue"`
		}
	}
	sweep := []string{"sweep", largeTwo, "--vary", "price=2.2,2.3", "--method", "solver", "--starts", "2"}
	mustRun(t, sweep...).wantSaid(t, "At 2 of the 2 points the memberships have several equilibria")
	mustRun(t, append(sweep, "--equilibrium", "best", "--json")...).decode(t, &swept)
	wantNear(t, "the best at 2.3", swept.Points[1].Revenue, 23, 1e-3)
	wantNear(t, "the worst at 2.3", swept.Points[1].Worst, 3.527, 1e-3)
	wcnsim(t, append(sweep, "--equilibrium", "2")...).wantBadInput(t, "first, worst or best")
}

// A long simulation has the payments at s12 at 0.0287 and the payoff of a8 at 0.00158, where refined has 0.0212 and 0.00095.
func TestRefinedMarksWhatItIsUnsureOf(t *testing.T) {
	const rare = "testdata/cases/refined-rare-payer.yaml"
	mustRun(t, "solve", rare, "--model", "refined").wantSaid(t, "unsure of", "payments[s12]", "0.0211988?")
	var d solver.Document
	mustRun(t, "solve", rare, "--model", "refined", "--json").decode(t, &d)
	dir := filepath.Join(t.TempDir(), "r")
	mustRun(t, "run", rare, "--model", "refined", "--slots", "10", "--out", dir)
	stored, err := dataset.ReadAll(filepath.Join(dir, "ap_results"))
	if err != nil {
		t.Fatal(err)
	}
	for k, ap := range d.APs {
		if ap.Unsure != (ap.ID == "s12") || stored.Column("expected_unsure").Values.([]bool)[k] != ap.Unsure {
			t.Errorf("%+v", ap)
		}
	}
	if a8 := d.Users[87]; a8.ID != "a8" || !a8.Unsure || d.Users[0].Unsure || d.Unsure != nil {
		t.Errorf("%+v, and of the totals %v", a8, d.Unsure)
	}
}
