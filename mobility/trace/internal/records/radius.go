package records

import (
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/wcnsim/wcnsim/data/table"
)

var holdsClock = regexp.MustCompile(`\d:\d\d:\d\d`).MatchString

// accounting yields the records of a RADIUS detail file. Each is a line with the time at which the
// server got it, and then a line "Name = value" for each attribute.
func accounting(lines *table.Lines) iter.Seq[record] {
	return func(yield func(record) bool) {
		var rec record
		var received string
		for lines.Next() {
			text := strings.TrimSpace(string(lines.Bytes()))
			name, value, isAttribute := strings.Cut(text, "=")
			switch {
			case text == "" || text[0] == '#':
			case isAttribute && rec.line > 0:
				rec.add(strings.TrimSpace(name), unquote(strings.TrimSpace(value)))
			case isAttribute || !holdsClock(text):
				yield(record{err: lines.Errorf("expected a record's time or 'Name = value', found %s", table.Quote([]byte(text)))})
				return
			default:
				if len(rec.fields) > 0 && !yield(rec.stamped(received)) {
					return
				}
				rec, received = record{line: lines.Line()}, text
			}
		}
		if err := lines.Err(); err != nil {
			yield(record{err: err})
		} else if len(rec.fields) > 0 {
			yield(rec.stamped(received))
		}
	}
}

// stamped makes Timestamp the time of the event. RFC 2866 gives that as the time of arrival less Acct-Delay-Time.
// A record without a Timestamp has its first line, which is in the server's local time.
func (r record) stamped(received string) record {
	find := func(name string) int { return slices.IndexFunc(r.fields, func(f field) bool { return f.name == name }) }
	at, delayAt := find("Timestamp"), find("Acct-Delay-Time")
	if at < 0 {
		r.add("Timestamp", received)
	} else if delayAt >= 0 {
		arrival, err := strconv.ParseInt(r.fields[at].value, 10, 64)
		if delay, bad := strconv.ParseUint(r.fields[delayAt].value, 10, 32); err == nil && bad == nil {
			r.fields[at].value = strconv.FormatInt(arrival-int64(delay), 10)
		}
	}
	return r
}

// unquote reads a string, whose escapes are those of C.
func unquote(value string) string {
	if text, err := strconv.Unquote(value); err == nil {
		return strings.ToValidUTF8(text, "\ufffd")
	}
	return strings.Trim(value, `"`)
}
