package refined

import (
	"math"

	"github.com/wcnsim/wcnsim/channel"
)

const (
	// The table of R has tableSteps points for each user, up to tableUsers.
	tableSteps = 32
	tableUsers = 48
	// minRate stands in for a rate that has underflowed, so that its inverse is finite.
	minRate = 1e-150
)

// Rates is the rate model for fractional loads. It is safe for concurrent use.
type Rates struct {
	channel *channel.Channel
	table   []float64 // R(i/tableSteps)
	alone   float64   // 1/R(1)
}

// NewRates tabulates a channel.
func NewRates(c *channel.Channel) *Rates {
	r := &Rates{c, make([]float64, tableSteps*tableUsers+1), 1 / c.Rate(1)}
	for i := range r.table {
		r.table[i] = max(c.Rate(float64(i)/tableSteps), minRate)
	}
	return r
}

// beside returns R(1 + others).
func (r *Rates) beside(others float64) float64 {
	if x := (others + 1) * tableSteps; x >= 0 && x < tableSteps*tableUsers {
		i := int(x)
		return r.table[i] + (x-float64(i))*(r.table[i+1]-r.table[i])
	}
	return max(r.channel.Rate(max(others+1, 0)), minRate)
}

// slope returns what one more transmitter adds to the inverse rate, around a load.
func (r *Rates) slope(load float64) float64 { return 1/r.beside(load+0.5) - 1/r.beside(load-0.5) }

// expected returns E[R(1 + N)], where N is the number of others who transmit, from its mean
// Σσ, its variance Σσ(1 − σ) and lean, its third cumulant over its variance. The rule has
// three points, matches four moments of a binomial law, and is exact for one other guest.
func (r *Rates) expected(mean, variance, lean float64) float64 {
	centre := r.beside(mean)
	if variance <= 0 {
		return centre
	}
	reach := math.Sqrt(variance + lean*lean/4 + positive(2*variance-(1-lean*lean)/2))
	up, down := reach+lean/2, reach-lean/2
	// The points mean + up and mean − down have the weights variance/(2 reach) over up and down.
	bend := (r.beside(mean+up)-centre)*down + (r.beside(mean-down)-centre)*up
	return atLeast(centre+bend*variance/(2*reach*up*down+1e-300), minRate)
}
