package paper

import (
	"context"
	"fmt"
	"math"
	"os"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/wcnsim/wcnsim/analysis/internal/stage"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/examples"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/sim"
)

// replications is how many independent runs give a simulated value its standard error.
const replications = 10

// evidence is a vector of quantities, from a model and from the simulator.
type evidence struct {
	analytic []float64
	runs     [][]float64 // by replication
}

// join appends the quantities of other. Their replications must share random numbers, or be independent.
func (e *evidence) join(other evidence) {
	e.analytic = append(e.analytic, other.analytic...)
	if e.runs == nil {
		e.runs = make([][]float64, len(other.runs))
	}
	for r, run := range other.runs {
		e.runs[r] = append(e.runs[r], run...)
	}
}

// simulated returns the mean over the replications, leaving out one unless that is −1.
func (e evidence) simulated(without int) []float64 {
	mean, n := make([]float64, len(e.analytic)), 0.0
	for r, run := range e.runs {
		if r != without {
			floats.Add(mean, run)
			n++
		}
	}
	floats.Scale(1/n, mean)
	return mean
}

// test fills in a claim with a statistic of the quantities, and judges it. The standard error is the jackknife's.
func (e evidence) test(c Claim, statistic func([]float64) float64) Claim {
	c.Analytic = statistic(e.analytic)
	if len(e.runs) > 0 {
		c.Simulated = new(statistic(e.simulated(-1)))
	}
	if n := len(e.runs); n > 1 {
		leftOut := make([]float64, n)
		for r := range leftOut {
			leftOut[r] = statistic(e.simulated(r))
		}
		c.SimulatedSE = new(stat.StdDev(leftOut, nil) * float64(n-1) / math.Sqrt(float64(n)))
	}
	return c.judged()
}

// builtIn loads an example from a copy of its own. Loading it by name would prefer
// a folder of that name, such as the one that `wcnsim init` writes for editing.
func builtIn(name string, overrides ...string) (*scenario.Scenario, error) {
	example, ok := examples.Find(name)
	if !ok {
		return nil, fmt.Errorf("no built-in example %q", name)
	}
	dir, err := os.MkdirTemp("", "wcnsim-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // a leftover copy does no harm
	if err := os.CopyFS(dir, example.Files); err != nil {
		return nil, err
	}
	return scenario.Load(dir, overrides...)
}

// equilibrium solves a scenario, and fails unless the search converges.
func equilibrium(ctx context.Context, sc *scenario.Scenario, model solver.Model) (*stage.Stage, error) {
	net, err := sc.Network()
	if err != nil {
		return nil, err
	}
	set, err := stage.Solve(ctx, net, solver.Settings{Model: model, Workers: 1})
	if err != nil {
		return nil, err
	}
	return set, set.Unsettled()
}

// simulate returns what read takes from each replication. All calls share their random numbers.
func simulate(ctx context.Context, set *stage.Stage, s sim.Settings, read func(*sim.Result) []float64) ([][]float64, error) {
	s.Seed, s.Workers = 2017, 1
	var runs [][]float64
	for s.FirstReplication = range replications {
		result, err := set.Simulate(ctx, s)
		if err != nil {
			return nil, err
		}
		runs = append(runs, read(result))
	}
	return runs, nil
}

// advantages returns what each subscriber gains as a Bill over a Linus, in a solution and
// in the simulator at its memberships.
func advantages(ctx context.Context, set *stage.Stage, rounds, slots int) (evidence, error) {
	at := set.Solution
	e := evidence{analytic: floats.SubTo(make([]float64, len(at.PayoffBill)), at.PayoffBill, at.PayoffLinus)}
	var err error
	settings := sim.Settings{Rounds: rounds, Slots: slots, Counterfactual: true}
	e.runs, err = simulate(ctx, set, settings, func(r *sim.Result) []float64 { return sim.Means(r.Advantage) })
	return e, err
}

// responses returns the probability of choosing Bill that each advantage calls for.
func responses(advantages []float64, gamma float64) []float64 {
	alpha := make([]float64, len(advantages))
	for i, a := range advantages {
		alpha[i] = 1 / (1 + math.Exp(-a/gamma))
	}
	return alpha
}

func span(n int, low, high float64) []float64 { return floats.Span(make([]float64, n), low, high) }
