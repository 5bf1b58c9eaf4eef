package channel

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// Spec says where the rates of a channel come from: a Standard, the user's own Rates, or
// else the paper's formula. The zero value is the paper's channel.
type Spec struct {
	// Params holds the parameters of the paper's formula. Its HomeRate serves every kind of channel.
	Params

	// Standard is one of [Standards]: a saturated cell of that kind of Wi-Fi.
	Standard string

	// Rates lists R(1), R(2), … in Mbit/s. They may be equal, but may not rise. Past the
	// last one the total n·R(n) stays as it was.
	Rates []float64

	// LineRate, if not 0, is the broadband line C behind the AP in Mbit/s. It caps R(n) at C/n.
	LineRate float64
}

// Every rate that is given must lie between these, in Mbit/s. That keeps sums and inverses far from overflow.
const (
	leastRate = 1e-9
	mostRate  = 1e9
)

// Channel is the rate model of an AP. It is safe for concurrent use.
type Channel struct {
	spec  Spec                    // with the defaults filled in
	curve func(n float64) float64 // R(n) before the line caps it
	rates []float64               // R(n) for small whole n
}

// tabledRates is how many rates a Channel keeps ready. Larger crowds are rare, and their games cost far more than their rates.
const tabledRates = 1024

// Default returns the channel of the paper.
func Default() *Channel {
	c, _ := FromSpec(Spec{}) // the defaults are in range
	return c
}

// New returns the paper's channel with the given parameters.
func New(p Params) (*Channel, error) { return FromSpec(Spec{Params: p}) }

// FromSpec returns the channel that a Spec describes.
func FromSpec(s Spec) (_ *Channel, err error) {
	c := &Channel{spec: s, rates: make([]float64, tabledRates)}
	switch tuned := s.Params != (Params{HomeRate: s.HomeRate}); {
	case s.Standard != "" && s.Rates != nil:
		err = errors.New("a channel has a standard or its own rates, not both")
	case tuned && (s.Standard != "" || s.Rates != nil):
		err = errors.New("tau, the payload and the times belong to the paper's formula, which a standard or rates replace")
	case s.Standard != "":
		c.curve, err = standardCurve(s.Standard)
	case s.Rates != nil:
		c.spec.Rates = slices.Clone(s.Rates)
		c.curve, err = measuredCurve(c.spec.Rates)
	default:
		c.spec.Params = s.withDefaults()
		c.curve, err = paperCurve(s.Params)
	}
	if err = cmp.Or(err, inRange("home rate", s.HomeRate, leastRate, mostRate), inRange("line rate", s.LineRate, leastRate, mostRate)); err != nil {
		return nil, err
	}
	for n := range c.rates {
		c.rates[n] = c.Rate(float64(n))
	}
	c.spec.HomeRate = cmp.Or(s.HomeRate, c.rates[1])
	return c, nil
}

// inRange checks a parameter. A 0 stands for its default, and passes.
func inRange(name string, v, low, top float64) error {
	if v != 0 && !(v >= low && v <= top) {
		return fmt.Errorf("%s is %v, not between %g and %g", name, v, low, top)
	}
	return nil
}

// Spec returns what the channel was made from, with the defaults filled in. The caller must not change its Rates.
func (c *Channel) Spec() Spec { return c.spec }

// Params returns the channel's parameters with the defaults filled in. A channel that
// does not follow the paper's formula has only a HomeRate.
func (c *Channel) Params() Params { return c.spec.Params }

// HomeRate returns the rate of an owner on his private channel, in Mbit/s.
func (c *Channel) HomeRate() float64 { return c.spec.HomeRate }

// Rate returns R(n), the rate per user in Mbit/s when n ≥ 0 users transmit. It never rises
// with n, and is 0 once it underflows.
//
// The approximate models ask for fractional n. Only the paper's formula has a meaning
// below one user, so every other curve, and the cap of the line, is held at its value at 1.
func (c *Channel) Rate(n float64) float64 {
	if line := c.spec.LineRate; line > 0 {
		return min(c.curve(n), line/max(n, 1))
	}
	return c.curve(n)
}

// rate is Rate for a whole number of users.
func (c *Channel) rate(n int) float64 {
	if n < len(c.rates) {
		return c.rates[n]
	}
	return c.Rate(float64(n))
}
