package records

import (
	"encoding/xml"
	"errors"
	"io"
	"iter"
	"strconv"
	"strings"

	"github.com/wcnsim/wcnsim/data/table"
)

// gpxPoint is GPX's wptType, which tracks, routes and waypoints share.
type gpxPoint struct {
	Lat  string `xml:"lat,attr"`
	Lon  string `xml:"lon,attr"`
	Time string `xml:"time"`
}

// trackPoints yields the points of a GPX file's tracks. Waypoints and routes mark places and plans,
// so those that have a time serve only in a file without a track. The schema says that times are in UTC.
func trackPoints(lines *table.Lines) iter.Seq[record] {
	return func(yield func(record) bool) {
		d := xml.NewDecoder(lines)
		d.CharsetReader = func(_ string, in io.Reader) (io.Reader, error) { return in, nil } // lines has decoded it
		var marks []record
		var track, opened string
		tracks, tracked, timed := 0, false, false
		for {
			token, err := d.Token()
			if errors.Is(err, io.EOF) {
				break
			}
			line, _ := d.InputPos()
			start, _ := token.(xml.StartElement)
			switch name := start.Name.Local; name {
			case "trkpt", "wpt", "rtept":
				var p gpxPoint
				if err = d.DecodeElement(&p, &start); err != nil {
					break
				}
				rec := record{line: line, fields: []field{{"time (UTC)", p.Time}, {"lat", p.Lat}, {"lon", p.Lon}}}
				hasTime := strings.TrimSpace(p.Time) != ""
				if timed = timed || hasTime; name != "trkpt" {
					if hasTime {
						marks = append(marks, rec)
					}
					break
				}
				tracked = true
				if rec.add("name", track); !yield(rec) {
					return
				}
			case "name":
				if opened == "trk" {
					err = d.DecodeElement(&track, &start)
				}
			case "trk":
				tracks++
				track, opened = "track "+strconv.Itoa(tracks), name // until it gives its name
			case "":
			default:
				opened = name
			}
			if err != nil {
				yield(record{err: xmlFault(lines, line, err)})
				return
			}
		}
		if !timed {
			yield(record{err: Empty{table.Errorf(lines.Name(), 0, "no point of this GPX file has a <time>, as in a planned route: export the recorded track")}})
		}
		for i := 0; timed && !tracked && i < len(marks) && yield(marks[i]); i++ {
		}
	}
}

func xmlFault(lines *table.Lines, line int, err error) error {
	if lines.Err() != nil {
		return lines.Err()
	}
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		return table.Errorf(lines.Name(), syntax.Line, "the XML is damaged or cut short: %s", syntax.Msg)
	}
	return table.Errorf(lines.Name(), line, "the XML cannot be read: %v", err)
}
