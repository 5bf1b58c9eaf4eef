package compare

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/analysis/internal/rare"
	"github.com/wcnsim/wcnsim/analysis/internal/stage"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/progress"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator/network"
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

	Watch progress.Func // hears of the phase "comparing", whose steps are slots

	// Progress, if not nil, is told how much more of the work is done, of 1 in all.
	//
	// Deprecated: Use Watch.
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
	trace    *mobility.Trace
	net      *network.Network // with the trace's η
	settings Settings
	document *Document
}

// Run solves the memberships on the trace's η, and measures them under the replay and
// under each fitted model. All simulations draw the same memberships, from the scenario's
// seed. Last it solves the game of the trace itself. The scenario's own
// movement, sizes and learning rule play no part.
func Run(ctx context.Context, s *scenario.Scenario, settings Settings) (*Document, error) {
	c, err := newComparison(s, settings)
	if err != nil {
		return nil, err
	}
	movements, err := c.fit()
	if err != nil {
		return nil, err
	}
	solved, err := stage.Solve(ctx, c.net, solver.Settings{Model: settings.Model, Workers: settings.Workers})
	if err != nil {
		return nil, err
	}
	d, solution := c.document, solved.Solution
	d.AnalyticModel, d.Converged, d.BillProbability = string(solution.Model), solution.Converged, solution.BillProbability
	if err := solved.Unsettled(); err != nil {
		c.warnf("%v", err)
	}
	choices, slots := analyticChoices(c.net, solution), int64(0)
	for _, m := range movements {
		slots += c.size(m, solved).TotalSlots()
	}
	meter, totals := settings.watch().Start("comparing", slots), map[string]*roundTotals{}
	for _, m := range movements {
		net, err := c.net.WithMovement(m.model)
		if err != nil {
			return nil, err
		}
		run := c.size(m, solved)
		totals[m.name] = new(roundTotals)
		run.Recorder, run.Watch = totals[m.name], progress.Steps(meter.Add)
		set := stage.At(net, solution)
		result, err := set.Simulate(ctx, run)
		if err != nil {
			return nil, err
		}
		d.Models = append(d.Models, simulatedModel(m.name, net, result, rare.Of(net, set.Memberships, run.Slots), choices))
	}
	d.Models = append(d.Models, analyticModel(c.net, solution, len(d.Models[0].Crowds)))
	if resampled, replayed := totals["bootstrap"], totals["replay"]; resampled != nil {
		replay := d.Models[0]
		d.RevenueInterval = interval(replay.OperatorRevenue, replayed.revenue, resampled.revenue, d.Days).widen(replay.OperatorRevenueSE)
		d.PayoffInterval = interval(replay.TotalPayoff, replayed.payoff, resampled.payoff, d.Days).widen(replay.TotalPayoffSE)
		if replay.Apart != nil {
			d.TracedInterval = interval(replay.Traced.TotalPayoff, replayed.traced, resampled.traced, d.Days).widen(replay.People().PayoffSE)
		}
	}
	d.relate()
	if d.TraceEquilibrium, err = c.solveTrace(ctx, movements[0].model); errors.Is(err, solver.ErrUnaffordable) {
		c.warnf("the equilibrium of the trace itself is left out: %v", err)
	} else if err != nil {
		return nil, err
	}
	return d, nil
}

func newComparison(s *scenario.Scenario, settings Settings) (*comparison, error) {
	if s.Trace == nil {
		return nil, ErrNoTrace
	}
	if o := s.Offer; o.Joining != nil || o.PassPrice != nil || o.More != nil {
		return nil, dataset.Refusef("models of movement are compared on the choice between Linus and Bill alone; give --set joining=null --set pass_price=null, or use diff with two values of mobility.model")
	}
	if s.PriceByHour != nil {
		return nil, fmt.Errorf("most of the compared models have no time of day, and %w; give --set price_by_hour=null", network.ErrNoClock)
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
	c := &comparison{trace: t, settings: settings, document: &Document{
		FormatVersion: FormatVersion, Scenario: s.Name, Slots: t.Slots, Days: float64(t.Slots) * t.SlotLength.Hours() / 24,
		Replications: settings.Replications, Seed: s.Seed, DayTypes: settings.DayTypes,
		Users: population.IDs, APs: population.APs, Warnings: []string{},
	}}
	err := t.Check(len(population.APs))
	if err == nil {
		population.Patterns, err = t.Patterns()
	}
	if err == nil {
		c.net, err = network.New(network.Tables{Population: &population, Tariff: s.Tariff, Channel: s.Channel, Gamma: s.Gamma})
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
	for u := range population.IDs {
		if c.net.AddedOwners() > 0 {
			c.document.Added = append(c.document.Added, c.net.Added(u))
		}
	}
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
	movements := []movement{{"replay", mobility.NewReplay(c.trace)}}
	if bootstrap, err := mobility.NewBootstrap(c.trace); err != nil {
		c.warnf("the replay has no confidence interval: %v", err)
	} else {
		movements = append(movements, movement{"bootstrap", bootstrap})
	}
	timed, err := mobility.FitTimed(c.trace, c.settings.DayTypes)
	if err != nil {
		return nil, err
	}
	stickiness, err := mobility.FitStickiness(c.trace)
	if err != nil {
		return nil, err
	}
	sticky, err := mobility.NewSticky(c.net.Patterns(), stickiness)
	return append(movements, movement{"timed", timed}, movement{"sticky", sticky}, movement{"independent", nil}), err
}

// size returns how to simulate one model.
func (c *comparison) size(m movement, solved *stage.Stage) sim.Settings {
	s := sim.Settings{Seed: c.document.Seed, Slots: c.trace.Slots, Replications: c.settings.Replications, Workers: c.settings.Workers, Counterfactual: true}
	if m.name == "replay" && !solved.Drawn() {
		s.Replications = 1 // nothing is random
	}
	return s
}

// roundTotals records the revenue, the total payoff and that of the traced users in each replication, per slot.
type roundTotals struct{ revenue, payoff, traced []float64 }

func (t *roundTotals) RecordRound(r *sim.Round) error {
	t.revenue = append(t.revenue, r.OperatorRevenue/float64(r.Slots))
	t.payoff = append(t.payoff, r.TotalPayoff/float64(r.Slots))
	t.traced = append(t.traced, (r.TotalPayoff-r.AddedPayoff)/float64(r.Slots))
	return nil
}

func (*roundTotals) RecordReplication(int, *sim.Tally) error { return nil }
