package trace

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// The town is two days of eight people, each of whom has a home and visits four places that all share.
// Tests write it in many layouts, and expect the slots that are counted here from its stays.

const (
	townPeople, townPlaces = 8, 12
	townStart              = 1715558400 // 2024-05-13 00:00 UTC
	townSlot               = 300
)

// townRow is a stay, in seconds from townStart, or a record at one instant of it.
type townRow struct{ user, place, from, to, at int }

var townStays = func() (stays []townRow) {
	random := rand.New(rand.NewPCG(1, 2))
	for user := range townPeople {
		for day := 0; day < 2*86400; day += 86400 {
			end := day + (72+random.IntN(24))*townSlot
			stays = append(stays, townRow{user, user, day, end, day})
			for _, place := range random.Perm(townPlaces - townPeople)[:3] {
				start := end + (2+random.IntN(6))*townSlot
				end = start + (12+random.IntN(24))*townSlot
				stays = append(stays, townRow{user, townPeople + place, start, end, start})
			}
			stays = append(stays, townRow{user, user, day + 76200, day + 85800, day + 76200})
		}
	}
	return stays
}()

// townForm is a way to record the town.
type townForm int

const (
	asStays  townForm = iota
	asEvents          // a row at each end of a stay
	asFixes           // a row every quarter of an hour of a stay, held until the next
)

func (f townForm) rows() (rows []townRow) {
	for _, s := range townStays {
		step := map[townForm]int{asStays: math.MaxInt32, asEvents: s.to - s.from, asFixes: 900}[f]
		for ; s.at < s.to || s.at == s.to && f == asEvents; s.at += step {
			rows = append(rows, s)
		}
	}
	slices.SortStableFunc(rows, func(a, b townRow) int { return cmp.Compare(a.at, b.at) })
	return rows
}

// outline is what the function of that name should give.
func (f townForm) outline() string {
	rows, end := f.rows(), 85800+86400
	if f == asFixes {
		end = rows[len(rows)-1].at + townSlot
	}
	var users []string
	for user := range townPeople {
		slots := map[int]int{}
		for t := 0; t < end; t += townSlot {
			var last townRow
			for _, s := range townStays {
				if s.user == user && s.from <= t {
					last = s
				}
			}
			if t < last.to || f == asFixes {
				slots[last.place]++
			}
		}
		users = append(users, fmt.Sprint(slices.Sorted(maps.Values(slots))))
	}
	slices.Sort(users)
	return fmt.Sprintf("%d APs, %d slots: %s", townPlaces, end/townSlot, strings.Join(users, " "))
}

// spell fills the $names of a template. ${on|off} takes its second word at the end of a stay.
func (r townRow) spell(template string, number int) string {
	at, to := time.Unix(int64(townStart+r.at), 0).UTC(), time.Unix(int64(townStart+r.to), 0).UTC()
	east, north := float64(r.place%4*450)+0.25, float64(r.place/4*450)+0.75
	lat, lon := 48.1+north/111200, 11.5+east/74400
	values := map[string]any{
		"row": number + 1, "noise": (number * 7919) % 61, "u": r.user + 100, "a": r.place, "building": r.place / 4, "room": r.place%4 + 101, "odd": r.user % 2,
		"way":  []string{"in", "in", "out"}[number*7919%61%3],
		"name": strings.Fields("ann bob cy dee eve fay gus hal")[r.user], "mac": fmt.Sprintf("02:00:00:00:00:%02x", r.user), "ap": "k" + string(rune('a'+r.place)),
		"time": at.Format(time.DateTime), "end": to.Format(time.DateTime), "iso": at.Format(time.RFC3339), "isoEnd": to.Format(time.RFC3339), "unix": at.Unix(),
		"date": at.Format(time.DateOnly), "clock": at.Format(time.TimeOnly), "endClock": to.Format(time.TimeOnly), "hhmm": at.Format("1504"), "endHhmm": to.Format("1504"),
		"day": r.at / 86400, "slot": r.at % 86400 / townSlot, "seconds": r.to - r.from, "minutes": (r.to - r.from) / 60,
		"lat": lat, "lon": lon, "farLon": lon + 100, "latE7": int(lat * 1e7), "lonE7": int(lon * 1e7), "latRad": lat * math.Pi / 180, "lonRad": lon * math.Pi / 180,
		"latE6": int(lat * 1e6), "lonE6": int(lon * 1e6), "latMin": (lat - 48) * 60, "lonMin": (lon - 11) * 60, "hours": float64(r.to-r.from) / 3600,
		"own": r.user*100 + r.place, "login": []string{"", "ann", "bob"}[r.user%3], "purpose": []string{"home", "work"}[r.place/townPeople], "weekday": at.Weekday().String(),
		"second": r.at % 86400, "dd": at.Day(), "hour": at.Hour(), "minute": at.Minute(), "next": "k" + string(rune('a'+(r.place+1)%townPlaces)),
		"x": east + 691000, "y": north + 5330000, "xKm": east / 1000, "yKm": north / 1000, "xRoom": east / 50, "yRoom": north / 50,
	}
	return os.Expand(template, func(name string) string {
		if on, off, ok := strings.Cut(name, "|"); ok {
			return map[bool]string{true: off, false: on}[r.at == r.to]
		}
		return strings.Replace(fmt.Sprintf("%#v", values[name]), `"`, "", 2)
	})
}

// townLayout writes the town. The file's name is a template too, so rows may go to many files.
type townLayout struct {
	form              townForm
	file, header, row string
	footer            string // with one, the rows are those of a JSON list or of XML
}

func (l townLayout) write(t *testing.T) []string {
	t.Helper()
	rows := map[string][]string{}
	for i, r := range l.form.rows() {
		name := filepath.Join("town", r.spell(cmp.Or(l.file, "log"), i))
		rows[name] = append(rows[name], r.spell(l.row, i))
	}
	between := "\n"
	if strings.Contains(l.footer, "]") {
		between = ",\n"
	}
	var files []string
	for name, lines := range rows {
		files = append(files, name, l.header+"\n"+strings.Join(lines, between)+"\n"+l.footer)
	}
	return write(t, files...)
}

func (l townLayout) want(t *testing.T, s Settings) *Result {
	t.Helper()
	if l.form == asFixes {
		s.MaxGap = 24 * time.Hour // as for positions, also at named places
	}
	r := mustImport(t, s, l.write(t)...)
	if got, want := outline(r), l.form.outline(); got != want {
		t.Errorf("read %v as\n%s, want\n%s", r.Report.Files[0].Columns, got, want)
	}
	return r
}
