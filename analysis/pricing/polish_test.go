package pricing

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/operator"
	"github.com/wcnsim/wcnsim/operator/network"
)

// seededNetwork has that many subscribers and two Aliens, all of whom visit every AP.
func seededNetwork(seed uint64, aps int) *network.Network {
	r := rand.New(rand.NewPCG(seed, 12))
	b := network.Builder{Price: 1.5, RevenueShare: 0.2 + 0.6*r.Float64(), Gamma: 0.05 + 0.2*r.Float64()}
	for u := range aps + 2 {
		user := network.User{ID: fmt.Sprint("u", u), Rho: 0.5 + 3.5*r.Float64(), Eta: map[string]float64{}}
		for k := range aps {
			user.Eta[fmt.Sprint("u", k)] = math.Pow(r.Float64(), 2) / float64(aps)
		}
		if u < aps {
			b.AddSubscriber(user)
		} else {
			b.AddAlien(user)
		}
	}
	return must(b.Build())
}

func revenueAt(t *testing.T, net *network.Network, tariff operator.Tariff) float64 {
	return must(solver.Search(t.Context(), must(net.WithTariff(tariff)), solver.Settings{})).OperatorRevenue
}

func TestSlopesAreThoseOfSolvingAgain(t *testing.T) {
	for seed := range uint64(20) {
		net := seededNetwork(seed, 3)
		c := search{study: newStudy(scenario.Of(net), net, Settings{OptimizeShare: true})}
		c.market = c.scout
		p := plan{[]int{0, 1, 0}, []float64{0.3, 0.8}, net.Tariff().RevenueShare}
		slopes := must(c.slopes(t.Context(), must(c.offer(t.Context(), p))))
		const h = 1e-6
		for i, moved := range []plan{p.with([]float64{0.3 + h, 0.8}), p.with([]float64{0.3, 0.8 + h}), {p.group, p.logPrices, p.share + h}} {
			if want := (revenueAt(t, net, moved.tariff().byAP()) - revenueAt(t, net, p.tariff().byAP())) / h; math.Abs(slopes[i]-want) > 2e-3*(1+math.Abs(want)) {
				t.Errorf("seed %d: slope %d is %v, want %v", seed, i, slopes[i], want)
			}
		}
	}
}

func TestTheSearchReachesADenseGrid(t *testing.T) {
	for seed := range uint64(8) {
		net := seededNetwork(seed, 2)
		share, pair, single := net.Tariff().RevenueShare, 0.0, 0.0
		for i := range 40 {
			for j := range 40 {
				a, b := 0.2*math.Pow(1.13, float64(i)), 0.2*math.Pow(1.13, float64(j))
				pair = max(pair, revenueAt(t, net, operator.Tariff{Prices: []float64{a, b}, RevenueShare: share}))
				single = max(single, revenueAt(t, net, operator.SinglePrice(2, a, float64(j)/39)))
			}
		}
		fixed := must(Optimize(t.Context(), scenario.Of(net), Settings{Groups: []int{2}}))
		free := must(Optimize(t.Context(), scenario.Of(net), Settings{Groups: []int{2}, OptimizeShare: true}))
		if fixed.OperatorRevenue < 0.9998*pair || free.Curve[0].OperatorRevenue < 0.9998*single || free.OperatorRevenue < fixed.OperatorRevenue {
			t.Errorf("seed %d: two prices earn %v against the grid's %v, and %v with the share; one with the share %v against %v",
				seed, fixed.OperatorRevenue, pair, free.OperatorRevenue, free.Curve[0].OperatorRevenue, single)
		}
	}
}

// Revenue has two peaks here. A brute-force evaluation gives 2.858589 near the higher, and the lower is 2.61.
func TestAFreeShareFindsTheHigherPeak(t *testing.T) {
	d := must(Optimize(t.Context(), must(scenario.Load("testdata/optimize-share-misses.yaml")), Settings{OptimizeShare: true}))
	if d.OperatorRevenue < 2.87 {
		t.Errorf("revenue is %v at the share %v", d.OperatorRevenue, d.RevenueShare)
	}
}

func TestGroupsThatTheUserDefinedAreKept(t *testing.T) {
	sc := must(scenario.Load("districts"))
	settings := Settings{Groups: []int{2}, Model: solver.MeanField}
	free := must(Optimize(t.Context(), sc, settings))
	settings.Weights = free.Weights
	kept := must(Optimize(t.Context(), sc, settings))
	if !free.Regrouped || kept.Regrouped || free.OperatorRevenue <= kept.OperatorRevenue {
		t.Errorf("regrouped: %v for %v; with weights %v for %v", free.Regrouped, free.OperatorRevenue, kept.Regrouped, kept.OperatorRevenue)
	}
}
