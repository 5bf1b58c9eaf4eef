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

// Tables holds the rates of some channels. It is safe for concurrent use.
type Tables map[*channel.Channel]*rates

// NewTables tabulates the channels.
func NewTables(channels []*channel.Channel) Tables {
	t := Tables{}
	for _, c := range channels {
		t[c] = newRates(c)
	}
	return t
}

// rates is the rate model for fractional loads.
type rates struct {
	channel *channel.Channel
	table   []float64 // R(i/tableSteps)
	alone   float64   // 1/R(1)
}

func newRates(c *channel.Channel) *rates {
	r := &rates{c, make([]float64, tableSteps*tableUsers+1), 1 / c.Rate(1)}
	for i := range r.table {
		r.table[i] = max(c.Rate(float64(i)/tableSteps), minRate)
	}
	// The rules below take R for smooth, and reach a little under one user. A curve that is held
	// at R(1) there has a corner, which made payoffs up to 0.7% too low. So for them alone 1/R goes on
	// in a straight line, as far as twice R(1). No guest is ever credited with more than R(1).
	if c.Rate(0) == c.Rate(1) {
		rise := c.Rate(1)/max(c.Rate(2), minRate) - 1
		for i := range tableSteps {
			r.table[i] = c.Rate(1) / max(1-rise*(1-float64(i)/tableSteps), 0.5)
		}
	}
	return r
}

// beside returns R(1 + others).
func (r *rates) beside(others float64) float64 {
	if x := (others + 1) * tableSteps; x >= 0 && x < tableSteps*tableUsers {
		i := int(x)
		return r.table[i] + (x-float64(i))*(r.table[i+1]-r.table[i])
	}
	return max(r.channel.Rate(max(others+1, 0)), minRate)
}

// slope returns what one more transmitter adds to the inverse rate, around a load.
func (r *rates) slope(load float64) float64 { return 1/r.beside(load+0.5) - 1/r.beside(load-0.5) }

// expected returns E[R(1 + N)], where N is the number of others who transmit, from its mean
// Σσ, its variance Σσ(1 − σ) and lean, its third cumulant over its variance. The rule has
// three points, matches four moments of a binomial law, and is exact for one other guest.
func (r *rates) expected(mean, variance, lean float64) float64 {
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
