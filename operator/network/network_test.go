package network

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator"
)

// village has a subscriber, an added owner, an Alien, and an AP of the operator's.
func village() *Builder {
	b := &Builder{Price: 1, RevenueShare: 0.4}
	b.AddAlien(User{ID: "cy", Rho: 3, Eta: map[string]float64{"hall": 0.5}})
	b.AddSubscriber(User{ID: "ann", AP: "flat", Rho: 1})
	b.AddSubscriber(User{ID: "owner:inn", AP: "inn", Cohort: agents.AddedOwner, BillProbability: new(0.0)})
	b.AddAP(AP{ID: "hall", Price: new(2.0), Position: &agents.Position{X: 16.4, Y: 48.2, Degrees: true}})
	return b
}

func mustBuild(t *testing.T, b *Builder) *Network {
	t.Helper()
	net, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return net
}

func TestABuilderPinsOnlyWhomItIsToldTo(t *testing.T) {
	net := mustBuild(t, village())
	if ids, pins := strings.Join(net.UserIDs(), " ")+" at "+strings.Join(net.APIDs(), " "), net.Pinned(); ids != "ann owner:inn cy at flat inn hall" ||
		pins[0] != agents.Unpinned || pins[1] != 0 || net.Prices()[0] != 1 || net.Prices()[2] != 2 || net.Patterns().At(2, 2) != 0.5 {
		t.Errorf("%s, pinned at %v, with the prices %v", ids, pins, net.Prices())
	}
	if hall, flat := net.Label(2), net.Label(0); net.Home(2) != None || hall.Owner != nil || *hall.Lat != 48.2 || hall.X != nil || *flat.Owner != "ann" || flat.Lat != nil {
		t.Errorf("the hall is %+v, and the flat %+v", hall, flat)
	}
}

func TestPlansGetAndGiveAsTheModelSays(t *testing.T) {
	net, profile := mustBuild(t, village()), []float64{0.25, 0}
	const cost, payments = 2, 10
	prospect, chances := Prospect{Slots: 1, Roaming: cost, Payments: payments}, []float64{0.25, 0.75}
	gain := func(user int) float64 { return net.Gain(user, net.Terms(user, profile), prospect) }
	for what, c := range map[string][2]float64{
		"a subscriber's mean gain": {gain(0), 0.25 * (0.4*payments - cost)},
		"a Linus's gain":           {gain(1), 0},
		"an Alien's gain":          {gain(2), -cost},
		"the operator's own share": {net.Terms(None, profile).Share, 0},
		"the advantage of Bill":    {net.Advantages(nil, 0, prospect)[0], 0.4*payments - cost},
		"a Linus's regret":         {Regret(chances, []float64{2, 0}), 1.5},
		"a Bill's regret":          {Regret(chances, []float64{-2, 0}), 0.5},
	} {
		if !(math.Abs(c[0]-c[1]) < 1e-15) {
			t.Errorf("%s is %v, want %v", what, c[0], c[1])
		}
	}
	if net.Draw(0, profile, 0.24) != Bill || net.Draw(0, profile, 0.25) != Linus || net.Draw(1, profile, 0) != Linus {
		t.Error("a draw below α must give Bill, and no other")
	}
	other, err := net.WithTariff(operator.SinglePrice(3, 1, 0.9))
	if err != nil || other.Plans()[Bill].Share != 0.9 || net.Plans()[Bill].Share != 0.4 {
		t.Errorf("the plans are %v under the new tariff and %v under the old (%v)", other.Plans(), net.Plans(), err)
	}
}

func TestApartLeavesAddedOwnersOutOfTheTracedTotals(t *testing.T) {
	got := mustBuild(t, village()).Apart([]float64{1, 10, 100}, []float64{0.25, 1}, []float64{2, 20, 200})
	want := Apart{Totals{Users: 2, Subscribers: 1, Bills: 0.25, TotalPayoff: 101, Payments: 2}, Totals{Users: 1, Subscribers: 1, Bills: 1, TotalPayoff: 10, Payments: 20}}
	if *got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestABuilderRefusesWhatMakesNoSense(t *testing.T) {
	for says, spoil := range map[string]func(*Builder){
		`user id "ann" is empty or used twice`: func(b *Builder) { b.AddAlien(User{ID: "ann"}) },
		`AP id "flat" is empty or used twice`:  func(b *Builder) { b.AddSubscriber(User{ID: "flat"}) },
		`AP id "hall" is empty or used twice`:  func(b *Builder) { b.AddAP(AP{ID: "hall"}) },
		`unknown AP "pub"`:                     func(b *Builder) { b.AddAlien(User{ID: "di", Eta: map[string]float64{"pub": 1}}) },
		"above 1":                              func(b *Builder) { b.AddAlien(User{ID: "di", Eta: map[string]float64{"inn": 1, "hall": 1}}) },
		"is an Alien":                          func(b *Builder) { b.AddAlien(User{ID: "di", AP: "pub"}) },
		"bill probability is -1":               func(b *Builder) { b.AddSubscriber(User{ID: "di", BillProbability: new(-1.0)}) },
		"gamma is NaN":                         func(b *Builder) { b.Gamma = math.NaN() },
		"revenue share is 2":                   func(b *Builder) { b.RevenueShare = 2 },
		"no subscriber":                        func(b *Builder) { *b = Builder{} },
	} {
		b := village()
		spoil(b)
		if _, err := b.Build(); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("got %v, want %q", err, says)
		}
	}
}

// fixed is a user's own movement that puts that many users at one AP.
type fixed struct{ users, ap int }

func (m fixed) NewMover() mobility.Mover { return m }

func (m fixed) Move(places []int32, _ uint64, _ int) {
	for u := range m.users {
		places[u] = int32(m.ap)
	}
}

func TestAMovementMustFitItsNetwork(t *testing.T) {
	net := mustBuild(t, village())
	// movements returns every kind of model, for that many users of whom the first visits one AP.
	movements := func(users, ap int) []mobility.Model {
		trace := &mobility.Trace{Start: time.Unix(0, 0).UTC(), SlotLength: time.Hour, Slots: 48, Stays: make([][]mobility.Stay, users)}
		trace.Stays[0] = []mobility.Stay{{First: 30, Slots: 1, AP: int32(ap)}}
		patterns, _ := trace.Patterns()
		sticky, _ := mobility.NewSticky(patterns, make([]float64, users))
		rhythm, _ := mobility.NewRhythmWithHomes(patterns, net.Home, []float64{1, 2}, 0)
		timed, _ := mobility.FitTimed(trace, 2)
		bootstrap, _ := mobility.NewBootstrap(trace)
		return []mobility.Model{mobility.NewIndependent(patterns), sticky, rhythm, timed, bootstrap, mobility.NewReplay(trace), fixed{users, ap}}
	}
	for _, size := range [][2]int{{3, 2}, {3, 3}, {2, 2}, {4, 2}} {
		for _, m := range movements(size[0], size[1]) {
			if _, err := net.WithMovement(m); (err == nil) != (size == [2]int{3, 2}) {
				t.Errorf("%T of %d users at AP %d gave %v", m, size[0], size[1], err)
			}
		}
	}
}
