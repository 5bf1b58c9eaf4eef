package pricing

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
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
	scan     *scan
	meter    meter
	document Document
}

// Optimize finds the best tariff for each number of groups, and simulates the last against the
// single price. It is a search: the tariffs are the best found, not proven best.
func Optimize(ctx context.Context, sc *scenario.Scenario, settings Settings) (*Document, error) {
	net, err := sc.Network()
	if err != nil {
		return nil, err
	}
	if err := settings.Check(net.APs()); err != nil {
		return nil, err
	}
	if settings.WorstCase && settings.Model == Simulation && sc.Learning != nil {
		return nil, dataset.Refusef("--worst-case chooses among solved equilibria, and these memberships are learned: give --set learning=none")
	}
	s := newStudy(sc, net, settings)
	offers, err := s.find(ctx)
	if err != nil {
		return nil, err
	}
	if err := s.describe(ctx, offers); err != nil {
		return nil, err
	}
	if settings.Pairs > 0 {
		if err := s.check(ctx, offers[0].tariff(), offers[len(offers)-1].tariff()); err != nil {
			return nil, err
		}
	}
	return &s.document, nil
}

func newStudy(sc *scenario.Scenario, net *network.Network, settings Settings) *study {
	settings.Model = cmp.Or(settings.Model, solver.Auto)
	s := &study{scenario: sc, net: net, settings: settings, attributes: measure(net), slack: 1e-5, weighted: settings.Weights != Weights{}}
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

// find returns the best offer for each number of groups.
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
	settings := s.settings
	settings.OptimizeShare, settings.Watch, settings.Progress = false, nil, nil
	if !s.weighted {
		settings.Weights = Weights{}
	}
	fixed := newStudy(s.scenario, s.net, settings)
	rivals, err := fixed.find(ctx)
	if errors.Is(err, ErrNoEquilibrium) {
		return offers, nil
	}
	s.document.FurtherEvaluations += fixed.document.Tried()
	s.document.Unconverged += fixed.document.Unconverged
	for i, rival := range rivals {
		if rival.revenue() > offers[i].revenue() {
			offers[i], s.document.Regrouped = rival, s.document.Regrouped || fixed.document.Regrouped
		}
	}
	return offers, err
}

// climb returns the offer of DYCORS for each number of groups.
func (s *study) climb(ctx context.Context) ([]offer, error) {
	current, err := s.judge.settle(ctx, s.net.Tariff(), nil)
	if err != nil {
		return nil, err
	}
	aps, share := s.net.APs(), s.net.Tariff().RevenueShare
	price := stat.Mean(s.net.Tariff().Prices, nil)
	best := offer{plan: plan{make([]int, aps), []float64{s.inRange(math.Log(price))}, share}}
	if s.current = current; current != nil {
		s.document.Current = new(s.outcome(share, current))
	}
	var offers []offer
	for _, groups := range s.settings.ladder() {
		if err := s.prepareScans(ctx, best); err != nil {
			return nil, err
		}
		if best, err = s.step(ctx, best, groups); err != nil {
			return nil, err
		}
		if best.solution == nil {
			return nil, ErrNoEquilibrium
		}
		offers = append(offers, best)
		s.meter.finishStage()
	}
	return offers, nil
}

// step returns an offer with more groups than coarse and no less revenue. The groups of
// k-means need not lie within those of coarse, so they are taken only where they do better;
// splitting the groups of coarse is sure to do as well.
func (s *study) step(ctx context.Context, coarse offer, groups int) (offer, error) {
	fresh, nested, err := s.segment(coarse.group, groups)
	if err != nil {
		return offer{}, err
	}
	same := offer{coarse.regroup(nested), coarse.solution}
	if !slices.Equal(fresh.Group, nested.Group) && s.scan.promise(coarse.regroup(fresh)) > s.scan.promise(same.plan) {
		found, err := s.improve(ctx, coarse.regroup(fresh))
		if err != nil || found.revenue() > coarse.revenue() {
			return found, err
		}
	}
	if coarse.solution != nil && nested.Groups == len(coarse.logPrices) {
		return same, nil // no APs are left to tell apart
	}
	found, err := s.improve(ctx, same.plan)
	if found.revenue() > same.revenue() {
		return found, err
	}
	return same, err
}

func (s *study) segment(coarse []int, groups int) (fresh, nested operator.Segmentation, err error) {
	if groups == len(coarse) {
		each := operator.Segmentation{Group: make([]int, groups), Groups: groups}
		for k := range each.Group {
			each.Group[k] = k
		}
		return each, each, nil
	}
	if groups == 1 {
		one := operator.Segmentation{Group: coarse, Groups: 1}
		return one, one, nil
	}
	if s.settings.Weights == (Weights{}) {
		if s.settings.Weights, err = s.chooseWeights(); err != nil {
			return fresh, nested, err
		}
	}
	attributes := s.attributes.weighted(s.settings.Weights)
	if fresh, err = operator.Segment(attributes, groups, s.scenario.Seed); err == nil {
		nested, err = operator.Refine(attributes, coarse, groups, s.scenario.Seed)
	}
	return fresh, nested, err
}
