package channel

import (
	"fmt"
	"math"
)

// Params describes the radio channel. A zero field takes its 802.11g default.
type Params struct {
	Tau           float64 // τ, the probability of transmitting in a backoff slot; 0.0765
	PayloadBits   float64 // L; 8192
	BackoffTime   float64 // Tb in µs; 28
	CollisionTime float64 // Tc in µs; 85.7 + L/54
	SuccessTime   float64 // Ts in µs; 85.7 + L/54
	HomeRate      float64 // an owner's private rate in Mbit/s; R(1)
}

// Channel is the rate model of an AP. It is safe for concurrent use.
type Channel struct {
	params Params
	logQ   float64   // ln(1 − τ)
	rates  []float64 // R(n) for small whole n
}

// tabledRates is how many rates a Channel keeps ready.
const tabledRates = 1024

// Default returns the 802.11g channel of the paper.
func Default() *Channel { return build(Params{}) }

// New returns the channel that has the given parameters.
func New(p Params) (*Channel, error) {
	for _, f := range []struct {
		name        string
		v, low, top float64
	}{
		{"tau", p.Tau, 1e-6, 0.99},
		{"payload", p.PayloadBits, 1, 1e9},
		{"backoff time", p.BackoffTime, 1e-3, 1e9},
		{"collision time", p.CollisionTime, 1e-3, 1e9},
		{"success time", p.SuccessTime, 1e-3, 1e9},
		{"home rate", p.HomeRate, 1e-9, 1e9},
	} {
		if f.v != 0 && !(f.v >= f.low && f.v <= f.top) {
			return nil, fmt.Errorf("%s is %v, not between %g and %g", f.name, f.v, f.low, f.top)
		}
	}
	c := build(p)
	// 1/R is convex, so R falls everywhere if it falls at 0. The games rely on that.
	p = c.params
	if longest := p.SuccessTime * p.Tau / (p.Tau + (1-p.Tau)*c.logQ); p.CollisionTime > longest {
		return nil, fmt.Errorf("collision time is %v, above %.6g: the rate would rise with the load", p.CollisionTime, longest)
	}
	return c, nil
}

func build(p Params) *Channel {
	orDefault := func(v *float64, def float64) {
		if *v == 0 {
			*v = def
		}
	}
	orDefault(&p.Tau, 0.0765)
	orDefault(&p.PayloadBits, 8192)
	orDefault(&p.BackoffTime, 28)
	orDefault(&p.CollisionTime, 85.7+p.PayloadBits/54)
	orDefault(&p.SuccessTime, 85.7+p.PayloadBits/54)
	c := &Channel{params: p, logQ: math.Log1p(-p.Tau), rates: make([]float64, tabledRates)}
	for n := range c.rates {
		c.rates[n] = c.Rate(float64(n))
	}
	orDefault(&c.params.HomeRate, c.rates[1])
	return c
}

// Params returns the channel's parameters with the defaults filled in.
func (c *Channel) Params() Params { return c.params }

// HomeRate returns the rate of an owner on his private channel, in Mbit/s.
func (c *Channel) HomeRate() float64 { return c.params.HomeRate }

// Rate returns R(n), the rate per user in Mbit/s when n ≥ 0 users transmit. With q = 1 − τ,
//
//	R(n) = τ q^(n−1) L / (q^n Tb + (1 − q^n − nτq^(n−1)) Tc + nτq^(n−1) Ts).
//
// It falls with n, and is 0 once it underflows.
func (c *Channel) Rate(n float64) float64 {
	// Divided through by q^(n−1), the formula has one power and no 0/0.
	p := c.params
	collisions := math.Expm1((1-n)*c.logQ) + (1-n)*p.Tau
	return p.Tau * p.PayloadBits / ((1-p.Tau)*p.BackoffTime + collisions*p.CollisionTime + n*p.Tau*p.SuccessTime)
}

// rate is Rate for a whole number of users.
func (c *Channel) rate(n int) float64 {
	if n < len(c.rates) {
		return c.rates[n]
	}
	return c.Rate(float64(n))
}
