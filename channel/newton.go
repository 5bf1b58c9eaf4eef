package channel

import (
	"math"
	"slices"
)

const (
	// plainSweeps is how many sweeps a game gets before Newton steps help. Small games end sooner.
	plainSweeps = 3

	// patientSweeps is the same for a game that may have several equilibria. The sweeps
	// choose among those, and steps come in only where they crawl.
	patientSweeps = 30

	// maxSteps is how many steps a game gets before the sweeps go on alone.
	maxSteps = 400

	// minDamping keeps a step finite where guests can trade access time at no loss.
	minDamping = 1e-6
)

// newton speeds up the sweeps on crowds, where many guests each move a little and
// best responses in turn need thousands of sweeps. Only a sweep ever ends the search.
//
// The Jacobian is nearly diagonal plus rank one. Let D be the expected fall in the rate
// when one more guest transmits, and D_i the same with guest i left out. Then r_i falls by
// about d_i·d_j for each unit of σ_j, where d_i = D_i/√D. A step solves that linear
// model exactly, clipping included.
type newton struct {
	sweeps, steps int
	damping       float64 // added to every stiffness; it grows while steps swing back and forth
	terms         []term  // by group
}

// term is one group's part of the linear model: a member moves by wish − pull·added,
// where added is Σ d_j δσ_j over all guests.
type term struct{ d, wish, pull, lastMove float64 }

func (n *newton) reset(groups int) {
	n.sweeps, n.steps, n.damping = 0, 0, minDamping
	n.terms = slices.Grow(n.terms[:0], groups)[:groups]
	clear(n.terms)
}

// accelerate follows a sweep that did not end the search.
func (n *newton) accelerate(s *sweeper, open []*Group) {
	if n.sweeps++; n.sweeps < plainSweeps || n.steps >= maxSteps {
		return
	}
	sure, idle := dot(s.head, s.rates), dot(s.head, s.rates[1:])
	if unique := sure-idle < idle*idle; !unique && n.sweeps < patientSweeps {
		return
	}
	if n.steps++; n.measure(s, open) {
		n.step(open)
	}
}

// measure builds the model at the present access times, and reports whether it is finite.
func (n *newton) measure(s *sweeper, open []*Group) bool {
	s.buildTails(open)
	s.head = append(s.head[:0], 1)
	for i, g := range open {
		tail := s.tails[s.tailOf[i]:][:s.width]
		s.pmf = binomial(s.pmf, g.Count-1, g.AccessTime, s.width-1)
		rate, later := 0.0, 0.0
		for c, p := range s.pmf {
			rate += p * dot(s.head, tail[c:])
			later += p * dot(s.head, tail[c+1:])
		}
		g.Rate, n.terms[i].d = rate, rate-later
		s.addToHead(g)
	}
	scale, check := 1/math.Sqrt(dot(s.head, s.rates[1:])-dot(s.head, s.rates[2:])), 0.0
	for i, g := range open {
		d := n.terms[i].d * scale
		stiffness := max(1-d*d/(g.Rate*g.Rate), 0) + n.damping
		t := &n.terms[i]
		t.d, t.wish, t.pull = d, (g.Value-1/g.Rate-g.AccessTime)/stiffness, d/(g.Rate*g.Rate*stiffness)
		check += t.wish * t.pull
	}
	return !math.IsNaN(check) && !math.IsInf(check, 0)
}

// step finds the added load that the clipped moves themselves add up to, and makes
// them. The excess of their sum over it falls piecewise linearly.
func (n *newton) step(open []*Group) {
	target := func(i int, added float64) float64 {
		return min(max(open[i].AccessTime+n.terms[i].wish-n.terms[i].pull*added, 0), 1)
	}
	low, high, added := 0.0, 0.0, 0.0
	for i, g := range open {
		low -= float64(g.Count) * n.terms[i].d * g.AccessTime
		high += float64(g.Count) * n.terms[i].d * (1 - g.AccessTime)
	}
	for range 100 {
		excess, slope := -added, 1.0
		for i, g := range open {
			sigma, weight := target(i, added), float64(g.Count)*n.terms[i].d
			excess += weight * (sigma - g.AccessTime)
			if sigma > 0 && sigma < 1 {
				slope += weight * n.terms[i].pull
			}
		}
		next := added + excess/slope
		if math.Abs(excess) <= 1e-14 || next == added {
			break
		}
		if excess > 0 {
			low = added
		} else {
			high = added
		}
		if added = next; !(added > low && added < high) {
			added = (low + high) / 2
		}
	}
	back, before := 0.0, 0.0
	for i, g := range open {
		t, sigma := &n.terms[i], target(i, added)
		back -= (sigma - g.AccessTime) * t.lastMove
		before += t.lastMove * t.lastMove
		g.AccessTime, t.lastMove = sigma, sigma-g.AccessTime
	}
	if back > before/4 {
		n.damping = min(8*n.damping, 1)
	} else {
		n.damping = max(n.damping/2, minDamping)
	}
}
