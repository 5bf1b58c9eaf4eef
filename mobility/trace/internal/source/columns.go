package source

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/naming"
)

// The roles that a table's columns play.
const (
	User = iota
	AP
	Time
	Date
	End
	EndDate
	Duration
	Action
	Lat
	Lon
	X
	Y
	Point
	Roles // how many there are
)

// In place of a column, these take an id from the name of the file or of its folder.
const (
	FromFile   = "@file"
	FromFolder = "@folder"
)

// NoColumn stands in place of a column, and says that none plays the role.
const NoColumn = "@none"

// RoleNames are the roles as flags and reports spell them.
var RoleNames = [Roles]string{"user", "ap", "time", "date", "end", "end-date", "duration", "event", "lat", "lon", "x", "y", "point"}

// venueNames are the names of a place at which people check in, as opposed to associate.
var venueNames = strings.Fields("venue venueid venuename locid locationid placeid poi poiid spot spotid location place")

// startNames are the names of the time at which a stay begins, as opposed to that of any record.
var startNames = strings.Fields(`start starttime acctstarttime sessionstart startedat starttimestamp startdatetime startts tstart
	timestart begin begintime connect connected connectedat connecttime login logintime timein associationtime assoctime arrival
	arrivaltime firstseen from checkin checkintime`)

// Columns gives the names that each role goes by, the likeliest first.
var Columns = func() (columns [Roles]table.Column) {
	durations := "duration acctsessiontime sessiontime sessionduration sessionlength dwell dwelltime staytime stay spend timespent elapsed dur"
	units := "s sec secs seconds ms min mins minutes h hours"
	for role, names := range [Roles]string{
		User: `user userid uid callingstationid username client clientid clientmac clientmacaddress device deviceid devicemac
			mac macaddress stamac sta person personid participant participantid subject subjectid student studentid subscriber
			agent agentid node nodeid vehicle vehicleid taxi taxiid cab driver driverid individual id`,
		AP: `ap apid apname accesspoint accesspointid accesspointname calledstationid apmac apmacaddress bssid hotspot hotspotid ` +
			strings.Join(venueNames, " ") + ` sensor sensorid site siteid cell cellid router nasidentifier nasid room building`,
		Time: strings.Join(startNames, " ") + ` timestamp datetime time dt ts t utctime utctimestamp timeutc timestamputc datetimeutc
			localtime unixtime unixtimestamp epoch eventtime eventtimestamp trackedat recordedat createdat ` +
			withUnits("start starttime timestamp time ts t", "s ms utc"),
		Date: "date startdate day",
		End: `end endtime stop stoptime acctstoptime sessionend sessionstop endedat endtimestamp enddatetime endts tend timeend finish finishedat
			disconnect disconnected disconnectedat disconnecttime logout logouttime disassociationtime departure departuretime
			leavingdatetime lastseen to until checkout checkouttime ` + withUnits("end endtime stop stoptime", "s ms utc"),
		EndDate: "enddate stopdate",
		Duration: durations + " " + withUnits("duration dur dwell dwelltime sessiontime stay", units) +
			" sessionseconds sessionminutes seconds secs minutes mins",
		Action: "event eventtype action acctstatustype status type",
		Lat:    "lat latitude gpslat gpslatitude locationlat",
		Lon:    "lon lng long longitude gpslon gpslongitude locationlong",
		X:      "x easting posx xpos xcoord xm",
		Y:      "y northing posy ypos ycoord ym",
		Point:  "point geometry geom wkt position",
	} {
		all := strings.Fields(names)
		columns[role] = table.Column{Name: all[0], Synonyms: all[1:]}
	}
	return columns
}()

// roles gives the role and the rank of each of the Columns' names.
var roles = func() map[string][2]int {
	all := map[string][2]int{}
	for role, column := range slices.Backward(Columns[:]) {
		for rank, name := range slices.Backward(append([]string{column.Name}, column.Synonyms...)) {
			all[name] = [2]int{role, rank + 1}
		}
	}
	return all
}()

// roleOf returns the role of which a header is one of the Columns' names, or -1, and the rank of that name from 1.
func roleOf(header string) (role, rank int) {
	if found, ok := roles[folded(header)]; ok {
		return found[0], found[1]
	}
	return -1, 0
}

// folded reduces a header to its letters and digits, as table.Match does.
func folded(header string) string {
	if i := strings.IndexAny(header, "(["); i > 0 {
		header = header[:i]
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsNumber(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, header)
}

func withUnits(names, units string) string {
	var all []string
	for _, name := range strings.Fields(names) {
		for _, unit := range strings.Fields(units) {
			all = append(all, name+unit)
		}
	}
	return strings.Join(all, " ")
}

// isOneOf reports whether a header's name is among names, as table.Match compares them.
func isOneOf(header string, names ...string) bool {
	return slices.Contains(names, folded(header))
}

// saysUTC matches headers such as "utc_time" and "start (GMT)", but not "time (UTC+8)".
var saysUTC = regexp.MustCompile(`(?i)^(utc|gmt)([ _]*[a-z])|(utc|gmt)[\])\s]*$`)

var lastWord = regexp.MustCompile(`(\p{Lu}?\p{Ll}+|\p{Lu}+)[\])\s]*$`)

// foreignUnits are units of time in the languages of package naming.
var foreignUnits = map[float64][]string{
	clock.Minute: strings.Fields("minutes mins minuten minutos minuti minuty minuter minutter dakika menit perc мин минут минуты минутах 分 分钟 分鐘 분"),
	clock.Hour:   strings.Fields("hours hrs stunden std heures horas ore uren godziny timmar ч часы часов часах 時間 小时 小時 시간"),
}

// unitOf returns the unit that a name such as "dwell (min)" or "time_ms" ends in, or 0.
func unitOf(header string) float64 {
	if word := lastWord.FindStringSubmatch(header); word != nil && clock.Unit(word[1]) != 0 && header != "d" { // which may be short for duration
		return clock.Unit(word[1])
	}
	for unit, names := range foreignUnits {
		// Alone, such a word is as likely to mean a time of day.
		if words := naming.Words(header); len(words) > 1 && (slices.Contains(names, words[len(words)-1]) || slices.Contains(names[:2], words[0])) {
			return unit
		}
	}
	for _, unit := range []string{"milliseconds", "minutes", "mins", "min", "hours"} {
		if strings.HasSuffix(strings.ToLower(header), unit) {
			return clock.Unit(unit)
		}
	}
	return 0
}

// isMissing recognises the ways in which databases and notebooks write that there is no value.
func isMissing(cell []byte) bool {
	switch string(cell) {
	case "", "NULL", "null", `\N`, "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NaT", "None", "-", "0000-00-00 00:00:00":
		return true
	}
	return false
}

// isMissingTime also takes the endless times with which MATSim and PostgreSQL leave a stay open.
func isMissingTime(cell []byte) bool {
	switch string(cell) {
	case "undefined", "Infinity", "-Infinity", "infinity", "-infinity", "inf", "-inf":
		return true
	}
	return isMissing(cell)
}

// isMissingID is narrower, since a person may be called None.
func isMissingID(cell []byte) bool {
	return len(cell) == 0 || string(cell) == `\N` || string(cell) == "NULL"
}
