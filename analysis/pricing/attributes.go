package pricing

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/operator"
)

// attributes describes the APs and their guests.
type attributes struct {
	ownerRho, popularity, guestRho []float64 // by AP
	leastRho, mostRho              float64   // among guests who value access at all
}

// measure finds each AP's popularity Σ_{j≠k} η_jk and its guests' mean ρ, Σ_{j≠k} η_jk ρ_j over
// the popularity. An AP without guests takes the network's mean, so that it is no outlier.
func measure(pop *agents.Population) attributes {
	aps := pop.Subscribers()
	a := attributes{
		ownerRho: pop.Rho[:aps], popularity: make([]float64, aps), guestRho: make([]float64, aps),
		leastRho: math.Inf(1),
	}
	for u, rho := range pop.Rho {
		for _, s := range pop.Patterns.Of(u) {
			if int(s.AP) == u {
				continue
			}
			a.popularity[s.AP] += s.Probability
			a.guestRho[s.AP] += s.Probability * rho
			if rho > 0 {
				a.leastRho, a.mostRho = min(a.leastRho, rho), max(a.mostRho, rho)
			}
		}
	}
	if a.mostRho == 0 { // no price earns anything
		a.leastRho, a.mostRho = 1, 1
		return a
	}
	mean := floats.Sum(a.guestRho) / floats.Sum(a.popularity)
	for k, visits := range a.popularity {
		if a.guestRho[k] /= visits; visits == 0 {
			a.guestRho[k] = mean
		}
	}
	return a
}

func (a attributes) weighted(w Weights) []operator.Attribute {
	return []operator.Attribute{
		{Values: a.ownerRho, Weight: w.OwnerRho},
		{Values: a.popularity, Weight: w.Popularity},
		{Values: a.guestRho, Weight: w.GuestRho},
	}
}

// logPriceRange returns the logarithms of the least and the greatest price worth trying.
// Above max ρ × R(0) nobody buys under any model. Below ρ r/(1+r), with r the rate in the
// worst likely crowd, everyone buys the whole slot, and a cut only loses money unless it keeps
// subscribers Bills; the range leaves room for that.
func (a attributes) logPriceRange(c *channel.Channel) (low, high float64) {
	if c == nil {
		c = channel.Default()
	}
	load := floats.Max(a.popularity)
	r := c.Rate(1 + load + 3*math.Sqrt(load))
	top := min(a.mostRho*min(c.Rate(0), 2*c.Rate(1)), operator.MaxPrice*0.999) // with room for rounding
	bottom := max(a.leastRho*min(0.02, r/(1+r)/2), top*1e-9)
	return math.Log(max(min(bottom, top/2), 1e-300)), math.Log(max(top, 1e-299))
}

// chooseWeights returns the weights whose four groups earn most in the scan. The guests' ρ
// usually does, but it tells nothing where all have one ρ, as in an imported trace.
func (s *study) chooseWeights() (best Weights, err error) {
	const groups = 4
	most, mostGroups := -1.0, 0
	for _, w := range []Weights{{GuestRho: 1}, {GuestRho: 0.5, Popularity: 0.5}, {Popularity: 1}, {OwnerRho: 0.5, Popularity: 0.5}, {OwnerRho: 1}} {
		found, err := operator.Segment(s.attributes.weighted(w), groups, s.scenario.Seed)
		if err != nil {
			return best, err
		}
		promise := s.scan.promise(plan{found.Group, make([]float64, found.Groups), s.scenario.Tariff.RevenueShare})
		if promise > most*(1+1e-9) || promise >= most*(1-1e-9) && found.Groups > mostGroups {
			best, most, mostGroups = w, promise, found.Groups
		}
	}
	return best, nil
}
