package trace

import (
	"encoding/hex"
	"fmt"
	"io"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/twpayne/go-geom"
	"github.com/twpayne/go-geom/encoding/ewkb"
)

const accounting = "timestamp,Acct-Status-Type,User-Name,Called-Station-Id,Acct-Session-Time\n"

func TestASessionReachesBackToALostStart(t *testing.T) {
	for rows, want := range map[string]string{
		"600,Stop,u,A,600\n900,Start,u,B,\n1200,Stop,u,B,300\n":                                       "AA.B",
		"600,3,u,A,600\n900,2,u,A,900\n":                                                              "AAA",
		"600,Interim-Update,u,A,600\n1190,Interim-Update,u,A,1190\n":                                  "AAAA",
		"600,Start,u,B,0\n660,Stop,u,A,660\n1200,Stop,u,B,600\n":                                      "AABB",   // the first AP notices late that he has gone
		"0,Start,u,A,\n300,Start,u,B,\n600,Stop,u,B,300\n1500,Stop,u,A,600\n":                         "AB.AA",  // a Stop is lost too
		"0,Start,u,A,\n600,Interim-Update,u,B,600\n900,Stop,u,B,900\n":                                "AAB",    // one session at two APs
		"0,Start,u,A,\n600,Stop,u,A,600\n900,Stop,u,A,600\n1500,Start,u,B,\n1800,Stop,u,B,300\n":      "AA...B", // a Stop is sent again
		"0,Start,u,A,\n300,Stop,u,A,300\n600,Stop,u,B,4294967295\n600,Start,u,A,\n900,Stop,u,A,300\n": "A.A",
	} {
		t.Run(want, func(t *testing.T) { wantPlaces(t, importText(t, Settings{}, accounting+rows), "u", want) })
	}
	r := importText(t, Settings{}, accounting+"7200,Stop,u,A,7200\n7200,Start,u,B,\n7500,Stop,u,B,300\n")
	wantCounts(t, r, "no_start=1@2")
	wantWarning(t, r, "2h0m0s before the first record")
}

// A log of events, with any of its Starts lost and in any order, says what the table of its sessions says.
func TestAccountingAgreesWithItsSessions(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 0))
		sessions, events := "user,ap,start,end\n", []string{}
		for _, user := range []string{"u", "v"} {
			for now := 0; now < 40_000; now += 300 * random.IntN(3) {
				ap, start := "ABC"[random.IntN(3):][:1], now
				now += 300 * (1 + random.IntN(9))
				sessions += fmt.Sprintf("%s,%s,%d,%d\n", user, ap, start, now)
				add := func(at int, status string) {
					events = append(events, fmt.Sprintf("%d,%s,%s,%s,%d\n", at, status, user, ap, at-start))
				}
				if random.Uint64N(4) >= seed%5 {
					add(start, "Start")
				}
				for at := start + 900; at < now; at += 900 {
					add(at, "Interim-Update")
				}
				add(now, "Stop")
			}
		}
		random.Shuffle(len(events), func(i, k int) { events[i], events[k] = events[k], events[i] })
		got := importText(t, Settings{}, accounting+strings.Join(events, ""))
		if !reflect.DeepEqual(got.Slotted, importText(t, Settings{}, sessions).Slotted) || got.Report.Used != len(events) || seed%5 == 0 && counts(got) != "" {
			t.Errorf("seed %d: the slots differ, or rows were not used: %s", seed, counts(got))
		}
	}
}

// The layouts are those of SUMO 1.28 and its xml2csv. A vehicle and a person share an id, and leave at different times.
func TestSUMOsTablesReadAsItsXML(t *testing.T) {
	layouts := [][4]string{ // the header, an empty timestep, a vehicle and a person
		{"timestep_time;vehicle_id;vehicle_lane;vehicle_x;vehicle_y;person_edge;person_id;person_x;person_y", "%d;;;;;;;;", "%d;0;e_1;%d.5;9;;;;", "%d;;;;;e;0;%d.5;9"},
		{"timestep_time;vehicle_id;vehicle_x;vehicle_y;vehicle_lane;vehicle_edge;vehicle_speedVec;vehicle_posLat", "%d;;;;;;;", "%d;0;%d.5;9;e_1;;0.00,1.50;0.5", "%d;0;%d.5;9;;e;;"},
		{"timestep_time;person_id;person_x;person_y;person_lane;person_edge", "%d;;;;;", "%d;0;%d.5;9;e_1;", "%d;0;%d.5;9;;e"},
		{"timestep_time;vehicle_id;vehicle_x;vehicle_y;vehicle_type;vehicle_lane;vehicle_edge", "%d;;;;;;", "%d;0;%d.5;9;car;;e", "%d;0;%d.5;9;DEFAULT_PEDTYPE;;e"},
		{"time;id;x;y;angle;type;speed;pos;lane;edge", "%d;;;;;;;;;", "%d;0;%d.5;9;0;car;0;0;e_1;", "%d;0;%d.5;9;0;walker;0;0;;e"},
	}
	for _, layout := range layouts {
		rows := []string{layout[0]}
		for step := range 8 {
			if step < 3 {
				rows = append(rows, fmt.Sprintf(layout[2], 60*step, 1000))
			}
			if step < 5 {
				rows = append(rows, fmt.Sprintf(layout[3], 60*step, 2000))
			} else {
				rows = append(rows, fmt.Sprintf(layout[1], 60*step))
			}
		}
		r := importText(t, Settings{Slot: time.Minute}, strings.Join(rows, "\n"))
		wantPlaces(t, r, "0", "222..", "person:0", "11111")
		wantCounts(t, r, "empty_step=3@10")
	}
	wantWarning(t, importText(t, Settings{}, "timestep_time;vehicle_id;vehicle_x;vehicle_y\n0;0;900;0\n0;0;1900;0\n60;0;900;0\n"), "twice in a timestep")
}

// geoParquet stands for what dataset.AsCSV gives.
type geoParquet struct {
	io.ReadCloser
	crs string
}

func (g geoParquet) GeoMetadata() string { return `{"columns": {"geometry": {"crs": ` + g.crs + `}}}` }

// Two people stand 80 units apart: 40 m in Web Mercator at 60° north, and 24 m in feet. So one AP covers both, unless the units are metres.
func TestAStatedCoordinateSystemIsApplied(t *testing.T) {
	const x, y = 1280174.1441, 8399737.8898 // 11.5° east and 60° north, by PROJ
	rows := func(format string, point func(x float64) string) string {
		var rows []string
		for i := range 4 {
			rows = append(rows, fmt.Sprintf(format, i%2, i/2*3600, point(x+80*float64(i%2))))
		}
		return strings.Join(rows, map[bool]string{true: ",", false: "\n"}[format[0] == '{'])
	}
	table := func(point func(x float64) string) string { return "user,time,geometry\n" + rows("%d,%d,%s", point) }
	wkt := func(x float64) string { return fmt.Sprintf("POINT(%f %f)", x, y) }
	features := `"features": [` + rows(`{"type": "Feature", "properties": {"user": %d, "time": %d}, "geometry": %s}`,
		func(x float64) string { return fmt.Sprintf(`{"type": "Point", "coordinates": [%f, %f]}`, x, y) }) + "]"
	crs := func(code int) string {
		return fmt.Sprintf(`"crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::%d"}}`, code)
	}
	for _, text := range []string{"{" + crs(3857) + "," + features + "}", "{" + features + "," + crs(900913) + "}",
		table(func(x float64) string { return "SRID=3857;" + wkt(x) }),
		table(func(x float64) string {
			data, _ := ewkb.Marshal(geom.NewPointFlat(geom.XY, []float64{x, y}).SetSRID(3857), ewkb.NDR)
			return hex.EncodeToString(data)
		})} {
		if r := importText(t, Settings{}, text); r.Report.APs != 1 {
			t.Errorf("%d APs from %s", r.Report.APs, text)
		} else if lon, lat := r.sites[0].Degrees(); fmt.Sprintf("%.2f %.5f", lon, lat) != "11.50 60.00000" {
			t.Errorf("the AP is at %v, %v", lon, lat)
		}
	}
	unknown, utm := "{"+crs(2263)+","+features+"}", "{"+crs(32632)+","+features+"}"
	wantRefusal(t, Settings{}, write(t, "a.json", unknown), "a.json", "EPSG:2263", "to_crs(4326)", "--xy-unit 0.3048")
	wantRefusal(t, Settings{}, write(t, "a.json", utm, "b.json", "{"+crs(32633)+","+features+"}"), "b.json", "one coordinate system")
	if feet, metres := importText(t, Settings{XYUnit: 0.3048}, unknown), importText(t, Settings{}, utm); feet.Report.APs != 1 || metres.Report.APs != 2 {
		t.Errorf("%d APs in feet, and %d in metres", feet.Report.APs, metres.Report.APs)
	}
	const projected = `{"type": "ProjectedCRS", "conversion": {"method": {"name": %q}}, "coordinate_system": {"axis": [{"unit": %s}]}}`
	for crs, aps := range map[string]int{
		fmt.Sprintf(projected, "Lambert Conic Conformal (2SP)", `{"name": "foot", "conversion_factor": 0.3048}`): 1,
		fmt.Sprintf(projected, "Transverse Mercator", `"metre"`):                                                 2,
		fmt.Sprintf(projected, "Mercator (variant A)", `"metre"`):                                                0,
	} {
		s := Settings{AsCSV: func(string) (io.ReadCloser, error) {
			return geoParquet{io.NopCloser(strings.NewReader(table(wkt))), crs}, nil
		}}
		if paths := write(t, "a.parquet", "PAR1\x15"); aps == 0 {
			wantRefusal(t, s, paths, "to_crs(4326)")
		} else if got := mustImport(t, s, paths...).Report.APs; got != aps {
			t.Errorf("%d APs in %s", got, crs)
		}
	}
}

func TestAListIsToldByTheOtherRows(t *testing.T) {
	const header = "user,ap,time\n"
	wantRefusal(t, Settings{}, write(t, "log.csv", header+"u,A|B,0\nu,B,600\n"), "--lists first")
	late := header + strings.Repeat("u,A,0\nu,B,600\nv,B,0\nv,A,600\n", 8000) + "u,A|B,900\n"
	wantRefusal(t, Settings{}, write(t, "log.csv", late), "log.csv:32002", "--lists first")
	for _, name := range []string{"A|Room 2", "A|2", "Cafe | A", `"Hall, A"`} {
		if r := importText(t, Settings{}, header+"u,"+name+",0\nu,A,600\nu,2x,1200\n"); r.Report.APs != 3 {
			t.Errorf("%s: the APs are %q", name, r.APs)
		}
	}
}

func TestTakeoutsOtherFilesArePassedOver(t *testing.T) {
	paths := write(t, "ann/Takeout/History/Records.json", `{"locations": [{"latitudeE7": 481000000, "longitudeE7": 115000000, "timestamp": "2024-05-13T00:00:00Z"},
		{"latitudeE7": 481000000, "longitudeE7": 115000000, "timestamp": "2024-05-13T00:14:00Z"}]}`,
		"ann/Takeout/History/Settings.json", `{"deviceSettings": [{"deviceTag": 1, "deviceCreationTime": "2020-01-01T00:00:00Z", "change": {"modificationTime": "2021-01-01T00:00:00Z"}}]}`,
		"ann/Takeout/Access Log/Activities.csv", "user,timestamp,location\nann@example.org,2024-05-13 00:00:00,Munich\n")
	r := mustImport(t, Settings{}, filepath.Dir(filepath.Dir(paths[0])))
	wantPlaces(t, r, "ann", "111")
	wantWarning(t, r, "Settings.json")
}

func TestGooglesVisitsHoldAgainstTheFixesOfAnotherFile(t *testing.T) {
	r := mustImport(t, Settings{}, write(t,
		"ann/Records.json", `{"locations": [{"latitudeE7": 481020000, "longitudeE7": 115000000, "timestamp": "2024-05-13T00:10:00Z"}]}`,
		"ann/2024_MAY.json", `{"timelineObjects": [{"placeVisit": {"location": {"latitudeE7": 481000000, "longitudeE7": 115000000},
			"duration": {"startTimestamp": "2024-05-13T00:00:00Z", "endTimestamp": "2024-05-13T00:20:00Z"}}}]}`)...)
	wantPlaces(t, r, "ann", "1111")
}

func TestAQuantityAtTheStartIsNoTime(t *testing.T) {
	for _, name := range []string{"vehicle_arrivalDelay", "start_speed"} {
		wantPlaces(t, importText(t, Settings{}, "user,sim_time,x,y,"+name+"\nu,0,900,0,0\nu,300,900,0,0\nu,899,900,0,0\n"), "u", "111")
	}
}

func TestAWrappedRecordIsUnwrapped(t *testing.T) {
	const session = `{"clientSessionsDTO": {"macAddress": {"octets": "u"}, "apMacAddress": {"octets": "A"}, "sessionStartTime": 1715558400000, "sessionEndTime": 1715559000000}}`
	wantPlaces(t, importText(t, Settings{}, `{"queryResponse": {"entity": [`+session+`]}}`), "u", "AA")
}
