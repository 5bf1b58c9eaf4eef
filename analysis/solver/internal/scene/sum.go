package scene

import "sync"

// Roaming sets sums, by user, to the expected value per slot of being a guest at open APs. It
// covers the first len(sums) users.
func (f *Field) Roaming(sums []Value) {
	clear(sums)
	for i, p := range f.places {
		visits, weight := f.visitsIn(i), p.weight*f.Open[p.ap]
		for j := range visits {
			if v := &visits[j]; int(v.user) < len(sums) {
				sums[v.user].Add(weight*v.eta, v.value)
			}
		}
	}
	f.sumCrowds(sums, func(v *CrowdVisit) float64 { return f.places[v.scene].weight * f.Open[f.places[v.scene].ap] * v.Eta })
}

// RoamingAndTour calls Roaming and Tour, side by side if there are workers for that and it pays.
func (f *Field) RoamingAndTour(roaming, tour []Value, workers int) {
	var group sync.WaitGroup
	if workers > 1 && len(f.visits) > cachedVisits && len(f.crowds) == 0 { // a crowd has one ledger for both
		group.Go(func() { f.Tour(tour) })
	} else {
		f.Tour(tour)
	}
	f.Roaming(roaming)
	group.Wait()
}

// Coverage returns the share of the visits to others' APs that find one open, or 1 if there is none.
func (f *Field) Coverage() float64 {
	var served, all float64
	for i, p := range f.places {
		guests := f.meanGuests(i)
		served, all = served+f.Open[p.ap]*p.weight*guests, all+p.weight*guests
	}
	if all == 0 {
		return 1
	}
	return served / all
}

// meanGuests returns the expected number of guests in the i-th scene.
func (f *Field) meanGuests(i int) (guests float64) {
	for _, v := range f.visitsIn(i) {
		guests += v.eta
	}
	for _, v := range f.crowdsIn(i) {
		guests += v.Eta * float64(v.Count)
	}
	return guests
}

// Costs returns, by AP, what paying there while it is open costs the first len(weights) users per slot, each times his weight.
func (f *Field) Costs(weights []float64) []float64 {
	costs, sums := make([]float64, len(f.Payments)), make([]Value, len(weights))
	for i, p := range f.places {
		for _, v := range f.visitsIn(i) {
			if int(v.user) < len(weights) {
				costs[p.ap] += weights[v.user] * p.weight * v.eta * v.value.Cost
			}
		}
	}
	for k := 0; k < len(costs) && len(f.crowds) > 0; k++ {
		clear(sums)
		f.sumCrowds(sums, func(v *CrowdVisit) float64 {
			if p := f.places[v.scene]; int(p.ap) == k {
				return p.weight * v.Eta
			}
			return 0
		})
		for u, sum := range sums {
			costs[k] += weights[u] * sum.Cost
		}
	}
	return costs
}

// Tour is like Roaming, but counts one visit to each AP at which the user may be a guest.
// That visit is to each of the AP's scenes as often as he meets it.
func (f *Field) Tour(sums []Value) {
	clear(sums)
	there := make([]float64, len(sums)) // by user: how often he is at the AP at hand
	for first, end := 0, 0; first < len(f.places); first = end {
		for end < len(f.places) && f.places[end].ap == f.places[first].ap {
			end++
		}
		each := func(do func(v *visit, often float64)) {
			for i := first; i < end; i++ {
				visits := f.visitsIn(i)
				for j := range visits {
					if v := &visits[j]; int(v.user) < len(sums) {
						do(v, f.places[i].weight*v.eta)
					}
				}
			}
		}
		each(func(v *visit, often float64) { there[v.user] += often })
		each(func(v *visit, often float64) {
			sums[v.user].Add(f.Open[f.places[first].ap]*often/max(there[v.user], 5e-324), v.value)
		})
		each(func(v *visit, _ float64) { there[v.user] = 0 })
	}
	mean, levels := 0.0, f.mixture.Levels
	for _, level := range levels {
		mean += level.Weight * level.Activity
	}
	f.sumCrowds(sums, func(v *CrowdVisit) float64 {
		level := levels[v.scene%len(levels)]
		return f.Open[f.places[v.scene].ap] * level.Weight * level.Activity / mean
	})
}

func (f *Field) sumCrowds(sums []Value, weight func(*CrowdVisit) float64) {
	for _, c := range f.crowds {
		if int(c.members[0]) < len(sums) {
			c.sum(sums, weight)
		}
	}
}
