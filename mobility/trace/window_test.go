package trace

import (
	"strings"
	"testing"
	"time"
	_ "time/tzdata"
)

func TestStrayTimes(t *testing.T) {
	const good = "user,ap,start,end\nu,A,2024-05-06 08:00,2024-05-06 08:10\n"
	r := importText(t, Settings{}, good+"u,B,1970-01-01 00:00,1970-01-01 00:10\n")
	wantPlaces(t, r, "u", "AA")
	wantCounts(t, r, "stray=1@3")
	wantWarning(t, r, "1970-01-01T00:00:00Z")

	r = importText(t, Settings{}, good+"v,B,2024-05-06 08:05,9999-12-31 23:59\nu,B,0,2024-05-06 08:10\n")
	wantPlaces(t, r, "u", "AA", "v", ".B")
	wantCounts(t, r, "stray=1@4 open=1@3 stray_end=1@3")

	// The only end is stray, and not the only start.
	wantCounts(t, importText(t, Settings{}, "user,ap,start,end\nu,A,2024-05-06 08:00,2099-01-01 00:00\n"), "open=1@2 stray_end=1@2")

	// Two terms with a summer between them are one trace.
	if r = importText(t, Settings{Slot: time.Hour}, good+"u,B,2024-10-06 08:00,2024-10-06 09:00\n"); r.Trace.Slots != 153*24+1 {
		t.Errorf("%d slots; %s", r.Trace.Slots, counts(r))
	}
	split := write(t, "log.csv", good+strings.Repeat("u,A,2024-05-06 08:00,2024-05-06 09:00\nu,B,2004-05-06 08:00,2004-05-06 09:00\n", 5))
	wantRefusal(t, Settings{}, split, "2004-05-06", "--from")
	if r = mustImport(t, Settings{From: "2004-01-01", To: "2005-01-01"}, split...); places(r, "u")[:12] != "BBBBBBBBBBBB" {
		t.Errorf("--from did not keep the early rows: %s", counts(r))
	}
	wantRefusal(t, Settings{From: "2004-01-01", Slot: time.Second}, split, "limit", "--slot")
	wantRefusal(t, Settings{From: "2030-01-01"}, split, "no record lies between")
}

func TestDaylightSaving(t *testing.T) {
	rome := Settings{Zone: "Europe/Rome", Slot: 30 * time.Minute}
	for name, c := range map[string]struct{ text, start, places, counts string }{
		"spring":                       {"user,ap,start,end\nu,A,2024-03-31 01:00,2024-03-31 04:00\n", "2024-03-31T00:00:00Z", "AAAA", ""},
		"autumn":                       {"user,ap,start,end\nu,A,2024-10-27 01:00,2024-10-27 04:00\n", "2024-10-26T23:00:00Z", "AAAAAAAA", ""},
		"in the skipped hour":          {"user,ap,start,end\nu,A,2024-03-31 02:30,2024-03-31 04:00\n", "2024-03-31T01:30:00Z", "A", "skipped_hour=1@2"},
		"ends in the second 2 o'clock": {"user,ap,start,end\nu,A,2024-10-27 02:30,2024-10-27 02:00\n", "2024-10-27T00:30:00Z", "A", "repeated_hour=1@2"},
		"the duration tells":           {"user,ap,start,end,duration\nu,A,2024-10-27 02:30,2024-10-27 03:30,3600\n", "2024-10-27T01:30:00Z", "AA", "repeated_hour=1@2"},
		"the order of rows tells": {"user,ap,time\nu,A,2024-10-27 02:00\nu,B,2024-10-27 02:30\nu,C,2024-10-27 02:00\nu,D,2024-10-27 02:30\nu,E,2024-10-27 03:00\n",
			"2024-10-27T00:00:00Z", "ABCDE", "repeated_hour=4@2"},
		"past midnight": {"user,ap,date,start,end\nu,A,2024-03-30,23:30,03:00\n", "2024-03-30T22:30:00Z", "AAAAA", ""},
	} {
		t.Run(name, func(t *testing.T) {
			r := importText(t, rome, c.text)
			wantPlaces(t, r, "u", c.places)
			wantCounts(t, r, c.counts)
			if got := r.Trace.Start.UTC().Format(time.RFC3339); got != c.start {
				t.Errorf("starts at %s, want %s", got, c.start)
			}
		})
	}
}

func TestDayAndMonth(t *testing.T) {
	const header, unclear = "user,ap,start,duration\n", "u,A,03/04/2024 08:00,600\n"
	wantRefusal(t, Settings{}, write(t, "log.csv", header+unclear), "log.csv:2", "ambiguous", "--date-order")
	wantRefusal(t, Settings{}, write(t, "log.csv", header+"u,A,13/04/2024 08:00,600\nu,A,04/14/2024 08:00,600\n"), "log.csv:3", "--date-order")
	many := strings.Repeat(unclear, 5000) // more than is read ahead
	for _, c := range []struct{ order, text, want string }{
		{"dmy", unclear, "2024-04-03"}, {"mdy", unclear, "2024-03-04"},
		{"", many + "u,A,13/04/2024 08:00,600\n", "2024-04-03"},
		{"", many + "u,A,03/13/2024 08:00,600\n", "2024-03-04"},
		{"", "u,A,03.04.2024 08:00,600\n", "2024-04-03"},
		{"ymd", "u,A,24/04/03 08:00,600\n", "2024-04-03"},
	} {
		r := importText(t, Settings{DateOrder: c.order, SkipBadRows: true}, header+c.text)
		if got := r.Trace.Start.Format(time.DateOnly); got != c.want || len(r.Report.Dropped) > 0 {
			t.Errorf("%.30q under %q starts on %s, want %s; %s", c.text, c.order, got, c.want, counts(r))
		}
	}
}

func TestMachineZoneDoesNotMatter(t *testing.T) {
	want := content(t, importText(t, Settings{}, twoNights), "trace.wcnt")
	defer func(local *time.Location) { time.Local = local }(time.Local)
	time.Local = time.FixedZone("far", -11*3600)
	if content(t, importText(t, Settings{}, twoNights), "trace.wcnt") != want {
		t.Error("the stored trace differs")
	}
}
