package network

import "math"

// ledger sums a crowd's Outlooks for every ρ at once. On each piece of a Ramp the Cost is
// a combination of 1, ρ, ρ² and ρ ln ρ, so an Outlook adds coefficients to ranges of ranks.
type ledger struct {
	linus float64   // Linus/ρ, the same for all
	idle  []float64 // idle[i]: Cost/ρ, for the ranks below i
	full  []float64 // full[i]: Cost, for the ranks from i
	tree  []curve   // a segment tree over the ranks, for the pieces in between
	cost  []float64 // by rank: the result
}

// curve holds the coefficients of 1, ρ, ρ² and −ρ ln ρ.
type curve [4]float64

func (c *curve) add(d *curve) {
	for i := range c {
		c[i] += d[i]
	}
}

// sum sets the sums of the members, as far as sums reaches.
func (c *crowd) sum(sums []Value, prices []float64, weight func(eta float64) float64) {
	c.ledger.reset(len(c.rhos))
	for i, v := range c.visits {
		ap := c.pattern[i].AP
		for _, o := range v.Outlooks {
			o.Weight *= weight(v.Eta)
			entered := c.enter(o, prices[ap])
			if v.Count < len(c.members) && int(ap) < len(sums) {
				sums[ap].Add(-1, entered.at(v.owner.Rho)) // an owner is no guest of his own
			}
		}
	}
	c.ledger.close(c.rhos)
	for i, user := range c.members {
		if int(user) >= len(sums) {
			break
		}
		rank, s := c.rank[i], &sums[user]
		s.Linus = max(s.Linus+c.ledger.linus*c.rhos[rank], 0)
		s.Cost = min(max(s.Cost+c.ledger.cost[rank], 0), s.Linus)
	}
}

// entry is a weighted Outlook as a function of ρ.
type entry struct {
	ramp        Ramp
	linus, full float64
	between     curve
}

func (e *entry) at(rho float64) Value {
	v := Value{Linus: e.linus * rho, Cost: e.full}
	if rho <= e.ramp.Low {
		v.Cost = v.Linus
	} else if rho < e.ramp.High {
		v.Cost = e.between.at(rho)
	}
	return v
}

func (c *curve) at(rho float64) float64 {
	if c[3] == 0 {
		return 0
	}
	return c[0] + rho*(c[1]+rho*c[2]-c[3]*math.Log(rho))
}

// enter adds an Outlook to the ledger. In between, a payer's utility is ρ ln(rρ/p),
// with ln r taken as linear in his access time.
func (c *crowd) enter(o Outlook, price float64) entry {
	l, r := &c.ledger, o.Ramp(price)
	e := entry{ramp: r, linus: o.Weight * logGain(1/o.Busy), full: o.Weight * price}
	from, to := c.span(r)
	l.linus += e.linus
	l.idle[from] += e.linus
	l.full[to] += e.full
	if from == to {
		return e
	}
	bend, slope := math.Log(o.Busy/o.Idle), o.Weight/max(r.High-r.Low, 1e-300)
	e.between = curve{
		-slope * price * r.Low,
		e.linus + o.Weight*math.Log(max(r.Low, 1e-320)) + slope*(price-bend*r.Low),
		slope * bend,
		o.Weight,
	}
	for from, to = from+len(c.rhos), to+len(c.rhos); from < to; from, to = (from+1)/2, to/2 {
		if from%2 == 1 {
			l.tree[from].add(&e.between)
		}
		if to%2 == 1 {
			l.tree[to-1].add(&e.between)
		}
	}
	return e
}

func (l *ledger) reset(ranks int) {
	if l.cost == nil {
		l.idle, l.full = make([]float64, ranks+1), make([]float64, ranks+1)
		l.tree, l.cost = make([]curve, 2*ranks), make([]float64, ranks)
	}
	l.linus = 0
	clear(l.idle)
	clear(l.full)
	clear(l.tree)
}

// close hands every coefficient down to its ranks, and finds their cost.
func (l *ledger) close(rhos []float64) {
	for node := 2; node < len(l.tree); node++ {
		l.tree[node].add(&l.tree[node/2])
	}
	for i := len(rhos) - 1; i >= 0; i-- {
		l.idle[i] += l.idle[i+1]
	}
	full := 0.0
	for i, rho := range rhos {
		full += l.full[i]
		l.cost[i] = full + rho*l.idle[i+1] + l.tree[len(rhos)+i].at(rho)
	}
}
