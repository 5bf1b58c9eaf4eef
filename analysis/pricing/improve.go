package pricing

import (
	"context"

	"github.com/wcnsim/wcnsim/analysis/solver"
)

// improve returns the best offer found for the groups of a plan, as the judge sees it.
func (s *study) improve(ctx context.Context, from plan) (offer, error) {
	return s.stored(ctx, func() (offer, error) { return s.searchFrom(ctx, from) })
}

func (s *study) searchFrom(ctx context.Context, from plan) (offer, error) {
	e := s.settings.effort(len(from.logPrices), s.quick)
	proposals, err := s.propose(ctx, from, e)
	if err != nil {
		return offer{}, err
	}
	scouting := search{study: s, market: s.scout, warm: true, effort: e, best: offer{plan: from}}
	if m, solves := s.scout.market.(analytic); solves && !s.settings.WorstCase && m.settings.Model != solver.Exact {
		tracker, err := solver.NewTracker(ctx, s.net, m.settings)
		if err != nil {
			return offer{}, err
		}
		if scouting.tracks = tracker != nil; scouting.tracks {
			scouting.market = counted{&tracked{market: m, tracker: tracker}, s}
		}
	}
	if err := scouting.run(ctx, proposals); err != nil {
		return offer{}, err
	}
	found := offer{plan: scouting.best.plan}
	if found.solution, err = s.judge.settle(ctx, found.tariff(), nil); err != nil {
		return offer{}, err
	}
	if found.solution != nil && found.revenue() >= scouting.best.revenue()*(1-s.slack) {
		if s.settings.WorstCase {
			return s.closeIn(ctx, found)
		}
		return found, nil
	}
	// The scout relied on an equilibrium that the judge does not reach. Search again without it.
	careful := search{study: s, market: s.judge, effort: e, best: found}
	if err := careful.run(ctx, proposals); err != nil {
		return offer{}, err
	}
	return s.closeIn(ctx, careful.best)
}

// closeIn improves a single price where revenue jumps from one equilibrium to another. A surface that is fitted
// to such a curve misses the edge of the jump, where the best price often is. Halving steps do not.
func (s *study) closeIn(ctx context.Context, found offer) (offer, error) {
	if len(found.logPrices) > 1 || found.solution == nil {
		return found, nil
	}
	// These tariffs are not counted, since the count seeds the searches that follow.
	near := search{study: s, market: s.judge.market, best: found}
	for step := 2 * gridStep; step > 1e-3; step /= 2 {
		centre := near.best.logPrices[0]
		for _, logPrice := range []float64{centre - step, centre + step} {
			if _, err := near.try(ctx, found.with([]float64{s.inRange(logPrice)})); err != nil {
				return offer{}, err
			}
		}
	}
	if near.best.revenue() > worthwhile*found.revenue() {
		return near.best, nil
	}
	return found, nil
}

// prepareScans makes the scans once the memberships are known: at once if they are
// pinned, and else at the single price, after which they move much less.
func (s *study) prepareScans(ctx context.Context, best offer) (err error) {
	switch {
	case s.scan != nil:
	case s.net.AllPinned():
		s.scan, err = s.newScan(ctx, s.scout, s.net.Pinned())
	case best.solution != nil:
		s.scan, err = s.newScan(ctx, s.scout, best.solution.Profile)
		if err == nil && !s.quick {
			s.rehearsal, err = s.newScan(ctx, s.analytic(solver.MeanField), best.solution.Profile)
		}
	}
	return err
}

// propose returns plans to start from, the likeliest last.
func (s *study) propose(ctx context.Context, from plan, e effort) ([]plan, error) {
	if s.scan == nil { // the single price may lie anywhere
		var plans []plan
		for i := 0; i < len(s.grid); i += e.stride {
			plans = append(plans, from.with(s.grid[i:i+1]))
		}
		return plans, nil
	}
	held, err := s.scan.bestPrices(ctx, from)
	if err != nil || s.rehearsal == nil {
		return []plan{held}, err
	}

	// The meanfield model is wrong about how much guests pay, but near the truth about how far
	// memberships move each best price from where the scan has it. That shift is carried over.
	roughlyHeld, err := s.rehearsal.bestPrices(ctx, from)
	if err != nil {
		return nil, err
	}
	rough := search{
		study: s, market: s.rehearsal.market, warm: true,
		effort: s.settings.effort(len(from.logPrices), true), best: offer{plan: from},
	}
	if err := rough.run(ctx, []plan{roughlyHeld}); err != nil {
		return nil, err
	}
	shifted := rough.best.with(make([]float64, len(from.logPrices)))
	for g, v := range rough.best.logPrices {
		shifted.logPrices[g] = s.inRange(v + held.logPrices[g] - roughlyHeld.logPrices[g])
	}
	return []plan{held, rough.best.plan, shifted}, nil
}
