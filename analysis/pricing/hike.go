package pricing

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/analysis/pricing/internal/climb"
	"github.com/wcnsim/wcnsim/operator/stream"
)

// The steps of a climb, in the units of a span.
const (
	wideStep   = 0.3
	narrowStep = 0.04 // enough to tell which of several starts leads highest
	apart      = 0.7  // starts that are nearer than this in every dial are likely to lead to one peak
)

const (
	// retrials is how often a tariff that the judge finds different is corrected by the scout.
	retrials = 4
	// agreed is the difference between the two, in the units of a goal's values, that needs no correction.
	agreed = 2e-5
)

// thoroughness is how much the search of the whole tariff tries.
type thoroughness struct {
	samples  int     // of the whole range, for each dial
	starts   int     // that are climbed
	leaps    int     // values of each dial
	finest   float64 // step
	scramble int     // evaluations, for each dial
}

// smallScenes is the most scenes of a movement with which a handful of users are solved in about a millisecond.
const smallScenes = 100

func (s *study) thoroughness() thoroughness {
	switch {
	case s.net.Users() <= exactSearchUsers && s.settings.Model != Simulation && !s.settings.OptimizeHours && len(s.net.Mixture().Scenes) <= smallScenes:
		return thoroughness{samples: 60, starts: 4, leaps: 24, finest: 1e-4, scramble: 150}
	case s.net.Gamma() == 0 || s.net.Users() <= exactSearchUsers: // revenue has teeth or kinks, and its peak is on one
		return thoroughness{samples: 16, starts: 2, leaps: 12, finest: 1e-3}
	}
	return thoroughness{samples: 12, starts: 2, leaps: 10, finest: 1e-2}
}

// tariffs returns about how many a search tries for one goal and number of groups.
func (t thoroughness) tariffs(s Settings, groups int) int {
	const probesPerStart = 10 // five rounds, to both sides
	dials := len(s.free()) + min(groups, maxPriceDials) - 1
	if s.OptimizeHours {
		dials += 23
	}
	return dials * ((t.starts+1)*(probesPerStart+t.scramble/2) + t.leaps + t.samples/groups)
}

// try returns a tariff's measures, or nil if it has no equilibrium. Every solve starts cold, since a warm start would keep a
// network alive at fees under which solve finds it dead.
func (w *widening) try(ctx context.Context, m counted, t tariff) (measures []float64, err error) {
	if _, err := t.on(w.net); err != nil { // a price times a factor is past the limit
		return nil, nil //nolint:nilerr // such a tariff has no value, and the search goes on
	}
	solve := func() ([]float64, error) {
		solution, err := m.settle(ctx, t, nil)
		return w.measure(solution), err
	}
	if w.scramble > 0 { // it is solved as quickly as it is stored
		measures, err = solve()
	} else {
		measures, err = step(w.study, solve)
	}
	if measures != nil {
		w.trials = append(w.trials, trial{t, measures})
	}
	return measures, err
}

func (w *widening) worth(g goal, r result) climb.Values { return w.values(g, w.measure(r.solution)) }

func (w *widening) learnBias(judged, scouted []float64) { floats.SubTo(w.bias, judged, scouted) }

// unbiased returns what the judge would likely make of the scout's measures.
func (w *widening) unbiased(measures []float64) []float64 {
	if measures == nil {
		return nil
	}
	return floats.AddTo(make([]float64, len(measures)), measures, w.bias)
}

// promising returns the best tariffs tried so far that have these groups or a single price, and that differ from each other.
func (w *widening) promising(g goal, group []int) (starts []tariff) {
	type ranked struct {
		tariff
		merit float64
	}
	var all []ranked
	for _, t := range w.trials {
		if len(t.prices) == 1 || slices.Equal(t.group, group) {
			all = append(all, ranked{t.tariff, w.values(g, w.unbiased(t.measures)).Merit()})
		}
	}
	slices.SortStableFunc(all, func(a, b ranked) int { return cmp.Compare(b.merit, a.merit) })
	var taken [][]float64
	for i := 0; i < len(all) && len(starts) < w.starts; i++ {
		t := all[i].regroup(group)
		x := w.panel(t).start
		plateau := i > 0 && all[i].merit > all[i-1].merit-climb.Rounding // they differ only in what nobody buys
		if !plateau && !slices.ContainsFunc(taken, func(y []float64) bool { return floats.Distance(x, y, math.Inf(1)) < apart }) {
			starts, taken = append(starts, t), append(taken, x)
		}
	}
	return starts
}

// hike is a climb over the dials of one tariff.
type hike struct {
	*climb.Climber
	panel *panel
}

func (h hike) tariff() tariff { return h.panel.at(h.X) }

// hike returns a climber on the scout's measures, who keeps a margin from every floor.
func (w *widening) hike(ctx context.Context, g goal, from tariff, margin float64) hike {
	p := w.panel(from)
	return hike{climb.New(func(x []float64) (climb.Values, error) {
		measures, err := w.try(ctx, w.scout, p.at(x))
		v := w.values(g, w.unbiased(measures))
		if v != nil {
			floats.AddConst(-margin, v[1:])
		}
		return v, err
	}, p.upper, p.start), p}
}

// best climbs from the likeliest of some starts, and returns where it ends if the judge prefers that to the result so far.
func (w *widening) best(ctx context.Context, g goal, sofar result, starts []tariff) (result, error) {
	var hikes []hike
	for _, t := range starts {
		h := w.hike(ctx, g, t, 0)
		if h.Err != nil {
			return sofar, h.Err
		}
		if h.At != nil && !slices.ContainsFunc(hikes, func(o hike) bool { return slices.Equal(o.At, h.At) && slices.Equal(o.panel.from.group, t.group) }) {
			hikes = append(hikes, h)
		}
	}
	if hikes == nil {
		return sofar, nil
	}
	slices.SortStableFunc(hikes, func(a, b hike) int { return cmp.Compare(b.At.Merit(), a.At.Merit()) })
	top := hikes[0]
	for i, h := range hikes[:min(len(hikes), w.starts)] {
		h.Ascend(wideStep, narrowStep)
		if w.scramble > 0 {
			h.Leap(w.leaps)
		}
		if w.scramble > 0 && w.net.Gamma() == 0 {
			h.Scramble(wideStep, w.scramble*len(h.X)/3, stream.New(w.scenario.Seed, "tariff scramble", i))
		}
		if h.Err != nil {
			return sofar, h.Err
		}
		if h.At.Beats(top.At, 0) {
			top = h
		}
	}
	before, step := top.At, narrowStep
	if top.Leap(w.leaps); top.At.Beats(before, agreed) {
		step = wideStep
	}
	if top.Ascend(step, w.finest); w.scramble > 0 {
		top.Scramble(narrowStep, w.scramble*len(top.X), stream.New(w.scenario.Seed, "tariff scramble"))
		top.Ascend(narrowStep/4, w.finest)
	}
	return w.confirm(ctx, g, sofar, top)
}

// confirm has the judge solve the tariff at which a hike ended. Floors must hold by the judge's model, so where that differs
// from the scout's, the hike goes on with the difference allowed for.
func (w *widening) confirm(ctx context.Context, g goal, sofar result, h hike) (result, error) {
	for range retrials {
		if h.Err != nil || h.At == nil {
			break
		}
		t := h.tariff()
		solution, err := w.judge.settle(ctx, t, nil)
		if err != nil {
			return sofar, err
		}
		v, old := w.worth(g, result{t, solution}), w.worth(g, sofar)
		if prefers(g, v, old) {
			sofar = result{t, solution}
		}
		if v == nil {
			break
		}
		off := floats.Distance(v, h.At, math.Inf(1))
		if v.Shortfall() == 0 && (off < agreed || len(v) == 1 && v[0] > h.At[0]-w.slack*math.Abs(h.At[0])) || off < climb.Rounding {
			break
		}
		scouted, err := w.try(ctx, w.scout, t)
		if scouted == nil {
			return sofar, err
		}
		w.learnBias(w.measure(solution), scouted)
		h = w.hike(ctx, g, t, min(off/100, agreed/2))
		h.Ascend(narrowStep, w.finest)
	}
	return sofar, h.Err
}

// prefers reports whether some values are enough better than others to replace them. A gain in revenue has to be worthwhile, so
// that a search which has nothing to add leaves the tariff as it is.
func prefers(g goal, v, old climb.Values) bool {
	if g.objective == byRevenue && old != nil {
		return v.Beats(old, (worthwhile-1)*old[0])
	}
	return v.Beats(old, 0)
}
