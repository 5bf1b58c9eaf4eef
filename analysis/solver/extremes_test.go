package solver

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/mobility"
)

// extremeGame draws valuations, prices, crowds and channels from the ends of their ranges.
func extremeGame(r *rand.Rand) Game {
	pick := func(values ...float64) float64 { return values[r.IntN(len(values))] }
	size := func() float64 { return pick(0, 1e-300, 1e-9, 0.2, 1, 1, 3*r.Float64(), 50, 1e6, 1e12) }
	aps, users, shared := int(pick(1, 3, 20, 40)), int(pick(0, 2, 40, 300)), r.IntN(2) == 0
	draw := func() []mobility.Share {
		return spread(pick(1, 1, 0.9, 1e-12), aps, func(k int) float64 { return pick(0, 1e-30, 1e-9, 1) * float64(max(3-k, 0)) })
	}
	pattern, scale, varied := draw(), size(), r.IntN(2) == 0
	if shared && r.IntN(4) == 0 {
		users = 20_000
	}
	g := buildGame(aps, aps+users, 1, func(int) (float64, []mobility.Share) {
		if !shared {
			pattern = draw()
		}
		if varied {
			return size(), pattern
		}
		return scale * r.Float64(), pattern
	})
	for k := range aps {
		g.Tariff.Prices[k] = pick(size(), scale/2)
	}
	var err error
	if g.Channel, err = channel.New(channel.Params{Tau: pick(0, 0, 1e-6, 0.5), PayloadBits: pick(0, 0, 1, 1e9)}); err != nil {
		g.Channel = nil
	}
	g.Gamma = pick(0, 0.05, 1e100)
	return g
}

func TestExtremesGiveSoundNumbers(t *testing.T) {
	// In the first three, rounding is as large as the differences that decide a membership.
	seeds := []uint64{126, 363, 573}
	for seed := range uint64(40) {
		seeds = append(seeds, seed)
	}
	for _, seed := range seeds {
		g := extremeGame(seeded(seed))
		for _, model := range []Model{Refined, MeanField} {
			s := mustSolve(t, g, Settings{Model: model})
			for _, x := range slices.Concat(s.Payoff, s.PayoffLinus, s.PayoffBill, s.Payments, s.HomeThreshold, []float64{s.Regret}) {
				if !(x >= 0 && x < 1e18) {
					t.Fatalf("%s, seed %d: a result is %v", model, seed, x)
				}
			}
			for k, paid := range s.Payments {
				most := 0.0
				for u := range s.Payoff {
					most += etaOf(g, u, k) * g.Tariff.Prices[k]
				}
				if paid > most*(1+1e-9)+1e-300 {
					t.Errorf("%s, seed %d: AP %d takes %v of at most %v", model, seed, k, paid, most)
				}
			}
		}
	}
}
