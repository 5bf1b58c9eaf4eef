package sim

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator"
	"github.com/wcnsim/wcnsim/operator/network"
	"github.com/wcnsim/wcnsim/operator/stream"

	_ "github.com/wcnsim/wcnsim/data/testdata/seeded"
)

// randomModel makes a network with mixed memberships, in which each user has a few places.
func randomModel(seed uint64, aps, aliens, places int) Model {
	random := rand.New(rand.NewPCG(seed, 7))
	pop := &agents.Population{Patterns: new(mobility.Patterns)}
	m := Model{Population: pop, Tariff: operator.Tariff{RevenueShare: random.Float64()}, Channel: channel.Default()}
	for u := range aps + aliens {
		var pattern []mobility.Share
		for _, k := range random.Perm(min(aps, 50))[:min(places, aps)] {
			pattern = append(pattern, mobility.Share{AP: int32((k + u) % aps), Probability: (0.6 + 0.4*random.Float64()) / float64(min(places, aps))})
		}
		if err := pop.Patterns.Add(pattern); err != nil {
			panic(err)
		}
		pop.IDs = append(pop.IDs, fmt.Sprint("u", u))
		pop.Rho = append(pop.Rho, []float64{0, 1, 5, 3 * random.Float64(), 3 * random.Float64()}[random.IntN(5)])
		if u < aps {
			pop.APs, pop.Pinned = append(pop.APs, pop.IDs[u]), append(pop.Pinned, agents.Unpinned)
			m.Tariff.Prices = append(m.Tariff.Prices, []float64{0, 1, 1, 1, 0.5 + random.Float64()}[random.IntN(5)])
			m.BillProbability = append(m.BillProbability, random.Float64())
		}
	}
	m.Movement = mobility.NewIndependent(pop.Patterns)
	return m
}

// fewClasses gives a model's users two valuations and its APs two prices.
func fewClasses(m Model) Model {
	pop := *m.Population
	pop.Rho, m.Tariff.Prices, m.Population = slices.Clone(pop.Rho), slices.Clone(m.Tariff.Prices), &pop
	for u, rho := range pop.Rho {
		pop.Rho[u] = []float64{0.9, 1.4}[bit(rho > 1)]
	}
	for k, price := range m.Tariff.Prices {
		m.Tariff.Prices[k] = min(math.Ceil(price), 1)
	}
	return m
}

// withSites gives a model's APs three channels, hands those from the owned-th on to the
// operator, whose owners become Aliens, and makes the first subscriber an added owner.
func withSites(m Model, owned int) Model {
	pop := *m.Population
	pop.Pinned, m.BillProbability, m.Population = pop.Pinned[:owned], m.BillProbability[:owned], &pop
	channels := []*channel.Channel{nil, must(channel.FromSpec(channel.Spec{Standard: "802.11ac", LineRate: 20})), must(channel.FromSpec(channel.Spec{Rates: []float64{9, 4, 4, 2}}))}
	for k := range pop.APs {
		pop.Sites = append(pop.Sites, agents.Site{Channel: channels[(k+1)%3]})
	}
	if pop.Cohorts = make([]string, pop.Users()); owned > 0 {
		pop.Cohorts[0] = agents.AddedOwner
	}
	return m
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// compiled returns a model as the workers see it.
func compiled(m Model) *model {
	net := must(network.New(network.Tables{Population: m.Population, Tariff: m.Tariff, Channel: m.Channel, Movement: m.Movement}))
	return must(newModel(net, Memberships{m.BillProbability, m.Learning}))
}

// memory keeps all that a run records.
type memory struct {
	rounds  []Round
	rows    [][]SlotRow // by round
	open    []SlotRow
	tallies [][]byte
}

func (m *memory) RecordSlots(_, _ int, rows []SlotRow) error {
	m.open = append(m.open, rows...)
	return nil
}

func (m *memory) RecordRound(r *Round) error {
	c := *r
	c.Utility, c.Paid, c.Earned = slices.Clone(r.Utility), slices.Clone(r.Paid), slices.Clone(r.Earned)
	c.Bill, c.BillProbability = slices.Clone(r.Bill), slices.Clone(r.BillProbability)
	c.APPayments, c.Visits = slices.Clone(r.APPayments), slices.Clone(r.Visits)
	c.Plan, c.Fee, c.SharingCost = slices.Clone(r.Plan), slices.Clone(r.Fee), slices.Clone(r.SharingCost)
	m.rounds, m.rows, m.open = append(m.rounds, c), append(m.rows, m.open), nil
	return nil
}

func (m *memory) RecordReplication(_ int, t *Tally) error {
	data, err := t.MarshalBinary()
	m.tallies = append(m.tallies, data)
	return err
}

// plainSlot plays one slot the obvious way, with one game after another.
func plainSlot(m Model, bill []bool, slot int, places []int32) (rows []SlotRow) {
	rho := m.Population.Rho
	for k, price := range m.Tariff.Prices {
		c := m.Channel
		if m.Population.Sites != nil {
			c = cmp.Or(m.Population.Sites[k].Channel, c)
		}
		var guests []channel.Guest
		var users []int32
		for u, place := range places {
			if rate := c.HomeRate(); int(place) == k && u == k && u < len(bill) {
				rows = append(rows, SlotRow{int32(slot), place, place, 1, rate, rho[u] * math.Log1p(rate), 0})
			} else if int(place) == k {
				guests, users = append(guests, channel.Guest{Rho: rho[u], Pays: u >= len(bill) || bill[u]}), append(users, int32(u))
			}
		}
		channel.NewGame(c).Play(price, guests)
		for i, g := range guests {
			row := SlotRow{int32(slot), users[i], int32(k), g.AccessTime, g.Rate, g.Rho * math.Log1p(g.Rate*g.AccessTime), 0}
			if g.Pays {
				row.Paid = price * g.AccessTime
			}
			rows = append(rows, row)
		}
	}
	slices.SortFunc(rows, func(a, b SlotRow) int { return int(a.User - b.User) })
	return rows
}

func plainRound(m Model, bill []bool, key uint64, slots int) (rows []SlotRow) {
	places := make([]int32, m.Population.Users())
	for slot := range slots {
		m.Movement.NewMover().Move(places, key, slot)
		rows = append(rows, plainSlot(m, bill, slot, places)...)
	}
	return rows
}

func plainPayoff(m Model, bill []bool, rows []SlotRow, user int) (payoff float64) {
	for _, r := range rows {
		if int(r.User) == user {
			payoff += r.Utility - r.Paid
		}
		if int(r.AP) == user && user < len(bill) && bill[user] {
			payoff += m.Tariff.RevenueShare * r.Paid
		}
	}
	return payoff
}

func near(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance*(1+math.Abs(b)) }

func TestTunedLoopAgreesWithThePlainOne(t *testing.T) {
	memoised := map[bool]int{}
	defer func() {
		if memoised[true] == 0 || memoised[false] == 0 {
			t.Errorf("one host went untested: %v", memoised)
		}
	}()
	rapid.Check(t, func(t *rapid.T) {
		seed := rapid.Uint64().Draw(t, "seed")
		size := rapid.SampledFrom([][3]int{{1, 0, 1}, {3, 2, 3}, {6, 14, 2}, {20, 3, 4}, {3, 45, 2}, {2, 95, 2}, {1, 170, 1}}).Draw(t, "size")
		m, slots, got := randomModel(seed, size[0], size[1], size[2]), rapid.IntRange(1, 12).Draw(t, "slots"), new(memory)
		if rapid.Bool().Draw(t, "few classes") {
			m = fewClasses(m)
		}
		if rapid.Bool().Draw(t, "sites") {
			m = withSites(m, rapid.IntRange(0, size[0]).Draw(t, "owned"))
		}
		if rapid.Bool().Draw(t, "pure") { // then batches are the samples, and are booked apart from rounds
			for k, alpha := range m.BillProbability {
				m.BillProbability[k] = math.Round(alpha)
			}
		}
		memoised[findClasses(compiled(m).net) != nil]++
		tally, err := Run(t.Context(), m, Settings{Seed: seed, Slots: slots, Counterfactual: true, Recorder: got, SlotRecorder: got})
		if err != nil {
			t.Fatal(err)
		}
		result, round, key := tally.Result(), got.rounds[0], stream.Key(seed, "movement", 0, 0)
		want := plainRound(m, round.Bill, key, slots)
		if len(got.rows[0]) != len(want) {
			t.Fatalf("%d rows, want %d", len(got.rows[0]), len(want))
		}
		crowds, guests, paid := make([]float64, crowdSizes), map[[2]int32]int{}, make([]float64, size[0])
		for i, w := range want {
			g := got.rows[0][i]
			if g.Slot != w.Slot || g.User != w.User || g.AP != w.AP || !near(g.AccessTime, w.AccessTime, 1e-8) ||
				!near(g.Rate, w.Rate, 1e-8) || !near(g.Utility, w.Utility, 1e-8) || !near(g.Paid, w.Paid, 1e-8) {
				t.Fatalf("row %+v, want %+v", g, w)
			}
			guests[[2]int32{w.Slot, w.AP}] += int(bit(w.User != w.AP || int(w.User) >= len(round.Bill)))
			paid[w.AP] += w.Paid
		}
		load := make([]float64, size[0])
		for at, n := range guests {
			crowds[min(n, crowdSizes-1)] += float64(bit(n > 0)) / float64(slots)
			load[at[1]] += float64(n) / float64(slots)
		}
		same := func(a, b float64) bool { return near(a, b, 1e-12) }
		if !slices.EqualFunc(result.Crowds, crowds, same) || !slices.EqualFunc(result.Load, load, same) {
			t.Fatalf("crowds %v and load %v, want %v and %v", result.Crowds, result.Load, crowds, load)
		}
		total, revenue := 0.0, 0.0 // what guests enjoy ends up with the users or with the operator
		for _, w := range want {
			revenue += w.Utility / float64(slots)
		}
		for u, e := range result.Payoff {
			payoff := plainPayoff(m, round.Bill, want, u) / float64(slots)
			if total, revenue = total+payoff, revenue-payoff; !near(e.Mean, payoff, 1e-8) {
				t.Fatalf("user %d has payoff %v, want %v", u, e.Mean, payoff)
			}
		}
		if !near(result.TotalPayoff.Mean, total, 1e-8) || !near(result.OperatorRevenue.Mean, revenue, 1e-7) {
			t.Fatalf("total payoff %v and revenue %v, want %v and %v", result.TotalPayoff, result.OperatorRevenue, total, revenue)
		}
		if added := result.Payoff[0].Mean; slices.Contains(m.Population.Cohorts, agents.AddedOwner) != (result.Apart != nil) || result.Apart != nil &&
			!(near(result.Apart[0].Mean, total-added, 1e-8) && near(result.Apart[1].Mean, added, 1e-8) && near(round.AddedPayoff/float64(slots), added, 1e-8)) {
			t.Fatalf("traced users and added owners have %v, of %v in all", result.Apart, total)
		}
		for k, bill := range round.Bill {
			other := slices.Clone(round.Bill)
			other[k] = !bill
			gain := (plainPayoff(m, other, plainRound(m, other, key, slots), k) - plainPayoff(m, round.Bill, want, k)) / float64(slots)
			if bill {
				gain = -gain
			}
			if result.BillShare[k] != float64(bit(bill)) || result.BillProbability[k].Mean != m.BillProbability[k] {
				t.Fatalf("subscriber %d: a Bill for the share %v at α = %v", k, result.BillShare[k], result.BillProbability[k])
			}
			if !near(result.Advantage[k].Mean, gain, 1e-7) || !near(round.APPayments[k], paid[k], 1e-8) {
				t.Fatalf("subscriber %d: advantage %v and payments %v, want %v and %v", k, result.Advantage[k].Mean, round.APPayments[k], gain, paid[k])
			}
		}
	})
}
