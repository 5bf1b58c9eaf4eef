package trace

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// outline spells a trace without its ids: its APs, its slots, and each user's slots at each of his APs.
func outline(r *Result) string {
	var users []string
	for u, stays := range r.Trace.Stays {
		slots := map[int]int{}
		for _, s := range stays {
			slots[int(s.AP)] += int(s.Slots)
		}
		if !strings.HasPrefix(r.Users[u], "owner:") {
			users = append(users, fmt.Sprint(slices.Sorted(maps.Values(slots))))
		}
	}
	slices.Sort(users)
	return fmt.Sprintf("%d APs, %d slots: %s", r.Report.APs, r.Trace.Slots, strings.Join(users, " "))
}

// The same day of three people, as stays that end and as fixes that are held. The numbers were worked out in Python from the rows.
const (
	dayOfStays = "5 APs, 288 slots: [12 36 132] [12 48 96] [12 72 132]"
	dayOfFixes = "5 APs, 265 slots: [36 97 132] [48 84 133] [48 84 133]"
)

func TestOrdinaryFilesNeedNoFlag(t *testing.T) {
	for want, names := range map[string]string{
		dayOfStays: "activities.csv shared-login.csv meraki.csv acct.csv skmob.csv trackintel.csv",
		dayOfFixes: "points.csv gpx sumo.csv track.csv tdrive fixes.geojson survey.csv trips.csv gps",
		"5 APs, 276 slots: [12 12 24] [12 12 24] [12 12 24]": "checkins.txt",
		"3 APs, 793 slots: [324 469] [324 469]":              "grid.csv",
		"1 APs, 67 slots: [49] [55] [61] [67]":               "japanese.csv",
		"3 APs, 241 slots: [48 84 109]":                      "Records.json",
		"2 APs, 60 slots: [12 12] [12 12]":                   "lists",
		"2 APs, 144 slots: [36 84]":                          "detail",
		"2 APs, 13 slots: [13] [13]":                         "degrees.xml",
	} {
		for name := range strings.FieldsSeq(names) {
			t.Run(name, func(t *testing.T) {
				if got := outline(mustImport(t, Settings{Slot: 5 * time.Minute}, filepath.Join("testdata", "cases", name))); got != want {
					t.Errorf("got %s, want %s", got, want)
				}
			})
		}
	}
}

func TestSUMOsClockTimesAreSeconds(t *testing.T) {
	const steps = `<fcd-export><timestep time="%s"><vehicle id="v" x="0" y="0"/></timestep><timestep time="%s"><vehicle id="v" x="900" y="0"/></timestep><timestep time="%s"/></fcd-export>`
	s := Settings{Slot: 5 * time.Minute, MinDwell: time.Minute}
	for _, times := range [][]any{{"85800", "86400", "86700"}, {"23:50:00", "1:00:00:00", "1:00:05:00.00"}, {"23:50:00", "24:00:00", "24:05:00"}} {
		wantPlaces(t, importText(t, s, fmt.Sprintf(steps, times...)), "v", "112")
	}
}
