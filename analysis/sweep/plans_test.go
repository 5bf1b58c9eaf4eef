package sweep

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
)

func TestFeesShowTheThrivingAndTheDeadBranch(t *testing.T) {
	const subscribers = 400
	base := must(scenario.Load("tipping", "cohorts.s.count=400"))
	all := points(t, base, Options{Vary: []string{"joining.fee=0.005,0.0218,0.03,0.033,0.04"}, Method: Solver})
	for row := range all.Rows() {
		// The closed form of docs/plans.md, where a fee of 0.0218 makes P = 0.16.
		thriving, branches := 0.0, 1.0
		if p := 0.16 * all.Column("joining.fee").Float(row) / 0.0218; p < 0.25 {
			thriving, branches = (1+math.Sqrt(1-4*p))/2, 2
		}
		fewest, most := all.Column("fewest_members").Float(row), all.Column("most_members").Float(row)
		if fewest != 0 || math.Abs(most/subscribers-thriving) > 0.02 || all.Column(equilibriaColumn).Float(row) < branches {
			t.Errorf("point %d has %v to %v members, want 0 to %.0f", row, fewest, most, subscribers*thriving)
		}
	}
}

// The base has only Linus and Bill, so the columns of the other plans must come from the keys that vary.
func TestPlansThatOnlyThePointsHave(t *testing.T) {
	dir := t.TempDir()
	d := must(Run(t.Context(), small("gamma=0.3"), Options{Options: job.Options{Dir: dir}, Vary: []string{"joining.fee=0.1,0.4", "pass_price=0.5"}, Method: Both}))
	totals, users := must(dataset.ReadAll(filepath.Join(dir, PointsTable))), must(dataset.ReadAll(filepath.Join(dir, userResultsTable)))
	if !d.Joining {
		t.Error("the document does not say that subscribers may stay out")
	}
	s := small("gamma=0.3", "joining.fee=0.4", "pass_price=0.5")
	net := must(s.Network())
	solved := solver.Describe(net, must(solver.Search(t.Context(), net, solver.Settings{})))
	_, run, err := experiment.Simulate(t.Context(), s, s.Settings(), experiment.Options{})
	if err != nil {
		t.Fatal(err)
	}
	check := func(table dataset.Batch, row int, wanted map[string]float64) {
		for name, want := range wanted {
			if got := table.Column(name).Float(row); !(math.Abs(got-want) < 1e-12) {
				t.Errorf("row %d: %s is %v, want %v", row, name, got, want)
			}
		}
	}
	check(totals, 1, map[string]float64{
		"members": run.Members, "members_se": *run.MembersSE, "coverage": run.Coverage, "coverage_se": *run.CoverageSE,
		"welfare": run.Welfare, "welfare_se": *run.WelfareSE, "fee_revenue": *run.FeeRevenue,
		"expected_members": solved.Members, "expected_coverage": solved.Coverage, "expected_welfare": solved.Welfare, "expected_fee_revenue": *solved.FeeRevenue,
	})
	for u, user := range run.Users {
		for plan, chance := range user.PlanProbability.Map() {
			check(users, net.Users()+u, map[string]float64{
				plan + "_probability": chance, plan + "_share": user.PlanShare.Map()[plan], "expected_" + plan + "_probability": solved.Users[u].PlanProbability.Map()[plan],
			})
		}
	}
	if alien := users.Rows() - 1; !users.Column("linus_probability").IsNull(alien) || users.Column("pass_probability").IsNull(alien) {
		t.Error("an Alien must have a probability of a pass, and none of being a Linus")
	}
}
