package trace

import "testing"

func TestAStrayNeverDisplacesASmallLog(t *testing.T) {
	const log = "user,ap,start,end\nu,A,1715846400,1715847000\n"
	for strays, want := range map[string]string{"w,A,0,600\nx,A,0,600\n": "stray=2@3", "w,A,4102444800,4102445400\n": "stray=1@3"} {
		r := importText(t, Settings{}, log+strays)
		wantPlaces(t, r, "u", "AA", "w", "..")
		wantCounts(t, r, want)
	}
}

func TestAccountingRecordsAreEvents(t *testing.T) {
	const rows = "0,Start,u,A,\n300,Interim-Update,u,A,300\n600,Stop,u,A,600\n900,Start,u,B,\n1200,Stop,u,B,300\n"
	wantPlaces(t, importText(t, Settings{}, "timestamp,Acct-Status-Type,User-Name,Called-Station-Id,Acct-Session-Time\n"+rows), "u", "AA.B")
	wantWarning(t, importText(t, Settings{}, "timestamp,user,ap,Acct-Session-Time\n600,u,A,600\n"), "Stop record")
	// Beside a start, a status describes the whole session.
	wantPlaces(t, importText(t, Settings{}, "start,status,user,ap,duration\n0,disconnected,u,A,600\n900,connected,u,B,300\n"), "u", "AA.B")
}

func TestAHeaderMaySayUTC(t *testing.T) {
	for header, hour := range map[string]int{"start_utc": 8, "UTC time": 8, "Start (GMT)": 8, "start": 23, "start (UTC+9)": 23} {
		s := Settings{Zone: "Asia/Tokyo", To: "2024-05-16 17:10"}
		r := importText(t, s, "user,ap,"+header+",end\nu,A,2024-05-16 08:00:00,09:00\n")
		if slots := map[int]int{8: 2, 23: 12}[hour]; r.Trace.Start.UTC().Hour() != hour || r.Trace.Slots != slots {
			t.Errorf("%s: %d slots from %v", header, r.Trace.Slots, r.Trace.Start.UTC())
		}
	}
}

func TestADateIsNotPassedOver(t *testing.T) {
	const header = "user,ap,date,time,duration\n"
	wantRefusal(t, Settings{}, write(t, "log.csv", header+"u,A,2024-05-16,8,600\n"), "log.csv:1", "cannot be joined")
	if start := importText(t, Settings{}, header+"u,A,20240516,083000,600\n").Trace.Start; start.Format("2 15:04") != "16 08:30" {
		t.Errorf("083000 was read as %v", start)
	}
	wantPlaces(t, importText(t, Settings{Columns: map[string]string{"time": "time"}}, header+"u,A,2024-05-16,0,600\n"), "u", "AA")
	wantPlaces(t, importText(t, Settings{}, header+"u,A,2024-05-16,1715846400,600\n"), "u", "AA")
}

func TestAnUnusedEndIsNamed(t *testing.T) {
	wantWarning(t, importText(t, Settings{}, "user,ap,start,length\nu,A,0,600\n"), `"length" was not used`)
	wantRefusal(t, Settings{}, write(t, "log.csv", "user,ap,date,time,out\nu,A,2024-05-16,08:00,08:30\n"), "--end-column out", "--end-column @none")
	wantPlaces(t, importText(t, Settings{}, "user,ap,t_start,t_end\nu,A,0,600\n"), "u", "AA")
	wantPlaces(t, importText(t, Settings{Columns: map[string]string{"duration": "d"}}, "user,x,y,time,d\nu,0,0,0,600\n"), "u", "11")
}

func TestMisshapenRowsCanBeSkipped(t *testing.T) {
	const log = "user,ap,start,end\nu,A,B,0,300\n\"u\" v,A,0,300\nu,C,0,300\n"
	wantRefusal(t, Settings{}, write(t, "log.csv", log), "log.csv:2", "5 cells", "--skip-bad-rows")
	r := importText(t, Settings{SkipBadRows: true}, log)
	wantPlaces(t, r, "u", "C")
	wantCounts(t, r, "unreadable=2@2")
	// A quotation mark that is never closed would take good rows with it.
	wantRefusal(t, Settings{SkipBadRows: true}, write(t, "log.csv", log+"\"u,A,0,300\nu,A,300,600\n"), "log.csv:5", "never closed")
}

func TestASkippedDateSaysNothingOfTheOrder(t *testing.T) {
	s := Settings{SkipBadRows: true}
	r := importText(t, s, "user,ap,start,duration\nu,A,00/10/2024 08:00,600\nu,A,2024-05-16 08:00,600\n")
	wantPlaces(t, r, "u", "AA")
	wantRefusal(t, s, write(t, "log.csv", "user,ap,start,duration\nu,A,13/00/2024 08:00,600\nu,A,01/02/2024 08:00,600\n"), "log.csv:3", "--date-order")
}

func TestHomesMayBeCopiedFromRadacct(t *testing.T) {
	paths := write(t, "log.csv", "username,calledstationid,start,end\nu,02-00-00-00-00-0A:edu,0,300\n",
		"homes.csv", "username,calledstationid,rho\nu,02-00-00-00-00-0A:edu,2\n")
	r := mustImport(t, Settings{Homes: paths[1]}, paths[0])
	if wantWarning(t, r, `["rho"] were not used`); r.Report.Subscribers != 1 || r.Report.APs != 1 {
		t.Errorf("%d subscribers at %q", r.Report.Subscribers, r.APs)
	}
}
