package pricing

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/operator"
	"github.com/wcnsim/wcnsim/operator/network"
)

// attributes describes the APs and their guests.
type attributes struct {
	ownerRho, popularity, guestRho, logRate []float64 // by AP
	leastRho, mostRho                       float64   // among guests who value access at all
}

// measure finds each AP's popularity Σ_{j≠k} η_jk and its guests' mean ρ, Σ_{j≠k} η_jk ρ_j over
// the popularity. An AP without guests or without an owner takes the network's mean, so that it is no outlier.
func measure(net *network.Network) attributes {
	aps := net.APs()
	a := attributes{
		ownerRho: make([]float64, aps), logRate: make([]float64, aps), popularity: make([]float64, aps), guestRho: make([]float64, aps),
		leastRho: math.Inf(1),
	}
	meanOwner := floats.Sum(net.Rho()[:net.Subscribers()]) / float64(max(net.Subscribers(), 1))
	for k := range aps {
		if a.ownerRho[k], a.logRate[k] = meanOwner, math.Log(net.Channel(k).Rate(1)); net.Owner(k) != network.None {
			a.ownerRho[k] = net.Rho()[net.Owner(k)]
		}
	}
	for u, rho := range net.Rho() {
		for _, s := range net.Patterns().Of(u) {
			if int(s.AP) == net.Home(u) {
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
	all := []operator.Attribute{
		{Values: a.ownerRho, Weight: w.OwnerRho},
		{Values: a.popularity, Weight: w.Popularity},
		{Values: a.guestRho, Weight: w.GuestRho},
	}
	if w.Rate > 0 {
		all = append(all, operator.Attribute{Values: a.logRate, Weight: w.Rate})
	}
	return all
}

// logPriceRange returns the logarithms of the least and the greatest price worth trying.
// Above max ρ × R(0) nobody buys under any model. Below ρ r/(1+r), with r the rate in the
// worst likely crowd, everyone buys the whole slot, and a cut only loses money unless it keeps
// subscribers Bills; the range leaves room for that.
func (a attributes) logPriceRange(net *network.Network) (low, high float64) {
	channels, _ := net.Channels()
	load, r, best := floats.Max(a.popularity), math.Inf(1), 0.0
	for _, c := range channels {
		r, best = min(r, c.Rate(1+load+3*math.Sqrt(load))), max(best, min(c.Rate(0), 2*c.Rate(1)))
	}
	cheapest, dearest := 1.0, 1.0 // of the factors by the hour; a free hour sells nothing at any price
	for _, factor := range net.Tables().PriceByHour {
		if dearest = max(dearest, factor); factor > 0 {
			cheapest = min(cheapest, factor)
		}
	}
	top := min(a.mostRho*best/cheapest, operator.MaxPrice*0.999/dearest) // with room for rounding
	bottom := max(a.leastRho*min(0.02, r/(1+r)/2)/dearest, top*1e-9)
	return math.Log(max(min(bottom, top/2), 1e-300)), math.Log(max(top, 1e-299))
}

// chooseWeights returns the weights whose four groups earn most in the scan. The guests' ρ
// usually does, but it tells nothing where all have one ρ, as in an imported trace.
func (s *study) chooseWeights() (best Weights, err error) {
	const groups = 4
	most, mostGroups := -1.0, 0
	mixes := []Weights{{GuestRho: 1}, {GuestRho: 0.5, Popularity: 0.5}, {Popularity: 1}, {OwnerRho: 0.5, Popularity: 0.5}, {OwnerRho: 1}}
	if rates := s.attributes.logRate; floats.Min(rates) < floats.Max(rates) {
		mixes = append(mixes, Weights{Rate: 1}, Weights{Rate: 0.5, GuestRho: 0.5}, Weights{Rate: 0.5, Popularity: 0.5})
	}
	for _, w := range mixes {
		found, err := operator.Segment(s.attributes.weighted(w), groups, s.scenario.Seed)
		if err != nil {
			return best, err
		}
		promise := s.scan.promise(plan{found.Group, make([]float64, found.Groups), s.net.Tariff().RevenueShare})
		if promise > most*(1+1e-9) || promise >= most*(1-1e-9) && found.Groups > mostGroups {
			best, most, mostGroups = w, promise, found.Groups
		}
	}
	return best, nil
}
