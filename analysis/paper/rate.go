package paper

import (
	"context"
	"fmt"
	"math"

	"github.com/wcnsim/wcnsim/analysis/internal/figure"
	"github.com/wcnsim/wcnsim/analysis/internal/stage"
	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/operator/network"
	"github.com/wcnsim/wcnsim/sim"
)

// rate draws the rate per user against the number of users.
func (l *lab) rate(ctx context.Context) (findings, error) {
	const most = 30
	e := evidence{analytic: make([]float64, most), runs: [][]float64{make([]float64, most)}}
	err := l.each(ctx, most, func(ctx context.Context, i int) (err error) {
		e.analytic[i] = channel.Default().Rate(float64(i + 1))
		e.runs[0][i], err = simulatedRate(ctx, i+1)
		return err
	})
	if err != nil {
		return findings{}, err
	}
	users := span(most, 1, most)
	return findings{
		assumed: "Nothing: the paper gives the 802.11g parameters.",
		claims:  rateClaims(e),
		figures: []figure.Figure{{
			Name: "rate", Title: "Rate per user on one AP",
			X: figure.Axis{Label: "users", Integer: true}, Y: figure.Axis{Label: "rate (Mbit/s)", Zero: true},
			Series: []figure.Series{
				{Name: "R(n)", X: users, Y: e.analytic},
				{Name: "simulated", Kind: figure.Points, X: users, Y: e.runs[0]},
			},
		}},
	}, nil
}

// rateClaims tests the rates of 1, 2, 3 and more users.
func rateClaims(e evidence) []Claim {
	return []Claim{
		e.test(Claim{
			Name: "rate-falls", Statement: "The rate per user falls as users are added",
			Measure: "greatest R(n+1)/R(n) up to 30 users",
		}, func(r []float64) (ratio float64) {
			for n := 1; n < len(r); n++ {
				ratio = max(ratio, r[n]/r[n-1])
			}
			return ratio
		}),
		e.test(Claim{
			Name: "unique-two", Statement: "Wi-Fi meets the condition for a unique equilibrium of two guests",
			Measure: "(R1 − R2)/R2²",
		}, func(r []float64) float64 { return (r[0] - r[1]) / (r[1] * r[1]) }),
		e.test(Claim{
			Name: "unique-three", Statement: "The appendix's condition shows uniqueness for three guests",
			Measure: "the left side of that condition",
		}, func(r []float64) float64 {
			return 2 * max(r[0]-r[1], r[1]-r[2]) / min(r[0], r[1], 2*r[1]-r[0], r[0]+r[2]-2*r[1])
		}),
	}
}

// simulatedRate puts guests with ρ = 1 at a free AP. Each takes the whole slot, and gets ln(1 + rate).
func simulatedRate(ctx context.Context, guests int) (float64, error) {
	var b network.Builder
	b.AddAP(network.AP{ID: "ap"})
	for u := range guests {
		b.AddAlien(network.User{ID: fmt.Sprint(u), Rho: 1, Eta: map[string]float64{"ap": 1}})
	}
	net, err := b.Build()
	if err != nil {
		return 0, err
	}
	result, err := (&stage.Stage{Net: net}).Simulate(ctx, sim.Settings{Slots: 1, Workers: 1})
	if err != nil {
		return 0, err
	}
	return math.Expm1(result.Payoff[0].Mean), nil
}
