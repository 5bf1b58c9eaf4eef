package pricing

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// leap makes the moves that no slope leads to. With a price for each AP, that is to a higher peak of the
// AP's own revenue. With groups that the user has not defined by weights, it is to another group's price.
func (s *search) leap(ctx context.Context) error {
	from, each := s.best.plan, len(s.best.logPrices) == len(s.best.group)
	candidates := from.logPrices
	if each {
		candidates = s.grid
	} else if len(candidates) == 1 || s.weighted {
		return nil
	}
	worth, err := s.worth(ctx, s.best)
	if err != nil {
		return err
	}
	own, err := worth(from)
	if err != nil {
		return err
	}
	gains, choices, aps := make([]float64, len(own)), make([]int, len(own)), make([]int, len(own))
	for c, logPrice := range candidates {
		values, err := worth(plan{make([]int, len(own)), []float64{logPrice}, from.share})
		if err != nil {
			return err
		}
		for k, value := range values {
			if gain := value - own[k]; gain > max(gains[k], 1e-6*s.best.revenue()) {
				gains[k], choices[k] = gain, c
			}
		}
	}
	floats.ArgsortStable(gains, aps)
	// The gains are right only to first order, so if moving all of them fails, the more promising half moves.
	before := s.best.revenue()
	for movers := aps[len(aps)-floats.Count(func(gain float64) bool { return gain > 0 }, gains):]; len(movers) > 0; movers = movers[(len(movers)+1)/2:] {
		p := plan{slices.Clone(from.group), slices.Clone(from.logPrices), from.share}
		for _, k := range movers {
			if each {
				p.logPrices[p.group[k]] = candidates[choices[k]]
			} else if old := p.group[k]; slices.Index(p.group, old) < k || slices.Contains(p.group[k+1:], old) { // no group is left empty
				p.group[k] = choices[k]
			}
		}
		if _, err := s.try(ctx, p); err != nil || s.best.revenue() > before {
			return err
		}
	}
	return nil
}

// redraw returns a start whose groups owe nothing to the APs' attributes: it takes the prices from the grid that are
// worth most when each AP has the one that suits it. Moves of one AP at a time do not find a new level of price.
func (s *study) redraw(ctx context.Context, from offer) (offer, error) {
	c := search{study: s, market: s.scout}
	worth, err := c.worth(ctx, from)
	if err != nil {
		return offer{}, err
	}
	aps, chosen := len(from.group), make([]int, len(from.logPrices))
	table := make([][]float64, len(s.grid))
	for i := range s.grid {
		if table[i], err = worth(plan{make([]int, aps), s.grid[i : i+1], from.share}); err != nil {
			return offer{}, err
		}
	}
	for g, logPrice := range from.logPrices {
		chosen[g] = floats.NearestIdx(s.grid, logPrice)
	}
	p := plan{make([]int, aps), make([]float64, len(chosen)), from.share}
	assign := func() (total float64) {
		for k := range p.group {
			for g, i := range chosen {
				if g == 0 || table[i][k] > table[chosen[p.group[k]]][k] {
					p.group[k] = g
				}
			}
			total += table[chosen[p.group[k]]][k]
		}
		return total
	}
	for best, improved := assign(), true; improved; {
		improved = false
		for g := range chosen {
			for i := range s.grid {
				old := chosen[g]
				chosen[g] = i
				if total := assign(); total > best {
					best, improved = total, true
				} else {
					chosen[g] = old
				}
			}
		}
	}
	assign()
	for g, i := range chosen {
		if p.logPrices[g] = s.grid[i]; !slices.Contains(p.group, g) { // fewer prices would do, so this start has nothing to add
			return offer{}, nil
		}
	}
	return c.offer(ctx, p)
}
