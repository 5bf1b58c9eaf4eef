package exact

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/wcnsim/wcnsim/analysis/solver/internal/scene"
	"github.com/wcnsim/wcnsim/channel"
	_ "github.com/wcnsim/wcnsim/data/testdata/seeded"
)

// enumerate plays every way in which each guest can be absent, free or a payer. It returns the
// payments, and the payoff of the guest me.
func enumerate(s *scene.Scene, guests []scene.Guest, me int) (payments, payoff float64) {
	for code := range int(math.Pow(3, float64(len(guests)))) {
		var present []channel.Guest
		chance, mine := 1.0, -1
		for i, g := range guests {
			state := code / int(math.Pow(3, float64(i))) % 3
			if chance *= []float64{1 - g.Eta, g.Eta * (1 - g.Pays), g.Eta * g.Pays}[state]; state == 0 {
				continue
			}
			if i == me {
				mine = len(present)
			}
			present = append(present, channel.Guest{Rho: g.Rho, Pays: state == 2})
		}
		channel.NewGame(s.Channel).Play(s.Price, present)
		for i, g := range present {
			paid := 0.0
			if g.Pays {
				paid = s.Price * g.AccessTime
			}
			if payments += chance * paid; i == mine {
				payoff += chance * (g.Rho*math.Log1p(g.Rate*g.AccessTime) - paid)
			}
		}
	}
	return payments, payoff
}

func TestAPlanEqualsEnumerationAtAnyPlans(t *testing.T) {
	slow, _ := channel.FromSpec(channel.Spec{Rates: []float64{4, 4, 1.5}})
	rapid.Check(t, func(t *rapid.T) {
		s := &scene.Scene{
			Price:   rapid.SampledFrom([]float64{0, 0.7, 2}).Draw(t, "price"),
			Channel: rapid.SampledFrom([]*channel.Channel{channel.Default(), slow}).Draw(t, "channel"),
		}
		for range rapid.IntRange(1, 5).Draw(t, "guests") {
			s.Guests = append(s.Guests, scene.Guest{
				Rho:  rapid.SampledFrom([]float64{0, 0.4, 1, 1, 1.7, 9}).Draw(t, "rho"),
				Eta:  rapid.SampledFrom([]float64{0.05, 0.6, 1}).Draw(t, "eta"),
				Pays: rapid.SampledFrom([]float64{0, 0.5, 1}).Draw(t, "pays"),
			})
		}
		model := NewModel([]*Plan{NewPlan(s, func(Cost) bool { return true })}, nil)
		for i, g := range s.Guests { // the plan must hold for any change of those who were not sure
			if g.Pays == 0.5 {
				s.Guests[i].Pays = rapid.SampledFrom([]float64{0, 0.3, 1}).Draw(t, "pays later")
			}
		}
		got := model.Play(t.Context(), s)
		if want, _ := enumerate(s, s.Guests, -1); !(math.Abs(got-want) < 1e-10) {
			t.Fatalf("the payments are %v, want %v", got, want)
		}
		for i, g := range s.Guests {
			for pays, got := range []float64{g.Free, g.Free - g.Cost} {
				there := append([]scene.Guest(nil), s.Guests...)
				there[i].Eta, there[i].Pays = 1, float64(pays)
				if _, want := enumerate(s, there, i); !(math.Abs(got-want) < 1e-10) {
					t.Fatalf("guest %d gets %v if he pays with probability %d, want %v", i, got, pays, want)
				}
			}
		}
	})
}

func TestPlanningStopsOnceItIsTooCostly(t *testing.T) {
	s := &scene.Scene{Price: 1, Channel: channel.Default()}
	for i := range 200 {
		s.Guests = append(s.Guests, scene.Guest{Rho: 0.5 + float64(i)/400, Eta: 0.5, Pays: 0.5})
	}
	// There are about 2²⁰⁰ games, and each guest at most doubles the count.
	if games := NewPlan(s, func(c Cost) bool { return c.Games < 1e6 }).Cost.Games; games < 1e6 || games > 1e7 {
		t.Errorf("it counted %g games", games)
	}
}
