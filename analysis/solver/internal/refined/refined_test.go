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
		sizes := c.sizes(nil, len(etas))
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

// Among like guests the exact value is a short sum over a binomial law.
func TestLikeGuestsGetNearlyTheExactValue(t *testing.T) {
	for _, spec := range []channel.Spec{{}, {Standard: "802.11g"}, {Standard: "802.11ac", LineRate: 100}, {Standard: "802.11n", LineRate: 16}} {
		c, err := channel.FromSpec(spec)
		if err != nil {
			t.Fatal(err)
		}
		for _, load := range []float64{0.3, 2, 12} {
			const guests, rho, price = 60, 1.6, 2
			s := &scene.Scene{Price: price, Channel: c}
			for range guests {
				s.Guests = append(s.Guests, scene.Guest{Rho: rho, Eta: load / guests, Pays: 1})
			}
			var want [3]float64 // the payments, and one guest's payoff if he roams free and as a payer
			for others := range guests {
				chance := distuv.Binomial{N: guests - 1, P: load / guests}.Prob(float64(others))
				payers := []channel.Group{{Value: rho / price, Count: others + 1}}
				channel.NewGame(c).PlayGroups(0, payers)
				want[0] += chance * load * price * payers[0].AccessTime
				want[2] += chance * (rho*math.Log1p(payers[0].Rate*payers[0].AccessTime) - price*payers[0].AccessTime)
				payers[0].Count--
				want[1] += chance * rho * math.Log1p(channel.NewGame(c).PlayGroups(1, payers[:min(others, 1)]))
			}
			payments := NewModel(NewTables([]*channel.Channel{c})).Play(t.Context(), s)
			for i, got := range []float64{payments, s.Guests[7].Free, s.Guests[7].Free - s.Guests[7].Cost} {
				if !(math.Abs(got/want[i]-1) < 0.01) {
					t.Errorf("%+v at load %v: value %d is %v, want %v", spec, load, i, got, want[i])
				}
			}
		}
	}
}
