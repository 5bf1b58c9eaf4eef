package scene

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator"
	"github.com/wcnsim/wcnsim/operator/network"
)

// toy is a model whose every guest meets one rate, which falls with the expected number who pay.
// That is enough to see that each scene gets the right guests and price, and each user the right sum.
type toy struct{ played int }

func toyOutlook(payers float64) Outlook {
	return Outlook{Weight: 1, Idle: 0.1 + payers/20, Busy: 0.1 + payers/20}
}

func (m *toy) Play(_ context.Context, s *Scene) (payments float64) {
	m.played++
	payers, everyone := 0.0, Ramp{-2, -1}
	for _, g := range s.Guests {
		payers += g.Eta * g.Pays
	}
	for i := range s.Crowds {
		payers += s.Crowds[i].Eta * s.Crowds[i].Demand(everyone).Paid
	}
	o := toyOutlook(payers)
	for i, g := range s.Guests {
		value, sigma := o.Visit(g.Rho, s.Price)
		s.Guests[i].Value, payments = value, payments+g.Eta*g.Pays*sigma*s.Price
	}
	for i := range s.Crowds {
		s.Crowds[i].Outlooks = []Outlook{o}
		payments += s.Crowds[i].Eta * s.Crowds[i].Demand(o.Ramp(s.Price)).Paid * s.Price
	}
	return payments
}

const subscribers, aps, users = 12, 15, 40

// town returns a network in which most users share one pattern. The last APs are the operator's.
func town(t *testing.T, r *rand.Rand) *network.Network {
	b, shared := network.Builder{RevenueShare: 0.5}, map[string]float64{}
	for k := range aps {
		b.AddAP(network.AP{ID: fmt.Sprint(k), Price: new(0.5 + 2*r.Float64())})
		shared[fmt.Sprint(k)] = r.Float64() / aps
	}
	for u := range users {
		user := network.User{ID: fmt.Sprint(u), Rho: 4 * r.Float64(), Eta: shared}
		if u%4 == 0 {
			user.Eta = map[string]float64{fmt.Sprint(u % aps): 0.5, fmt.Sprint((u + 1) % aps): 0.2}
		}
		if u < subscribers {
			b.AddSubscriber(user)
		} else {
			b.AddAlien(user)
		}
	}
	net, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return net
}

// plainSums works the toy model out from the network's tables, one AP and one user at a time.
func plainSums(net *network.Network, profile []float64) (payments []float64, roaming []Value) {
	payments, roaming = make([]float64, aps), make([]Value, users)
	for k, price := range net.Prices() {
		eta, pays, payers := make([]float64, users), make([]float64, users), 0.0
		for u := range users {
			if eta[u], pays[u] = net.Patterns().At(u, k), 1; u < subscribers {
				pays[u] = profile[u]
			}
			if u == k && k < subscribers {
				eta[u] = 0
			}
			payers += eta[u] * pays[u]
		}
		rate := 1 / toyOutlook(payers).Idle
		for u, rho := range net.Rho() {
			sigma := min(max(rho/price-1/rate, 0), 1)
			payments[k] += eta[u] * pays[u] * price * sigma
			roaming[u].Free += eta[u] * rho * math.Log1p(rate)
			roaming[u].Cost += eta[u] * (rho*math.Log1p(rate) - rho*math.Log1p(rate*sigma) + price*sigma)
		}
	}
	return payments, roaming
}

func TestAFieldSumsAsThePlainVersionDoes(t *testing.T) {
	for seed := range uint64(20) {
		r := rand.New(rand.NewPCG(seed, 1))
		net, profile := town(t, r), make([]float64, subscribers)
		f := New(net, profile, []int{NoCrowds, 10}[seed%2], 1)
		if len(f.crowds) != int(seed%2) {
			t.Fatalf("%d crowds", len(f.crowds))
		}
		for step := range 6 {
			profile[r.IntN(subscribers)] = r.Float64()
			if err := f.Update(t.Context(), profile, []Model{new(toy), new(toy)}); err != nil {
				t.Fatal(err)
			}
			payments, want := plainSums(net, profile)
			got := make([]Value, []int{users, subscribers}[step%2])
			f.Roaming(got)
			for u := range got {
				if !(math.Abs(got[u].Free-want[u].Free)+math.Abs(got[u].Cost-want[u].Cost) < 1e-11) {
					t.Fatalf("seed %d, step %d: user %d has %+v, want %+v", seed, step, u, got[u], want[u])
				}
			}
			for k := range payments {
				if !(math.Abs(f.Payments[k]-payments[k]) < 1e-11) {
					t.Fatalf("seed %d, step %d: AP %d gets %v, want %v", seed, step, k, f.Payments[k], payments[k])
				}
			}
		}
	}
}

func TestOnlyTheScenesOfAChangedGuestArePlayedAgain(t *testing.T) {
	profile, model := make([]float64, subscribers), new(toy)
	f := New(town(t, rand.New(rand.NewPCG(1, 1))), profile, NoCrowds, 1)
	for _, c := range []struct{ user, want int }{{4, aps}, {4, 0}, {8, 1}, {1, aps - 1}} { // nobody is a guest at home
		profile[c.user], model.played = 1, 0
		if err := f.Update(t.Context(), profile, []Model{model}); err != nil || model.played != c.want {
			t.Errorf("after user %d changed, %d scenes were played, want %d (%v)", c.user, model.played, c.want, err)
		}
	}
}

// Only a large field is filled and summed by several workers.
func TestWorkersChangeNothingInALargeField(t *testing.T) {
	const users, places = 3 * cachedVisits / 4, 6
	r, pop := rand.New(rand.NewPCG(2, 1)), &agents.Population{Patterns: new(mobility.Patterns), Pinned: make([]float64, users)}
	for u := range users {
		var pattern []mobility.Share
		for i := range places { // the first APs and every second one have no guest
			pattern = append(pattern, mobility.Share{AP: int32(2 * (1 + 1000*i + r.IntN(1000))), Probability: r.Float64() / places})
		}
		if pop.IDs, pop.Rho = append(pop.IDs, fmt.Sprint(u)), append(pop.Rho, 5*r.Float64()); pop.Patterns.Add(pattern) != nil {
			t.Fatal(pattern)
		}
	}
	pop.APs = pop.IDs
	net, err := network.New(network.Tables{Population: pop, Tariff: operator.Tariff{Prices: slices.Repeat([]float64{2}, users)}})
	if err != nil {
		t.Fatal(err)
	}
	sums := func(workers int) []Value {
		f, both := New(net, pop.Pinned, NoCrowds, workers), make([]Value, 2*users)
		if err := f.Update(t.Context(), pop.Pinned, []Model{new(toy)}); err != nil {
			t.Fatal(err)
		}
		f.RoamingAndTour(both[:users], both[users:], workers)
		return both
	}
	if want := sums(1); want[0].Free == 0 || !slices.Equal(sums(2), want) || !slices.Equal(sums(7), want) {
		t.Error("the sums differ")
	}
}

// idle is a model in which no visit is worth anything.
type idle struct{}

func (idle) Play(context.Context, *Scene) float64 { return 0 }

func TestReconsideringLeavesTheFieldAsItWas(t *testing.T) {
	profile := slices.Repeat([]float64{0.5}, subscribers)
	f, before, after := New(town(t, rand.New(rand.NewPCG(1, 1))), profile, NoCrowds, 1), make([]Value, users), make([]Value, users)
	if err := f.Update(t.Context(), profile, []Model{new(toy)}); err != nil {
		t.Fatal(err)
	}
	f.Roaming(before)
	payments, second, err := f.Reconsider(t.Context(), []int{1, 3}, []Model{idle{}})
	if err != nil || payments[1] != 0 || payments[2] != f.Payments[2] || slices.Equal(second, before) {
		t.Fatalf("the second opinion has the payments %v (%v)", payments, err)
	}
	if f.Roaming(after); !slices.Equal(after, before) || f.Payments[1] == 0 {
		t.Error("the field has changed")
	}
}
