package mobility

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"
	_ "time/tzdata"
)

// A user whose place is a function of the clock is reproduced exactly, across both changes of daylight-saving time.
func TestTimedFollowsTheLocalClock(t *testing.T) {
	for _, name := range []string{"Europe/Berlin", "Asia/Kathmandu", "Australia/Lord_Howe"} {
		zone, err := time.LoadLocation(name)
		if err != nil {
			t.Fatal(err)
		}
		start, length := time.Date(2024, time.March, 20, 13, 10, 0, 0, zone), 25*time.Minute
		var places []int32
		for slot := range 13_000 {
			at := start.Add(time.Duration(slot) * length)
			works := int32(Uncovered)
			if at.Weekday() != time.Saturday && at.Weekday() != time.Sunday && at.Hour() >= 9 && at.Hour() < 17 {
				works = 0
			}
			places = append(places, int32(at.Hour()), works, int32(at.Weekday()))
		}
		trace := traceOf(places, 3, start, length)
		for exact, dayTypes := range []int{1, 2, 7} {
			got := placesOf(built(FitTimed(trace, dayTypes)), 3, 2*trace.Slots, 1)
			for u := range 3 {
				same := true
				for i := u; i < len(got); i += 3 {
					same = same && got[i] == places[i%len(places)]
				}
				if same != (u <= exact) {
					t.Errorf("%s, %d types of day: user %d reproduced: %v", name, dayTypes, u, same)
				}
			}
		}
	}
}

func TestTimedAndBootstrapKeepTheTracesEta(t *testing.T) {
	const slots, rounds = 83, 4000 // partial days at both ends
	source := built(NewSticky(patternsOf(t, []Share{{0, 0.3}, {1, 0.4}}), []float64{0.8}))
	places := placesOf(source, 1, slots, 2)
	trace := traceOf(places, 1, monday.Add(-31*time.Hour), time.Hour)
	for name, m := range map[string]Model{"timed": built(FitTimed(trace, 2)), "bootstrap": built(NewBootstrap(trace))} {
		excess := map[int32]float64{}
		for key := range uint64(rounds) {
			for slot, place := range placesOf(m, 1, slots, key) {
				excess[place]++
				excess[places[slot]]--
			}
		}
		for place, count := range excess {
			if gap := count / slots / rounds; math.Abs(gap) > 0.008 {
				t.Errorf("%s: the share of place %d is off by %v", name, place, gap)
			}
		}
	}
}

func TestRhythmScalesRoamingAndKeepsEta(t *testing.T) {
	const cycles = 60_000
	activity := []float64{0, 0.5, 2.5, 1} // mean 1
	each := [][]Share{{{0, 0.45}, {1, 0.3}, {2, 0.1}}, {{0, 0.004}, {1, 0.9}, {2, 0.012}}, {{2, 1}}, {{0, 0.25}}, nil}
	places := placesOf(built(NewRhythm(patternsOf(t, each...), []float64{0, 1, 5, 2})), len(each), 4*cycles, 1)
	for u, pattern := range each {
		var counts [4][3]int
		for slot := range 4 * cycles {
			if place := places[slot*len(each)+u]; place != Uncovered {
				counts[slot%4][place]++
			}
		}
		for _, s := range pattern {
			total := 0
			for i, a := range activity {
				if total += counts[i][s.AP]; int(s.AP) != u {
					wantShare(t, fmt.Sprintf("user %d at AP %d, activity %v", u, s.AP, a), counts[i][s.AP], cycles, a*s.Probability)
				}
			}
			wantShare(t, fmt.Sprintf("user %d at AP %d", u, s.AP), total, 4*cycles, s.Probability)
		}
	}
}

func TestImpossibleRhythmsAreRefused(t *testing.T) {
	p := patternsOf(t, []Share{{0, 0.9}}, []Share{{0, 0.6}})
	_, err := NewRhythm(p, []float64{0, 1})
	if peak, ok := errors.AsType[*PeakError](err); !ok || *peak != (PeakError{1, 0.6, 2}) {
		t.Errorf("got %v", err)
	}
	for _, activity := range [][]float64{nil, {0, 0}, {2, -1}, {math.NaN()}, {math.Inf(1)}} {
		if _, err := NewRhythm(p, activity); err == nil {
			t.Errorf("activity %v was taken", activity)
		}
	}
}

func TestBootstrapMovesEveryoneThroughOneRecordedDay(t *testing.T) {
	const days, rounds = 5, 500
	var places []int32 // the place tells the slot
	for slot := range int32(24 * days) {
		places = append(places, slot, slot)
	}
	m := built(NewBootstrap(traceOf(places, 2, monday, time.Hour)))
	var drawn [days]int
	repeats := 0
	for key := range uint64(rounds) {
		got := placesOf(m, 2, 24*days, key)
		for d := range days {
			day := int(got[48*d]) / 24
			if drawn[day]++; !slices.Equal(got[48*d:][:48], places[48*day:][:48]) {
				t.Fatalf("day %d is no recorded day: %v", d, got[48*d:][:48])
			}
		}
		if got[0] == got[48] {
			repeats++
		}
	}
	for day, count := range drawn {
		wantShare(t, fmt.Sprint("day ", day), count, days*rounds, 1.0/days)
	}
	wantShare(t, "a day drawn twice running", repeats, rounds, 1.0/days)
}

func TestBootstrapNeedsWholeDays(t *testing.T) {
	for _, trace := range []*Trace{{SlotLength: time.Hour, Slots: 47}, {SlotLength: 7 * time.Minute, Slots: 9999}, {SlotLength: 48 * time.Hour, Slots: 9}} {
		if _, err := NewBootstrap(trace); err == nil {
			t.Errorf("%d slots of %v were taken", trace.Slots, trace.SlotLength)
		}
	}
}

func TestTimedCountsAStayOfWeeksHourByHour(t *testing.T) {
	stay := Stay{First: 7, Slots: 1500}
	trace := &Trace{Start: monday, SlotLength: 20 * time.Minute, Slots: 2000, Stays: [][]Stay{{stay}}}
	var there, all [48]float64
	for slot := range trace.Slots {
		at := trace.Time(slot)
		period := 24*dayType(at.Weekday(), 2) + at.Hour()
		if all[period]++; slot >= int(stay.First) && slot < int(stay.First+stay.Slots) {
			there[period]++
		}
	}
	for period, p := range built(FitTimed(trace, 2)).patterns {
		if got, want := p.At(0, 0), there[period]/all[period]; got != want {
			t.Errorf("period %d: η is %v, want %v", period, got, want)
		}
	}
}
