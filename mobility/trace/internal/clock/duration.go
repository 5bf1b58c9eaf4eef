package clock

import (
	"bytes"
	"errors"
	"regexp"
	"strings"

	"github.com/wcnsim/wcnsim/data/table"
)

var errNotDuration = errors.New("is not a duration, such as 90, 00:01:30 or 1m30s")

// Unit returns the milliseconds in a unit such as "s" or "minutes", or 0 for another word.
func Unit(name string) float64 {
	switch strings.ToLower(name) {
	case "ns", "nanoseconds":
		return 1e-6
	case "us", "µs", "microseconds":
		return 1e-3
	case "ms", "msec", "millis", "milliseconds":
		return 1
	case "s", "sec", "secs", "second", "seconds":
		return Second
	case "m", "min", "mins", "minute", "minutes":
		return Minute
	case "h", "hr", "hrs", "hour", "hours":
		return Hour
	case "d", "day", "days":
		return Day
	}
	return 0
}

// term is a number with its unit, at the start of a text.
var term = regexp.MustCompile(`^(\d+(?:\.\d+)?) ?([a-zA-Zµ]+),? ?`)

// Duration reads a duration that carries its units: 1:30:00, 1:30 (hours and minutes),
// 1h30m, 90 min, PT1H30M or "0 days 01:30:00".
func Duration(text []byte) (int64, error) {
	if d, ok := clockDuration(text); ok {
		return d, nil
	}
	rest := string(text)
	if iso, ok := strings.CutPrefix(rest, "P"); ok {
		date, clock, _ := strings.Cut(iso, "T")
		if strings.Contains(date, "M") { // months have no one length
			return 0, errNotDuration
		}
		rest = date + clock
	}
	total := 0.0
	for first := true; first || rest != ""; first = false {
		if d, ok := clockDuration([]byte(rest)); ok {
			return Scale(total+float64(d), 1)
		}
		m := term.FindStringSubmatch(rest)
		if m == nil || Unit(m[2]) == 0 {
			return 0, errNotDuration
		}
		x, ok := table.ParseFloat([]byte(m[1]))
		if !ok {
			return 0, errRange
		}
		total, rest = total+x*Unit(m[2]), rest[len(m[0]):]
	}
	return Scale(total, 1)
}

// clockDuration reads H:MM[:SS[.fff]], where the hours may pass 24, SUMO's D:HH:MM:SS[.fff] and .NET's D.HH:MM:SS[.fff].
func clockDuration(text []byte) (int64, bool) {
	s := scanner{text: text}
	hours := s.digits()
	if colons := bytes.Count(text, []byte(":")); colons == 3 && s.peek(0) == ':' || colons == 2 && s.peek(0) == '.' && s.peek(3) == ':' {
		rest, ok := clockDuration(text[s.at+1:])
		return int64(hours.value)*Day + rest, ok && rest < Day && hours.digits > 0 && hours.digits <= 5
	}
	if hours.digits == 0 || hours.digits > 7 || s.peek(0) != ':' {
		return 0, false
	}
	s.at++
	minutes, seconds := s.digits(), number{0, 2}
	if s.peek(0) == ':' {
		s.at++
		seconds = s.digits()
	} else if s.at < len(text) {
		return 0, false
	}
	ok := minutes.digits == 2 && seconds.digits == 2 && s.setClock(0, minutes.value, seconds.value) && s.at == len(text)
	return int64(hours.value)*Hour + s.clock, ok
}
