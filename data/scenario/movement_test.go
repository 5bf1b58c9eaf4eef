package scenario

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/mobility/trace"
)

const (
	withTables = "users: users.csv\neta: eta.csv\n"
	someUsers  = "id,kind,rho,bill_probability,ap\nvisitor,alien,5,,\nann,subscriber,1,,cafe\n007,subscriber,2,1,\n"
	someEta    = "user,ap,probability\nann,cafe,0.5\nann,007,0.25\n007,007,1\nvisitor,cafe,0.25\n"
)

// storedTrace returns two days in which the users are in another order than in someUsers.
func storedTrace(t testing.TB, users, aps []string) string {
	var out strings.Builder
	stay := func(first, slots, ap int32) mobility.Stay { return mobility.Stay{First: first, Slots: slots, AP: ap} }
	stays := [][]mobility.Stay{{stay(0, 48, 0)}, {stay(1, 12, 1)}, {stay(0, 24, 1), stay(24, 12, 0)}, nil}
	err := trace.Write(&out, &trace.Slotted{Users: users, APs: aps, Trace: &mobility.Trace{
		Start: time.Date(2024, 1, 5, 0, 0, 0, 0, time.UTC), SlotLength: time.Hour, Slots: 48, Stays: stays[:len(users)],
	}})
	if err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func scenarioOfTrace(t testing.TB, stored string) string {
	return folder(t, "s.yaml", withTables+"mobility: {trace: t.wcnt}\n", "users.csv", someUsers, "eta.csv", someEta, "t.wcnt", stored)
}

func tracedScenario(t testing.TB) string {
	return scenarioOfTrace(t, storedTrace(t, []string{"007", "visitor", "ann"}, []string{"007", "cafe"}))
}

func TestATraceIsMatchedByIDAndReplayedWhole(t *testing.T) {
	s := mustLoad(t, tracedScenario(t))
	wantEqual(t, "places of ann, 007 and the visitor", places(s, 2), []int32{0, 1, mobility.Uncovered, 0, 1, 0})
	wantEqual(t, "slots", s.Slots, 48)
}

func TestModelsOfMovement(t *testing.T) {
	s := mustLoad(t, tracedScenario(t))
	for override, want := range map[string]string{
		"model=independent": "<nil> true 48", "model=sticky": "*mobility.Sticky true 48", "model=replay": "*mobility.Replay false 48",
		"model=timed": "*mobility.Timed false 48", "model=bootstrap": "*mobility.Bootstrap false 48",
	} {
		next := mustWith(t, s, "mobility."+override)
		wantEqual(t, override, fmt.Sprintf("%T %v %d", next.Movement, next.Stationary(), next.Slots), want)
	}
	wantEqual(t, "stickiness", mustWith(t, s, "mobility={model: sticky, stickiness: 0.25}").Movement.(*mobility.Sticky).LargestStickiness(), 0.25)
}

func TestActivityStartsOnMondayAtMidnight(t *testing.T) {
	s := loadText(t, oneUser+`aliens: [{id: a, rho: 1, eta: {s1: 1/168}}]
mobility:
  model: timed
  slot_minutes: 30
  daily: [0, 1, 0, 0, 0, 0, 0]
  hourly: [0, 0, 0, 1`+strings.Repeat(", 0", 20)+"]\n")
	wantEqual(t, "slots", s.Slots, 336)
	var visits []int
	for i, place := range places(s, 2*336) {
		if i%2 == 1 && place == 0 {
			visits = append(visits, i/2)
		}
	}
	wantEqual(t, "slots of Tuesday from 3 to 4", visits, []int{54, 55, 390, 391})
}

func TestTracesThatDoNotFit(t *testing.T) {
	_, err := Load(scenarioOfTrace(t, storedTrace(t, []string{"007", "visitor"}, []string{"007", "cafe"})))
	wantFault(t, err, "s.yaml", 3, `no user "ann"`)
	_, err = Load(scenarioOfTrace(t, storedTrace(t, []string{"007", "visitor", "ann"}, []string{"007", "bar"})))
	wantFault(t, err, "s.yaml", 3, `unknown AP "bar"`)
	_, err = Load(scenarioOfTrace(t, someEta))
	wantFault(t, err, "t.wcnt", 0, "")
	s := mustLoad(t, scenarioOfTrace(t, storedTrace(t, []string{"007", "visitor", "ann", "bob"}, []string{"007", "cafe"})))
	if len(s.Warnings) != 1 || !strings.Contains(s.Warnings[0], "1 of its users") {
		t.Errorf("warnings %q", s.Warnings)
	}
}

func TestActivityGoesWithACostOfSharing(t *testing.T) {
	s := loadText(t, `joining: {fee: 0.1}
subscribers: [{id: s1, rho: 1, sharing_cost: 0.3, eta: {s1: 0.5}}]
mobility: {model: timed, slot_minutes: 60, daily: [1, 1, 1, 1, 1, 1, 2]}
`)
	wantEqual(t, "costs of sharing", s.Population.SharingCost, []float64{0.3})
}
