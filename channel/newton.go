package channel

import "slices"

const (
	// plainSweeps is how many sweeps a game gets before Newton steps help. Small games end sooner.
	plainSweeps = 3

	// maxCoupling keeps Newton steps to crowds whose equilibrium is unique, where a
	// faster path cannot change which one is found.
	maxCoupling = 0.95

	// maxSetbacks is how many Newton steps may fail to help before sweeps go on alone.
	maxSetbacks = 4
)

// newton speeds up the sweeps on crowds, where many guests each move a little and
// best responses in turn need thousands of sweeps.
//
// The Jacobian of the best responses is nearly diagonal plus rank one: every 1/r_i
// rises by about the same coupling c for each unit of load that the others add. A step
// solves that model exactly, clipping included. Only a sweep ever ends the search.
type newton struct {
	sweeps, setbacks int
	lastMove         float64
	wish             []float64 // by group: value − 1/r − σ, the unclipped move
}

func (n *newton) reset(groups int) {
	n.sweeps, n.setbacks = 0, 0
	n.wish = slices.Grow(n.wish[:0], groups)[:groups]
}

// accelerate takes Newton steps after a sweep whose largest move was moved.
func (n *newton) accelerate(s *sweeper, open []*Group, moved float64) {
	if n.sweeps++; n.sweeps > plainSweeps+1 && moved >= n.lastMove {
		n.setbacks++
	}
	n.lastMove = moved
	if n.sweeps < plainSweeps || n.setbacks > maxSetbacks {
		return
	}
	n.measure(s, open)
	if c := 1/dot(s.head, s.rates[1:]) - 1/dot(s.head, s.rates); c > 0 && c < maxCoupling {
		n.step(open, c)
	}
}

// measure finds every group's wish at the present access times, moving no one.
func (n *newton) measure(s *sweeper, open []*Group) {
	s.buildTails(open)
	s.head = append(s.head[:0], 1)
	for i, g := range open {
		tail := s.tails[s.tailOf[i]:][:s.width]
		s.pmf = binomial(s.pmf, g.Count-1, g.AccessTime, s.width)
		rate := 0.0
		for c, p := range s.pmf {
			rate += p * dot(s.head, tail[c:])
		}
		n.wish[i] = g.Value - 1/rate - g.AccessTime
		s.addToHead(g)
	}
}

// step moves each guest by clip((wish − c·added)/(1 − c)), where added is the sum of
// all moves. That sum less added falls with added, piecewise linearly.
func (n *newton) step(open []*Group, c float64) {
	target := func(i int, added float64) float64 {
		return min(max(open[i].AccessTime+(n.wish[i]-c*added)/(1-c), 0), 1)
	}
	low, high, added := 0.0, 0.0, 0.0
	for _, g := range open {
		low -= float64(g.Count) * g.AccessTime
		high += float64(g.Count) * (1 - g.AccessTime)
	}
	for range 100 {
		excess, slope := -added, 1.0
		for i, g := range open {
			sigma := target(i, added)
			excess += float64(g.Count) * (sigma - g.AccessTime)
			if sigma > 0 && sigma < 1 {
				slope += float64(g.Count) * c / (1 - c)
			}
		}
		change := excess / slope
		if max(change, -change) <= 1e-6*max(added, -added)/slope+1e-17 {
			added += change
			break
		}
		if excess > 0 {
			low = added
		} else {
			high = added
		}
		if added += change; !(added > low && added < high) {
			added = (low + high) / 2
		}
	}
	for i, g := range open {
		g.AccessTime = target(i, added)
	}
}
