package arena

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wcnsim/wcnsim/channel"
	"pgregory.net/rapid"

	_ "github.com/wcnsim/wcnsim/data/testdata/seeded"
)

// fill adds a game at price 1 and returns where each guest's outcome will be.
func fill(a *Arena, base int32, guests []channel.Guest) (rows []int) {
	open := 0
	for _, g := range guests {
		if g.Pays {
			open++
		}
	}
	at, stride, row := a.Add(base, int32(len(guests)), open), a.Stride(base, int32(len(guests))), 0
	for _, g := range guests {
		if !g.Pays {
			rows = append(rows, at)
			continue
		}
		row++
		a.Value[at+row*stride] = g.Rho
		rows = append(rows, at+row*stride)
	}
	return rows
}

// specs has curves that are gentle, steep, capped, flat and stepped.
var specs = []channel.Spec{
	{}, {Params: channel.Params{Tau: 0.01}}, {Params: channel.Params{Tau: 0.3}}, {Params: channel.Params{Tau: 0.95}},
	{Standard: "802.11ax"}, {Standard: "802.11g", LineRate: 28}, {Standard: "802.11n", LineRate: 2.6}, {LineRate: 12},
	{Rates: []float64{5, 5, 5, 5}}, {Rates: []float64{9, 4, 2.5}}, {Rates: []float64{3, 3, 1.5, 1.5, 1, 1, 0.72, 0.72, 0.55, 0.55}},
}

func TestArenaAgreesWithThePlainGame(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var channels []*channel.Channel
		for _, spec := range rapid.SliceOfN(rapid.SampledFrom(specs), 1, 3).Draw(t, "channels") {
			c, err := channel.FromSpec(spec)
			if err != nil {
				t.Fatal(err)
			}
			channels = append(channels, c)
		}
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		most := rapid.SampledFrom([]int{3, 20, 44}).Draw(t, "most guests")
		spread := rapid.SampledFrom([]float64{0, 1e-6, 0.1, 2}).Draw(t, "spread")
		a := New(channels, 30*most)
		for range 2 {
			a.Reset()
			games, rows := make([][]channel.Guest, 30), make([][]int, 30)
			for i := range games {
				games[i] = make([]channel.Guest, 1+random.IntN(most))
				c := channels[i%len(channels)]
				level := min(0.2+random.Float64()+random.Float64()/c.Rate(float64(len(games[i]))), 100)
				for j := range games[i] {
					games[i][j] = channel.Guest{Rho: level * (1 + spread*(random.Float64()-0.5)), Pays: j == 0 || random.IntN(6) > 0}
				}
				rows[i] = fill(a, int32(i%len(channels)*ChannelRows), games[i])
			}
			a.Solve()
			for i, guests := range games {
				channel.NewGame(channels[i%len(channels)]).Play(1, guests)
				for j, g := range guests {
					at := rows[i][j]
					off := max(math.Abs(a.AccessTime[at]-g.AccessTime), math.Abs(a.Rate[at]-g.Rate)/max(g.Rate/10, 1),
						math.Abs(a.Gain[at]-math.Log1p(g.Rate*g.AccessTime)))
					if !(off < 1e-8) {
						t.Fatalf("guest %d of %d: σ %v, rate %v, gain %v; want %+v", j, len(guests), a.AccessTime[at], a.Rate[at], a.Gain[at], g)
					}
				}
			}
		}
	})
}

func TestClosedGamesNeedNoSolving(t *testing.T) {
	a := New([]*channel.Channel{channel.Default()}, 1)
	for m := 1; m <= maxGuests; m++ {
		rate := channel.Default().Rate(float64(m))
		if a.AccessTime[m] != 1 || a.Rate[m] != rate || math.Abs(a.Gain[m]-math.Log1p(rate)) > 1e-15 {
			t.Errorf("%d sure guests: σ %v, rate %v, gain %v", m, a.AccessTime[m], a.Rate[m], a.Gain[m])
		}
	}
}

func TestVectorPacksGiveThePortableBits(t *testing.T) {
	k, random := &New([]*channel.Channel{channel.Default()}, 1).kernel, rand.New(rand.NewPCG(3, 4))
	for trial := range 400 {
		n := 1 + trial%maxGuests
		value := make([]float64, (n+1)*Lanes)
		for i := range value {
			if value[i] = 3 * random.Float64(); i < Lanes {
				value[i] = float64(random.IntN(maxGuests - n + 1))
			}
		}
		value[len(value)-1] = math.Inf(-1)
		var sigma, rate [2][]float64
		for i := range 2 {
			sigma[i], rate[i] = make([]float64, len(value)), make([]float64, len(value))
		}
		converged := k.solve(value, sigma[0], rate[0])
		if converged != k.solvePortable(value, sigma[1], rate[1]) || !slices.Equal(sigma[0], sigma[1]) || !slices.Equal(rate[0], rate[1]) {
			t.Fatalf("%d undecided guests:\n%v\n%v", n, sigma[0], sigma[1])
		}
	}
}

func TestGainsAreLogarithms(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	rate, sigma := make([]float64, 10003), make([]float64, 10003)
	for i := 1; i < len(rate); i++ {
		rate[i], sigma[i] = math.Exp(45*random.Float64()-25), random.Float64()
	}
	got, portable := make([]float64, len(rate)), make([]float64, len(rate))
	gains(got, rate, sigma)
	gainsPortable(portable, rate, sigma)
	for i := range got {
		if want := math.Log1p(rate[i] * sigma[i]); got[i] != portable[i] || !(math.Abs(got[i]-want) <= 5e-16*(1+want)) {
			t.Fatalf("ln(1 + %v) = %v, portably %v, want %v", rate[i]*sigma[i], got[i], portable[i], want)
		}
	}
}

func TestSolosPlayThePlainGameWithThePortableBits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, c := rapid.IntRange(1, 13).Draw(t, "guests"), channel.Default()
		got, portable := NewSolos(n), NewSolos(n)
		amount := rapid.OneOf(rapid.SampledFrom([]float64{0, 1e-300, 1e9}), rapid.Float64Range(0, 5))
		for i := range n {
			got.Stake[i] = math.Copysign(amount.Draw(t, "rho"), rapid.SampledFrom([]float64{1, -1}).Draw(t, "pays"))
			got.Price[i], got.Rate[i] = amount.Draw(t, "price"), c.Rate(1)
		}
		portable.Stake, portable.Price, portable.Rate = got.Stake, got.Price, got.Rate
		got.Solve(n)
		if portable.respondPortable(0, n); !slices.Equal(got.AccessTime, portable.AccessTime) || !slices.Equal(got.Paid, portable.Paid) {
			t.Fatalf("got %+v, and portably %+v", got, portable)
		}
		for i, stake := range got.Stake {
			alone, paid := []channel.Guest{{Rho: math.Abs(stake), Pays: !math.Signbit(stake)}}, 0.0
			if channel.NewGame(c).Play(got.Price[i], alone); alone[0].Pays {
				paid = got.Price[i] * alone[0].AccessTime
			}
			sigma := alone[0].AccessTime
			if !(max(math.Abs(got.AccessTime[i]-sigma), math.Abs(got.Paid[i]-paid)/(1+paid), math.Abs(got.Gain[i]-math.Log1p(alone[0].Rate*sigma))) < 1e-12) {
				t.Fatalf("guest %d of %+v: want %+v", i, got, alone[0])
			}
		}
	})
}
