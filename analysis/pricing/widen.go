package pricing

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"
	"gonum.org/v1/gonum/stat/samplemv"

	"github.com/wcnsim/wcnsim/operator/stream"
)

// ErrFloors is wrapped by the error for floors that no tariff was found to meet.
var ErrFloors = errors.New("no tariff was found that meets the floors")

// widening is the search of the whole tariff, for any goal. It starts from what the search for
// prices found, which knows how revenue depends on each price, and nothing of other terms or goals.
type widening struct {
	*study
	*yardstick
	ranges
	thoroughness

	bias   []float64 // by measure: how much more the judge finds than the scout
	trials []trial   // all that the scout has solved, as starts for the next goal
}

// trial is a tariff with its measures.
type trial struct {
	tariff
	measures []float64
}

// widen returns, for each number of groups, the tariff that serves the goal best. None serves it less than
// the result that it is given, or than the tariff for fewer groups.
func (s *study) widen(ctx context.Context, found []result) (_ []result, err error) {
	w := &widening{study: s, yardstick: newYardstick(s.net), thoroughness: s.thoroughness()}
	g, err := w.goal(s.settings, w.measure(s.current))
	if err != nil {
		return nil, err
	}
	if w.ranges, err = s.newRanges(); err != nil {
		return nil, err
	}
	if err := w.explore(ctx, found[0].tariff); err != nil {
		return nil, err
	}
	if found[0], err = w.best(ctx, g, found[0], w.promising(g, found[0].group)); err != nil {
		return nil, err
	}
	if err := w.addGroups(ctx, g, found); err != nil {
		return nil, err
	}
	last := &found[len(found)-1]
	if last.solution == nil {
		return nil, ErrNoEquilibrium
	}
	if s.settings.Frontier && w.worth(g, *last).Shortfall() == 0 {
		if err := w.traceFrontier(ctx, g, last); err != nil {
			return nil, err
		}
	}
	return found, w.conclude(ctx, g, found)
}

// explore tries tariffs all over the range of everything but the hours. A pass, a fee and paying by
// the visit are different ways to sell the same thing, and each has a peak of its own.
func (w *widening) explore(ctx context.Context, from tariff) error {
	w.bias = make([]float64, len(w.names))
	own := given(w.net)
	scouted, err := w.scout.settle(ctx, own, nil)
	if scouted != nil && w.current != nil {
		w.learnBias(w.measure(w.current), w.measure(scouted))
	}
	p := w.panel(from)
	starts := []tariff{from, own.regroup(from.group)}
	if n := len(p.dials) - len(w.busy); n > 0 {
		points := mat.NewDense(w.samples*n, n, nil)
		samplemv.Halton{Kind: samplemv.Owen, Q: distmv.NewUnitUniform(n, nil), Src: stream.New(w.scenario.Seed, "tariff sample")}.Sample(points)
		for row := range w.samples * n {
			x := slices.Clone(p.start)
			for i, share := range points.RawRowView(row) {
				x[i] = share * p.upper[i]
			}
			starts = append(starts, p.at(x))
		}
	}
	for i := 0; i < len(starts) && err == nil; i++ {
		_, err = w.try(ctx, w.scout, starts[i])
	}
	return err
}

// addGroups widens the results for more groups than one, each from the result before it.
func (w *widening) addGroups(ctx context.Context, g goal, found []result) error {
	var repriced []offer
	if t := found[0].tariff; len(found) > 1 && g.objective == byRevenue && (t.fee != nil || t.pass != nil || t.hours != nil) {
		// Under the other terms that were found, other groups and prices may earn most.
		sc := *w.scenario
		sc.Tariff.RevenueShare, sc.Offer = t.share, withFees(sc.Offer, t.fee, t.pass)
		if t.hours != nil {
			sc.PriceByHour = t.hours
		}
		offers, regrouped, err := w.atFixedShare(ctx, &sc)
		if err != nil {
			return err
		}
		repriced, w.document.Regrouped = offers, w.document.Regrouped || regrouped
	}
	for i := 1; i < len(found); i++ {
		w.meter.finishStage()
		_, nested, err := w.segment(found[i-1].group, w.ladder[i])
		if err != nil {
			return err
		}
		split, priced := result{found[i-1].regroup(nested.Group), found[i-1].solution}, found[i].tariff
		if repriced != nil {
			priced = repriced[i].tariff()
		}
		carried := found[0].tariff
		carried.group, carried.prices = priced.group, priced.prices
		starts := []tariff{split.tariff, carried, found[i].tariff, split.regroup(priced.group), given(w.net).regroup(priced.group)}
		if w.worth(g, split).Beats(w.worth(g, found[i]), 0) {
			found[i] = split
		}
		if found[i], err = w.best(ctx, g, found[i], starts); err != nil {
			return err
		}
	}
	w.meter.finishStage()
	return nil
}

// conclude enters the floors and the warnings of this search in the document, or says which floors the last result misses.
func (w *widening) conclude(ctx context.Context, g goal, found []result) error {
	last := found[len(found)-1]
	measures := w.measure(last.solution)
	var missed []string
	for _, f := range g.floors {
		w.document.Floors = append(w.document.Floors, Floor{w.names[f.measure], f.least, measures[f.measure]})
		if w.values(goal{floors: []floor{f}}, measures).Shortfall() > 0 {
			missed = append(missed, fmt.Sprintf("%s at %.6g, not %.6g", w.names[f.measure], measures[f.measure], f.least))
		}
	}
	if missed != nil {
		return fmt.Errorf("%w: the nearest has %s; free more of the tariff, or lower a floor", ErrFloors, strings.Join(missed, ", and "))
	}
	for _, r := range found {
		w.missed = append(w.missed, w.worth(g, r).Shortfall() > 0)
	}
	return w.warnOfEdges(ctx, g, last)
}
