package refined

import (
	"math"

	"github.com/wcnsim/wcnsim/analysis/solver/internal/network"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/root"
)

const (
	// maxCoupling keeps a Ramp from becoming a step in crowds of 45 transmitters and more.
	maxCoupling = 0.9
	// yieldSpan is the part of a Ramp, to each side, over which demand is differenced. The
	// slope itself would jump as guests reach 0 or 1, and the payoffs with it.
	yieldSpan = 0.02
)

// level is the congestion of a crowd. A guest who does not transmit has the inverse rate
// idle, and one whose access time is σ has idle − coupling × σ, because he is not among the
// others whom he meets. So a payer plays σ = clip((ρ/p − idle)/(1 − coupling), 0, 1).
type level struct {
	guests   float64
	load     float64 // the number of transmitters that would make it so: idle = 1/R(1 + load)
	idle     float64
	slope    float64 // of idle against load
	coupling float64 // the slope, up to maxCoupling

	moments moments
	shape   shape
	typical load    // of the others, for a typical guest
	yield   float64 // Σ π × party.yield
}

func (l *level) ramp(price, shift float64) network.Ramp {
	width := 1 - l.coupling
	return network.Ramp{Low: price * (l.idle + shift*width), High: price * (l.idle + (shift+1)*width)}
}

// settle finds the level of n guests when the others' load lies z standard deviations above its mean.
func (m *Model) settle(n int, z, guess float64) level {
	l := level{guests: float64(n)}
	root.Find(func(load float64) float64 {
		m.try(&l, load)
		own := l.moments.First / l.guests
		met := 1/m.rate(&l, l.typical, z) + l.coupling*own
		// The logarithm, so scaled, is near the difference between the two loads.
		return math.Log(l.idle/met) * l.idle / max(l.slope, l.idle/20)
	}, 0, l.guests+1, guess, 1e-11)
	return l
}

// try sets the level that goes with a load, and the demand there.
func (m *Model) try(l *level, load float64) {
	l.load, l.idle = load, 1/m.rates.beside(load)
	l.slope = 1/m.rates.beside(load+0.5) - 1/m.rates.beside(load-0.5)
	l.coupling = min(l.slope, maxCoupling)
	l.moments = moments{}
	ramp := l.ramp(m.ap.Price, 0)
	for j := range m.parties {
		p := &m.parties[j]
		p.demand = m.demand(j, ramp)
		l.moments.add(1, p.members, p.chance, &p.demand)
	}
	l.shape, l.typical = l.moments.shape(), l.moments.among(l.guests-1)
}

func (m *Model) demand(j int, r network.Ramp) network.Demand {
	if j < len(m.ap.Guests) {
		return m.ap.Guests[j].Demand(r)
	}
	return m.ap.Crowds[j-len(m.ap.Guests)].Demand(r)
}

// rate returns the rate of a guest whose others have a load z standard deviations above its mean.
func (m *Model) rate(l *level, others load, z float64) float64 {
	most, excess := l.guests-1, z*others.deviation
	mean := clip(others.mean+excess, 0, most)
	flicker := clip(others.flicker+l.shape.flicker*excess, 0, mean*(1-mean/most))
	return m.rates.expected(mean, flicker, l.shape.lean)
}

// measureYields finds how fast each party's demand falls as the level rises.
func (m *Model) measureYields(l *level) {
	below, above := l.ramp(m.ap.Price, -yieldSpan), l.ramp(m.ap.Price, yieldSpan)
	perLevel := 1 / (2 * yieldSpan * (1 - l.coupling))
	l.yield = 0
	for j := range m.parties {
		p := &m.parties[j]
		p.yield = (m.demand(j, below).Paid - m.demand(j, above).Paid) * perLevel
		l.yield += p.chance * p.yield
	}
}

// outlook returns what a member of a party meets at a level. His others differ from the
// typical ones, and his access time from the typical one. Both move the level, and the
// other payers undo part of that move by yielding.
func (m *Model) outlook(l *level, p *party, at point) network.Outlook {
	member := 1 / p.members
	others := l.moments
	others.add(-member, p.members, p.chance, &p.demand)
	yield := max(l.yield-p.chance*p.yield*member, 0) * (l.guests - 1) / others.present
	kept := 1 / (1 + l.slope*yield)

	// Were the others not to yield, his inverse rate would be fixed + slope × σ.
	fixed, slope := 1/m.rate(l, others.among(l.guests-1), at.z), 0.0
	if p.members > 1 {
		// The more he transmits, the likelier that the crowd has lost a keen member in him.
		mean := p.demand.First * member
		telling := max(p.demand.MeanSquare*member-mean*mean, 0) / (max(p.demand.Second*member-mean*mean, 0) + 1e-4)
		slope = -l.coupling * p.chance * min(telling, 1)
		fixed -= slope * mean
	}
	// The level moves by kept × (fixed + (slope + coupling) σ − idle).
	idle := l.idle + kept*(fixed-l.idle)
	busy := idle + kept*(slope+l.coupling) - l.coupling
	alone := 1 / m.rates.beside(0)
	return network.Outlook{Weight: p.weight * at.weight, Idle: max(idle, alone), Busy: max(busy, alone)}
}
