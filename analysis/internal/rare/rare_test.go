package rare

import (
	"math"
	"testing"

	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/sim"
	"gonum.org/v1/gonum/stat"
)

func TestPairHasTheVarianceOfItsOutcomes(t *testing.T) {
	var got Totals
	got.addPair(event{p: 0.1, revenue: 2}, event{p: 0.25, revenue: 3}, 1)
	// Below 0.1 both runs have the event, and from there to 0.25 only the second.
	if _, want := stat.PopMeanVariance([]float64{2 - 3, -3, 0}, []float64{0.1, 0.15, 0.75}); math.Abs(got.Revenue.Second-want) > 1e-12 {
		t.Errorf("got %v, want %v", got.Revenue.Second, want)
	}
}

func TestWidenStaysANumber(t *testing.T) {
	plain := Events{}.Widen(1, 1000, 1000)
	for _, e := range []Events{{math.Inf(1), math.Inf(1)}, {1e-200, 0}, {math.NaN(), 1}} {
		if got := e.Widen(1, 1000, 1000); got != plain || math.Abs(got-1) > 0.01 {
			t.Errorf("%v widens 1 to %v", e, got)
		}
	}
}

func TestARunDiffersFromItselfInNothing(t *testing.T) {
	s, err := scenario.Load("five")
	if err != nil {
		t.Fatal(err)
	}
	net, err := s.Network()
	if err != nil {
		t.Fatal(err)
	}
	r := Of(net, sim.Memberships{Profile: []float64{0.1, 0.5, 1}}, 100)
	if got := Between(r, r); got != (Totals{}) || r.Revenue.Second <= 0 || !r.Drawn {
		t.Errorf("against itself %v, and alone %v", got, r.Totals)
	}
}
