package pricing

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// frontierPoints is how many tariffs a frontier has at most. So many show its bend, and each costs a search.
const frontierPoints = 9

// traceFrontier finds the tariffs, with the groups of the best and within the goal's floors, that earn most for each of
// some evenly spaced payoffs of the users. If one of them serves the goal better than the best, it takes its place.
func (w *widening) traceFrontier(ctx context.Context, g goal, best *result) error {
	points := []result{*best}
	add := func(objective int, floors ...floor) error {
		own := goal{objective, append(floors, g.floors...)}
		sofar := slices.MaxFunc(points, func(a, b result) int { return cmp.Compare(w.worth(own, a).Merit(), w.worth(own, b).Merit()) })
		found, err := w.best(ctx, own, sofar, append(w.promising(own, best.group), points[len(points)-1].tariff))
		points = append(points, found)
		w.meter.finishStage()
		return err
	}
	payoff := func(r result) float64 { return w.measure(r.solution)[byPayoff] }
	if err := add(byRevenue); err != nil {
		return err
	}
	if err := add(byPayoff); err != nil {
		return err
	}
	levels := floats.Span(make([]float64, frontierPoints), payoff(points[1]), payoff(points[2]))
	for _, least := range slices.Backward(levels[1 : frontierPoints-1]) {
		if err := add(byRevenue, floor{byPayoff, least}); err != nil {
			return err
		}
	}
	for _, r := range points {
		if prefers(g, w.worth(g, r), w.worth(g, *best)) {
			*best = r
		}
	}
	slices.SortStableFunc(points, func(a, b result) int { return cmp.Compare(b.solution.OperatorRevenue, a.solution.OperatorRevenue) })
	for _, r := range points { // one that earns less belongs only if users get more
		if n := len(w.frontier); n == 0 || payoff(r) > payoff(w.frontier[n-1])+agreed*w.scales[byPayoff] {
			w.frontier = append(w.frontier, r)
		}
	}
	return nil
}
