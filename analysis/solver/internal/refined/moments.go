package refined

import (
	"math"

	"github.com/wcnsim/wcnsim/analysis/solver/internal/scene"
)

// moments sums Demand over the guests of a crowd of known size, each weighted by the
// probability π that he is in it.
type moments struct {
	present float64 // Σ π
	scene.Demand
	// The same with the weight d = π(1 − π). Those with a large d are the ones who come and go.
	d, dSquare, dTilt            float64 // Σ d, Σ d² and Σ d(1 − 2π)
	dFirst, dSecond, dMeanSquare float64
}

// add adds members, each there with probability chance, whose demands sum to demand.
// A negative share takes that much of them out.
func (m *moments) add(share, members, chance float64, demand *scene.Demand) {
	d := restlessness(chance)
	p, w := share*chance, share*d
	m.present += p * members
	m.First += p * demand.First
	m.Second += p * demand.Second
	m.Third += p * demand.Third
	m.MeanSquare += p * demand.MeanSquare
	m.d += w * members
	m.dSquare += w * members * d
	m.dTilt += w * members * (1 - 2*chance)
	m.dFirst += w * demand.First
	m.dSecond += w * demand.Second
	m.dMeanSquare += w * demand.MeanSquare
}

// restlessness returns d. The floor keeps the means defined in a crowd whose members are all sure to be there.
func restlessness(chance float64) float64 { return chance * (1 + 1e-9 - chance) }

// presenceOf returns the moments of some guests before addDemands. They are the same at every level.
func presenceOf(guests []party) moments {
	var present, sum, square, tilt float64
	for j := range guests {
		chance := guests[j].chance
		d := restlessness(chance)
		present, sum, square, tilt = present+chance, sum+d, square+d*d, tilt+d*(1-2*chance)
	}
	return moments{present: present, d: sum, dSquare: square, dTilt: tilt}
}

// addDemands sets the demand of each guest's party, and completes their moments. It is add
// for many, with the sums in registers, since a fixed point needs it at every step.
func (m *moments) addDemands(parties []party, guests []scene.Guest, r scene.Ramp) {
	var first, second, third, meanSquare, dFirst, dSecond, dMeanSquare float64
	for j := range parties[:len(guests)] {
		p := &parties[j]
		p.demand.Set(guests[j].Pays, r.At(p.rho))
		x, chance, d := &p.demand, p.chance, restlessness(p.chance)
		first, dFirst = first+chance*x.First, dFirst+d*x.First
		second, dSecond = second+chance*x.Second, dSecond+d*x.Second
		meanSquare, dMeanSquare = meanSquare+chance*x.MeanSquare, dMeanSquare+d*x.MeanSquare
		third += chance * x.Third
	}
	m.First, m.Second, m.Third, m.MeanSquare, m.dFirst, m.dSecond, m.dMeanSquare = first, second, third, meanSquare, dFirst, dSecond, dMeanSquare
}

// load describes the others whom a guest meets.
type load struct {
	mean      float64 // of Σσ
	deviation float64 // of Σσ, as their identities and memberships vary
	flicker   float64 // the mean of Σσ(1 − σ): the variance of the number who transmit
}

// among returns the load of exactly that many of the guests. Whatever m.present has too
// much leaves in proportion to d, which is Hájek's rule for samples of fixed size.
func (m *moments) among(guests float64) load {
	surplus, perD := m.present-guests, 1/atLeast(m.d, 1e-300)
	mover := m.dFirst * perD
	spread := positive(m.dMeanSquare*perD - mover*mover)
	overlap := m.dSquare * perD * perD
	draws := positive(m.d-surplus*(m.dTilt*perD+surplus*overlap)) / atLeast(1-overlap, 0.5)
	memberships := positive(m.Second-m.MeanSquare) * guests / m.present
	return load{
		mean:      m.First - surplus*mover,
		deviation: smoothRoot(draws*spread + memberships),
		flicker:   m.First - m.Second - surplus*(mover-m.dSecond*perD),
	}
}

// smoothRoot is a square root that does not magnify rounding errors near 0.
func smoothRoot(variance float64) float64 { return variance / math.Sqrt(variance+1e-6) }

// shape holds the ratios of higher moments, which are taken to be the same whoever is left out.
type shape struct {
	lean    float64 // the third cumulant of the number who transmit, over its variance
	skew    float64 // the third central moment of Σσ, over its variance
	flicker float64 // how much Σσ(1 − σ) changes with Σσ
}

func (m *moments) shape() shape {
	const floor = 1e-4 // keeps the ratios smooth where their terms vanish
	first, second, third := m.First/m.present, m.Second/m.present, m.Third/m.present
	variance := max(second-first*first, 0) + floor
	return shape{
		lean:    clip((first-3*second+2*third)/(max(first-second, 0)+floor), -1, 1),
		skew:    clip((third-3*first*second+2*first*first*first)/variance, -1, 1),
		flicker: clip((second-third-first*(first-second))/variance, -1, 1),
	}
}

// atLeast is max without its care for NaN and −0, which is slow.
func atLeast(x, floor float64) float64 {
	if x < floor {
		return floor
	}
	return x
}

func positive(x float64) float64 { return atLeast(x, 0) }

func clip(x, low, high float64) float64 {
	if x < low {
		return low
	}
	if x > high {
		return high
	}
	return x
}
