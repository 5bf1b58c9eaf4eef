package compare

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/sim"
)

// ErrNoTrace is the error of Run for a scenario that has no trace.
var ErrNoTrace = errors.New("the scenario has no trace to compare with; 'wcnsim trace import' makes one that has")

// Settings say how to compare. The zero value works.
type Settings struct {
	// Replications is how often each model lives through the trace's length: 2 to
	// MaxReplications. The default is 100, or as few as 4 for a large trace.
	Replications int
	DayTypes     int          // of the timed model: 1, 2 or 7; default 2, weekdays and weekends
	Model        solver.Model // of the analytic value; default Auto
	Workers      int          // changes the speed and nothing else

	// Progress, if not nil, is told how much more of the work is done, of 1 in all.
	Progress func(share float64)
}

// MaxReplications limits Settings.Replications.
const MaxReplications = 1_000_000

// defaultAgentSlots is about how much a model simulates unless the Settings say.
const defaultAgentSlots = 5e8

// movement is a model to simulate.
type movement struct {
	name  string
	model mobility.Model
}

// comparison is the state of Run.
type comparison struct {
	scenario.Scenario // with the trace's η, and without learning
	settings          Settings
	document          *Document
}

// Run solves the memberships on the trace's η, and measures them under the replay and
// under each fitted model. All simulations draw the same memberships, from the scenario's
// seed. The scenario's own movement, sizes and learning rule play no part.
func Run(ctx context.Context, s *scenario.Scenario, settings Settings) (*Document, error) {
	c, err := newComparison(s, settings)
	if err != nil {
		return nil, err
	}
	movements, err := c.fit()
	if err != nil {
		return nil, err
	}
	solution, err := solver.Solve(ctx, c.Game(), solver.Settings{Model: settings.Model, Workers: settings.Workers})
	if err != nil {
		return nil, fmt.Errorf("solving the memberships: %w", err)
	}
	d := c.document
	d.AnalyticModel, d.Converged, d.BillProbability = string(solution.Model), solution.Converged, solution.BillProbability
	if !d.Converged {
		c.warnf("the memberships are no equilibrium: the search stopped at a regret of %.3g", solution.Regret)
	}
	choices := analyticChoices(c.Population, solution)
	totals := map[string]*roundTotals{}
	for _, m := range movements {
		totals[m.name] = new(roundTotals)
		result, err := c.simulate(ctx, m, 1/float64(len(movements)), totals[m.name])
		if err != nil {
			return nil, err
		}
		d.Models = append(d.Models, simulatedModel(m.name, result, choices, d.Users))
	}
	d.Models = append(d.Models, analyticModel(c.Population, solution, len(d.Models[0].Crowds)))
	if resampled, replayed := totals["bootstrap"], totals["replay"]; resampled != nil {
		d.RevenueInterval = interval(d.Models[0].OperatorRevenue, replayed.revenue, resampled.revenue, d.Days)
		d.PayoffInterval = interval(d.Models[0].TotalPayoff, replayed.payoff, resampled.payoff, d.Days)
	}
	d.relate()
	return d, nil
}

func newComparison(s *scenario.Scenario, settings Settings) (*comparison, error) {
	if s.Trace == nil {
		return nil, ErrNoTrace
	}
	t, population := s.Trace, *s.Population
	if settings.Replications == 0 {
		settings.Replications = int(min(max(defaultAgentSlots/float64(t.Slots)/float64(population.Users()), 4), 100))
	}
	if n := settings.Replications; n < 2 || n > MaxReplications {
		return nil, fmt.Errorf("a comparison takes 2 to %d replications, not %d", MaxReplications, n)
	}
	if settings.DayTypes == 0 {
		settings.DayTypes = 2
	}
	c := &comparison{*s, settings, &Document{
		FormatVersion: FormatVersion, Scenario: s.Name, Slots: t.Slots, Days: float64(t.Slots) * t.SlotLength.Hours() / 24,
		Replications: settings.Replications, Seed: s.Seed, DayTypes: settings.DayTypes,
		Users: population.IDs, APs: population.APs, Warnings: []string{},
	}}
	err := t.Check(population.Subscribers())
	if err == nil {
		population.Patterns, err = t.Patterns()
	}
	if err == nil {
		err = population.Check()
	}
	if err != nil {
		return nil, fmt.Errorf("the trace does not fit the population: %w", err)
	}
	if u := firstDifference(population.Patterns, s.Population.Patterns); u >= 0 {
		c.warnf("the scenario's eta is not the trace's, as for %q; every model uses the trace's", population.IDs[u])
	}
	if s.Learning != nil {
		c.warnf("nobody learns in a comparison; memberships are solved")
	}
	c.Population, c.Learning = &population, nil
	return c, nil
}

func (c *comparison) warnf(format string, args ...any) {
	c.document.Warnings = append(c.document.Warnings, fmt.Sprintf(format, args...))
}

// firstDifference returns the first user whose patterns differ by more than rounding, or -1.
func firstDifference(a, b *mobility.Patterns) int {
	same := func(x, y mobility.Share) bool { return x.AP == y.AP && math.Abs(x.Probability-y.Probability) < 1e-5 }
	for u := range a.Users() {
		if !slices.EqualFunc(a.Of(u), b.Of(u), same) {
			return u
		}
	}
	return -1
}

// fit returns the models to simulate, the replay first.
func (c *comparison) fit() ([]movement, error) {
	movements := []movement{{"replay", mobility.NewReplay(c.Trace)}}
	if bootstrap, err := mobility.NewBootstrap(c.Trace); err != nil {
		c.warnf("the replay has no confidence interval: %v", err)
	} else {
		movements = append(movements, movement{"bootstrap", bootstrap})
	}
	timed, err := mobility.FitTimed(c.Trace, c.settings.DayTypes)
	if err != nil {
		return nil, err
	}
	stickiness, err := mobility.FitStickiness(c.Trace)
	if err != nil {
		return nil, err
	}
	sticky, err := mobility.NewSticky(c.Population.Patterns, stickiness)
	return append(movements, movement{"timed", timed}, movement{"sticky", sticky}, movement{"independent", nil}), err
}

// simulate runs one model, which is the given share of all the work.
func (c *comparison) simulate(ctx context.Context, m movement, share float64, totals *roundTotals) (*sim.Result, error) {
	model := c.Model(c.document.BillProbability)
	model.Movement = m.model
	settings := sim.Settings{
		Seed: c.Seed, Slots: c.Trace.Slots, Replications: c.settings.Replications, Workers: c.settings.Workers,
		Counterfactual: true, Recorder: totals,
	}
	mixed := slices.ContainsFunc(model.BillProbability, func(alpha float64) bool { return alpha > 0 && alpha < 1 })
	if m.name == "replay" && !mixed {
		settings.Replications = 1 // nothing is random
	}
	if c.settings.Progress != nil {
		slots := float64(settings.Slots) * float64(settings.Replications)
		settings.Progress = func(done int) { c.settings.Progress(share * float64(done) / slots) }
	}
	tally, err := sim.Run(ctx, model, settings)
	if err != nil {
		return nil, err
	}
	return tally.Result(), nil
}

// roundTotals records the revenue and the total payoff of each replication, per slot.
type roundTotals struct{ revenue, payoff []float64 }

func (t *roundTotals) RecordRound(r *sim.Round) error {
	t.revenue = append(t.revenue, r.OperatorRevenue/float64(r.Slots))
	t.payoff = append(t.payoff, r.TotalPayoff/float64(r.Slots))
	return nil
}

func (*roundTotals) RecordReplication(int, *sim.Tally) error { return nil }
