package sweep

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/analysis/internal/rare"
	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/sim"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func small(overrides ...string) *scenario.Scenario {
	return must(scenario.Load("small", append([]string{"slots=200", "rounds=1", "replications=20"}, overrides...)...))
}

// points runs a sweep and returns its table.
func points(t *testing.T, s *scenario.Scenario, o Options) dataset.Batch {
	t.Helper()
	o.Dir = t.TempDir()
	if _, err := Run(t.Context(), s, o); err != nil {
		t.Fatal(err)
	}
	return must(dataset.ReadAll(filepath.Join(o.Dir, PointsTable)))
}

func TestEachPointEqualsItsOwnRun(t *testing.T) {
	all := points(t, small(), Options{Vary: []string{"price=1,2", "revenue_share=0.2:0.3:0.05"}, Method: Both})
	row := 0
	for _, price := range []string{"1", "2"} {
		for _, share := range []string{"0.2", "0.25", "0.3"} {
			s := small("price="+price, "revenue_share="+share)
			solution := must(solver.Solve(t.Context(), s.Game(), solver.Settings{}))
			result := must(sim.Run(t.Context(), s.Model(solution.BillProbability), s.Settings())).Result()
			_, d, err := experiment.Simulate(t.Context(), s, s.Settings(), experiment.Options{})
			if err != nil {
				t.Fatal(err)
			}
			for name, want := range map[string]float64{
				"price": s.Tariff.Prices[0], "revenue_share": s.Tariff.RevenueShare, "operator_revenue": result.OperatorRevenue.Mean,
				"total_payoff_se": *d.TotalPayoffSE, "operator_revenue_low": d.RevenueInterval.Low, "expected_operator_revenue": solution.OperatorRevenue,
			} {
				if got := all.Column(name).Float(row); got != want {
					t.Errorf("point %d: %s is %v, want %v", row, name, got, want)
				}
			}
			row++
		}
	}
	if all.Rows() != row {
		t.Errorf("%d points", all.Rows())
	}
}

func TestPairedIntervalsCoverTheExactDifference(t *testing.T) {
	const seeds = 200
	covered, narrower := 0, 0
	for seed := range seeds {
		base := small("seed="+formatValue(float64(seed)), "slots=100", "replications=2", "rounds=5",
			"subscribers.s1.bill_probability=1", "subscribers.s2.bill_probability=1")
		s := must(newSweep(base, Options{Options: job.Options{Dir: t.TempDir()}, Vary: []string{"price=1.5,1.7"}, Method: Both}))
		first, second := must(s.evaluate(t.Context(), 0, 1)), must(s.evaluate(t.Context(), 1, 1))
		d := paired(second.samples.revenue, first.samples.revenue, rare.Between(second.samples.events, first.samples.events).Revenue, first.rounds)
		if exact := second.solution.OperatorRevenue - first.solution.OperatorRevenue; math.Abs(d.Mean-exact) <= precision.Z*d.SE {
			covered++
		}
		if d.SE < first.result.OperatorRevenue.SE/2 {
			narrower++
		}
		if gap := second.result.OperatorRevenue.Mean - first.result.OperatorRevenue.Mean; math.Abs(d.Mean-gap) > 1e-12 {
			t.Fatalf("the paired mean is %v, and the means differ by %v", d.Mean, gap)
		}
	}
	// Binomial(200, 0.95) falls outside 180 to 198 with probability 0.002.
	if covered < 180 || covered > 198 || narrower < seeds*9/10 {
		t.Errorf("of %d intervals %d cover the exact difference, and %d gain from pairing", seeds, covered, narrower)
	}
}

func TestWorkersAndShardsChangeNothing(t *testing.T) {
	o := Options{Vary: []string{"price=0.5:3", "slots=50:60"}, Hypercube: 7, Method: Both, Precision: 0.05}
	stored := func(workers int, shard job.Shard) string {
		o.Dir, o.Workers, o.Shard = t.TempDir(), workers, shard
		must(Run(t.Context(), small(), o))
		return o.Dir
	}
	want, merged := string(must(os.ReadFile(filepath.Join(stored(1, job.Shard{}), DocumentFile)))), t.TempDir()
	must(Merge([]string{stored(2, job.Shard{Index: 2, Count: 2}), stored(5, job.Shard{Index: 1, Count: 2})}, job.Options{Dir: merged}))
	for _, dir := range []string{stored(3, job.Shard{}), merged} {
		if got := string(must(os.ReadFile(filepath.Join(dir, DocumentFile)))); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
	var whole struct {
		Best   int
		Points []struct {
			Slots   int     // a fraction would not decode
			Revenue float64 `json:"operator_revenue"`
			Met     bool    `json:"precision_met"`
		}
	}
	if err := json.Unmarshal([]byte(want), &whole); err != nil || len(whole.Points) != 7 {
		t.Fatal(err, want)
	}
	for i, p := range whole.Points {
		if !p.Met || p.Revenue > whole.Points[whole.Best].Revenue {
			t.Errorf("point %d is %+v, and the best is %d", i, p, whole.Best)
		}
	}
}

func TestASingleSampleBecomesTen(t *testing.T) {
	path := filepath.Join(t.TempDir(), "one.yaml")
	if err := os.WriteFile(path, []byte("slots: 50\nsubscribers: [{id: s, rho: 1}]\naliens: [{id: a, rho: 2, eta: {s: 0.5}}]\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	o := Options{Vary: []string{"price=1,1.5"}}
	if all := points(t, must(scenario.Load(path)), o); all.Column("pairs").Float(1) != 10 || all.Column("revenue_difference_low").IsNull(1) {
		t.Errorf("got %v", all)
	}
	if all := points(t, must(scenario.Load(path, "replications=1")), o); !all.Column("revenue_difference_low").IsNull(1) {
		t.Errorf("one pair gave an interval: %v", all)
	}
}

func TestValuesThatTheScenarioRefusesStopTheSweepAtOnce(t *testing.T) {
	for vary, says := range map[string]string{
		"pryce=1,2": `nearest known key is "price"`, "revenue_share=0:2:0.5": "at revenue_share=2", "slots=10:20:2.5": "at slots=12.5",
		"learning=1,2": "at learning=1", "replications=1,2e6": "replications",
	} {
		dir := filepath.Join(t.TempDir(), "out")
		_, err := Run(t.Context(), small(), Options{Options: job.Options{Dir: dir}, Vary: []string{vary}})
		_, refused := errors.AsType[dataset.Refusal](err)
		if _, absent := os.Stat(dir); !refused || !strings.Contains(err.Error(), says) || absent == nil {
			t.Errorf("%s: error %v, want a refusal that says %q and no folder", vary, err, says)
		}
	}
}

// testdata/stored is from format version 1: wcnsim sweep small --vary price=1,2 --slots 5 --rounds 1 --replications 2 --method both.
func TestStoredSweepStillOpens(t *testing.T) {
	d := must(ReadDocument("testdata/stored"))
	all := must(dataset.ReadAll(filepath.Join("testdata/stored", PointsTable)))
	if d.Size != 2 || d.Parameters[0] != (Parameter{"price", 1, 2, 2}) || all.Column("price").Float(1) != 2 {
		t.Errorf("got %+v and %v", d, all)
	}
}
