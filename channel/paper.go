package channel

import (
	"cmp"
	"fmt"
	"math"
)

// Params describes the paper's channel, in which every user transmits in a backoff slot with
// one fixed probability. A zero field takes the paper's value, which is meant for 802.11g.
type Params struct {
	Tau           float64 // τ, the probability of transmitting in a backoff slot; 0.0765
	PayloadBits   float64 // L; 8192
	BackoffTime   float64 // Tb in µs; 28
	CollisionTime float64 // Tc in µs; 85.7 + L/54
	SuccessTime   float64 // Ts in µs; 85.7 + L/54
	HomeRate      float64 // an owner's private rate in Mbit/s; R(1)
}

// withDefaults fills in all but the home rate, which needs the curve.
func (p Params) withDefaults() Params {
	p.Tau, p.PayloadBits, p.BackoffTime = cmp.Or(p.Tau, 0.0765), cmp.Or(p.PayloadBits, 8192), cmp.Or(p.BackoffTime, 28)
	frame := 85.7 + p.PayloadBits/54
	p.CollisionTime, p.SuccessTime = cmp.Or(p.CollisionTime, frame), cmp.Or(p.SuccessTime, frame)
	return p
}

// paperCurve returns the paper's rate. With q = 1 − τ it is
//
//	R(n) = τ q^(n−1) L / (q^n Tb + (1 − q^n − nτq^(n−1)) Tc + nτq^(n−1) Ts).
func paperCurve(p Params) (func(n float64) float64, error) {
	if err := cmp.Or(
		inRange("tau", p.Tau, 1e-6, 0.99),
		inRange("payload", p.PayloadBits, 1, 1e9),
		inRange("backoff time", p.BackoffTime, 1e-3, 1e9),
		inRange("collision time", p.CollisionTime, 1e-3, 1e9),
		inRange("success time", p.SuccessTime, 1e-3, 1e9),
	); err != nil {
		return nil, err
	}
	p = p.withDefaults()
	logQ := math.Log1p(-p.Tau)
	// 1/R is convex, so R falls everywhere if it falls at 0. The games rely on that.
	if longest := p.SuccessTime * p.Tau / (p.Tau + (1-p.Tau)*logQ); p.CollisionTime > longest {
		return nil, fmt.Errorf("collision time is %v, above %.6g: the rate would rise with the load", p.CollisionTime, longest)
	}
	return func(n float64) float64 {
		// Divided through by q^(n−1), the formula has one power and no 0/0.
		collisions := math.Expm1((1-n)*logQ) + (1-n)*p.Tau
		return p.Tau * p.PayloadBits / ((1-p.Tau)*p.BackoffTime + collisions*p.CollisionTime + n*p.Tau*p.SuccessTime)
	}, nil
}
