package pricing

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/wcnsim/wcnsim/analysis/internal/checkpoint"
	"github.com/wcnsim/wcnsim/data/dataset"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/operator"
	"github.com/wcnsim/wcnsim/operator/network"
)

// ErrNoEquilibrium is returned when the solver found an equilibrium at none of the prices tried.
var ErrNoEquilibrium = errors.New("no membership equilibrium was found at any price tried; a larger gamma makes one easier to find")

// exactSearchUsers is the size up to which the exact model is quick enough for hundreds of tariffs.
const exactSearchUsers = 8

// exactRefinedAPs is the size up to which the refined model spends up to a second on exact games, unless it is told to be quick.
const exactRefinedAPs = 32

// study is the state of one call of Optimize.
type study struct {
	scenario   *scenario.Scenario
	net        *network.Network
	settings   Settings
	ladder     []int                 // the numbers of groups to price
	named      operator.Segmentation // the scenario's own groups, if those are priced
	attributes attributes
	weighted   bool      // the user has said what makes APs alike, so no AP may change its group
	grid       []float64 // the log prices to scan, from the least to the greatest

	// The judge gives every reported value, from a cold start. The scout explores: it
	// starts warm, and it may use a quicker model.
	judge, scout counted
	slack        float64 // the share of its revenue by which the scout may be wrong

	// Unless the scout is quick, the meanfield model rehearses each search.
	quick     bool
	rehearsal *scan

	current  *solver.Solution // at the scenario's own tariff
	missed   []bool           // by number of groups: no tariff was found that meets the floors
	frontier []result
	scan     *scan
	meter    meter
	steps    *steps
	document Document
}

// Optimize finds the best tariff for each number of groups, and simulates the last against the
// single price. It is a search: the tariffs are the best found, not proven best.
// If only the writing of settings.Output fails, it returns the document with the error.
func Optimize(ctx context.Context, sc *scenario.Scenario, settings Settings) (*Document, error) {
	if settings.OptimizeHours { // the solver sees hours only in the movement itself
		sc = new(*sc)
		sc.FollowMovement = true
	}
	net, err := sc.Network()
	if err != nil {
		return nil, err
	}
	if err := settings.Check(net.APs()); err != nil {
		return nil, err
	}
	if err := settings.fit(sc, net); err != nil {
		return nil, err
	}
	s := newStudy(sc, net, settings)
	if s.steps.work, err = checkpoint.Open(settings.Output, settings.manifest(sc), sc); err != nil {
		return nil, err
	}
	defer s.steps.work.Close()
	found, err := s.search(ctx)
	if err != nil {
		return nil, err
	}
	if err := s.describe(ctx, found); err != nil {
		return nil, err
	}
	if settings.Pairs > 0 {
		if err := s.check(ctx, found[0], found[len(found)-1]); err != nil {
			return nil, err
		}
	}
	return &s.document, s.steps.work.Finish(func(folder *dataset.Folder) error { return s.document.Store(folder, sc) })
}

func newStudy(sc *scenario.Scenario, net *network.Network, settings Settings) *study {
	settings.Model = cmp.Or(settings.Model, solver.Auto)
	s := &study{scenario: sc, net: net, settings: settings, steps: new(steps), attributes: measure(net), slack: 1e-5, weighted: settings.Weights != Weights{}}
	if s.ladder = settings.ladder(); sc.PriceGroups != nil && len(settings.Groups) == 0 && !s.weighted && !settings.KeepPrices {
		s.named, s.weighted = namedGroups(sc), true
		s.ladder = slices.Compact([]int{1, s.named.Groups})
	}
	s.grid = logGrid(s.attributes.logPriceRange(net))
	s.quick = settings.Model == solver.MeanField || settings.Model != Simulation && net.Users() <= exactSearchUsers
	s.meter = s.plannedMeter()

	scouting := s.solving(s.model())
	if slow := s.model() == solver.Auto || s.model() == solver.Refined && net.APs() <= exactRefinedAPs; slow && net.Users() > exactSearchUsers {
		scouting.Model, scouting.Quick, s.slack = solver.Refined, true, 0.02
	}
	scouting.Quick = scouting.Quick || settings.WorstCase
	s.judge, s.scout = counted{s.market(s.solving(s.model())), s}, counted{s.market(scouting), s}
	return s
}

// model returns the analytic model that sets the memberships.
func (s *study) model() solver.Model {
	if s.settings.Model == Simulation {
		return solver.Auto
	}
	return s.settings.Model
}

func (s *study) solving(model solver.Model) solver.Settings {
	settings := solver.Settings{Model: model, Workers: s.settings.Workers}
	if s.settings.WorstCase {
		settings.Equilibrium, settings.Quick = solver.Worst, model == solver.MeanField && s.settings.Model != model
	}
	return settings
}

func (s *study) analytic(model solver.Model) analytic { return analytic{s.net, s.solving(model)} }

// market returns the market that the study asks for, with its memberships solved in this way.
func (s *study) market(solving solver.Settings) market {
	if s.settings.Model != Simulation {
		return analytic{s.net, solving}
	}
	const leastRounds = 8 // lest the prices fit one draw of the memberships or movements
	sc := s.scenario
	run := runSettings(sc, s.settings.Workers)
	if sc.Learning == nil && (network.Mixed(s.net.Pinned()) || sc.Movement != nil && !replays(sc)) {
		run.Rounds = max(run.Rounds, leastRounds)
	}
	return simulated{analytic{s.net, solving}, sc.Learning, run}
}

// search returns the best tariff for each number of groups.
func (s *study) search(ctx context.Context) (found []result, err error) {
	if s.current, err = s.judge.settle(ctx, given(s.net), nil); err != nil {
		return nil, err
	}
	if found = []result{{given(s.net), s.current}}; s.settings.wide() { // a floor that names no cohort is refused before any search
		y := newYardstick(s.net)
		if _, err := y.goal(s.settings, y.measure(s.current)); err != nil {
			return nil, err
		}
	}
	if !s.settings.KeepPrices {
		offers, err := s.find(ctx)
		if found = results(offers); err != nil || !s.settings.wide() {
			return found, err
		}
	}
	searched := s.document.Evaluations
	found, err = s.widen(ctx, found)
	s.document.FurtherEvaluations += s.document.Evaluations - searched
	s.document.Evaluations = searched
	return found, err
}

// find returns the offer that earns most for each number of groups, with no term but the prices and the share free.
func (s *study) find(ctx context.Context) ([]offer, error) {
	offers, err := s.climb(ctx)
	if d, searched := &s.document, s.document.Evaluations; err == nil {
		err = s.polish(ctx, offers)
		d.Evaluations, d.FurtherEvaluations = searched, d.Evaluations-searched
	}
	if err != nil || !s.settings.OptimizeShare || s.settings.DycorsOnly {
		return offers, err
	}
	// A search with one more variable can end lower. The one without it is made too, so that freeing the share never earns less.
	rivals, regrouped, err := s.atFixedShare(ctx, s.scenario)
	for i, rival := range rivals {
		if rival.revenue() > offers[i].revenue() {
			offers[i], s.document.Regrouped = rival, s.document.Regrouped || regrouped
		}
	}
	return offers, err
}

// atFixedShare makes the search for prices alone, on a scenario that is like the study's. It returns nil if that finds no equilibrium.
func (s *study) atFixedShare(ctx context.Context, sc *scenario.Scenario) (offers []offer, regrouped bool, err error) {
	settings := s.settings
	settings.OptimizeShare, settings.Watch, settings.Progress = false, nil, nil
	if !s.weighted {
		settings.Weights = Weights{}
	}
	net, err := sc.Network()
	if err != nil {
		return nil, false, err
	}
	fixed := newStudy(sc, net, settings)
	fixed.steps = s.steps
	fixed.document.Evaluations++ // as for the scenario's own tariff, since the count seeds the search
	offers, err = fixed.find(ctx)
	if errors.Is(err, ErrNoEquilibrium) {
		return nil, false, nil
	}
	s.document.FurtherEvaluations += fixed.document.Tried() - 1
	s.document.Unconverged += fixed.document.Unconverged
	return offers, fixed.document.Regrouped, err
}
