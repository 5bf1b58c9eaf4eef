package trace

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	_ "github.com/wcnsim/wcnsim/data/testdata/seeded"
)

// Times in these tables are seconds, and a slot is 300 of them.
func TestRulesForVisits(t *testing.T) {
	const sessions, events = "user,ap,start,end\n", "time,user,ap,event\n"
	for name, c := range map[string]struct {
		settings             Settings
		text, places, counts string
	}{
		"most of the slot":           {text: sessions + "u,A,0,130\nu,B,130,300\n", places: "B"},
		"most need not be half":      {text: sessions + "u,A,0,120\nu,B,120,210\n", places: "A"},
		"visits add up":              {text: sessions + "u,A,0,90\nu,B,90,210\nu,A,210,300\n", places: "A"},
		"away for longer":            {text: sessions + "u,A,0,449\nu,B,600,690\nu,C,690,790\n", places: "A.."},
		"away for as long":           {text: sessions + "u,A,0,450\n", places: "AA"},
		"a tie goes to the first":    {text: sessions + "u,B,0,150\nu,A,150,300\n", places: "B"},
		"a later session interrupts": {text: sessions + "u,B,300,600\nu,A,0,1200\n", places: "ABAA", counts: "conflict=1@2"},
		"an overlap counts once":     {text: sessions + "u,A,0,400\nu,A,290,410\nu,A,0,400\n", places: "A.", counts: "duplicate=1@4 overlap=1@3"},
		"open until the next":        {text: sessions + "u,A,0,NULL\nu,B,900,1200\n", places: "AAAB", counts: "open=1@2"},
		"open until the limit":       {Settings{MaxGap: 10 * time.Minute}, sessions + "u,A,0,\nu,B,1200,1500\n", "AA..B", "open=1@2"},
		"open, then closed":          {text: sessions + "u,A,0,300\nu,A,0,\\N\nv,A,0,600\n", places: "A.", counts: "simultaneous=1@3 open=1@3"},
		"faulty rows": {text: sessions + "u,A,0,300\nu,A,900,600\n,A,0,300\nu,,0,300\nu,B,100,100\n", places: "A",
			counts: "incomplete=2@4 backwards=1@3 no_length=1@6"},
		"no length under --dwell": {Settings{Dwell: 10 * time.Minute}, "user,ap,start,duration\nu,A,0,0\n", "AA", ""},
		"window":                  {Settings{From: "300", To: "900"}, sessions + "u,A,0,600\nu,B,600,1000\nu,C,1000,2000\n", "AB", "outside=1@4"},
		"window beyond the trace": {Settings{From: "0", To: "9000"}, sessions + "u,A,600,1200\n", "AA", ""},
		"skipped bad rows":        {Settings{SkipBadRows: true}, sessions + "u,A,0,300\nu,A,soon,600\n", "A", "unreadable=1@3"},
		"associations":            {Settings{MaxGap: 15 * time.Minute}, "time,user,ap\n0,u,A\n600,u,B\n2100,u,A\n", "AABBB..A", "long_gap=1@3"},
		"joining and leaving": {text: events + "0,u,A,connect\n300,u,B,connect\n310,u,A,disconnect\n900,u,B,disconnect\n1200,u,A,connect\n1500,u,,disconnect\n",
			places: "ABB.A", counts: "lone_leave=1@4"},
		"switching off": {text: "time,user,ap\n0,u,A\n600,u,OFF\n900,u,B\n1200,u,OFF\n", places: "AA.B"},
		"check-ins":     {Settings{Dwell: 15 * time.Minute}, "user,venue,time\nu,B,300\nu,A,0\nu,C,1500\n", "ABBB.CCC", ""},
	} {
		t.Run(name, func(t *testing.T) {
			r := importText(t, c.settings, c.text)
			wantPlaces(t, r, "u", c.places)
			wantCounts(t, r, c.counts)
		})
	}
}

type session struct{ user, ap, from, to int }

// secondBySecond applies the rules in the plainest way, to sessions of one user that start apart.
func secondBySecond(sessions []session, user, start, slot, slots int) string {
	var places []byte
	for s := range slots {
		spent, order := map[byte]int{}, []byte{}
		for second := start + s*slot; second < start+(s+1)*slot; second++ {
			place, latest := byte('.'), -1
			for _, v := range sessions {
				if v.user == user && v.from <= second && second < v.to && v.from > latest {
					place, latest = byte('A'+v.ap), v.from
				}
			}
			if spent[place]++; place != '.' {
				order = append(order, place)
			}
		}
		best := byte('.')
		for _, place := range order {
			if spent[place] >= spent['.'] && (best == '.' || spent[place] > spent[best]) {
				best = place
			}
		}
		places = append(places, best)
	}
	return string(places)
}

func TestSlotsEqualASecondBySecondCount(t *testing.T) {
	path := write(t, "log.csv", "")[0]
	rapid.Check(t, func(rt *rapid.T) {
		slot := rapid.IntRange(1, 12).Draw(rt, "slot")
		sessions := rapid.SliceOfNDistinct(rapid.Custom(func(rt *rapid.T) session {
			from := rapid.IntRange(0, 60).Draw(rt, "from")
			return session{rapid.IntRange(0, 1).Draw(rt, "user"), rapid.IntRange(0, 2).Draw(rt, "ap"), from, from + rapid.IntRange(1, 30).Draw(rt, "length")}
		}), 1, 12, func(s session) [2]int { return [2]int{s.user, s.from} }).Draw(rt, "sessions")
		rows := append(sessions, session{2, 0, 0, 24}, sessions[0]) // someone is covered, and a row is repeated
		text, last := "user,ap,start,end\n", 0
		for _, s := range rapid.Permutation(rows).Draw(rt, "rows") {
			text, last = text+fmt.Sprintf("%d,%c,%d,%d\n", s.user, 'A'+s.ap, s.from, s.to), max(last, s.to)
		}
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			rt.Fatal(err)
		}
		r, err := Import(t.Context(), []string{path}, Settings{Slot: time.Duration(slot) * time.Second})
		if err != nil {
			rt.Fatal(err)
		}
		for _, s := range sessions {
			if got, want := places(r, fmt.Sprint(s.user)), secondBySecond(sessions, s.user, 0, slot, (last+slot-1)/slot); got != want {
				rt.Fatalf("user %d: got %s, want %s", s.user, got, want)
			}
		}
		if r.Report.Rows != len(rows) || !strings.Contains(counts(r), "duplicate=1@") {
			rt.Fatalf("%d rows of %d; %s", r.Report.Rows, len(rows), counts(r))
		}
	})
}

const twoNights = `user,ap,start,end
ann,flat,2024-05-06 23:00,2024-05-07 05:00
ann,office,2024-05-07 08:00,2024-05-07 17:00
bob,flat,2024-05-06 23:00,2024-05-07 02:00
eve,office,2024-05-07 10:00,2024-05-07 22:30
`

func TestHomes(t *testing.T) {
	const header = "id,kind,rho,bill_probability,ap\n"
	homes := write(t, "homes.csv", "Owner;Home\neve;office\nann;\nzed;flat\n")[0]
	for name, c := range map[string]struct {
		settings Settings
		users    string
	}{
		"inferred": {Settings{}, "ann,subscriber,1,,flat\nowner:office,subscriber,1,1,office\nbob,alien,1,,\neve,alien,1,,\n"},
		"other nights, pinned": {Settings{Night: "9-20", Rho: new(2.5), BillProbability: new(0.0)},
			"owner:flat,subscriber,2.5,1,flat\neve,subscriber,2.5,0,office\nann,alien,2.5,,\nbob,alien,2.5,,\n"},
		"none": {Settings{Homes: "none"}, "owner:flat,subscriber,1,1,flat\nowner:office,subscriber,1,1,office\nann,alien,1,,\nbob,alien,1,,\neve,alien,1,,\n"},
	} {
		if got := content(t, importText(t, c.settings, twoNights), "users.csv"); got != header+c.users {
			t.Errorf("%s: got\n%s", name, got)
		}
	}
	// An owner whom the file names and the trace never shows is no traced person.
	want := "id,kind,rho,bill_probability,ap,cohort\nzed,subscriber,1,1,flat,added owner\neve,subscriber,1,,office,\nann,alien,1,,,\nbob,alien,1,,,\n"
	if got := content(t, importText(t, Settings{Homes: homes}, twoNights), "users.csv"); got != want {
		t.Errorf("homes from a file: got\n%s", got)
	}
	log := write(t, "log.csv", twoNights)
	wantRefusal(t, Settings{Homes: write(t, "h.csv", "user,ap\nann,flat\nbob,flat\n")[0]}, log, "h.csv:3", "one owner")
	wantRefusal(t, Settings{Homes: write(t, "h.csv", "user,ap\nann,flat\nann,office\n")[0]}, log, "h.csv:3", "twice")
}

func TestNightsAreLocal(t *testing.T) {
	const text = "user,ap,start,end\nu,A,2024-05-06T00:00Z,2024-05-06T04:00Z\nu,B,2024-05-06T16:00Z,2024-05-06T20:00Z\n"
	for zone, want := range map[string]string{"": "u,subscriber,1,,A", "Asia/Taipei": "u,subscriber,1,,B", "+08:00": "u,subscriber,1,,B"} {
		if got := content(t, importText(t, Settings{Zone: zone}, text), "users.csv"); !strings.Contains(got, want) {
			t.Errorf("in %q got\n%s", zone, got)
		}
	}
}

func TestEtaIsTheShareOfSlots(t *testing.T) {
	r := importText(t, Settings{}, "user,ap,start,end\n007,A,0,300\n007,B,600,1200\nowner:A,B,0,300\n")
	const want = "user,ap,probability\nowner:A+,A,1\nowner:B,B,1\n007,A,0.25\n007,B,0.5\nowner:A,B,0.25\n"
	if got := content(t, r, "eta.csv"); got != want {
		t.Errorf("got\n%s", got)
	}
}
