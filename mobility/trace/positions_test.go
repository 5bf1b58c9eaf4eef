package trace

import (
	"path/filepath"
	"strings"
	"testing"
	"time"
)

const threeAPs = "ap,x,y\nA,0,0\nB,500,0\nC,1000,0\n"

func withAPs(t *testing.T, s Settings, aps string) Settings {
	s.APs = write(t, "aps.csv", aps)[0]
	return s
}

func TestPositionsAreHeldAndNeverInterpolated(t *testing.T) {
	s := withAPs(t, Settings{MaxGap: 15 * time.Minute}, threeAPs)
	r := mustImport(t, s, write(t,
		"monday.csv", "id,t,x,y\nu,0,0,0\nv,300,1000,0\nu,0,0,0\nv,600,,\n",
		"tuesday.csv", "id,t,x,y\nu,1500,1000,51\nu,600,1000,50\nv,1800,0,0\n")...)
	wantPlaces(t, r, "u", "AACCC..", "v", ".CCC..A")
	wantCounts(t, r, "no_position=1@5 duplicate=1@4 long_gap=1@3")
}

func TestTheNearestAPThatReachesCovers(t *testing.T) {
	s := withAPs(t, Settings{}, "name;x;y;radius\nA;0;0;\nB;60;0;\nC;300;0;200,5\n")
	wantPlaces(t, importText(t, s, "id,t,x,y\nu,0,29,0\nu,300,31,0\nu,600,111,0\nu,900,-51,0\n"), "u", "ABC.")
}

// At 60° north a degree of longitude is 55,800 m, and one of latitude 111,412 m.
func TestCoverageIsInMetres(t *testing.T) {
	s := withAPs(t, Settings{}, "ap,lat,lon\nA,60,10\nB,0.5,179.9999\n")
	r := importText(t, s, "id,t,lat,lon\nu,0,60,10.00089\nu,300,60,10.0009\nu,600,60.000445,10\nu,900,60.00045,10\nu,1200,0.5,-179.9999\nu,1300,0,0\n")
	wantPlaces(t, r, "u", "A.A.B")
	wantCounts(t, r, "no_position=1@7")
	wantRefusal(t, s, write(t, "log.csv", "id,t,lat,lon\nu,0,116.3,39.9\n"), "log.csv:1", "swapped")
	wantRefusal(t, withAPs(t, Settings{}, threeAPs), write(t, "log.csv", "id,t,lat,lon\nu,0,1,1\n"), "aps.csv:1", `"lon"`)
	wantWarning(t, importText(t, Settings{}, "id,t,x,y\nu,0,12.4,41.8\nu,600,12.5,41.9\n"), "read as longitude and latitude")
}

func TestAPsArePlacedByDwellTime(t *testing.T) {
	// Two hours near x = 0, three at 1000 and ten minutes at 2000. Many fixes at 500 add up to seconds.
	text := "id,t,x,y\nu,0,0,0\nu,3600,10,0\nu,7200,500,0\nu,7201,500,1\nu,7202,500,2\nu,7203,500,3\nu,7204,1000,0\nu,18000,2000,0\nu,18599,2000,0\n"
	r := importText(t, Settings{}, text)
	if got := content(t, r, "aps.csv"); got != "ap,x,y,radius\nap1,1000,0,50\nap2,5,0,50\n" {
		t.Errorf("got\n%s", got)
	}
	wantPlaces(t, r, "u", strings.Repeat("2", 24)+strings.Repeat("1", 36)+"..")
	if again := importText(t, withAPs(t, Settings{}, content(t, r, "aps.csv")), text); places(again, "u") != places(r, "u") {
		t.Error("the written APs give other slots")
	}
	for s, want := range map[*Settings]int{{MaxAPs: 1}: 1, {MinDwell: 10 * time.Minute}: 3, {Radius: 1500}: 1} {
		if got := len(importText(t, *s, text).APs); got != want {
			t.Errorf("%+v placed %d APs, want %d", *s, got, want)
		}
	}
	wantRefusal(t, Settings{MinDwell: 9 * time.Hour}, write(t, "log.csv", text), "--min-dwell")
}

func TestHomesByCoordinates(t *testing.T) {
	const text = "id,t,x,y\nu,0,490,0\nu,3000,1000,0\nu,5999,1000,0\n"
	homes := write(t, "homes.csv", "user,x,y\nu,510,0\n")[0]
	for want, s := range map[string]Settings{"home:u": {Homes: homes}, "B": withAPs(t, Settings{Homes: homes}, threeAPs)} {
		if got := content(t, importText(t, s, text), "users.csv"); !strings.Contains(got, "u,subscriber,1,,"+want+"\n") {
			t.Errorf("want the home %s in\n%s", want, got)
		}
	}
}

func TestCheckInsAtGivenAPs(t *testing.T) {
	s := withAPs(t, Settings{Dwell: 10 * time.Minute}, threeAPs)
	wantPlaces(t, importText(t, s, "user,venue,time,x,y\nu,bar,0,10,0\nu,pub,900,490,0\n"), "u", "AA.BB")
}

// The node waits at A for 100 s, moves to C at 5 m/s, and waits. It is within 50 m of A until
// second 110, of B from 190 to 210, and of C from 290.
func TestWaypointFormatsAgree(t *testing.T) {
	s := withAPs(t, Settings{Slot: 10 * time.Second}, threeAPs)
	want := strings.Repeat("A", 11) + strings.Repeat(".", 8) + "BB" + strings.Repeat(".", 8) + "C"
	for _, text := range []string{
		"0 0 0 100 0 0 300 1000 0\n",
		"#3D\n0 0 0 9 100 0 0 9 300 1000 0 9\n",
		// The first movement is interrupted at B, and the lines are out of order.
		`$ns_ at 200 "$node_(0) setdest 1000 0 5"` + "\n# a comment\n$god_ set-dist 0 1 2\n" +
			`$ns_ at 100.0 "$node_(0) setdest 9000 0 5"` + "\n$node_(0) set X_ 0\n$node_(0) set Y_ 0\n$node_(0) set Z_ 0\n",
	} {
		wantPlaces(t, importText(t, s, text), "0", want)
	}
}

func TestNodesOfTwoSimulationsStayApart(t *testing.T) {
	s := withAPs(t, Settings{Slot: 10 * time.Second}, threeAPs)
	r := mustImport(t, s, filepath.Dir(write(t, "a.movements", "0 0 0 20 0 0\n", "b.movements", "0 1000 0 30 1000 0\n")[0]))
	wantPlaces(t, r, "a:0", "AAA", "b:0", "CCC")
}

func TestNS2IsParsedAndNeverRun(t *testing.T) {
	const start = "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n"
	wantRefusal(t, Settings{}, write(t, "s.tcl", start+`$ns_ at 1 "$node_(0) setdest [expr 1+1] 0 5"`), "s.tcl:3", "plain numbers")
	wantRefusal(t, Settings{}, write(t, "s.tcl", start+`$ns_ at 1 "$node_(1) setdest 1 0 5"`), "s.tcl:3", "placed")
	wantCounts(t, importText(t, Settings{}, start+"puts hello\n"+`$ns_ at 1 "$node_(0) setdest 1 0 5"`), "unreadable=1@3")
}

func TestSUMO(t *testing.T) {
	r := mustImport(t, withAPs(t, Settings{}, threeAPs), filepath.Join("testdata", "fcd.xml"))
	wantPlaces(t, r, "car&1", "AB.C", "person:car&1", ".CC.")
}
