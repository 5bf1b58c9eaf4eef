package report

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/analysis/internal/figure"
	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
)

// town has four plans, an AP of the operator's and prices by the hour. A round is 96 slots of half an hour.
const town = "../view/testdata/town.yaml"

func runOf(t *testing.T, ref string, overrides ...string) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "far", "from", "its", "scenario")
	s, err := scenario.Load(ref, overrides...)
	if err == nil {
		_, _, err = experiment.Simulate(t.Context(), s, s.Settings(), experiment.Options{Options: job.Options{Dir: dir}, Record: experiment.Slots})
	}
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

// eachRow visits the rows of a table, whose cells it gives by the name of their column.
func eachRow(t *testing.T, dir, table string, visit func(text func(string) string, value func(string) float64)) {
	t.Helper()
	for b, err := range dataset.Read(filepath.Join(dir, table)) {
		if err != nil {
			t.Fatal(err)
		}
		for row := range b.Rows() {
			visit(func(name string) string { return b.Column(name).Text(row) }, func(name string) float64 { return b.Column(name).Float(row) })
		}
	}
}

// bar returns the value of a category, in whichever series has it.
func bar(f *figure.Figure, name string) (y float64) {
	for _, s := range f.Series {
		if i := slices.Index(s.X, float64(slices.Index(f.X.Names, name))); i >= 0 {
			y += s.Y[i]
		}
	}
	return y
}

func TestTheEconomicsAreThoseOfTheTables(t *testing.T) {
	const slots = 2 * 6 * 96
	dir := runOf(t, town)
	html, figures := shown(t, dir)
	owners, gains, money := map[string]string{}, map[string]float64{}, map[string]float64{}
	var guests, payments [hoursPerDay]float64
	eachRow(t, dir, "aps", func(text func(string) string, _ func(string) float64) { owners[text("ap")] = text("owner") })
	eachRow(t, dir, "slots", func(text func(string) string, value func(string) float64) {
		if hour := int(value("slot")) / 2 % 24; owners[text("ap")] == text("user") {
			gains[text("user")] -= value("utility") / slots
		} else {
			guests[hour] += 24.0 / slots
			payments[hour] += 24 * value("paid") / slots
		}
	})
	eachRow(t, dir, "user_rounds", func(text func(string) string, value func(string) float64) {
		gains[text("user")] += (value("utility") - value("paid") + value("earned") - value("fee") - value("sharing_cost")) / slots
		visits, fee := map[string]string{"bill": "Bills' visits", "out": "Non-members' visits"}[text("membership")], "Members' fees"
		if text("user") == "007" || text("user") == "<!--" {
			visits = "Aliens' visits"
		}
		if text("membership") == "pass" {
			fee = "Passes"
		}
		money[visits] += value("paid") / slots
		money[fee] += value("fee") / slots
		money["Bills"] += value("earned") / slots
	})
	eachRow(t, dir, "rounds", func(_ func(string) string, value func(string) float64) {
		money["Operator"] += value("operator_revenue") / slots
	})

	near(t, "guests by the hour", figures["guests-by-hour"].Series[0].Y, guests[:]...)
	near(t, "payments by the hour", figures["payments-by-hour"].Series[0].Y, payments[:]...)
	for name, amounts := range map[string]map[string]float64{"gains": gains, "money": money} {
		for who, want := range amounts {
			near(t, name+" of "+who, list{bar(figures[name], who)}, want)
		}
	}
	near(t, "the money that comes", list{floats.Sum(figures["money"].Series[0].Y)}, floats.Sum(figures["money"].Series[1].Y))
	near(t, "the plans' shares", list{bar(figures["plans"], "cat"), bar(figures["plans"], "007")}, 100, 100)
	if operators := figures["map"].Series[len(figures["map"].Series)-1]; operators.IDs[0] != "東京駅" || operators.X[0] != 400 || operators.Y[0] != 220 {
		t.Errorf("the operator's AP is drawn as %+v", operators)
	}
	last := 0
	for _, part := range []string{"The operator earns " + rounded(money["Operator"], 4) + " per slot (95% interval", "<h2>Where the money", "<h2>Who chooses", "<h2>The day", "<h2>The map", "<h2>Who gains", "<h2>Diagnostics"} {
		next := strings.Index(html, part)
		if next < last {
			t.Errorf("%q is missing, or out of order", part)
		}
		last = next
	}
}

// At a price that nobody pays, some plans differ by their fees alone.
func TestWhatPlansWouldPayHasItsClosedForm(t *testing.T) {
	_, few := shown(t, runOf(t, "five", "prices={s1: 1e9, s2: 1e9, s3: 1e9}", "joining={fee: 0.1, cost: 0.05}", "pass_price=0.4", "slots=20", "replications=3"))
	for _, s := range few["plan-gains"].Series {
		if s.Name == "Pass" { // it roams as a Linus does, for its price in place of the fee and the cost
			near(t, "a pass against Linus", s.Y[:3], -0.25, -0.25, -0.25)
		}
	}
	if len(few["plan-gains"].Series) != 3 {
		t.Error("Bill, Out and Pass should each have bars")
	}
	html, many := shown(t, runOf(t, "tipping", "cohorts.s.count=60", "price=1e9", "learning=best-response", "joining.start=0.25", "slots=400", "rounds=20", "replications=12"))
	near(t, "the switch from Out to Bill, which costs the fee", list{bar(many["plan-gains"], "Out → Bill")}, -0.0218)
	if !strings.Contains(html, "Single replications end with 0 to ") {
		t.Error("the answer hides that some networks die")
	}
}

func TestARunThatCannotBePlayedAgainSaysSo(t *testing.T) {
	home := t.TempDir()
	for name, text := range map[string]string{
		"scenario.yaml": "{users: users.csv, eta: eta.csv, slots: 20}", "users.csv": "user,kind,rho\ns,subscriber,1\na,alien,2\n", "eta.csv": "user,ap,probability\na,s,0.5\n",
	} {
		if err := os.WriteFile(filepath.Join(home, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	dir := runOf(t, home)
	if html, figures := shown(t, dir); figures["money"] == nil || figures["map"] != nil || !strings.Contains(html, "--inputs") || strings.Contains(html, dir) {
		t.Error("the page should have the money, say why it has no map, and keep its path to itself")
	}
	if written, err := Write(t.Context(), dir, Options{Inputs: home}); err != nil || written.Omitted != "" {
		t.Errorf("with its inputs: %+v, %v", written, err)
	}
}

func TestASweepShowsBothBranches(t *testing.T) {
	revenue := list{9, 16, 0, 0}
	html, figures := shown(t, folder(t, "sweep", false, map[string]any{"points": columns(
		"point", indices(4), "joining.fee", list{1, 2, 3, 4}, "expected_operator_revenue", revenue, "expected_total_payoff", revenue, "expected_bill_share", revenue,
		"expected_members", list{9, 8, 0, 0}, "equilibria", list{2, 2, 2, 1}, "worst_revenue", list{0, 0, 0, 0}, "best_revenue", list{9, 16, 18, 0},
		"fewest_members", list{0, 0, 0, 0}, "most_members", list{9, 8, 6, 0},
	)}))
	branches := figures["members-in-equilibria"].Series
	if names := pick(branches, func(s figure.Series) string { return s.Name }); !slices.Equal(names, []string{"thriving", "dead", "the only one found"}) {
		t.Fatalf("the branches are %q", names)
	}
	near(t, "the thriving branch", slices.Concat(branches[0].X, branches[0].Y), 1, 2, 3, 9, 8, 6)
	near(t, "the fees at which it can only die", branches[2].X, 4)
	near(t, "the members", figures["members"].Series[0].Y, 9, 8, 0, 0)
	if !strings.Contains(html, "joining.fee = 2: an expected 16 per slot. That point has several equilibria, and in the worst he earns 0.") {
		t.Error("the answer does not warn of the dead network")
	}
}

// Prices by the hour make the solver follow the movement, though the scenario does not say so.
func TestOneRoundLeadsWithItsExpectation(t *testing.T) {
	hours := "price_by_hour=[" + strings.Repeat("1,", 23) + "2]"
	for set, want := range map[string]bool{hours: true, "analytic=movement": true, "analytic=independent": false} {
		if html, _ := shown(t, runOf(t, "campus", "slots=288", "gamma=1", set)); strings.Contains(html, "The operator can expect") != want {
			t.Errorf("under %s the page should lead with the expectation: %v", set, want)
		}
	}
}
