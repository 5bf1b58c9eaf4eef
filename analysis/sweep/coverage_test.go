package sweep

import (
	"flag"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/data/scenario"
)

var seeds = flag.Int("seeds", 200, "how many seeds the test of coverage runs")

// A price of 1.1 instead of 1 makes a Bill a little rarer. Ten replications see that in only half of the seeds.
func TestIntervalsAllowForRareMemberships(t *testing.T) {
	covered, dir := map[string]int{}, t.TempDir()
	for seed := range *seeds {
		base := small("seed="+strconv.Itoa(seed+1), "slots=1500", "replications=10")
		s := must(newSweep(base, Options{Options: job.Options{Dir: dir}, Vary: []string{"price=1,1.1"}, Method: Both}))
		s.baseline = must(s.evaluate(t.Context(), 0, 1))
		second := must(s.evaluate(t.Context(), 1, 1))
		r, _ := s.newRows()
		r.add(second)
		row, from, to := r.points.Batch(), s.baseline.solution, second.solution
		for name, exact := range map[string]float64{
			"operator_revenue": to.OperatorRevenue, "revenue_difference": to.OperatorRevenue - from.OperatorRevenue,
			"total_payoff": to.TotalPayoff, "payoff_difference": to.TotalPayoff - from.TotalPayoff,
		} {
			value := func(suffix string) float64 { return row.Column(name + suffix).Float(0) }
			if covered[name] += 0; value("_low") <= exact && exact <= value("_high") && math.Abs(value("")-exact) <= 1.96*value("_se") {
				covered[name]++
			}
		}
	}
	t.Logf("of %d, %v", *seeds, covered)
	for name, n := range covered {
		if 100*n < 93**seeds {
			t.Errorf("%s is covered in %d of %d seeds", name, n, *seeds)
		}
	}
}

func TestDoubtsAboutTheBestPoint(t *testing.T) {
	for _, c := range []struct {
		vary, replications string
		method             Method
		edges              []string
		rivals             int
		says               string
	}{
		{"price=0.5,1,3", "400", Simulation, nil, 0, ""},
		{"price=1,2,3", "400", Simulation, []string{"price"}, 0, "no lower price"},
		{"price=0.2,0.4", "1", Solver, []string{"price"}, 0, "no higher price"},
		{"price=0.3,0.92,0.93,0.94,3", "10", Simulation, nil, 2, "cannot be told from points"},
		{"price=0.2,1,5", "1", Simulation, nil, 2, "--replications 30"},
		{"revenue_share=0,1", "1", Solver, nil, 0, ""},
	} {
		base := must(scenario.Load("small", "slots=200", "replications="+c.replications))
		d := must(Run(t.Context(), base, Options{Options: job.Options{Dir: t.TempDir()}, Vary: []string{c.vary}, Method: c.method}))
		if notes := strings.Join(d.Notes, " "); !slices.Equal(d.Edges, c.edges) || d.Rivals != c.rivals || !strings.Contains(notes, c.says) || c.says == "" && notes != "" {
			t.Errorf("%s: edges %q, %d rivals, notes %q", c.vary, d.Edges, d.Rivals, notes)
		}
	}
}
