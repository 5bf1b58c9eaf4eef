package trace

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"testing"
	"time"

	"github.com/wcnsim/wcnsim/data/testdata/testenv"
)

func TestPublishedLayouts(t *testing.T) {
	for name, c := range map[string]struct {
		settings      Settings
		format, start string
		places        []string
	}{
		"radacct.csv":    {Settings{Zone: "Europe/Rome"}, "sessions", "2024-05-06T06:00:00Z", []string{"02-AA-00-00-00-01", "AA.BB", "02-AA-00-00-00-02", "A...B"}},
		"foursquare.txt": {Settings{Dwell: 15 * time.Minute}, "checkins", "2012-04-03T18:00:00Z", []string{"470", "AABBB"}},
		"kth.csv":        {Settings{}, "events", "2014-01-01T00:00:00Z", []string{"c9a1", "117", "77fe", "..."}},
		"skmob.csv":      {Settings{}, "fixes", "2008-10-23T05:50:00Z", []string{"001", "112", "1", "..."}},
		"geolife":        {Settings{Zone: "Asia/Shanghai"}, "geolife", "2008-10-23T02:50:00Z", []string{"000", "1112", "010", "..11"}},
	} {
		t.Run(name, func(t *testing.T) {
			r := mustImport(t, c.settings, filepath.Join("testdata", name))
			wantPlaces(t, r, c.places...)
			if format, start := r.Report.Files[0].Format, r.Trace.Start.UTC().Format(time.RFC3339); format != c.format || start != c.start {
				t.Errorf("read as %s from %s", format, start)
			}
		})
	}
}

func TestEverySpellingOfALogReadsAlike(t *testing.T) {
	want := importText(t, Settings{}, "user,ap,start,end\n007,A,2024-05-16T08:00:00Z,2024-05-16T09:30:00Z\n")
	for text, s := range map[string]Settings{
		"\ufeffWi-Fi report\r\n\r\nClient MAC;Access Point;Start Time;Dwell (h);;\r\n007;A;16.05.2024 08:00;1,5;;\r\n": {},
		"User\tAP\tstart\tend\n007\tA\t1715846400\t1715851800\n":                                                       {},
		"user,ap,start,duration_ms\n007,A,1715846400000,5400000\n":                                                     {},
		"user,ap,start,durationMinutes\n007,A,2024-05-16 10:00+02:00,90\n":                                             {},
		"user,ap,start date,start time,end date,end time\n007,A,5/16/2024,8:00 AM,5/16/2024,9:30 AM\n":                 {},
		"user,ap,start,duration\n007,A,20240516080000,0 days 01:30:00\n":                                               {},
		"user,ap,start,duration (mm:ss)\n007,A,2024-05-16 08:00,90:00\n":                                               {},
		"007,A,2024-05-16 08:00,2024-05-16 09:30\n":                                                                    {},
		"user,ap,start,end\n007,A,45428.3333333333,45428.3958333333\n":                                                 {TimeUnit: "excel"},
		"wer,wo,wann,wie lange\n007,A,2024-05-16 08:00,90\n": {DurationUnit: "min",
			Columns: map[string]string{"user": "wer", "ap": "wo", "time": "wann", "duration": "wie lange"}},
		"0 5400 1715846400 x A 007\n": {Columns: map[string]string{"user": "6", "ap": "5", "time": "3", "duration": "2"}},
	} {
		r, err := Import(t.Context(), write(t, "log.dat", text), s)
		if err != nil || !reflect.DeepEqual(r.Slotted, want.Slotted) {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestIDsFromNamesOfFiles(t *testing.T) {
	const stay = "start,end,user\n0,300,u\n"
	wantPlaces(t, mustImport(t, Settings{}, write(t, "A.csv", stay, "B.txt", "start,end,user\n300,600,u\n")...), "u", "AB")
	const track = "time,x,y,speed\n0,0,0,0\n"
	paths := write(t, "ann/day1.csv", track, "bob/day1.csv", track)
	wantPlaces(t, mustImport(t, Settings{}, paths...), "ann", "1", "bob", "1")
	wantWarning(t, mustImport(t, Settings{Columns: map[string]string{"user": "@file"}}, paths...), "@folder")
}

func TestFoldersMayHoldOtherFiles(t *testing.T) {
	dir := filepath.Dir(write(t, "log.csv", twoNights, "map.png", "\x89PNG\x00", "README.md", "1,2", ".hidden", twoNights,
		"earlier/trace.wcnt", "", "earlier/log.csv", twoNights)[0])
	r := mustImport(t, Settings{}, dir, filepath.Join(dir, "log.csv"))
	if wantWarning(t, r, "map.png"); r.Report.Rows != 4 {
		t.Errorf("read %+v", r.Report.Files)
	}
	wantRefusal(t, Settings{}, []string{filepath.Dir(write(t, "a.csv", twoNights, "b.gz", "\x1f\x8b\x08")[0])}, "b.gz", "damaged")
}

func TestLikelySlipsAreWarnedOf(t *testing.T) {
	const header = "user,ap,start,duration\n"
	for text, says := range map[string]string{
		header + "u,Library,0,600\nu,LIBRARY,600,600\n": "look alike",
		header + "1001,A,0,600\n1001.0,A,600,600\n":     "look alike",
		header + "u,A,0,6000000\n":                      "--duration-unit",
		header + "u,A,0,1:30\n":                         "hours and minutes",
		"u,A,1715846400,600\n":                          "--ap-column",
		"ap,start,duration\nA,0,600\n":                  "--user-column",
	} {
		wantWarning(t, importText(t, Settings{}, text), says)
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	for text, says := range map[string][]string{
		"":                                      {"log.csv", "empty"},
		"user,ap,start,end\n":                   {"no records"},
		"dear reader\n":                         {"log.csv", "header"},
		"user,time,lon\nu,0,1\n":                {"log.csv:1", "--lat-column"},
		"user,ap\nu,A\n":                        {"log.csv:1", "--time-column"},
		"user,zzz,start,end\nu,A,0,1\n":         {"log.csv:1", "--ap-column"},
		"1,2008-02-02 15:36:08,16.5,39.9\n":     {"--lat-column 3 --lon-column 4", "--lat-column 4 --lon-column 3"},
		"user,ap,time\nu,A,0\nu,A,2024-02-30\n": {"log.csv:3", "2024-02-30", "--skip-bad-rows"},
		"user,ap,time\nu,A,1.71585E+09\n":       {"log.csv:2", "lost digits"},
		"user,ap,time\nu,A,45428.25\n":          {"--time-unit excel"},
		"user,ap,time,event\nu,A,0,connect\nu,A,1,sleep\n":      {"log.csv:3", "sleep"},
		"user,ap,start,duration\nu,A,0,1e300\n":                 {"log.csv:2", "out of range"},
		"user,ap,start,end\nu,A,9,0\n":                          {"no record is usable", "log.csv:2"},
		"user,ap,start,end\nu,A,0,9\n":                          {"--slot"},
		"user,t,x,y\nu,0,1e300,0\n":                             {"log.csv:2", "origin"},
		"0 0 0 5 1 1 4 2 2\n":                                   {"log.csv:1", "comes after"},
		"<fcd-export><timestep time=\"0\"><vehicle id=\"1\" x=": {"log.csv:1", "inside a tag"},
	} {
		wantRefusal(t, Settings{}, write(t, "log.csv", text), says...)
	}
	log := write(t, "log.csv", twoNights)
	wantRefusal(t, Settings{}, append(write(t, "more.csv", "id,t,x,y\nu,0,0,0\n"), log...), "import them apart")
	wantRefusal(t, Settings{TimeUnit: "h"}, write(t, "log.csv", "user,ap,start,end\nu,A,75000000,75000001\n"), "9999")
	wantRefusal(t, Settings{}, []string{"absent.csv"}, "absent.csv")
	for says, s := range map[string]Settings{
		"--tz": {Zone: "Local"}, "--format": {Format: "csv"}, "--slot": {Slot: -time.Second}, "--rho": {Rho: new(math.NaN())},
		"--night": {Night: "6-6"}, "--radius is": {Radius: math.Inf(1)}, "--from": {From: "soon"}, "--encoding": {Encoding: "x"},
		"not before": {From: "2024-05-07", To: "2024-05-06"}, "ambiguous": {To: "05/07/2024"}, "names its places": {Radius: 10},
		"--end-column": {Columns: map[string]string{"end": "9"}}, "roles": {Columns: map[string]string{"colour": "1"}},
	} {
		wantRefusal(t, s, log, says)
	}
}

func TestImportStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Import(ctx, write(t, "log.csv", twoNights), Settings{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// The counts are those of the files' lines and distinct ids; 0 is not checked.
func TestPublicTraces(t *testing.T) {
	for name, want := range map[string]struct{ rows, users, aps, slots int }{
		"nccu": {1_038_680, 115, 0, 2016}, "gowalla-nyc": {138_957, 7115, 21_509, 0}, "gowalla-cambridge": {1871, 191, 461, 0},
		"hokuriku-wifi": {4246, 277, 4, 0}, "cabspotting": {63_053, 3, 0, 0}, "rome-taxi": {462, 51, 0, 1},
		"ns2": {246, 50, 0, 0}, "bonnmotion": {0, 10, 0, 120}, "sumo": {4104, 50, 0, 216},
	} {
		t.Run(name, func(t *testing.T) {
			r := mustImport(t, Settings{}, testenv.Shared(t, "traces/"+name)).Report
			for _, pair := range [][2]int{{r.Rows, want.rows}, {r.Users, want.users}, {r.APs, want.aps}, {r.Slots, want.slots}} {
				if pair[1] != 0 && pair[0] != pair[1] {
					t.Errorf("%d rows, %d users, %d APs and %d slots; want %+v", r.Rows, r.Users, r.APs, r.Slots, want)
				}
			}
		})
	}
}

func TestBonnMotionAndItsNS2ExportAgree(t *testing.T) {
	dir := testenv.Shared(t, "traces/bonnmotion")
	s := Settings{Slot: time.Second, Radius: 30, MinDwell: 10 * time.Second}
	a, b := mustImport(t, s, filepath.Join(dir, "rwp_10.movements.gz")), mustImport(t, s, filepath.Join(dir, "rwp_10.ns_movements"))
	if !reflect.DeepEqual(a.Slotted, b.Slotted) || len(a.APs) < 20 {
		t.Fatalf("the slots differ, at %d and %d APs", len(a.APs), len(b.APs))
	}
	for i, site := range a.sites {
		site.Point[0], site.Point[1] = site.Point[0]+10, site.Point[1]+10 // the export's border
		if d := site.Distance(b.sites[i].Point); d > 0.01 {
			t.Errorf("AP %d lies %v m apart", i, d)
		}
	}
}

func FuzzImport(f *testing.F) {
	for _, name := range []string{"radacct.csv", "foursquare.txt", "kth.csv", "skmob.csv", "fcd.xml", "geolife/010/Trajectory/20081023030000.plt"} {
		text, err := os.ReadFile(filepath.Join("testdata", name))
		if err != nil {
			f.Fatal(err)
		}
		f.Add(text)
	}
	for _, text := range []string{twoNights, "0 0 0 100 0 0 300 1000 0\n", "0 9 0 9 0 9\n0 a 1 2\n700 a 3 4\n", "1;2014-02-01 00:00:00+01;POINT(41.8 12.4)\n",
		"time,user,ap,event\n0,u,A,connect\n900,u,A,stop\n", "user;ap;date;start;dwell\nu;A;13/1/24;8:00 PM;1h 30min\n",
		"$node_(0) set X_ 0\n$node_(0) set Y_ 0\n$ns_ at 1 \"$node_(0) setdest 90 0 5\"\n$ns_ at 5 \"$node_(0) set X_ 3\"\n"} {
		f.Add([]byte(text))
	}
	for _, text := range caseTexts() {
		f.Add(text)
	}
	path := filepath.Join(f.TempDir(), "log")
	f.Fuzz(func(t *testing.T, text []byte) {
		if err := os.WriteFile(path, text, 0o644); err != nil {
			t.Fatal(err)
		}
		r, err := Import(t.Context(), []string{path}, Settings{Zone: "Europe/Rome", Homes: "none", SkipBadRows: len(text)%2 == 0})
		if err != nil {
			return
		}
		if _, err := Parse("stored", []byte(content(t, r, "trace.wcnt"))); err != nil || r.Report.Used < 1 {
			t.Errorf("%v; %d of %d rows were used", err, r.Report.Used, r.Report.Rows)
		}
		if _, err := json.Marshal(r.Report); err != nil {
			t.Error(err)
		}
	})
}
