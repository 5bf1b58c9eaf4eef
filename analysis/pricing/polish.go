package pricing

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/analysis/solver"
)

const (
	// worthwhile is the least gain, as a factor on revenue, for which a tariff replaces the one that the search found.
	worthwhile = 1.0001

	ascentSteps = 20 // tariffs that one run of L-BFGS may try
	regroupings = 8
	bestStarts  = 3    // of the grid of prices and shares
	nudge       = 1e-4 // of a log price or the share, to measure a slope
)

// polish improves each offer of the ladder by the slopes of revenue, which DYCORS does not know.
func (s *study) polish(ctx context.Context, offers []offer) (err error) {
	if s.settings.DycorsOnly || s.settings.WorstCase || s.settings.Model == Simulation || s.net.Gamma() == 0 && !s.net.AllPinned() {
		return nil
	}
	for i := range s.ladder {
		if i == 0 && !s.settings.OptimizeShare {
			continue // DYCORS does well with one variable
		}
		if offers[i], err = s.stored(ctx, func() (offer, error) { return s.polishRung(ctx, offers, i) }); err != nil {
			return err
		}
	}
	return nil
}

func (s *study) polishRung(ctx context.Context, offers []offer, i int) (best offer, err error) {
	best = offers[i]
	starts := []offer{best}
	if i == 0 {
		if starts, err = s.gridStarts(ctx, best); err != nil {
			return best, err
		}
	}
	if prices := len(best.logPrices); prices > 1 && prices <= fewPrices && prices < s.net.APs() && !s.weighted {
		redrawn, err := s.redraw(ctx, best)
		if fatal(err) {
			return best, err
		}
		if redrawn.revenue() > best.revenue() {
			starts = nil
		}
		starts = append(starts, redrawn)
	}
	for _, start := range starts {
		if best, err = s.better(ctx, best, start); err != nil {
			return best, err
		}
	}
	if i == 0 || best.revenue() >= offers[i-1].revenue() {
		return best, nil
	}
	_, nested, err := s.segment(offers[i-1].group, s.ladder[i]) // fewer groups did better, so theirs are split
	if err != nil {
		return best, err
	}
	split := offer{offers[i-1].regroup(nested), offers[i-1].solution}
	return s.better(ctx, split, split)
}

// fatal reports whether an error is more than the news that a tariff cannot be polished.
func fatal(err error) bool {
	return err != nil && !errors.Is(err, solver.ErrNoSlope) && !errors.Is(err, solver.ErrUnaffordable)
}

// gridStarts returns the offer, and the best single price at each of the few best shares of a grid.
// Revenue can have a peak with few Bills and another with many, and a slope leads only to the nearest.
func (s *study) gridStarts(ctx context.Context, found offer) ([]offer, error) {
	shares, stride := 11, 1
	if !s.quick {
		shares, stride = 5, 4
	}
	var starts []offer
	for _, share := range floats.Span(make([]float64, shares), 0, 1) {
		row := search{study: s, market: s.scout}
		for i := 0; i < len(s.grid); i += stride {
			if _, err := row.try(ctx, plan{found.group, s.grid[i : i+1], share}); err != nil {
				return nil, err
			}
		}
		starts = append(starts, row.best)
	}
	slices.SortStableFunc(starts, func(a, b offer) int { return cmp.Compare(b.revenue(), a.revenue()) })
	return append(starts[:bestStarts], found), nil
}

// better climbs from a start, and returns where it ends if the judge prefers that to the offer so far.
func (s *study) better(ctx context.Context, sofar, start offer) (offer, error) {
	if start.solution == nil {
		return sofar, nil
	}
	c := search{study: s, market: s.scout, warm: true}
	_, err := c.try(ctx, start.plan)
	for round := 0; err == nil && c.best.solution != nil && round < regroupings; round++ {
		if err = c.ascend(ctx); err != nil {
			break
		}
		before := c.best.revenue()
		if err = c.leap(ctx); c.best.revenue() < worthwhile*before {
			break
		}
	}
	if fatal(err) {
		return sofar, err
	}
	if c.best.solution == nil || c.best.share == sofar.share && slices.Equal(c.best.tariff().byAP().Prices, sofar.tariff().byAP().Prices) {
		return sofar, nil
	}
	found := offer{plan: c.best.plan}
	if found.solution, err = s.judge.settle(ctx, found.tariff(), nil); found.revenue() > worthwhile*sofar.revenue() {
		s.document.Regrouped = s.document.Regrouped || !slices.Equal(found.group, sofar.group)
		return found, err
	}
	return sofar, err
}
