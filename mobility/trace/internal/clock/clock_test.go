package clock

import (
	"testing"
	"time"
	_ "time/tzdata"

	"pgregory.net/rapid"

	_ "github.com/wcnsim/wcnsim/data/testdata/seeded"
)

func zone(t testing.TB, name string) *time.Location {
	z, err := Zone(name)
	if err != nil {
		t.Fatal(err)
	}
	return z
}

// spellings all name 2024-05-16 14:05:00 in Rome.
var spellings = []string{
	"1715861100", "1715861100.0", "1715861100000", "1715861100000000", "1715861100000000000", "1.7158611e9",
	"2024-05-16T12:05:00Z", "2024-05-16 14:05", "2024/5/16 14:05:00.000", "2024-05-16 13:05:00,0004+01", "2024-05-16T06:35:00-0530",
	"2024-05-16 12:05:00 UTC", "2024-05-16T14:05+02:00[Europe/Rome]", "20240516140500", "20240516T120500Z", "2024年5月16日 14:05",
	"16/05/2024 14:05", "16.5.24, 14:05 Uhr", "5/16/2024 2:05\u202fPM", "14:05 16-05-2024", "16-May-24 2:05 p.m.", "May 16th, 2024 at 2:05pm",
	"Thu May 16 12:05:00 +0000 2024", "Thu, 16 May 2024 12:05:00 GMT", "16/May/2024:14:05:00 +0200", "May 16 2024 14:05:00 CEST",
	"Thu May 16 2024 14:05:00 GMT+0200 (Central European Summer Time)",
	"16. Mai 2024 um 14:05", "16 mai 2024 à 14h05", "16 de mayo de 2024, 2:05 p. m.", "16 мая 2024 г., 14:05", "16.5.2024 klo 14.05", "16-MAY-24 02.05.00.000000 PM",
	"2024年5月16日 午後2:05", "2024/5/16 下午 02:05:00", "2024年05月16日14时05分00秒", "2024年5月16日 14時5分", "2024. 5. 16. 오후 2:05:00", "2024년 5월 16일 14시 05분",
	"/Date(1715861100000+0200)/",
}

func TestSpellingsOfOneInstant(t *testing.T) {
	want := time.Date(2024, 5, 16, 12, 5, 0, 0, time.UTC).UnixMilli()
	for _, text := range spellings {
		p := Parser{Zone: zone(t, "Europe/Rome")}
		if got, err := p.Parse([]byte(text)); err != nil || got.Time != want || p.Guessed {
			t.Errorf("%q: got %v, %v", text, time.UnixMilli(got.Time).UTC(), err)
		}
	}
}

func TestWhatIsNoTime(t *testing.T) {
	for _, text := range []string{"", "soon", "2024-02-30", "2023-02-29", "2024-13-01", "2024-05", "2024-05-16 25:00", "2024-05-16 14:60",
		"2024-05-16 14:05 PM", "2024-05-16 14:05 EST", "2024-05-16 14:05+25:00", "2024-05-16 14", "13/13/2024", "May 16 14:05", "1e300",
		"1.71586E+09", "05:00.0", "16 jui 2024", "2024-05-16 14.5", "2024-05-16 오후"} {
		p := Parser{Zone: zone(t, "Europe/Rome")}
		if got, err := p.Parse([]byte(text)); err == nil {
			t.Errorf("%q was read as %v", text, time.UnixMilli(got.Time).UTC())
		}
	}
}

// Whatever instant the standard library shows on a local clock is one of the two readings.
func TestLocalTimesReadBack(t *testing.T) {
	for _, name := range []string{"Europe/Rome", "America/Sao_Paulo", "Australia/Lord_Howe", "+05:45"} {
		p := Parser{Zone: zone(t, name)}
		rapid.Check(t, func(t *rapid.T) {
			at := time.Unix(rapid.Int64Range(1e9, 25e8).Draw(t, "time"), 0).In(p.Zone)
			if _, change := at.ZoneBounds(); !change.IsZero() && rapid.Bool().Draw(t, "near a change") {
				at = change.Add(time.Duration(rapid.IntRange(-7200, 7200).Draw(t, "seconds")) * time.Second)
			}
			text := at.Format(time.DateTime)
			got, err := p.Parse([]byte(text))
			if err != nil || got.Skipped || got.Time != at.UnixMilli() && got.Later != at.UnixMilli() ||
				time.UnixMilli(got.Time).In(p.Zone).Format(time.DateTime) != text || time.UnixMilli(got.Later).In(p.Zone).Format(time.DateTime) != text {
				t.Fatalf("%v read as %+v, %v", at, got, err)
			}
		})
	}
}

func TestDurations(t *testing.T) {
	for text, want := range map[string]int64{"1:30": 90 * Minute, "49:00:01.5": 49*Hour + 1500, "1h30m": 90 * Minute, "1.5 hours": 90 * Minute,
		"PT1H30M": 90 * Minute, "P1DT2S": Day + 2000, "1.00:01:00": Day + Minute, "2 days, 0:01:00": 2*Day + Minute} {
		if got, err := Duration([]byte(text)); got != want || err != nil {
			t.Errorf("%q: got %d, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "P", "P1M", "1:60", "05:00.0", "3 furlongs", "-1h", "99999999999999999h"} {
		if got, err := Duration([]byte(text)); err == nil {
			t.Errorf("%q was read as %d", text, got)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range append(spellings, "P1DT2H", "2 days, 0:01:00") {
		f.Add(text)
	}
	rome := zone(f, "Europe/Rome")
	f.Fuzz(func(t *testing.T, text string) {
		p := Parser{Zone: rome}
		data := []byte(text)
		if r, err := p.Parse(data); err == nil && (r.Time < -Limit || r.Later > Limit || r.Later < r.Time) || string(data) != text {
			t.Errorf("read as %+v, leaving %q", r, data)
		}
		if d, err := Duration(data); err == nil && (d < 0 || d > Limit) {
			t.Errorf("a duration of %d", d)
		}
	})
}
