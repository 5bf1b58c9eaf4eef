package sim

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator/network"
)

// randomTrace has users who never move, who are never covered, and who stay for a slot or for hours, often at their own AP.
func randomTrace(seed uint64, users, aps, slots int) *mobility.Trace {
	random := rand.New(rand.NewPCG(seed, 11))
	start := time.Date(2024, time.May, 3, random.IntN(24), 30*random.IntN(2), 0, 0, time.UTC)
	t := &mobility.Trace{Start: start, SlotLength: 30 * time.Minute, Slots: slots, Stays: make([][]mobility.Stay, users)}
	for u := range t.Stays {
		longest, covered := []int{2, 10, 40, 10 * slots}[random.IntN(4)], random.Float64()
		for slot := 0; slot < slots; {
			n, ap := min(1+random.IntN(longest), slots-slot), []int{u % aps, random.IntN(aps)}[random.IntN(2)]
			if random.Float64() < covered {
				t.Stays[u] = append(t.Stays[u], mobility.Stay{First: int32(slot), Slots: int32(n), AP: int32(ap)})
			}
			slot += n
		}
	}
	return t
}

// arbitraryRun draws a network with any movement that can be followed, and any of the features.
func arbitraryRun(t *rapid.T, slots int) (*network.Network, Memberships) {
	seed := rapid.Uint64().Draw(t, "seed")
	size := rapid.SampledFrom([][2]int{{1, 1}, {3, 2}, {6, 14}, {20, 3}, {2, 70}}).Draw(t, "size")
	m := randomModel(seed, size[0], size[1], 2)
	if rapid.Bool().Draw(t, "few classes") {
		m = fewClasses(m)
	}
	if rapid.Bool().Draw(t, "sites") {
		m = withSites(m, rapid.IntRange(0, size[0]).Draw(t, "owned"))
	}
	tables, trace := compiled(m).net.Tables(), randomTrace(seed, size[0]+size[1], size[0], rapid.IntRange(96, 130).Draw(t, "trace"))
	patterns := must(trace.Patterns())
	tables.Movement = []mobility.Model{
		mobility.NewReplay(trace), must(mobility.NewBootstrap(trace)), must(mobility.FitTimed(trace, 2)),
		must(mobility.NewSticky(patterns, must(mobility.FitStickiness(trace)))), mobility.NewIndependent(patterns),
	}[rapid.IntRange(0, 4).Draw(t, "movement")]
	if mobility.ClockOf(tables.Movement) != nil && rapid.Bool().Draw(t, "hourly prices") {
		tables.PriceByHour, tables.FollowedSlots = slices.Repeat([]float64{1, 1, 0.5, 0, 0, 1.3}, 4), slots
	}
	if rapid.Bool().Draw(t, "four plans") {
		tables.Offer = network.Offer{Joining: &network.Joining{Fee: testFee, Cost: testCost}, PassPrice: new(testPass)}
	}
	net := must(network.New(tables))
	if rapid.Bool().Draw(t, "learning") {
		return net, Memberships{Learning: agents.FictitiousPlay{Gamma: 0.3}}
	}
	return net, Memberships{Profile: net.Undecided(nil)}
}

// simulateBy runs in batches of that length, by following trips or by scanning, whichever Simulate would choose.
func simulateBy(ctx context.Context, follow bool, batchSlots int, net *network.Network, m Memberships, s Settings) (*Tally, error) {
	r := must(newRunner(net, m, s))
	if r.schedule.sparse = nil; follow {
		r.schedule.sparse = mobility.SparseOf(r.model.movement)
	}
	r.schedule.batchSlots, r.schedule.batches = batchSlots, ceilDiv(s.Slots, batchSlots)
	r.jobs = r.settings.Replications * r.settings.Rounds * r.schedule.batches
	return r.run(ctx)
}

func TestFollowingTripsAgreesWithTheScan(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		slots := rapid.IntRange(1, 170).Draw(t, "slots")
		net, memberships := arbitraryRun(t, slots)
		s := Settings{Seed: 3, Slots: slots, Rounds: 2, Counterfactual: rapid.Bool().Draw(t, "counterfactual"), Workers: 1}
		if rapid.Bool().Draw(t, "filter") {
			s.SlotFilter = SlotFilter{Every: rapid.IntRange(1, 9).Draw(t, "every"), Users: []int{0, net.Users() - 1, net.Users() / 2}, APs: []int{0, net.APs() / 2}}
		}
		batchSlots, got, want := rapid.SampledFrom([]int{7, 60, 200}).Draw(t, "batch"), new(memory), new(memory)
		unrecorded := must(simulateBy(t.Context(), true, batchSlots, net, memberships, s))
		s.Recorder, s.SlotRecorder = want, want
		scanned := must(simulateBy(t.Context(), false, batchSlots, net, memberships, s))
		s.Recorder, s.SlotRecorder, s.Workers = got, got, 3
		followed := must(simulateBy(t.Context(), true, batchSlots, net, memberships, s))
		if !bytes.Equal(must(followed.MarshalBinary()), must(unrecorded.MarshalBinary())) {
			t.Fatal("workers or recording changed the result")
		}
		for i, vector := range scanned.vectors() {
			if !slices.EqualFunc(followed.vectors()[i], vector, func(a, b float64) bool { return near(a, b, 1e-6) }) {
				t.Fatalf("vector %d of the tally is %v, want %v", i, followed.vectors()[i], vector)
			}
		}
		same := func(a, b float64) bool { return near(a, b, 1e-8) }
		for round, w := range want.rounds {
			g := got.rounds[round]
			if !slices.EqualFunc(slices.Concat(g.Utility, g.Paid, g.APPayments), slices.Concat(w.Utility, w.Paid, w.APPayments), same) ||
				!reflect.DeepEqual(g.Visits, w.Visits) || g.TurnedAway != w.TurnedAway {
				t.Fatalf("round %+v, want %+v", g, w)
			}
			if !slices.EqualFunc(got.rows[round], want.rows[round], func(a, b SlotRow) bool {
				return a.Slot == b.Slot && a.User == b.User && a.AP == b.AP && same(a.AccessTime, b.AccessTime) && same(a.Rate, b.Rate) && same(a.Utility, b.Utility) && same(a.Paid, b.Paid)
			}) {
				t.Fatalf("rows %v, want %v", got.rows[round], want.rows[round])
			}
		}
	})
}

// idleReplay replays a thousand busy users' trips beside so many users who stay at home, with each slot followed by so many empty ones.
func idleReplay(idle, stretch int) *network.Network {
	const busy, slots = 1000, 20_000
	m, random := fewClasses(randomModel(1, busy+idle, 0, 1)), rand.New(rand.NewPCG(1, 2))
	trace := &mobility.Trace{SlotLength: time.Minute, Slots: slots * stretch, Stays: make([][]mobility.Stay, busy+idle)}
	for u := range trace.Stays {
		for slot := random.IntN(200); u < busy && slot < slots-10; slot += 10 + random.IntN(200) {
			trace.Stays[u] = append(trace.Stays[u], mobility.Stay{First: int32(slot * stretch), Slots: 10, AP: random.Int32N(busy)})
		}
		if u >= busy {
			trace.Stays[u] = []mobility.Stay{{Slots: int32(trace.Slots), AP: int32(u)}}
		}
	}
	m.Movement = mobility.NewReplay(trace)
	return compiled(m).net
}

func TestALongTraceIsFollowedAndABusyNetworkScanned(t *testing.T) {
	net := idleReplay(1000, 1)
	memberships, s := Memberships{Profile: net.Undecided(nil)}, Settings{Slots: 20_000, Workers: 1}
	if p := must(newRunner(net, memberships, s)).schedule; p.sparse == nil || p.batches < 2 {
		t.Errorf("a long trace has the schedule %+v", p)
	}
	if p := newSchedule(compiled(randomModel(1, 40, 60, 4)), &s); p.sparse != nil {
		t.Error("users who move in every slot are followed")
	}
	one := must(Simulate(t.Context(), net, memberships, s))
	if s.Workers = 5; !bytes.Equal(stored(t, one), stored(t, must(Simulate(t.Context(), net, memberships, s)))) {
		t.Error("five workers give another result")
	}
	s.SlotRecorder = new(failingRecorder)
	if _, err := Simulate(t.Context(), net, memberships, s); !errors.Is(err, errFull) {
		t.Errorf("a full recorder gave %v", err)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Simulate(ended, net, memberships, Settings{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled run gave %v", err)
	}
}

// BenchmarkReplay shows what idle users and empty slots add to the same 180,000 trips.
func BenchmarkReplay(b *testing.B) {
	for _, size := range [][2]int{{2000, 1}, {20_000, 1}, {2000, 10}} {
		net := idleReplay(size[0], size[1])
		b.Run(fmt.Sprintf("idle=%d/slots=%d", size[0], 20_000*size[1]), func(b *testing.B) {
			for b.Loop() {
				must(Simulate(b.Context(), net, Memberships{Profile: net.Undecided(nil)}, Settings{Slots: 20_000 * size[1], Rounds: 5, Workers: 1}))
			}
		})
	}
}
