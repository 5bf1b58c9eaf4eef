package experiment

import (
	"flag"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/scenario"
)

var seeds = flag.Int("seeds", 200, "how many seeds the tests of coverage run")

func TestIntervalsCoverTheExactValues(t *testing.T) {
	for _, c := range []struct {
		example, overrides string
		precision          float64
	}{
		{"small", "replications=10 slots=1000", 0},
		{"small", "replications=2 slots=1000", 0},
		{"five", "replications=10 slots=1000", 0},
		{"small", "replications=1 slots=100 subscribers.s1.bill_probability=0 subscribers.s2.bill_probability=0 aliens.a1.eta.s1=0.005 aliens.a1.eta.s2=0.005", 0},
		{"small", "replications=3 slots=200 gamma=0 mobility.model=sticky mobility.stickiness=0.9", 0},
		{"small", "replications=1 slots=2000 price=1.3", 0.01},
	} {
		s, err := scenario.Load(c.example, strings.Fields(c.overrides)...)
		if err != nil {
			t.Fatal(err)
		}
		_, exact, err := s.Prepare(t.Context(), solver.Settings{Model: solver.Exact})
		if err == nil && exact == nil {
			exact, err = solver.Solve(t.Context(), s.Game(), solver.Settings{Model: solver.Exact})
		}
		if err != nil {
			t.Fatal(err)
		}
		covered, settings := map[string]float64{}, s.Settings()
		for seed := range *seeds {
			settings.Seed, settings.Workers = uint64(seed+1), 1
			_, d, err := Simulate(t.Context(), s, settings, Options{Solution: exact, Precision: c.precision})
			if err != nil {
				t.Fatal(err)
			}
			count := func(name string, mean float64, se *float64, want float64) {
				if covered[name] += 0; math.Abs(mean-want) <= 1.96**se+1e-12 {
					covered[name]++
				}
			}
			count("revenue", d.OperatorRevenue, d.OperatorRevenueSE, exact.OperatorRevenue)
			count("total payoff", d.TotalPayoff, d.TotalPayoffSE, exact.TotalPayoff)
			for u, user := range d.Users {
				count(user.ID, user.Payoff, user.PayoffSE, exact.Payoff[u])
			}
			for k, ap := range d.APs {
				count("AP "+ap.ID, ap.Payments, ap.PaymentsSE, exact.Payments[k])
			}
		}
		t.Logf("%v: of %d, %v", c, *seeds, covered)
		for name, n := range covered {
			// A single user or AP gets a little slack, since dozens are tested.
			if least := map[bool]float64{true: 0.93, false: 0.91}[name == "revenue" || name == "total payoff"]; n < least*float64(*seeds) {
				t.Errorf("%v: %s is covered in %v of %d seeds", c, name, n, *seeds)
			}
		}
	}
}

func TestWideningVanishesInALargeSample(t *testing.T) {
	s, err := scenario.Load("small", "slots=100", "rounds=10000", "replications=1")
	if err != nil {
		t.Fatal(err)
	}
	plain, d, err := Simulate(t.Context(), s, s.Settings(), Options{})
	if err != nil {
		t.Fatal(err)
	}
	if ratio := *d.OperatorRevenueSE / plain.OperatorRevenue.SE; ratio <= 1 || ratio > 1.01 || d.OperatorRevenue != plain.OperatorRevenue.Mean {
		t.Errorf("the error is %v times the plain one, and the mean is %v for %v", ratio, d.OperatorRevenue, plain.OperatorRevenue.Mean)
	}
}

func TestMergeRefusesAShardWithoutItsEvents(t *testing.T) {
	dirs := runShards(t, 2)
	for _, dir := range dirs {
		_ = os.Remove(filepath.Join(dir, eventsFile)) // only the first has them
	}
	wantRefusal(t, "events", "--resume")(Merge(t.Context(), dirs, job.Options{Dir: t.TempDir()}))
}
