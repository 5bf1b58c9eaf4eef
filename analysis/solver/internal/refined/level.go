package refined

import (
	"math"

	"github.com/wcnsim/wcnsim/analysis/solver/internal/root"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/scene"
)

const (
	// maxCoupling keeps a Ramp from becoming a step in crowds of 45 transmitters and more.
	maxCoupling = 0.9
	// minWidth, as a share of its height, keeps a Ramp wider than rounding at any load.
	minWidth = 1e-4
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
	coupling float64 // the slope, as far as maxCoupling and minWidth allow

	moments moments
	shape   shape
	typical load    // of the others, for a typical guest
	yield   float64 // Σ π × party.yield
}

func (l *level) ramp(price, shift float64) scene.Ramp {
	width := 1 - l.coupling
	return scene.Ramp{Low: price * (l.idle + shift*width), High: price * (l.idle + (shift+1)*width)}
}

// settle finds the level at which the others' load lies z standard deviations above its mean.
func (m *Model) settle(l *level, z, guess float64) {
	root.Find(func(load float64) float64 {
		m.try(l, load)
		met := 1/m.rate(l, l.typical, z) + positive(l.coupling)*l.moments.First/l.guests
		// The logarithm, so scaled, is near the difference between the two loads.
		return math.Log(l.idle/met) * l.idle / max(l.slope, l.idle/20)
	}, 0, l.guests+1, guess, 1e-12)
}

// approach sets the level whose load is the demand at a guess.
func (m *Model) approach(l *level, guess float64) {
	m.place(l, guess)
	ramp, load, guests := l.ramp(m.scene.Price, 0), 0.0, m.scene.Guests
	for j := range guests {
		load += m.parties[j].chance * (1 - guests[j].Pays + guests[j].Paid(ramp))
	}
	for j := range m.scene.Crowds {
		load += m.parties[len(guests)+j].chance * m.scene.Crowds[j].Demand(ramp).First
	}
	m.try(l, load)
}

func (m *Model) place(l *level, load float64) {
	l.load, l.idle, l.slope = load, 1/m.rates.beside(load), m.rates.slope(load)
	l.coupling = min(l.slope, maxCoupling, 1-minWidth*l.idle)
}

// try sets the level that goes with a load, and the demand there.
func (m *Model) try(l *level, load float64) {
	m.place(l, load)
	ramp, guests := l.ramp(m.scene.Price, 0), m.scene.Guests
	l.moments = m.presence
	l.moments.addDemands(m.parties, guests, ramp)
	for j := range m.scene.Crowds {
		p := &m.parties[len(guests)+j]
		p.demand = m.scene.Crowds[j].Demand(ramp)
		l.moments.add(1, p.members, p.chance, &p.demand)
	}
	l.shape, l.typical = l.moments.shape(), l.moments.among(l.guests-1)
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
	below, above := l.ramp(m.scene.Price, -yieldSpan), l.ramp(m.scene.Price, yieldSpan)
	perLevel := 1 / (2 * yieldSpan * (1 - l.coupling))
	l.yield = 0
	for j := range m.parties {
		p := &m.parties[j]
		if guests := m.scene.Guests; j < len(guests) {
			p.yield = (guests[j].Paid(below) - guests[j].Paid(above)) * perLevel
		} else {
			c := &m.scene.Crowds[j-len(guests)]
			p.yield = (c.Demand(below).Paid - c.Demand(above).Paid) * perLevel
		}
		l.yield += p.chance * p.yield
	}
}

// creditLevel gives every party its outlooks at a level, one for each point.
func (m *Model) creditLevel(l *level, points []point) {
	m.measureYields(l)
	m.creditGuests(l, points)
	m.creditParties(l, points, len(m.scene.Guests), len(m.parties))
}

// creditParties does that for the parties from one to before another. Each step is a loop of its own over them,
// since one party's steps wait for each other's divisions, and a processor can overlap short ones of several parties.
func (m *Model) creditParties(l *level, points []point, from, end int) {
	parties := m.parties[from:end]
	for j := range parties {
		parties[j].meet(l)
	}
	for _, at := range points {
		for j := range parties {
			p := &parties[j]
			p.rate = m.rate(l, p.others, at.z)
		}
		for j := range parties {
			p := &parties[j]
			idle := l.idle + p.kept*(1/p.rate-p.shift-l.idle)
			busy := idle + p.kept*(p.tilt+l.coupling) - l.coupling
			m.credit(from+j, scene.Outlook{
				Weight: p.weight * at.weight,
				Idle:   atLeast(idle, m.rates.alone), Busy: atLeast(busy, m.rates.alone),
			})
		}
	}
}

// meeting is what a member of a party meets at a level.
type meeting struct {
	others load
	rate   float64 // beside them, at the point at hand
	kept   float64 // the share of a move of the level that is left once the other payers have yielded

	tilt, shift float64 // were they not to yield, his inverse rate would be 1/rate + tilt × σ − shift
}

// meet works out the meeting. A member's others differ from the typical ones, and his access time from
// the typical one. Both move the level, and the other payers undo part of that move by yielding.
func (p *party) meet(l *level) {
	member, rest := 1/p.members, l.moments
	rest.add(-member, p.members, p.chance, &p.demand)
	p.others = rest.among(l.guests - 1)
	yield := positive(l.yield-p.chance*p.yield*member) * (l.guests - 1) / rest.present
	p.kept, p.tilt, p.shift = 1/(1+l.slope*yield), 0, 0
	if p.members > 1 {
		// The more he transmits, the likelier that the crowd has lost a keen member in him.
		mean := p.demand.First * member
		telling := positive(p.demand.MeanSquare*member-mean*mean) / (positive(p.demand.Second*member-mean*mean) + 1e-4)
		p.tilt = -l.coupling * p.chance * min(telling, 1)
		p.shift = p.tilt * mean
	}
}
