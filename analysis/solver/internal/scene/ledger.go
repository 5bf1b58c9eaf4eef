package scene

import (
	"math"

	"github.com/wcnsim/wcnsim/operator/network"
)

// ledger sums a crowd's Outlooks for every ρ at once. On each piece of a Ramp the Cost is
// a combination of powers of ρ and ρ ln ρ, so an Outlook adds coefficients to ranges of ranks.
type ledger struct {
	free float64   // Free/ρ, the same for all
	idle []float64 // idle[i]: Cost/ρ, for the ranks below i
	full []float64 // full[i]: Cost, for the ranks from i
	tree []curve   // a segment tree over the ranks, for the pieces in between
	cost []float64 // by rank: the result
}

// curve holds the coefficients of 1, ρ, ρ², ρ³, ρ⁴ and −ρ ln ρ.
type curve [6]float64

func (c *curve) at(rho float64) float64 {
	if c[5] == 0 {
		return 0 // nothing was added, and ρ may be 0
	}
	return c[0] + rho*(c[1]+rho*(c[2]+rho*(c[3]+rho*c[4]))-c[5]*math.Log(rho))
}

func (c *curve) add(d *curve) {
	for i := range c {
		c[i] += d[i]
	}
}

// sum sets the sums of the members, as far as sums reaches.
func (c *crowd) sum(sums []Value, weight func(*CrowdVisit) float64) {
	c.ledger.reset(len(c.rhos))
	for _, v := range c.visits {
		for _, o := range v.Outlooks {
			o.Weight *= weight(v)
			entered := c.enter(o, v.price, v.owner.Rho)
			if v.host != network.None && v.host < len(sums) {
				sums[v.host].Add(-1, entered) // an owner is no guest of his own
			}
		}
	}
	c.ledger.close(c.rhos)
	for i, user := range c.members {
		if int(user) >= len(sums) {
			break
		}
		rho, s := c.rhos[c.rank[i]], &sums[user]
		everywhere := Value{c.ledger.free * rho, c.ledger.cost[c.rank[i]]}
		// Where his own AP was nearly all of it, the difference is mostly rounding.
		if s.Add(1, everywhere); s.Free < 1e-3*everywhere.Free || s.Cost < 1e-3*everywhere.Cost {
			*s = c.sumAway(user, rho, weight)
		}
		s.Cost = min(max(s.Cost, 0), s.Free)
	}
}

// sumAway returns one member's sum, AP by AP.
func (c *crowd) sumAway(user int32, rho float64, weight func(*CrowdVisit) float64) (sum Value) {
	for _, v := range c.visits {
		if v.host != int(user) {
			for _, o := range v.Outlooks {
				visit, _ := o.Visit(rho, v.price)
				sum.Add(o.Weight*weight(v), visit)
			}
		}
	}
	return sum
}

// enter adds an Outlook to the ledger, and returns what it adds for a member with the given ρ.
func (c *crowd) enter(o Outlook, price, rho float64) Value {
	l, r := &c.ledger, o.Ramp(price)
	free, full := o.Weight*logGain(1/o.Busy), o.Weight*price
	from, to := c.span(r)
	l.free += free
	l.idle[from] += free
	l.full[to] += full
	v := Value{Free: free * rho, Cost: full}
	if rho <= r.Low {
		v.Cost = v.Free
	}
	if isShort(r, from, to) {
		for i := from; i < to; i++ {
			visit, _ := o.Visit(c.rhos[i], price)
			if l.cost[i] += o.Weight * visit.Cost; c.rhos[i] == rho {
				v.Cost = o.Weight * visit.Cost
			}
		}
		return v
	}
	between := interiorCost(o, price)
	for from, to = from+len(c.rhos), to+len(c.rhos); from < to; from, to = (from+1)/2, to/2 {
		if from%2 == 1 {
			l.tree[from].add(&between)
		}
		if to%2 == 1 {
			l.tree[to-1].add(&between)
		}
	}
	if rho > r.Low && rho < r.High {
		v.Cost = between.at(rho)
	}
	return v
}

// interiorCost returns the weighted Cost where 0 < σ < 1. There 1 + rσ = rρ/p, so with k = Busy/Idle − 1,
//
//	Cost = ρ [ln(1 + 1/Busy) + ln(p Idle) + ln(1 + kσ)] + pσ − ρ ln ρ.
//
// For ln(1 + kσ) it takes the cubic that has its first two derivatives at σ = 0 and its value at 1.
func interiorCost(o Outlook, price float64) curve {
	r, k := o.Ramp(price), o.Busy/o.Idle-1
	slope := 1 / (r.High - r.Low)
	base := -r.Low * slope // σ = base + slope × ρ
	c2, c3 := -k*k/2, math.Log1p(k)-k+k*k/2
	c := curve{
		price * base,
		logGain(1/o.Busy) + math.Log(r.Low) + price*slope + base*(k+base*(c2+base*c3)),
		slope * (k + base*(2*c2+3*base*c3)),
		slope * slope * (c2 + 3*base*c3),
		slope * slope * slope * c3,
		1,
	}
	for i := range c {
		c[i] *= o.Weight
	}
	return c
}

func (l *ledger) reset(ranks int) {
	if l.cost == nil {
		l.idle, l.full = make([]float64, ranks+1), make([]float64, ranks+1)
		l.tree, l.cost = make([]curve, 2*ranks), make([]float64, ranks)
	}
	l.free = 0
	clear(l.idle)
	clear(l.full)
	clear(l.tree)
	clear(l.cost)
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
		l.cost[i] += full + rho*l.idle[i+1] + l.tree[len(rhos)+i].at(rho)
	}
}
