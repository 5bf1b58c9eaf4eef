package refined

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/wcnsim/wcnsim/analysis/solver/internal/scene"
	"github.com/wcnsim/wcnsim/channel"
	_ "github.com/wcnsim/wcnsim/data/testdata/seeded"
)

func TestTheLawOfTheOthersEqualsEnumeration(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		etas := rapid.SliceOfN(rapid.Float64Range(0.01, 1), 1, 9).Draw(t, "etas")
		var c count
		c.reset()
		for _, eta := range etas {
			c.add(1, eta)
		}
		want := make([]float64, len(etas)) // by the number of others whom the first guest finds
		for present := range 1 << (len(etas) - 1) {
			chance, others := 1.0, 0
			for i, eta := range etas[1:] {
				there := present >> i & 1
				chance, others = chance*[]float64{1 - eta, eta}[there], others+there
			}
			want[others] += chance
		}
		sizes := c.sizes(nil, len(etas), unlikely)
		got, covered := make([]float64, len(sizes)), 0.0
		c.without(etas[0], sizes, got)
		for i, n := range sizes {
			if covered += got[i]; !(math.Abs(got[i]-want[n-1]) < 1e-12) {
				t.Fatalf("he finds %d others with probability %v, want %v", n-1, got[i], want[n-1])
			}
		}
		if covered < 0.98 {
			t.Fatalf("the sizes %v have the probability %v", sizes, covered)
		}
	})
}

func TestRulesHaveTheMomentsThatTheyAreGiven(t *testing.T) {
	for _, guests := range []int{2, midSize, wideSize} {
		var moments [4]float64
		for _, p := range rule(nil, guests, 0.4) {
			for n := range moments {
				moments[n] += p.weight * math.Pow(p.z, float64(n))
			}
		}
		for n, want := range []float64{1, 0, 1, 0.4} {
			if !(math.Abs(moments[n]-want) < 1e-12) {
				t.Errorf("%d guests: moment %d is %v, want %v", guests, n, moments[n], want)
			}
		}
	}
}

// Among like guests the exact value is a short sum over how many others roam free and how many pay.
func TestLikeGuestsGetNearlyTheExactValue(t *testing.T) {
	for _, c := range []struct {
		spec      channel.Spec
		tolerance float64
	}{
		{channel.Spec{}, 0.004}, {channel.Spec{Standard: "802.11g"}, 0.004},
		{channel.Spec{Standard: "802.11ac", LineRate: 100}, 0.002}, {channel.Spec{Standard: "802.11n", LineRate: 16}, 0.01},
	} {
		rates, err := channel.FromSpec(c.spec)
		if err != nil {
			t.Fatal(err)
		}
		for _, load := range []float64{0.3, 1.5, 12} {
			const guests, rho, price, pays = 40, 1.2, 2, 0.7
			s, game, eta := &scene.Scene{Price: price, Channel: rates}, channel.NewGame(rates), load/guests
			for range guests {
				s.Guests = append(s.Guests, scene.Guest{Rho: rho, Eta: eta, Pays: pays})
			}
			var want [3]float64 // the payments, and one guest's payoff if he roams free and as a payer
			for others := range guests {
				for paying := range others + 1 {
					chance := distuv.Binomial{N: guests - 1, P: eta}.Prob(float64(others)) * distuv.Binomial{N: float64(others), P: pays}.Prob(float64(paying))
					payers := []channel.Group{{Value: rho / price, Count: paying + 1}}
					game.PlayGroups(others-paying, payers)
					want[0] += chance * load * pays * price * payers[0].AccessTime
					want[2] += chance * (rho*math.Log1p(payers[0].Rate*payers[0].AccessTime) - price*payers[0].AccessTime)
					payers[0].Count--
					want[1] += chance * rho * math.Log1p(game.PlayGroups(1+others-paying, payers[:min(paying, 1)]))
				}
			}
			payments := NewModel(NewTables([]*channel.Channel{rates})).Play(t.Context(), s)
			for i, got := range []float64{payments, s.Guests[7].Free, s.Guests[7].Free - s.Guests[7].Cost} {
				if !(math.Abs(got/want[i]-1) < c.tolerance*[]float64{1, 1, 3}[i]) { // a payer's payoff is a difference
					t.Errorf("%+v at load %v: value %d is %v, want %v", c.spec, load, i, got, want[i])
				}
			}
		}
	}
}

// Two others who transmit half the time or less take the rule below one user, where a capped curve has a corner.
func TestTheExpectedRateIsNearTheSumOnACappedCurve(t *testing.T) {
	c, _ := channel.FromSpec(channel.Spec{Standard: "802.11ac", LineRate: 100})
	r := newRates(c)
	if slope := r.slope(0); !(math.Abs(slope-0.01) < 1e-9) {
		t.Errorf("one more guest adds %v to 1/R at no load, want 1/100", slope)
	}
	for _, sigma := range []float64{0.1, 0.3, 0.5, 0.9} {
		want := 100*(1-sigma)*(1-sigma) + 50*2*sigma*(1-sigma) + 100.0/3*sigma*sigma
		if got := r.expected(2*sigma, 2*sigma*(1-sigma), 1-2*sigma); !(math.Abs(got/want-1) < 0.01) {
			t.Errorf("beside two others at σ = %v the rate is %v, want %v", sigma, got, want)
		}
	}
}
