package validate

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/wcnsim/wcnsim/analysis/internal/stage"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/sim"
)

// remote has an AP that a run of 6,400 slots sees visited about twice, one that it
// nearly never does, and a user who is nearly never covered.
const remote = `
subscribers:
  - {id: busy, rho: 1, eta: {busy: 0.5, rare: 0.0001}, bill_probability: 1}
  - {id: rare, rho: 1, eta: {busy: 0.3}, bill_probability: 1}
  - {id: never, rho: 1, eta: {never: 0.9999}, bill_probability: 0}
aliens:
  - {id: a, rho: 2, eta: {busy: 0.4, rare: 0.0002, never: 0.0000001}}
  - {id: b, rho: 5, eta: {busy: 0.001}}
`

// rareMembers has memberships that a run of 40 rounds seldom or never draws.
const rareMembers = `
subscribers:
  - {id: s1, rho: 2, eta: {s1: 0.3, s2: 0.5}, bill_probability: 0.02}
  - {id: s2, rho: 2, eta: {s1: 0.5, s3: 0.3}, bill_probability: 0.95}
  - {id: s3, rho: 1, eta: {s1: 0.2, s2: 0.6}, bill_probability: 0.001}
aliens:
  - {id: a, rho: 2, eta: {s1: 0.4, s3: 0.4}}
`

// load takes the name of an example or the text of a scenario.
func load(t *testing.T, source string, overrides ...string) *scenario.Scenario {
	t.Helper()
	if source[0] == '\n' {
		path := filepath.Join(t.TempDir(), "scenario.yaml")
		if err := os.WriteFile(path, []byte(source), 0o644); err != nil {
			t.Fatal(err)
		}
		source = path
	}
	s, err := scenario.Load(source, overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func validate(t *testing.T, s *scenario.Scenario, settings Settings) *Document {
	t.Helper()
	d, err := Run(t.Context(), s, settings)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestFalseAlarmsStayAtTheStatedRate(t *testing.T) {
	const seeds, alpha = 400, 0.1
	for _, c := range []struct {
		name    string
		s       *scenario.Scenario
		regular bool // no rare events, so each z should be standard normal
	}{
		{"fixed memberships", load(t, "five", "gamma=0", "slots=6400", "rounds=1", "replications=1"), false},
		{"mixed memberships", load(t, "only-mixed", "slots=8", "rounds=600", "replications=1"), true},
		{"few long rounds", load(t, "small", "slots=500", "rounds=1", "replications=12"), false},
		{"rarely visited APs", load(t, remote, "slots=6400"), false},
		{"rare memberships", load(t, rareMembers, "slots=200", "replications=40"), false},
		{"sticky movement", load(t, remote, "slots=200", "replications=32", "mobility.model=sticky", "mobility.stickiness=0.9"), false},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			alarms, zs := 0, []float64{}
			for seed := range uint64(seeds) {
				c.s.Seed = seed
				d := validate(t, c.s, Settings{Alpha: alpha, Workers: 1})
				if !d.Passed {
					alarms++
				}
				zs = append(zs, d.Checks[0].Z)
			}
			mean, sd := stat.MeanStdDev(zs, nil)
			t.Logf("%d false alarms in %d runs; z of revenue has mean %.2f and deviation %.2f", alarms, seeds, mean, sd)
			if (distuv.Binomial{N: seeds, P: alpha}).Survival(float64(alarms-1)) < 0.01 {
				t.Errorf("%d false alarms in %d runs at a rate of %v", alarms, seeds, alpha)
			}
			if c.regular && (alarms == 0 || math.Abs(mean) > 0.2 || math.Abs(sd-1) > 0.2) {
				t.Error("the test is far more timid than it says")
			}
		})
	}
}

// simulated returns a validation's run and its result, for a test to spoil before it compares them.
func simulated(t *testing.T, s *scenario.Scenario) (simulation, *sim.Result) {
	t.Helper()
	net, err := s.Network()
	if err != nil {
		t.Fatal(err)
	}
	own, err := stage.Solve(t.Context(), net, solver.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	run, err := prepare(s, own)
	if err != nil {
		t.Fatal(err)
	}
	result, err := run.Simulate(t.Context(), run.settings)
	if err != nil {
		t.Fatal(err)
	}
	return run, result
}

func TestAPlantedBiasOfOnePercentIsCaught(t *testing.T) {
	run, honest := simulated(t, load(t, "small"))
	if d := compare(run, honest, Settings{}); !d.Passed || d.Checks[0].Detectable > 0.01*d.Checks[0].Expected {
		t.Fatalf("without a bias: %+v", d)
	}
	for name, mean := range map[string]*float64{
		"operator_revenue": &honest.OperatorRevenue.Mean, "payments[s1]": &honest.Payments[0].Mean,
		"payoff[s2]": &honest.Payoff[1].Mean, "payoff[a1]": &honest.Payoff[2].Mean,
	} {
		for _, factor := range []float64{0.99, 1.01} {
			before := *mean
			*mean *= factor
			d := compare(run, honest, Settings{})
			*mean = before
			for _, c := range d.AllChecks() {
				if d.Passed || c.Failed != (c.Name == name) {
					t.Errorf("%s × %v: passed is %v, with %+v", name, factor, d.Passed, c)
				}
			}
		}
	}
}

func TestAnErrorOfTheDetectableSizeIsFoundNineTimesInTen(t *testing.T) {
	s, found := load(t, "only-mixed", "slots=8", "rounds=600", "replications=1"), 0
	size := validate(t, s, Settings{}).Checks[0].Detectable
	for seed := range uint64(200) {
		s.Seed = seed
		run, result := simulated(t, s)
		if result.OperatorRevenue.Mean += size; compare(run, result, Settings{}).Checks[0].Failed {
			found++
		}
	}
	if found < 165 || found == 200 {
		t.Errorf("found in %d of 200 runs", found)
	}
}

func TestToleranceSeparatesSignificantFromFailed(t *testing.T) {
	s, wide := load(t, "small", "slots=100", "rounds=50", "replications=100"), 0.5
	strict, lenient := validate(t, s, Settings{Model: solver.MeanField}), validate(t, s, Settings{Model: solver.MeanField, Tolerance: &wide})
	// The vectors put the total payoff at 5.203 under meanfield, and at 4.867 in truth.
	if c := strict.Checks[1]; strict.Passed || !c.Failed || math.Abs(c.Expected/c.Simulated-5.203/4.867) > 0.005 {
		t.Errorf("at the default tolerance: %+v", c)
	}
	if c := lenient.Checks[1]; !lenient.Passed || !c.Significant || c.Failed {
		t.Errorf("at a tolerance of a half: %+v", c)
	}
}

func TestRegretIsEstimatedFromTheSimulation(t *testing.T) {
	// From the vectors: s3 is a Bill with probability 0.04438, which pays him 1.53478 less.
	run, result := simulated(t, load(t, "five", "slots=100", "rounds=50", "replications=100"))
	e := compare(run, result, Settings{}).Equilibrium
	if got, want := e.Subscribers[2].SimulatedRegret, 0.04438*1.53478; math.Abs(got/want-1) > 0.01 || e.RegretBound < e.Regret {
		t.Errorf("regret %v, want %v; bound %v for %v", got, want, e.RegretBound, e.Regret)
	}
	if result.Advantage[0].Mean += 0.05; compare(run, result, Settings{}).Passed {
		t.Error("a subscriber whose advantage is not the solver's went unnoticed")
	}
}

func TestDegenerateNetworksPass(t *testing.T) {
	for _, source := range []string{
		"\nsubscribers: [{id: s, rho: 1, eta: {}}]",
		"\nsubscribers: [{id: s, rho: 1, eta: {s: 1}}]\naliens: [{id: a, rho: 0.7, eta: {s: 1}}, {id: b, rho: 0.9, eta: {s: 1}}]",
		"\nprice: 0\nsubscribers: [{id: s, rho: 0, eta: {s: 0.5}}]\naliens: [{id: a, rho: 0, eta: {s: 0.5}}]",
	} {
		d := validate(t, load(t, source, "slots=1000"), Settings{})
		for _, c := range d.AllChecks() {
			if !d.Passed || math.IsNaN(c.Z+c.SE+c.Detectable) {
				t.Errorf("%s\n%+v", source, c)
			}
		}
	}
}

func TestOneSampleIsRefused(t *testing.T) {
	if _, err := Run(t.Context(), load(t, "small", "rounds=1", "replications=1"), Settings{}); !errors.Is(err, ErrTooShort) {
		t.Errorf("error %v", err)
	}
}
