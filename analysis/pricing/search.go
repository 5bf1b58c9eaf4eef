package pricing

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/wcnsim/wcnsim/operator/dycors"
	"github.com/wcnsim/wcnsim/operator/stream"
)

// How DYCORS is used.
const (
	fewPrices     = 12  // up to here it can explore; above, it only improves on its start
	maxPrices     = 250 // above here its surface is too costly
	maxCandidates = 1000
)

// effort is how many tariffs a search may try.
type effort struct {
	stride int // between the points of the grid at which the single price is tried
	blend  int
	dycors int
}

// effort depends on whether the market is quick to answer. A slow one gets the plan
// that the quick meanfield model rehearsed, and has only to correct it.
func (s Settings) effort(prices int, quick bool) effort {
	e := effort{stride: 4, blend: 16}
	switch {
	case quick:
		e = effort{stride: 1, blend: 30, dycors: 60 + 20*prices}
		if prices > fewPrices {
			e.dycors = min(40*prices, 5000)
		}
	case prices <= fewPrices:
		e.dycors = 16 + 4*prices
	}
	if e.dycors = cmp.Or(s.Evaluations, e.dycors); prices > maxPrices {
		e.dycors = 0
	}
	return e
}

// search improves the prices of one set of groups.
type search struct {
	*study
	market market
	warm   bool // start each equilibrium from that of the best plan
	tracks bool // the market is a tracked one
	effort effort
	best   offer
}

// try returns the revenue of a plan, or −Inf if it has no equilibrium, and keeps the best plan.
func (s *search) try(ctx context.Context, p plan) (float64, error) {
	o, err := s.offer(ctx, p)
	return o.revenue(), err
}

// offer is try for a caller who needs more than the revenue.
func (s *search) offer(ctx context.Context, p plan) (offer, error) {
	var start []float64
	if s.warm && s.best.solution != nil {
		start = s.best.solution.Profile
	}
	solution, err := s.market.settle(ctx, p.tariff(), start)
	o := offer{p, solution}
	if o.revenue() > s.best.revenue() {
		s.best = o
	}
	return o, err
}

// run improves on s.best's plan, starting from the proposals, of which the last is the likeliest.
func (s *search) run(ctx context.Context, proposals []plan) error {
	base, prices := s.best.plan, len(s.best.logPrices)
	for _, p := range append([]plan{base}, proposals...) {
		if s.tracks && ceiling(s.net, p.tariff()) < s.best.revenue() {
			s.count() // it has been dealt with, and the count seeds DYCORS
		} else if _, err := s.try(ctx, p); err != nil {
			return err
		}
	}
	if s.settings.OptimizeShare { // DYCORS nears an end of its box, but does not reach it
		for _, share := range []float64{0, 0.25, 0.5, 0.75, 1} {
			if _, err := s.try(ctx, plan{base.group, s.best.logPrices, share}); err != nil {
				return err
			}
		}
	}
	if s.net.AllPinned() {
		return nil // the scan has the answer, and revenue falls with δ
	}
	if prices > 2 {
		if err := s.blend(ctx, base, proposals[len(proposals)-1]); err != nil {
			return err
		}
	}
	if prices > fewPrices {
		// Several short passes, each around the best of the one before, get farther than a long one.
		passes := max(s.effort.dycors/(6*(prices+1)), 1)
		for range passes {
			if err := s.around(ctx, 0.3, s.effort.dycors/passes); err != nil {
				return err
			}
		}
		return nil
	}
	// Revenue has kinks, which a surface over a wide box rounds off: a narrow box follows.
	wide, narrow := 1.0, s.effort.dycors/4
	if prices > 1 && s.effort.dycors < 10*(prices+1) {
		wide, narrow = 0.15, 0
	}
	if err := s.around(ctx, wide, s.effort.dycors-narrow); err != nil {
		return err
	}
	return s.around(ctx, 0.05, narrow)
}

// blend searches the plans base + t (proposal − base) + c. The proposal knows which groups
// can bear more, but not what the level of prices does to memberships. Two variables
// settle that for any number of groups.
func (s *search) blend(ctx context.Context, base, proposal plan) error {
	lower, upper, start := []float64{0, -1}, []float64{1.5, 0.5}, []float64{1, 0}
	return s.maximize(ctx, lower, upper, start, 1, s.effort.blend, func(x []float64) plan {
		logPrices := make([]float64, len(base.logPrices))
		for g, from := range base.logPrices {
			logPrices[g] = s.inRange(from + x[0]*(proposal.logPrices[g]-from) + x[1])
		}
		return base.with(logPrices)
	})
}

// around searches every price, within a radius of the best plan.
func (s *search) around(ctx context.Context, radius float64, budget int) error {
	centre := s.best.plan
	var lower, upper []float64
	for _, v := range centre.logPrices {
		lower, upper = append(lower, s.inRange(v-radius)), append(upper, s.inRange(v+radius))
	}
	return s.maximize(ctx, lower, upper, centre.logPrices, radius, budget, func(x []float64) plan {
		return centre.with(slices.Clone(x))
	})
}

// maximize runs DYCORS on the plans that a box maps to, with δ as one more coordinate.
// That stays within shareRadius of the best plan's, and is fixed unless it is to be searched.
func (s *search) maximize(ctx context.Context, lower, upper, start []float64, shareRadius float64, budget int,
	planAt func([]float64) plan,
) error {
	if budget == 0 {
		return nil
	}
	if !s.settings.OptimizeShare {
		shareRadius = 0
	}
	d, share, origin := len(lower), s.best.share, max(s.best.revenue(), 0)
	_, err := dycors.Minimize(ctx, dycors.Problem{
		Lower: append(lower, max(share-shareRadius, 0)),
		Upper: append(upper, min(share+shareRadius, 1)),
		Func: func(x []float64) (float64, error) {
			p := planAt(x[:d])
			p.share = x[d]
			revenue, err := s.try(ctx, p)
			// DYCORS counts a thousandth of the value as a success. Here much less is worth
			// having, so the value is the distance from the revenue at the start.
			return origin - revenue, err
		},
	}, dycors.Settings{
		Evaluations: budget, Candidates: min(100*d, maxCandidates),
		Seed:  stream.New(s.scenario.Seed, "price search", s.document.Evaluations).Uint64(),
		Start: [][]float64{append(slices.Clone(start), share)},
	})
	if errors.Is(err, dycors.ErrNoValue) {
		return nil // s.best says so
	}
	return err
}

func (s *study) inRange(logPrice float64) float64 {
	return min(max(logPrice, s.grid[0]), s.grid[len(s.grid)-1])
}
