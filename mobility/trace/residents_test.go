package trace

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/wcnsim/wcnsim/mobility"
)

func importCase(t *testing.T, name string, s Settings) *Result {
	t.Helper()
	return mustImport(t, s, "testdata/cases/"+name+".csv")
}

// slotsAt returns a user's slots by the id of the AP.
func slotsAt(r *Result, user string) map[string]int {
	slots := map[string]int{}
	for _, s := range r.Trace.Stays[slices.Index(r.Users, user)] {
		slots[r.APs[s.AP]] += int(s.Slots)
	}
	return slots
}

func TestDormitoryMatesEachGetAnAP(t *testing.T) {
	r := importCase(t, "shared-home", Settings{Zone: "UTC", Homes: "residents"})
	for i, home := range []int{120, 117, 114, 111} {
		id := fmt.Sprint("s", i)
		if got, want := fmt.Sprint(slotsAt(r, id)), fmt.Sprint(map[string]int{"dorm/" + id: home, "lab": 96}); got != want || r.Users[i] != id || r.APs[i] != "dorm/"+id {
			t.Errorf("%s spends %s, want %s; the APs are %q", id, got, want, r.APs)
		}
	}
	if p := r.Report; p.Users != 4 || p.Subscribers != 4 || p.AddedOwners != 0 || p.OperatorAPs != 1 || p.SharedBuildings != 1 || len(p.Warnings) > 0 {
		t.Errorf("the report is %+v", p)
	}
	if aps := content(t, r, "aps.csv"); !strings.HasSuffix(aps, "dorm/s3,dorm\nlab,lab\n") || !strings.Contains(content(t, r, "scenario.yaml"), "aps: aps.csv") {
		t.Errorf("aps.csv is %q", aps)
	}
	released := importCase(t, "shared-home", Settings{Zone: "UTC"})
	wantWarning(t, released, "1 owner(s) who are no real people were added")
	wantWarning(t, released, "3 user(s) who share a home became Aliens, and pay for their own nights; --homes residents")
}

// hourlyLog writes a log of one day. Each user has a text of places, one for each hour, with a dot where he is away.
func hourlyLog(days ...string) string {
	log := "user,ap,start,end\n"
	for u, day := range days {
		for hour, place := range day {
			if start := time.Date(2024, 3, 4, hour, 0, 0, 0, time.UTC); place != '.' {
				log += fmt.Sprintf("u%d,%c,%s,%s\n", u, place, start.Format(time.RFC3339), start.Add(time.Hour).Format(time.RFC3339))
			}
		}
	}
	return log
}

func TestVisitorsGoToTheAPThatHasHadFewest(t *testing.T) {
	r := importText(t, Settings{Zone: "UTC", Slot: time.Hour, Homes: "residents"},
		hourlyLog("dd", "dd", "hh.....ddddd..d", "........d.d.dd.d"))
	wantPlaces(t, r, "u0", "00..............", "u1", "11..............", "u2", "hh.....00000..1.", "u3", "........1.1.11.0")
}

func TestResidentsChangeNobodysPlaceOrCoveredTime(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		days := rapid.SliceOfN(rapid.StringMatching(`[abc.]{14}a`), 1, 12).Draw(rt, "days")
		paths, share := write(t, "log.csv", hourlyLog(days...)), rapid.IntRange(0, 100).Draw(rt, "share")
		s := Settings{Zone: "UTC", Slot: time.Hour, Homes: "residents", Aliens: []string{fmt.Sprint(share, "%")}}
		r := mustImport(t, s, paths...)
		homeless := 0
		for u, day := range days {
			user, got := slices.Index(r.Users, fmt.Sprint("u", u)), []byte(strings.Repeat(".", r.Trace.Slots))
			for _, stay := range r.Trace.Stays[user] {
				copy(got[stay.First:], strings.Repeat(r.buildings[stay.AP], int(stay.Slots)))
				if user < r.Report.Subscribers && r.buildings[stay.AP] == r.buildings[user] && int(stay.AP) != user {
					rt.Fatalf("u%d is a guest in his own building", u)
				}
			}
			if want := day[len(day)-len(got):]; string(got) != want {
				rt.Fatalf("u%d is at %s, want %s", u, got, want)
			}
			if strings.Trim(day[:6], ".") == "" {
				homeless++
			}
		}
		if off := float64(r.Report.Aliens) - max(float64(share*len(days))/100, float64(homeless)); len(r.Users) != len(days) || off < -0.51 || off > 0.51 {
			rt.Fatalf("%d of %d users are Aliens at %d%%, and %d have no home", r.Report.Aliens, len(r.Users), share, homeless)
		}
	})
}

func TestAliensAreChosenByShareOrByName(t *testing.T) {
	paths := write(t, "log.csv", hourlyLog(slices.Repeat([]string{"dd.......w"}, 20)...), "aliens.csv", "User ID\nu3\nu7\n", "bad.csv", "user\nu3\nzed\n")
	settings := func(seed *uint64, values ...string) Settings {
		return Settings{Zone: "UTC", Slot: time.Hour, Homes: "residents", Aliens: values, Seed: seed}
	}
	aliens := func(s Settings) []string {
		r := mustImport(t, s, paths[0])
		return r.Users[r.Report.Subscribers:]
	}
	few, more := aliens(settings(nil, "30%")), aliens(settings(new(uint64(1)), "0.5"))
	if len(few) != 6 || len(more) != 10 || slices.ContainsFunc(few, func(id string) bool { return !slices.Contains(more, id) }) ||
		slices.Equal(few, aliens(settings(new(uint64(2)), "30%"))) {
		t.Errorf("30%% are %q and 50%% are %q; another seed must give others", few, more)
	}
	for _, values := range [][]string{{"u3, u7"}, {"u7", "u3"}, {paths[1]}} {
		if got := aliens(settings(nil, values...)); !slices.Equal(got, []string{"u3", "u7"}) {
			t.Errorf("%q chose %q", values, got)
		}
	}
	wantWarning(t, mustImport(t, settings(nil, "u3"), paths[0]), "Aliens spend 67% of their covered time in their own homes")
	private := settings(nil, "u3")
	private.PrivateHomes = true
	wantPlaces(t, mustImport(t, private, paths[0]), "u3", ".........w", "u4", "44.......w")

	wantRefusal(t, settings(nil, "u3,zed"), paths[:1], `"zed" is no user`)
	wantRefusal(t, settings(nil, "30"), paths[:1], "such as 30%")
	wantRefusal(t, settings(nil, "130%"), paths[:1], "between 0% and 100%")
	wantRefusal(t, settings(nil, paths[2]), paths[:1], "bad.csv:3", `"zed"`)
	wantRefusal(t, settings(new(uint64(3)), "u3"), paths[:1], "--seed")
	wantRefusal(t, Settings{Aliens: []string{"30%"}}, paths[:1], "--homes residents")
}

func TestATableOfHomesMayShareABuilding(t *testing.T) {
	paths := write(t, "log.csv", hourlyLog("wwdd", "wwdd", "wwww"), "homes.csv", "user,ap\nu0,d\nu1,d\nghost,w\n", "one.csv", "user,ap\nu0,d\nghost,w\n")
	r := mustImport(t, Settings{Slot: time.Hour, Homes: "residents", HomeTable: paths[1]}, paths[0])
	wantPlaces(t, r, "u0", "ww00", "u1", "ww11", "u2", "wwww", "ghost", "no such user")
	wantWarning(t, r, "are left out")
	wantRefusal(t, Settings{Homes: paths[1]}, paths[:1], "homes.csv:3", "--home-table")
	if users := content(t, mustImport(t, Settings{Homes: paths[2]}, paths[0]), "users.csv"); !strings.Contains(users, "ghost,subscriber,1,1,w,added owner\n") {
		t.Errorf("an owner who is not in the trace is not marked:\n%s", users)
	}
}

func TestDaysWithoutARecordAreNamedAndCanBeLeftOut(t *testing.T) {
	s := Settings{Zone: "UTC", Homes: "none"}
	whole := importCase(t, "missing-days", s)
	wantWarning(t, whole, "8 day(s) hold no record of anybody: 2024-03-05 to 2024-03-12")
	wantWarning(t, whole, "--skip-empty-days")
	want := importCase(t, "recorded-days-only", s)
	s.SkipEmptyDays = true
	got := importCase(t, "missing-days", s)
	if whole.Trace.Slots != 2880 || got.Report.Slots != 576 || got.Report.CoveredShare != 1 || len(want.Report.EmptyDays) > 0 ||
		content(t, got, "eta.csv") != content(t, want, "eta.csv") || fmt.Sprint(got.Trace.Stays) != fmt.Sprint(want.Trace.Stays) {
		t.Errorf("%d slots of %d stay, with the stays %v", got.Report.Slots, whole.Trace.Slots, got.Trace.Stays)
	}
	var stored bytes.Buffer
	if err := Write(&stored, &got.Slotted); err != nil {
		t.Fatal(err)
	}
	back, err := Parse("stored", stored.Bytes())
	if err != nil || back.Trace.Time(287).Day() != 4 || !back.Trace.Time(288).Equal(time.Date(2024, 3, 13, 0, 0, 0, 0, time.UTC)) {
		t.Errorf("the stored trace has lost its calendar: %+v (%v)", back, err)
	}
}

func TestWhichDaysAreEmpty(t *testing.T) {
	for name, c := range map[string]struct {
		log, from, want string
		slots           int
		skips           []mobility.Skip
	}{
		"a long session is a record": {log: "user,ap,start,end\nu,a,2024-03-04 12:00,2024-03-08 12:00\n", slots: 96},
		"a held fix is none": {
			log:  "user,x,y,time\nu,0,0,2024-03-04 12:00\nu,0,0,2024-03-04 20:00\nu,0,0,2024-03-07 10:00\n",
			want: "2024-03-05 2024-03-06", slots: 12 + 11, skips: []mobility.Skip{{Before: 12, Slots: 48}},
		},
		"the day on which the clocks change is short": {
			log:  "user,ap,start,end\nu,a,2024-03-30 22:00,2024-03-31 00:00\nu,a,2024-04-01 00:00,2024-04-01 02:00\n",
			want: "2024-03-31 2024-03-31", slots: 4, skips: []mobility.Skip{{Before: 2, Slots: 23}},
		},
		"a window may start in a gap": {
			log:  "user,ap,start,end\nu,a,2024-03-01 10:00,2024-03-01 11:00\nu,a,2024-03-06 00:00,2024-03-06 02:00\n",
			from: "2024-03-04 06:00", want: "2024-03-04 2024-03-05", slots: 2,
		},
	} {
		r := importText(t, Settings{Zone: "Europe/Rome", Slot: time.Hour, From: c.from, SkipEmptyDays: true}, c.log)
		got := ""
		for _, gap := range r.Report.EmptyDays {
			got += gap.From + " " + gap.To
		}
		if got != c.want || r.Trace.Slots != c.slots || !slices.Equal(r.Trace.Skips, c.skips) || c.from != "" && r.Trace.Start.Day() != 6 {
			t.Errorf("%s: the days %q are empty, which leaves %d slots from %v with the skips %v", name, got, r.Trace.Slots, r.Trace.Start, r.Trace.Skips)
		}
	}
}

func TestTheZoneOfTheDataIsNotThatOfThePeople(t *testing.T) {
	r := importCase(t, "utc-times-local-nights", Settings{Zone: "Asia/Shanghai", DataZone: "UTC", Homes: "residents"})
	if start := r.Trace.Start.Format("2006-01-02 15:04 MST"); start != "2024-03-04 08:00 CST" || !slices.Equal(r.APs[:2], []string{"flatp", "flatq"}) ||
		fmt.Sprint(slotsAt(r, "p")) != "map[flatp:336 officep:240]" || len(r.Report.Warnings) > 0 {
		t.Errorf("it starts at %s with the homes %q, and warns %q", start, r.APs[:2], r.Report.Warnings)
	}
	local := importCase(t, "utc-times-local-nights", Settings{Zone: "Asia/Shanghai", DataZone: "UTC", From: "2024-03-05 08:00"})
	if local.Trace.Slots != 288 {
		t.Errorf("--from is not on the people's clock: %d slots", local.Trace.Slots)
	}
	for _, zone := range []string{"UTC", "Asia/Shanghai"} {
		wantWarning(t, importCase(t, "utc-times-local-nights", Settings{Zone: zone}), "--data-tz")
	}
	wantRefusal(t, Settings{DataZone: "Mars"}, nil, "--data-tz", "Mars")
}
