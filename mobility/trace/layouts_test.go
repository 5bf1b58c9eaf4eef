package trace

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestLayoutsNeedNoFlag(t *testing.T) {
	const (
		stay  = "$name,$ap,$time,$end"
		fix   = "$time,$lat,$lon"
		visit = `{"startTime":"$iso","endTime":"$isoEnd","visit":{"topCandidate":{"placeLocation":`
	)
	for name, l := range map[string]townLayout{
		"vendor's names":    {header: "Name,MAC,SSID/Network,AP/Port,Join Time,Duration", row: "phone of $name,$mac,edu,$ap,$time,${minutes}m"},
		"device is the AP":  {header: "MAC Address,Username,Device Name,Folder,Connect Time,Disconnect Time", row: "$mac,$name,$ap,f$building,$time,$end"},
		"in and out":        {header: "badge,reader,time_in,time_out", row: stay},
		"row number":        {header: "id,nick,ap,start,end", row: "$row," + stay},
		"shared login":      {header: "username,mac,ap,start,end", row: "guest,$mac,$ap,$time,$end"},
		"only an address":   {header: "client_ip,ap,start,end", row: "10.0.0.$u,$ap,$time,$end"},
		"room in building":  {header: "user,building,room,start,end", row: "$name,B$building,$room,$time,$end"},
		"building of an AP": {header: "building,user,ap,start,end", row: "B$building," + stay},
		"unknown language":  {header: "Έναρξη,Λήξη,Σημείο,Χρήστης", row: "$time,$end,$a,$u"},
		"unknown duration":  {header: "Χρήστης,Σημείο,Έναρξη,Διάρκεια", row: "$name,$ap,$time,$seconds"},
		"names of R":        {header: "V1,V2,V3,V4", row: stay},
		"minutes in German": {header: "Nutzer;Ort;Beginn;Dauer (Minuten)", row: "$name;$ap;$time;$minutes"},
		"minutes in Kanji":  {header: "利用者,場所,開始時刻,滞在時間(分)", row: "$name,$ap,$time,$minutes"},
		"minutes connected": {header: "user,ap,start,minutes_connected", row: "$name,$ap,$time,$minutes"},
		"end and duration":  {header: "user,ap,end_time,duration", row: "$name,$ap,$end,$seconds"},
		"AP before user":    {row: "$ap,$name,$time,$end"},
		"clock's digits":    {header: "person,place,day,start,end", row: "$name,$ap,$date,$hhmm,$endHhmm"},
		"date in file name": {file: "log_$date.csv", header: "user,ap,start,end", row: "$name,$ap,$clock,$endClock"},
		"day in file name":  {file: "day$day.csv", header: "user,ap,start,end", row: "$name,$ap,$clock,$endClock"},
		"partitioned CSV":   {file: "ap=$ap/part-0.csv", header: "user,start,end", row: "$name,$time,$end"},
		"stays in degrees":  {header: "agent,x,y,arrive,leave", row: "$u,$lon,$lat,$time,$end"},

		"some without a login":   {header: "username,mac,ap,start,end", row: "$login,$mac,$ap,$time,$end"},
		"each user's own places": {header: "user_id,started_at,finished_at,geom,location_id", row: "$u,$time,$end,POINT ($lon $lat),$own"},
		"purposes as places":     {header: "person,location,arrival,departure,lat,lon", row: "$u,$purpose,$time,$end,$lat,$lon"},
		"day of the year":        {header: "user,ap,doy,start,end", row: "$name,$ap,13$day,$clock,$endClock"},
		"least and most":         {header: "user,min_time,max_time,mean_lat,mean_lon", row: "$u,$time,$end,$lat,$lon"},
		"port of one NAS":        {header: "User-Name,NAS-IP-Address,NAS-Port-Id,start,end", row: "$name,10.0.0.1,$ap,$time,$end"},
		"SSID after a name":      {header: "username,calledstationid,start,end", row: "$name,$ap:net$odd,$time,$end"},
		"AP of a controller":     {header: "User-Name,Called-Station-Id,Aruba-Location-Id,start,end", row: "$name,wlc$building,$ap,$time,$end"},

		"RADIUS codes":      {form: asEvents, header: "time,radius.Acct_Status_Type,user,radius.Called_Station_Id", row: "$time,${1|2},$name,$ap"},
		"codes as decimals": {form: asEvents, header: "time,status,user,ap,session_time", row: "$time,${1.0|2e0},$name,$ap,${0|60}"},
		"unknown events":    {form: asEvents, header: "time,user,ap,op", row: "$time,$name,$ap,${add|del}"},
		"a flag as event":   {form: asEvents, header: "time,user,ap,connected", row: "$time,$name,$ap,${1|0}"},
		"phrases as event":  {form: asEvents, header: "time,client,ap,message", row: "$time,$mac,$ap,Client ${associated|disassociated: reason 8}"},
		"RADIUS detail": {form: asEvents, file: "detail-$date",
			row: "Mon May 13 00:00:00 2024\n\tAcct-Status-Type = ${1|2}\n\tCalling-Station-Id = \"$mac\"\n\tCalled-Station-Id = \"$ap\"\n\tTimestamp = $unix\n"},

		"grouped thousands":    {form: asFixes, header: "user;time;x;y;link_id", row: "$name;$time;1 24$building 000,5;2 $room 000,5;7"},
		"empty degrees":        {form: asFixes, header: "user,time,lat,lon,x,y", row: "$name,$time,,,$x,$y"},
		"one species":          {form: asFixes, header: "timestamp,lat,lon,individual-taxon-name,tag-local-identifier", row: fix + ",Homo sapiens,$u"},
		"one id in every file": {form: asFixes, file: "$name.csv", header: "id,time,Y,X", row: "1," + fix},
		"time in parts":        {form: asFixes, header: "user,year,month,day,hour,minute,lat,lon", row: "$name,2024,5,$dd,$hour,$minute,$lat,$lon"},
		"degrees and minutes":  {form: asFixes, header: "user,time,lat,lon", row: "$name,$time,48°$latMin'N,11°$lonMin'E"},
		"height in metres":     {form: asFixes, header: "user,time,lat,lon,korkeus", row: "$name," + fix + ",4$noise.5 M"},
		"one zone":             {form: asFixes, header: "animal,time,p,q,zone", row: "$name,$time,$x,$y,32"},
		"Greek degrees":        {form: asFixes, header: "χρήστης,χρόνος,γεωγραφικό μήκος,γεωγραφικό πλάτος", row: "$name,$time,$lon,$lat"},
		"scans":                {form: asFixes, header: "user,time,bssid,level", row: "$name,$time,ka,-9$odd\n$name,$time,$ap,-5$odd\n$name,$time,kl,-80"},
		"directions of calls":  {form: asFixes, header: "user,direction,time,antenna_id", row: "$name,$way,$time,$a"},
		"cell in an area":      {form: asFixes, header: "imsi,timestamp,lac,ci", row: "$u,$unix,$building,$room"},
		"signal, no header":    {form: asFixes, row: "$mac,$ap,$unix,-1$noise"},
		"speed, no header":     {form: asFixes, row: "$u,$time,$farLon,$lat,$noise"},
		"districts":            {form: asFixes, header: "user,time,lat,lon,location", row: "$name," + fix + ",d$building"},
		"radians":              {form: asFixes, header: "user,time,lat_rad,lon_rad", row: "$name,$time,$latRad,$lonRad"},
		"hemispheres":          {form: asFixes, header: "user,time,lat,lon", row: "$name,$time,$lat°S,W$lon"},
		"kilometres":           {form: asFixes, header: "user,time,x (km),y (km)", row: "$name,$time,$xKm,$yKm"},
		"projected WKT":        {form: asFixes, header: "user,time,geometry", row: "$name,$time,POINT ($x $y)"},
		"GeoArrow":             {form: asFixes, header: "user;time;geometry", row: `$name;$time;{"x":$lon,"y":$lat}`},
		"files of days":        {form: asFixes, file: "${name}_$date.csv", header: "time,lat,lon", row: fix},
		"files of trips":       {form: asFixes, file: "${name}_trip$day.csv", header: "time,lat,lon", row: fix},
		"deep folders":         {form: asFixes, file: "$name/gps/$date.csv", header: "time,lat,lon", row: fix},

		"JSON lines":       {row: `{"_source":{"client":{"mac":"$mac"},"ap":"$ap","start":"$iso","end":"$isoEnd"}}`},
		"GeoJSON sequence": {form: asFixes, row: "\x1e" + `{"type":"Feature","properties":{"user":"$name","time":"$iso"},"geometry":{"type":"Point","coordinates":[$lon,$lat]}}`},
		"Esri's JSON":      {form: asFixes, header: `{"fields":[{"name":"user"}],"features":[`, footer: "]}", row: `{"attributes":{"created_user":"$name","time":$unix},"geometry":{"x":$lon,"y":$lat}}`},
		"Takeout, centres": {file: "$name/2024_MAY.json", header: `{"timelineObjects":[`, footer: "]}",
			row: `{"placeVisit":{"location":{},"centerLatE7":$latE7,"centerLngE7":$lonE7,"duration":{"startTimestamp":"$iso","endTimestamp":"$isoEnd"}}}`},
		"JSON of days":   {form: asFixes, file: "${name}_$date.json", row: `{"t":$unix,"lat":$lat,"lng":$lon}`, header: `{"points":[`, footer: "]}"},
		"GPX of outings": {form: asFixes, file: "$name/runs/$u$day.gpx", header: "<gpx><trk><trkseg>", row: `<trkpt lat="$lat" lon="$lon"><time>$iso</time></trkpt>`, footer: "</trkseg></trk></gpx>"},
		"Takeout, fixes": {form: asFixes, file: "$name/Takeout/Location History/Records.json", header: `{"locations":[`, footer: "]}",
			row: `{"latitudeE7":$latE7,"longitudeE7":$lonE7,"timestampMs":"${unix}000"}`},
		"Takeout, visits": {file: "$name/2024_MAY.json", header: `{"timelineObjects":[`, footer: "]}",
			row: `{"placeVisit":{"location":{"latitudeE7":$latE7,"longitudeE7":$lonE7},"duration":{"startTimestamp":"$iso","endTimestamp":"$isoEnd"}}}`},
		"Takeout, Android": {file: "$name/Zeitachse.json", header: `{"semanticSegments":[`, row: visit + `{"latLng":"$lat°, $lon°"}}}}`, footer: "]}"},
		"Takeout, iOS":     {file: "$name.json", header: "[", row: visit + `"geo:$lat,$lon"}}}`, footer: "]"},
	} {
		t.Run(name, func(t *testing.T) { l.want(t, Settings{}) })
	}
}

func TestTwoReadingsAreShownAndOneIsRight(t *testing.T) {
	columns := func(pairs ...string) Settings {
		s := Settings{Columns: map[string]string{}}
		for i := 0; i < len(pairs); i += 2 {
			s.Columns[pairs[i]] = pairs[i+1]
		}
		return s
	}
	for flags, c := range map[string]struct {
		townLayout
		right Settings
	}{
		"--user-column user; --user-column mac":                    {townLayout{header: "user,mac,ap,start,end", row: "kind$odd,$mac,$ap,$time,$end"}, columns("user", "mac")},
		"--ap-column ssid; --ap-column @file":                      {townLayout{header: "user,ssid,start,end", row: "$name,$ap,$time,$end"}, columns("ap", "ssid")},
		"--end-column zzz; --end-column @none":                     {townLayout{header: "user,ap,time,zzz", row: "$name,$ap,$time,$end"}, columns("end", "zzz")},
		"--duration-unit min; --duration-unit s":                   {townLayout{header: "user,ap,start,duration", row: "$name,$ap,$time,$minutes"}, Settings{DurationUnit: "min"}},
		"--duration-unit ms; --duration-unit s":                    {townLayout{header: "user,ap,start,duration", row: "$name,$ap,$time,${seconds}000"}, Settings{DurationUnit: "ms"}},
		"--lists first; --lists none":                              {townLayout{header: "user;ap;start;end", row: "$name;['$ap', 'z'];$time;$end"}, Settings{Lists: "first"}},
		"--time-unit 5m; --time-unit 1m":                           {townLayout{form: asFixes, header: "user,day,slot,cell", row: "$name,$day,$slot,$a"}, Settings{TimeUnit: "5m"}},
		"--duration-unit h; --duration-unit s":                     {townLayout{header: "user,ap,start,duration", row: "$name,$ap,$time,$hours"}, Settings{DurationUnit: "h"}},
		"--duration-unit ns; --duration-unit s":                    {townLayout{header: "user,ap,start,duration", row: "$name,$ap,$time,${seconds}000000000"}, Settings{DurationUnit: "ns"}},
		"--lists first; --lists whole":                             {townLayout{header: "user,ap,start,end", row: "$name,[$a 9$noise],$time,$end"}, Settings{Lists: "first"}},
		"--date-column weekday; --date-column @none":               {townLayout{header: "user,ap,weekday,start,end", row: "$name,$ap,$weekday,$clock,$endClock"}, columns("date", "weekday")},
		"--date-column nap; --date-column @none":                   {townLayout{header: "user,ap,nap,start,end", row: "$name,$ap,$day,$clock,$endClock"}, columns("date", "nap")},
		"--time-unit 5m --xy-unit 500":                             {townLayout{form: asFixes, header: "user,day_idx,slot_idx,x,y", row: "$name,$day,$slot,$room,$building"}, Settings{TimeUnit: "5m", XYUnit: 500}},
		"--degree-unit 1e-06; --x-column lon":                      {townLayout{form: asFixes, header: "user,time,lat,lon", row: "$name,$time,$latE6,$lonE6"}, Settings{DegreeUnit: 1e-6}},
		"--x-column lon; --lat-column lat":                         {townLayout{form: asFixes, header: "user,time,lat,lon", row: "$name,$time,$yRoom,$xRoom"}, Settings{Columns: map[string]string{"x": "lon", "y": "lat"}, XYUnit: 50}},
		"--ap-column to_ap --time-column end; --ap-column from_ap": {townLayout{header: "user,from_ap,to_ap,start,end", row: "$name,$ap,$next,$time,$end"}, columns("ap", "from_ap")},
		"--end-column t1; --end-column @none":                      {townLayout{header: "user,t1,t0,lat,lon", row: "$name,$end,$time,$lat,$lon"}, columns("end", "t1")},
		"--user-column device; --user-column @file":                {townLayout{form: asFixes, file: "$name.csv", header: "time,device,lat,lon", row: "$time,model$odd,$lat,$lon"}, columns("user", "@file")},
		"--time-column seconds --time-unit 1s":                     {townLayout{form: asFixes, header: "user,date,seconds,lat,lon", row: "$name,$date,$second,$lat,$lon"}, Settings{Columns: map[string]string{"time": "seconds"}, TimeUnit: "1s"}},
		"--lat-column 3; --lat-column 4":                           {townLayout{form: asFixes, row: "$name,$time,$lat,$lon"}, columns("lat", "3", "lon", "4")},
		"--point-order lat-lon; order lon-lat":                     {townLayout{form: asFixes, header: "user;time;location", row: "$name;$time;$lat, $lon"}, Settings{PointOrder: "lat-lon"}},
		"--lon-column x --lat-column y; xy-unit ":                  {townLayout{form: asFixes, header: "user,time,x,y", row: "$name,$time,$xKm,$yKm"}, Settings{XYUnit: 1000}},
	} {
		t.Run(flags, func(t *testing.T) {
			wantRefusal(t, Settings{}, c.write(t), strings.Split(flags, "; ")...)
			c.want(t, c.right)
		})
	}
	townLayout{header: "user,p,q,start,end", row: "$name,$building,$room,$time,$end"}.want(t, columns("ap", "p+q"))
}

func TestNonsenseIsRefused(t *testing.T) {
	for says, l := range map[string]townLayout{
		"not one person's": {header: "ap,time,clients", row: "$ap,$time,$noise"},
		"is not a date":    {header: "user,ap,day,start,end", row: "$name,$ap,Monday,$clock,$endClock"},
		"airliner":         {header: "user,time,geometry", row: "$name,$row,POINT($xRoom $yRoom)"},
		"may be a date":    {header: "user,date,time,lat,lon", row: "$name,${dd}0524,${hhmm}00,$lat,$lon"},
		"its centroid":     {header: "user;time;geometry", row: "$name;$time;POLYGON ((0 0, $lon 0, 0 $lat, 0 0))"},
		"in one column":    {header: "user,ap,month,day,hour", row: "$name,$ap,5,1$day,8"},
	} {
		wantRefusal(t, Settings{}, l.write(t), says)
	}
}

func TestIDsThatNothingTellsApartAreAskedFor(t *testing.T) {
	wantRefusal(t, Settings{}, write(t, "log.csv", "1,2024-05-13 08:00,7\n2,2024-05-13 08:10,8\n1,2024-05-13 09:00,8\n"),
		"--user-column 1 --ap-column 3", "--user-column 3 --ap-column 1")
}

// Whatever columns the flags name, the import ends in a trace or in an error.
func TestAnyColumnsMayBeNamed(t *testing.T) {
	random, texts, roles := rand.New(rand.NewPCG(3, 4)), caseTexts(), Roles()
	path := filepath.Join(t.TempDir(), "log")
	for range *trials {
		s := Settings{Columns: map[string]string{}, Slot: time.Hour, Format: []string{"sessions", "events", "checkins", "fixes", "stays", "", "", "", "", ""}[random.IntN(10)]}
		for range random.IntN(4) {
			s.Columns[roles[random.IntN(len(roles))]] = strings.Fields("1 2 3 4 5 6 1+2 @none @file")[random.IntN(9)]
		}
		if err := os.WriteFile(path, texts[random.IntN(len(texts))], 0o644); err != nil {
			t.Fatal(err)
		}
		if r, err := Import(t.Context(), []string{path}, s); err == nil && r.check() != nil {
			t.Errorf("%+v: %v", s, r.check())
		}
	}
}

var trials = flag.Int("trials", 300, "how many sets of flags TestAnyColumnsMayBeNamed tries")

func TestTripsAreFixes(t *testing.T) {
	const line = `{"type":"Feature","geometry":{"type":"MultiLineString","coordinates":[[[-120.2,38.5]],[[-120.95,40.7],[-126.453,43.252]]]},`
	for _, text := range []string{
		"user,start,end,polyline\nu,1715558400,1715559600,_p~iF~ps|U_ulLnnqC_mqNvxq`@\n", // the example of Google's manual
		"athlete,start,elapsed_time,route\nu,1715558400,1200,_p~iF~ps|U_ulLnnqC_mqNvxq`@\n",
		`[{"user":"u","trip_duration":1200,"route":[{"t":0,"lat":38.5,"lon":-120.2},{"t":600,"lat":40.7,"lon":-120.95},{"t":1200,"lat":43.252,"lon":-126.453}]}]`,
		"user;start;duration;geom\nu;1715558400;1200;LINESTRING (-120.2 38.5, -120.95 40.7, -126.453 43.252)\n",
		line + `"properties":{"user":"u","coordTimes":[["2024-05-13T00:00:00Z"],["2024-05-13T00:10:00Z","2024-05-13T00:20:00Z"]]}}`,
		`[{"user":"u","path":[[-120.2,38.5],[-120.95,40.7],[-126.453,43.252]],"timestamps":[0,600,1200]}]`,
		`{"user":"u","points":[{"t":0,"lat":38.5,"lon":-120.2},{"t":600,"lat":40.7,"lon":-120.95},{"t":1200,"lat":43.252,"lon":-126.453}]}`,
	} {
		wantPlaces(t, importText(t, withAPs(t, Settings{}, "ap,lat,lon\nA,38.5,-120.2\nB,40.7,-120.95\nC,43.252,-126.453\n"), text), "u", "AABBC")
	}
}

func TestOutingsAreOnePersonUnlessTheyRunTogether(t *testing.T) {
	track := func(lat int, from, to string) string {
		const point = `<trkpt lat="%d" lon="2"><time>2024-05-13T%s:00Z</time></trkpt>`
		return fmt.Sprintf("<trk><trkseg>"+point+point+"</trkseg></trk>", lat, from, lat, to)
	}
	gpx := func(tracks ...string) string { return "<gpx>" + strings.Join(tracks, "") + "</gpx>" }
	morning, noon := track(1, "08:00", "09:00"), track(2, "12:00", "13:00")
	for _, paths := range [][]string{write(t, "ann.gpx", gpx(morning, noon)), write(t, "ann/11402938475.gpx", gpx(morning), "ann/11402999999.gpx", gpx(noon))} {
		if r := mustImport(t, Settings{}, paths...); r.Report.Users != 1 || !slices.Contains(r.Users, "ann") {
			t.Errorf("%q hold the users %q", paths, r.Users)
		}
	}
	wantRefusal(t, Settings{}, write(t, "all.gpx", gpx(morning, track(2, "08:20", "08:40"))), "--user-column name", "--user-column @file")
}

func TestPeopleWithoutAColumnAreNotOneTraveller(t *testing.T) {
	text := "time,lat,lon\n"
	for i := range 30 { // three people, 1 km apart, who report in turn
		text += fmt.Sprintf("%d,48.1%d,11.5\n", townStart+40*i, i%3)
	}
	wantRefusal(t, Settings{}, write(t, "log.csv", text), "not one person's")
}

func TestOneBadCodeDoesNotHideTheEvents(t *testing.T) {
	text := "time,status,user,ap,session_time\n"
	for i := range 20 {
		text += fmt.Sprintf("%d,%d,u,ap%d,%d\n", 600*i, 1+i%2, i/2, 600*(i%2))
	}
	wantRefusal(t, Settings{}, write(t, "log.csv", text+"99000,#REF!,u,A,0\n"), "log.csv:22", "#REF!")
}

func TestCodesThatDoNotTakeTurnsAreAskedAbout(t *testing.T) {
	const log = "time,user,ap,status\n0,u,A,1\n600,u,B,%d\n"
	wantRefusal(t, Settings{}, write(t, "log.csv", fmt.Sprintf(log, 0)), "0 or false leaving", "--event-column @none")
	wantRefusal(t, Settings{}, write(t, "log.csv", fmt.Sprintf(log, 2)), "as in RADIUS", "--event-column @none")
}

func TestSlotsMayCountFromOne(t *testing.T) {
	r := importText(t, Settings{TimeUnit: "12h", Slot: 12 * time.Hour, MaxGap: 12 * time.Hour}, "user,date,period,ap\nu,2024-05-13,1,A\nu,2024-05-13,2,B\n")
	if wantPlaces(t, r, "u", "AB"); r.Trace.Start.Hour() != 0 {
		t.Errorf("the first period starts at %v", r.Trace.Start)
	}
}

func TestAnIDThatMeansNoValueIsNamed(t *testing.T) {
	wantWarning(t, importText(t, Settings{}, "user,ap,start,end\nann,A,0,600\nbob,N/A,0,600\n"), `"N/A" was taken as an id`)
}

func TestAnEmptyFileOfAnExportIsPassedOver(t *testing.T) {
	dir := filepath.Dir(write(t, "ann.gpx", `<gpx><trk><trkseg><trkpt lat="1" lon="2"><time>2024-05-13T00:00:00Z</time></trkpt></trkseg></trk></gpx>`,
		"plan.gpx", `<gpx><rte><rtept lat="1" lon="1"/></rte></gpx>`, "2024_JUNE.json", `{"timelineObjects":[]}`)[0])
	r := mustImport(t, Settings{}, dir)
	wantWarning(t, r, "plan.gpx")
	wantWarning(t, r, "2024_JUNE.json")
}

func TestFormatsThatAreNotReadAreNamed(t *testing.T) {
	for text, says := range map[string]string{
		"SQLite format 3\x00" + strings.Repeat("\x00", 52) + "GPKG\x00": "GeoPackage: convert it with GDAL",
		`<?xml version="1.0"?><kml><Document/></kml>`:                   "gpsbabel -i kml",
		`<?xml version="1.0"?><events version="1.0"/>`:                  "output_activities.csv.gz",
		"AXXX001\nB1101355206343N00006198WA0058700558\n":                "IGC",
		"$GPRMC,123519,A,4807.038,N,01131.000,E\n":                      "NMEA",
		`{"user":{"0":"ann"},"ap":{"0":"A"}}`:                           `orient="records"`,
		`[{"user":"ann","ap":NaN}]`:                                     "write null",
		`[{"user":"ann","ap":`:                                          "cut short",
	} {
		wantRefusal(t, Settings{}, write(t, "log", text), says)
	}
}

func TestNoFlagIsIgnored(t *testing.T) {
	path := func(name string) string { return filepath.Join("testdata", "cases", name) }
	for flag, s := range map[string]Settings{
		"--xy-unit": {XYUnit: 2}, "--point-order": {PointOrder: "lat-lon"}, "--duration-unit": {DurationUnit: "h"}, "--point-interval": {PointInterval: time.Second},
		"--degree-unit": {DegreeUnit: 0.5}, "--lat-column": {Columns: map[string]string{"ap": "@none"}},
	} {
		wantRefusal(t, s, []string{path("meraki.csv")}, flag)
	}
	wantRefusal(t, Settings{Columns: map[string]string{"user": "type"}}, []string{path("degrees.xml")}, "--user-column")
	for flag, s := range map[string]Settings{
		"--dwell": {Dwell: time.Minute}, "--time-unit": {TimeUnit: "h"}, "--date-order": {DateOrder: "mdy"}, "--night": {Night: "1-2", Homes: "none"},
		"--skip-empty-days": {SkipEmptyDays: true}, "--private-homes": {Homes: "residents", PrivateHomes: true}, "--bill-probability": {BillProbability: new(0.5), Homes: "none"},
	} {
		wantWarning(t, mustImport(t, s, path("track.csv")), flag+" changed nothing")
	}
	wantWarning(t, mustImport(t, Settings{Lists: "first"}, path("meraki.csv")), "--lists changed nothing")
}

// caseTexts returns the small files of every format, as seeds for fuzzing.
func caseTexts() (texts [][]byte) {
	paths, _ := filepath.Glob(filepath.Join("testdata", "cases", "*"))
	for _, path := range append(paths, filepath.Join("testdata", "cases", "gpx", "ann.gpx")) {
		if text, err := os.ReadFile(path); err == nil {
			texts = append(texts, text)
		}
	}
	return texts
}
