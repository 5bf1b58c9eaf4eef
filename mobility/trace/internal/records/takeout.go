package records

import (
	"cmp"
	"iter"
	"path/filepath"
	"regexp"
	"slices"
	"sort"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/wcnsim/wcnsim/data/table"
)

// This file reads Google's location history, which has had these forms:
//
//	Records.json            "locations": fixes in degrees times 1e7, with timestamp or, before 2022, timestampMs
//	2021_JANUARY.json       "timelineObjects": placeVisit and activitySegment
//	Timeline Edits.json     "timelineEdits": raw signals
//	Timeline.json           Android's export since 2024: "semanticSegments" and "rawSignals", in "50.1°, 10.1°"
//	location-history.json   the same from iOS: a bare list of segments, in "geo:50.1,10.1"

// sighting is a fix, or with an end a visit.
type sighting struct {
	line       int
	start, end string
	lat, lon   string
}

func (s sighting) record() record {
	rec := record{line: s.line, fields: []field{{"time", s.start}, {"lat", s.lat}, {"lon", s.lon}}}
	if s.end != "" {
		rec.add("end", s.end)
	}
	return rec
}

// history yields the fixes of Records.json as they come. Of the other forms it yields the visits, and then the
// fixes outside them: those inside would only add the noise of GPS to a place that is known.
func history(lines *table.Lines) iter.Seq[record] {
	return func(yield func(record) bool) {
		var t timeline
		err := eachElement(lines, func(e element) bool {
			if e.list != "locations" {
				t.line = e.line
				t.read(e.Result)
				return true
			}
			rec := sightingAt(e.line, e.Result, stamp(e.Result, "timestamp")).record()
			if device := e.Get("deviceTag"); device.Exists() {
				rec.add("deviceTag", device.Raw)
			}
			return yield(rec)
		})
		if err != nil {
			yield(record{err: err})
			return
		}
		for _, s := range t.sightings() {
			if !yield(s.record()) {
				return
			}
		}
	}
}

// timeline collects the segments of a file.
type timeline struct {
	line          int
	visits, fixes []sighting
	termini       []sighting // where journeys start and end
}

func (t *timeline) read(e gjson.Result) {
	fix := func(list *[]sighting, place gjson.Result, when string) {
		if place.Exists() {
			*list = append(*list, sightingAt(t.line, place, when))
		}
	}
	visit := func(place gjson.Result, start, end string) {
		if fix(&t.visits, place, start); place.Exists() {
			t.visits[len(t.visits)-1].end = end
		}
	}
	if v := e.Get("placeVisit"); v.Exists() {
		place := v.Get("location")
		if !place.Get("latitudeE7").Exists() && v.Get("centerLatE7").Exists() {
			place = v
		}
		visit(place, stamp(v, "duration.startTimestamp"), stamp(v, "duration.endTimestamp"))
	}
	if a := e.Get("activitySegment"); a.Exists() {
		fix(&t.termini, a.Get("startLocation"), stamp(a, "duration.startTimestamp"))
		fix(&t.termini, a.Get("endLocation"), stamp(a, "duration.endTimestamp"))
		for _, point := range a.Get("simplifiedRawPath.points").Array() {
			fix(&t.fixes, point, stamp(point, "timestamp"))
		}
	}
	start, end := stamp(e, "startTime"), stamp(e, "endTime")
	visit(e.Get("visit.topCandidate.placeLocation"), start, end)
	fix(&t.termini, e.Get("activity.start"), start)
	fix(&t.termini, e.Get("activity.end"), end)
	for _, step := range e.Get("timelinePath").Array() {
		when := stamp(step, "time")
		if from := instant(start); when == "" && !from.IsZero() {
			when = from.Add(time.Duration(step.Get("durationMinutesOffsetFromStartTime").Int()) * time.Minute).Format(time.RFC3339Nano)
		}
		fix(&t.fixes, step.Get("point"), when)
	}
	fix(&t.fixes, e.Get("position.LatLng"), stamp(e, "position.timestamp"))
	signal := e.Get("rawSignal.signal.position")
	fix(&t.fixes, signal.Get("point"), stamp(signal, "timestamp"))
}

// sightings returns the visits and the fixes outside them. The ends of journeys serve only where there
// is no visit, since a fix is held and would keep a traveller at the place that he has left.
func (t *timeline) sightings() []sighting {
	if len(t.visits) == 0 {
		return append(t.fixes, t.termini...)
	}
	spans := make([][2]time.Time, len(t.visits))
	for i, v := range t.visits {
		spans[i] = [2]time.Time{instant(v.start), instant(v.end)}
	}
	slices.SortFunc(spans, func(a, b [2]time.Time) int { return a[0].Compare(b[0]) })
	for i := 1; i < len(spans); i++ {
		if spans[i][1].Before(spans[i-1][1]) { // it lies within an earlier visit, as a shop in a mall
			spans[i][1] = spans[i-1][1]
		}
	}
	return append(t.visits, slices.DeleteFunc(t.fixes, func(f sighting) bool {
		when := instant(f.start)
		begun := sort.Search(len(spans), func(i int) bool { return spans[i][0].After(when) })
		return begun > 0 && !when.After(spans[begun-1][1])
	})...)
}

// instant returns the zero time for a text that is none. Reading the row reports that.
func instant(text string) time.Time {
	t, _ := time.Parse(time.RFC3339Nano, text)
	return t
}

// stamp returns a time, which older files give in Unix milliseconds under a key that ends in Ms.
func stamp(e gjson.Result, path string) string {
	if ms := e.Get(path + "Ms"); ms.Int() > 0 {
		return time.UnixMilli(ms.Int()).UTC().Format(time.RFC3339Nano)
	}
	return e.Get(path).String()
}

// sightingAt reads a place in any of its spellings.
func sightingAt(line int, place gjson.Result, when string) sighting {
	s := sighting{line: line, start: when}
	if text := cmp.Or(place.Str, place.Get("latLng").Str); text != "" {
		s.lat, s.lon, _ = strings.Cut(strings.ReplaceAll(strings.TrimPrefix(text, "geo:"), "°", ""), ",")
		return s
	}
	degrees := func(keys ...string) string {
		for _, key := range keys {
			if value := place.Get(key); value.Type == gjson.Number || value.Int() != 0 {
				// Some exports wrote negative coordinates as unsigned numbers of 32 bits.
				return strconv.FormatFloat(float64(int32(value.Int()))/1e7, 'f', -1, 64)
			}
		}
		return ""
	}
	s.lat, s.lon = degrees("latitudeE7", "latE7", "centerLatE7"), degrees("longitudeE7", "lngE7", "centerLngE7")
	return s
}

// googlesName matches the names that Google gives to the files and folders of an export.
var googlesName = regexp.MustCompile(`(?i)^(records|timeline( edits)?|(semantic )?location[ -]?history.*|\d{4}(_[a-z]+)?|takeout)$`).MatchString

// Owner returns whose history a file is, from its absolute path and its name without endings. That is the
// folder which holds "Takeout", or else the nearest name on the path that is not Google's.
// A stem that other files have too is Google's, in some language.
func Owner(path, stem string, repeated bool) string {
	folders := strings.Split(filepath.ToSlash(filepath.Dir(path)), "/")
	if at := slices.Index(folders, "Takeout"); at > 0 && folders[at-1] != "" {
		return folders[at-1]
	}
	if !repeated {
		folders = append(folders, stem)
	}
	for _, name := range slices.Backward(folders) {
		if name != "" && !googlesName(name) {
			return name
		}
	}
	return stem
}
