package sim

import (
	"bytes"
	"context"
	"errors"
	"math"
	"os"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/mobility"
)

// unitModels returns one network in three ways, one for each SampleUnit.
func unitModels(aps, aliens int) map[SampleUnit]Model {
	mixed := randomModel(1, aps, aliens, 3)
	fixed, learning := mixed, mixed
	fixed.BillProbability = make([]float64, aps)
	for k := range aps {
		fixed.BillProbability[k] = float64(k % 2)
	}
	learning.Learning = agents.FictitiousPlay{Gamma: 0.3}
	return map[SampleUnit]Model{Batches: fixed, Rounds: mixed, Replications: learning}
}

func stored(t testing.TB, tally *Tally) []byte {
	t.Helper()
	data, err := tally.MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func simulate(t testing.TB, m Model, s Settings) *Tally {
	t.Helper()
	tally, err := Run(t.Context(), m, s)
	if err != nil {
		t.Fatal(err)
	}
	return tally
}

func TestWorkersAndRecordingChangeNothing(t *testing.T) {
	for unit, m := range unitModels(150, 250) {
		if unit == Rounds {
			m = fewClasses(m)
		}
		s := Settings{Seed: 5, Slots: 500, Rounds: 2, Replications: 2, Workers: 1}
		plain := simulate(t, m, s)
		if got := plain.Result().Unit; got != unit {
			t.Errorf("the unit is %s, want %s", got, unit)
		}
		var first *memory
		for _, workers := range []int{1, 2, 7} {
			got := new(memory)
			s.Workers, s.Recorder, s.SlotRecorder = workers, got, got
			if !bytes.Equal(stored(t, simulate(t, m, s)), stored(t, plain)) {
				t.Errorf("%s: %d workers that record give another result", unit, workers)
			}
			if first == nil {
				first = got
			} else if !reflect.DeepEqual(got.rounds, first.rounds) || !slices.EqualFunc(got.rows, first.rows, slices.Equal) {
				t.Errorf("%s: %d workers record other rows", unit, workers)
			}
		}
		if first.rounds[0].Payments == first.rounds[1].Payments || first.rounds[0].Payments == first.rounds[2].Payments {
			t.Errorf("%s: rounds or replications repeat each other", unit)
		}
	}
}

func TestReplicationsRunApartAddUpExactly(t *testing.T) {
	for unit, m := range unitModels(4, 3) {
		if unit != Batches { // both versions of the stored tally
			m = withSites(m, 3)
		}
		s, joined := Settings{Seed: 9, Slots: 200, Rounds: 3}, new(Tally)
		for s.FirstReplication = range 4 {
			var part Tally
			if err := errors.Join(part.UnmarshalBinary(stored(t, simulate(t, m, s))), joined.Add(&part)); err != nil {
				t.Fatal(err)
			}
		}
		s.FirstReplication, s.Replications = 0, 4
		if !bytes.Equal(stored(t, joined), stored(t, simulate(t, m, s))) {
			t.Errorf("%s: the parts differ from the whole", unit)
		}
	}
}

func TestARunGoesOnFromAnyBookmark(t *testing.T) {
	for unit, m := range unitModels(4, 3) {
		if unit == Replications {
			m = withSites(m, 3)
		}
		var bookmarks [][]byte
		s := Settings{Seed: 9, Slots: 200, Rounds: 4, Replications: 2, Between: func(bookmark func() []byte) error {
			bookmarks = append(bookmarks, bookmark())
			return nil
		}}
		whole := stored(t, simulate(t, m, s))
		s.Between = nil
		for done := 1; done < 4; done++ {
			got, told := new(memory), 0
			s.Bookmark, s.Recorder, s.Progress = bookmarks[done-1], got, func(slots int) { told += slots }
			if !bytes.Equal(stored(t, simulate(t, m, s)), whole) || len(got.rounds) != 8-done || told != 1600 {
				t.Errorf("%s: after %d rounds, %d more give another result; told of %d slots", unit, done, len(got.rounds), told)
			}
		}
		for _, bad := range [][]byte{{}, bookmarks[0][:40], bookmarks[3]} { // the last is of the next replication
			s.Bookmark = bad
			if _, err := Run(t.Context(), m, s); err == nil {
				t.Errorf("%s: a bad bookmark of %d bytes was accepted", unit, len(bad))
			}
		}
	}
}

func TestAccountsBalance(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		m, got := randomModel(rapid.Uint64().Draw(rt, "seed"), 5, 6, 3), new(memory)
		simulate(t, m, Settings{Slots: 50, Rounds: 2, Recorder: got})
		for _, r := range got.rounds {
			var paid, earned, utility float64
			for u := range r.Paid {
				paid, utility = paid+r.Paid[u], utility+r.Utility[u]
			}
			for k, bill := range r.Bill {
				if earned += r.Earned[k]; !bill && (r.Earned[k] != 0 || r.Paid[k] != 0) {
					rt.Fatalf("Linus %d paid %v and earned %v", k, r.Paid[k], r.Earned[k])
				}
			}
			if !near(paid, r.Payments, 1e-12) || !near(earned+r.OperatorRevenue, r.Payments, 1e-12) || !near(utility-paid+earned, r.TotalPayoff, 1e-12) {
				rt.Fatalf("paid %v, earned %v, utility %v in %+v", paid, earned, utility, r)
			}
		}
	})
}

func TestStandardErrorsAreThoseOfTheirUnits(t *testing.T) {
	for unit, m := range unitModels(4, 3) {
		const slots, rounds, replications = 2 * wantedBatches, 3, 5
		got := new(memory)
		result := simulate(t, m, Settings{Slots: slots, Rounds: rounds, Replications: replications, Recorder: got, SlotRecorder: got}).Result()
		length := map[SampleUnit]int{Batches: 2, Rounds: slots, Replications: slots * rounds}[unit]
		samples := make([]float64, slots*rounds*replications/length)
		for i, rows := range got.rows {
			for _, r := range rows {
				samples[(i*slots+int(r.Slot))/length] += r.Paid * (1 - m.Tariff.RevenueShare*float64(bit(got.rounds[i].Bill[r.AP]))) / float64(length)
			}
		}
		mean, sd := stat.MeanStdDev(samples, nil)
		if e := result.OperatorRevenue; result.Samples != len(samples) || !near(e.Mean, mean, 1e-12) || !near(e.SE, stat.StdErr(sd, float64(len(samples))), 1e-12) {
			t.Errorf("%s: %+v from %d samples, want %v with deviation %v from %d", unit, e, result.Samples, mean, sd, len(samples))
		}
	}
}

func TestOneSampleHasNoStandardError(t *testing.T) {
	if e := simulate(t, unitModels(4, 3)[Rounds], Settings{}).Result().OperatorRevenue; !math.IsNaN(e.SE) {
		t.Errorf("one round of drawn memberships gave %+v", e)
	}
}

func TestSlotFilter(t *testing.T) {
	m, all, some := randomModel(2, 5, 6, 3), new(memory), new(memory)
	simulate(t, m, Settings{Slots: 300, Recorder: all, SlotRecorder: all})
	simulate(t, m, Settings{Slots: 300, Recorder: some, SlotRecorder: some, SlotFilter: SlotFilter{7, []int{1, 8}, []int{1, 2}}})
	want := slices.DeleteFunc(all.rows[0], func(r SlotRow) bool { return r.Slot%7 != 0 || r.User != 1 && r.User != 8 || r.AP != 1 && r.AP != 2 })
	if len(want) == 0 || !slices.Equal(some.rows[0], want) {
		t.Errorf("%d rows, want %d", len(some.rows[0]), len(want))
	}
}

func TestTheSlotLoopDoesNotAllocate(t *testing.T) {
	for _, m := range []Model{randomModel(3, 40, 60, 4), randomModel(3, 2, 100, 2), fewClasses(randomModel(3, 40, 60, 4)), withSites(randomModel(3, 40, 60, 4), 30)} {
		w := newWorker(compiled(m), &Settings{Counterfactual: true}, schedule{batchSlots: 500, classes: findClasses(compiled(m).net)})
		filter, _ := newRowFilter(SlotFilter{Every: 1}, len(w.accounts), len(w.tills))
		w.rows = newRowBuffer(filter, func([]SlotRow) error { return nil })
		w.enterRound(1, 0, 0, m.BillProbability)
		if n := testing.AllocsPerRun(3, func() { _ = w.play(context.Background(), 1, 0, 500) }); n != 0 {
			t.Errorf("%v allocations in 500 slots", n)
		}
	}
}

func TestAMemoThatForgetsGivesTheSameAccounts(t *testing.T) {
	m := compiled(fewClasses(randomModel(3, 40, 60, 4)))
	p := schedule{batchSlots: 500, classes: findClasses(m.net)}
	fresh, full := newWorker(m, &Settings{}, p), newWorker(m, &Settings{}, p)
	known := full.host.(*memo).known
	for key := range uint64(mostGames) {
		known[^key] = 0
	}
	for _, w := range []*worker{fresh, full} {
		if err := w.play(t.Context(), 1, 0, 500); err != nil {
			t.Fatal(err)
		}
	}
	if len(known) >= mostGames || !slices.Equal(fresh.accounts, full.accounts) || fresh.met != full.met {
		t.Errorf("it knows %d games, or the accounts differ", len(known))
	}
}

func TestVectorGatherIsThePortableOne(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		places := rapid.SliceOfN(rapid.Int32Range(mobility.Uncovered, 20), 1, 70).Draw(t, "places")
		subscribers := rapid.IntRange(0, len(places)).Draw(t, "subscribers")
		homes := rapid.SliceOfN(rapid.Int32Range(0, 20), subscribers, subscribers).Draw(t, "homes")
		var lists [2][]int32
		for i, f := range []func(users, aps, places, homes, home []int32) int{gather, gatherPortable} {
			users, aps, home := make([]int32, 90), make([]int32, 90), slices.Repeat([]int32{3}, 90)
			n := f(users, aps, places, homes, home[:subscribers])
			lists[i] = slices.Concat(users[:n], aps[:n], home)
		}
		if !slices.Equal(lists[0], lists[1]) {
			t.Fatalf("%v, want %v", lists[0], lists[1])
		}
	})
}

type failingRecorder struct{ memory }

var errFull = errors.New("full")

func (*failingRecorder) RecordSlots(int, int, []SlotRow) error { return errFull }

func TestRunStopsOnErrorsAndCancellation(t *testing.T) {
	m, endless := randomModel(1, 150, 250, 3), Settings{Slots: MaxSlots, Workers: 4}
	ctx, cancel := context.WithCancel(t.Context())
	endless.Progress = func(int) { cancel() }
	if _, err := Run(ctx, m, endless); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
	endless.SlotRecorder = new(failingRecorder)
	if _, err := Run(t.Context(), m, endless); !errors.Is(err, errFull) {
		t.Errorf("with a failing recorder: %v", err)
	}
}

type brokenRule struct{}

func (brokenRule) Learn(agents.State, agents.Experience) agents.State {
	return agents.State{BillProbability: math.NaN()}
}

// straying is a user's own movement that fits the network until slot 100.
type straying struct{}

func (m straying) NewMover() mobility.Mover { return m }

func (straying) Move(places []int32, _ uint64, first int) {
	for i := range places {
		places[i] = 3 * bit(first >= 100)
	}
}

func TestATallyOfTheFirstReleaseHasNothingApart(t *testing.T) {
	m := withSites(randomModel(1, 4, 3, 3), 4)
	now := simulate(t, m, Settings{Slots: 10, Rounds: 3})
	m.Population.Cohorts = nil
	old := simulate(t, m, Settings{Slots: 10, Rounds: 3, FirstReplication: 1})
	if now.Result().Apart == nil {
		t.Fatal("the added owner is not apart")
	}
	if err := old.Add(now); err != nil || old.Result().Apart != nil || old.Result().Samples != 6 {
		t.Errorf("the sum is %+v (%v)", old.Result(), err)
	}
}

func TestRunRejectsBadInput(t *testing.T) {
	for name, spoil := range map[string]func(*Model, *Settings){
		"no population":        func(m *Model, _ *Settings) { m.Population = nil },
		"no prices":            func(m *Model, _ *Settings) { m.Tariff.Prices = nil },
		"no memberships":       func(m *Model, _ *Settings) { m.BillProbability = nil },
		"alpha of 2":           func(m *Model, _ *Settings) { m.BillProbability[0] = 2 },
		"a broken rule":        func(m *Model, _ *Settings) { m.Learning = brokenRule{} },
		"more users move":      func(m *Model, _ *Settings) { m.Movement = randomModel(1, 3, 3, 2).Movement },
		"fewer users move":     func(m *Model, _ *Settings) { m.Movement = randomModel(1, 3, 1, 2).Movement },
		"more APs are visited": func(m *Model, _ *Settings) { m.Movement = randomModel(1, 5, 0, 5).Movement },
		"a mover strays later": func(m *Model, _ *Settings) { m.Movement = straying{} },
		"negative slots":       func(_ *Model, s *Settings) { s.Slots = -1 },
		"too long":             func(_ *Model, s *Settings) { s.Slots, s.Rounds = MaxSlots, MaxRounds },
		"unknown user":         func(_ *Model, s *Settings) { s.SlotRecorder, s.SlotFilter.Users = new(memory), []int{99} },
	} {
		m, s := randomModel(1, 3, 2, 2), Settings{}
		spoil(&m, &s)
		if _, err := Run(t.Context(), m, s); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}

// Runs are resumed from stored tallies, so the format and the random sequence must both last.
func TestAStoredTallyOpensAndIsReproduced(t *testing.T) {
	now := simulate(t, unitModels(4, 3)[Replications], Settings{Seed: 1, Slots: 100, Rounds: 3, Replications: 2})
	data, err := os.ReadFile("testdata/tally-v1.bin")
	if err != nil {
		t.Fatal(err)
	}
	var old Tally
	if err := old.UnmarshalBinary(data); err != nil {
		t.Fatal(err)
	}
	if !slices.EqualFunc(slices.Concat(old.vectors()...), slices.Concat(now.vectors()...), func(a, b float64) bool { return near(a, b, 1e-9) }) {
		t.Errorf("stored %+v, now %+v", old.Result(), now.Result())
	}
	newer := slices.Clone(data)
	newer[4] = tallyVersion + 1
	for _, bad := range [][]byte{nil, data[:len(data)-1], newer} {
		if old.UnmarshalBinary(bad) == nil {
			t.Errorf("%d bad bytes were accepted", len(bad))
		}
	}
}
