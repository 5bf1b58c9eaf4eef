package source

import (
	"bytes"
	"regexp"
)

// foreignTexts are the formats of text that people bring and that are not read, with a way to convert each.
// Package table names the binary ones.
var foreignTexts = []struct {
	matches func([]byte) bool
	what    string
}{
	{xmlRoot("kml"), "KML: convert it with gpsbabel -i kml -f FILE -o gpx -F out.gpx"},
	{xmlRoot("TrainingCenterDatabase"), "Garmin's TCX: convert it with gpsbabel -i gtrnctr -f FILE -o gpx -F out.gpx"},
	{xmlRoot("population|plans|events"), "MATSim's plans or events: import the output_activities.csv.gz of the run instead"},
	{xmlRoot("routes|tripinfos|netstate|net|configuration|sumoConfiguration"), "a file of SUMO's that holds no positions over time: run sumo with --fcd-output FILE, and import that"},
	{xmlRoot("FeatureCollection"), "GML: convert it with ogr2ogr -f GeoJSON out.geojson FILE"},
	{xmlRoot("osm"), "an OpenStreetMap map, which holds no movement"},
	{xmlRoot("Workbook"), "a spreadsheet in XML: save the sheet as CSV"},
	{xmlRoot("html|HTML|table"), "an HTML page: if it is a failed download, fetch the raw file; if it holds a table, save that as CSV"},
	{regexp.MustCompile(`^<\?xml|^<[\w:]+( [^>]*)?>\s*<`).Match, "XML, of which only GPX and SUMO's floating car data are read: save its records as CSV, as with pandas.read_xml"},
	{regexp.MustCompile(`(?m)^\$G[PNLA](RMC|GGA),`).Match, "NMEA: convert it with gpsbabel -i nmea -f FILE -o gpx -F out.gpx"},
	{regexp.MustCompile(`(?m)^B\d{13}[NS]\d{8}[EW]`).Match, "a flight log (IGC): convert it with gpsbabel -i igc -f FILE -o gpx -F out.gpx"},
	{regexp.MustCompile(`(?m)^(INSERT INTO|CREATE TABLE) `).Match, "an SQL dump: load it into a database, and export the table as CSV"},
	{regexp.MustCompile(`^(<\d+>)?([A-Z][a-z]{2} [ \d]\d |\d{4}-\d\d-\d\dT)\d\d:\d\d:\d\d\S* [\w.-]+ [\w./-]+(\[\d+\])?: `).Match,
		"a syslog: extract the time, the client, the AP and the event of its lines into a table, as with awk"},
}

// xmlRoot returns a test for XML whose first element has one of the names.
func xmlRoot(names string) func([]byte) bool {
	return regexp.MustCompile(`^(?s:\s|<\?.*?\?>|<!--.*?-->|<![^->][^>]*>)*<(\w+:)?(` + names + `)[\s>/]`).Match
}

// foreignText names the format of a text that is not read, or returns "".
func foreignText(head []byte) string {
	const look = 4096 // enough for the comment with which SUMO starts a file
	head = bytes.TrimSpace(head[:min(len(head), look)])
	for _, f := range foreignTexts {
		if f.matches(head) {
			return f.what
		}
	}
	return ""
}
