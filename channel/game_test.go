package channel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/wcnsim/wcnsim/data/testdata/seeded"
)

func TestPlayMatchesVectors(t *testing.T) {
	var vectors []struct {
		Name             string
		Price            float64
		Rho, Sigma, Rate []float64
		Pays             []bool
	}
	readVectors(t, "access.json", &vectors)
	game := NewGame(Default())
	for _, v := range vectors {
		guests := make([]Guest, len(v.Rho))
		for i := range guests {
			guests[i] = Guest{Rho: v.Rho[i], Pays: v.Pays[i]}
		}
		game.Play(v.Price, guests)
		for i, g := range guests {
			if !(math.Abs(g.AccessTime-v.Sigma[i]) < 1e-10 && math.Abs(g.Rate-v.Rate[i]) < 1e-10) {
				t.Errorf("%s, guest %d: σ %v and rate %v, want %v and %v", v.Name, i, g.AccessTime, g.Rate, v.Sigma[i], v.Rate[i])
			}
		}
	}
}

// plainRate builds the whole law of the number of other transmitters.
func plainRate(c *Channel, guests []Guest, me int) (rate float64) {
	law := []float64{1}
	for j, g := range guests {
		if j == me || g.AccessTime == 0 {
			continue
		}
		law = append(law, 0)
		for n := len(law) - 1; n > 0; n-- {
			law[n] = law[n]*(1-g.AccessTime) + law[n-1]*g.AccessTime
		}
		law[0] *= 1 - g.AccessTime
	}
	for n, p := range law {
		rate += p * c.Rate(float64(n+1))
	}
	return rate
}

// checkEquilibrium tests up to about thirty of the guests against plainRate and against other access times.
func checkEquilibrium(c *Channel, price float64, guests []Guest) error {
	for i := 0; i < len(guests); i += 1 + len(guests)/30 {
		g, rate := guests[i], plainRate(c, guests, i)
		if !(math.Abs(g.Rate-rate) <= 1e-9*(1+rate)) {
			return fmt.Errorf("guest %d has rate %v, want %v", i, g.Rate, rate)
		}
		fee := 0.0
		if g.Pays {
			fee = price
		}
		if fee > 0 && math.Abs(g.AccessTime-min(max(g.Rho/fee-1/rate, 0), 1)) > 1e-8 {
			return fmt.Errorf("guest %d plays %v at rate %v, which is no best response", i, g.AccessTime, rate)
		}
		payoff := func(sigma float64) float64 { return g.Rho*math.Log1p(rate*sigma) - fee*sigma }
		for _, sigma := range []float64{0, 0.25, 0.5, 0.75, 1, max(g.AccessTime-1e-3, 0), min(g.AccessTime+1e-3, 1)} {
			if gain := payoff(sigma) - payoff(g.AccessTime); !(gain < 1e-10) {
				return fmt.Errorf("guest %d gains %v by playing %v, not %v", i, gain, sigma, g.AccessTime)
			}
		}
	}
	return nil
}

func TestNoGuestGainsByDeviatingInAnyOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, err := New(Params{Tau: rapid.SampledFrom([]float64{0, 0, 0.01, 0.3}).Draw(t, "tau"), CollisionTime: 200})
		if err != nil {
			t.Fatal(err)
		}
		price := rapid.SampledFrom([]float64{0, 0.05, 0.3, 1, 4}).Draw(t, "price")
		rho := rapid.OneOf(rapid.Float64Range(0, 8), rapid.SampledFrom([]float64{0, 1.5, 5}))
		guests := make([]Guest, rapid.IntRange(0, 120).Draw(t, "guests"))
		for i := range guests {
			guests[i] = Guest{Rho: rho.Draw(t, "rho"), Pays: rapid.IntRange(0, 5).Draw(t, "pays") < 5}
		}
		reversed := slices.Clone(guests)
		slices.Reverse(reversed)
		game := NewGame(c)
		game.Play(price, guests)
		if err := checkEquilibrium(c, price, guests); err != nil {
			t.Fatal(err)
		}
		game.Play(price, reversed)
		if slices.Reverse(reversed); !slices.Equal(guests, reversed) {
			t.Fatal("the outcome depends on the order of the guests")
		}
	})
}

func crowd(n int, rho, spread float64) []Guest {
	random := rand.New(rand.NewPCG(1, 2))
	guests := make([]Guest, n)
	for i := range guests {
		guests[i] = Guest{Rho: rho * (1 + spread*random.Float64()), Pays: true}
	}
	return guests
}

func TestCrowdsConverge(t *testing.T) {
	game := NewGame(Default())
	for _, n := range []int{14, 45, 60, 300, 700} {
		for _, rho := range []float64{0.2, 1.5, 11, 12.5, 12.9, 14, 40, 1000} {
			for _, spread := range []float64{0, 1e-9, 1e-3, 0.05, 1} {
				guests := crowd(n, rho, spread)
				game.Play(1, guests)
				if err := checkEquilibrium(Default(), 1, guests); err != nil {
					t.Errorf("%d guests, ρ %v, spread %v: %v", n, rho, spread, err)
				}
			}
		}
	}
}

func TestAFlatPotentialStillEndsWithNothingToGain(t *testing.T) {
	guests := crowd(1500, 12.73, 1e-6)
	NewGame(Default()).Play(1, guests)
	for i := 0; i < len(guests); i += 75 {
		g, rate := guests[i], plainRate(Default(), guests, i)
		best := min(max(g.Rho-1/rate, 0), 1)
		if gain := g.Rho*(math.Log1p(rate*best)-math.Log1p(rate*g.AccessTime)) - best + g.AccessTime; !(gain < 1e-9) {
			t.Errorf("guest %d gains %v", i, gain)
		}
	}
}

func TestTensOfThousandsOfGuestsStayFinite(t *testing.T) {
	for _, linus := range []int{0, 15000} {
		guests := append(crowd(20000, 3, 1), make([]Guest, linus)...)
		NewGame(Default()).Play(1, guests)
		for _, g := range guests {
			if !(g.AccessTime >= 0 && g.AccessTime <= 1 && g.Rate >= 0 && g.Rate < 1) {
				t.Fatalf("with %d Linus: %+v", linus, g)
			}
		}
	}
}

func TestPlayStopsAllocating(t *testing.T) {
	game, guests := NewGame(Default()), crowd(80, 1.5, 0.5)
	if n := testing.AllocsPerRun(5, func() { game.Play(1, guests) }); n != 0 {
		t.Errorf("%v allocations in a game", n)
	}
}

func BenchmarkPlay(b *testing.B) {
	for _, n := range []int{2, 5, 14, 60, 1000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			game, guests := NewGame(Default()), crowd(n, 0.6, 0.7)
			for b.Loop() {
				game.Play(1, guests)
			}
		})
	}
}
