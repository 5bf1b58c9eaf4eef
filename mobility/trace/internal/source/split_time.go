package source

import (
	"slices"
	"strings"
	"time"

	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
)

// timeParts are the names of the columns over which a time may be spread, from the year to the second.
var timeParts = [...]string{"year yr jahr annee ano anno 年", "month monat mois mes mese 月", "day tag jour dia giorno 日",
	"hour hr stunde heure hora ora 時 时", "minute min minuto 分", "second sec sekunde seconde segundo secondo 秒"}

// splitTime presents a table whose time is spread over columns with one more column, in which they are joined.
type splitTime struct {
	rowSource
	parts  []int // the columns of the year, the month, the day and as many more as there are
	header []string
	sample [][]string
	cells  [][]byte
	joined []byte
}

// joinTime returns the table as it is, unless it has a year, a month and a day, and no other date.
func joinTime(source rowSource) rowSource {
	s := &splitTime{rowSource: source}
	if len(source.Sample()) == 0 {
		return source
	}
	first := source.Sample()[0]
	var names []string
	for _, part := range timeParts {
		at := slices.IndexFunc(source.Header(), func(name string) bool { return isOneOf(name, strings.Fields(part)...) })
		if at < 0 || at >= len(first) || strings.Contains(first[at], ":") {
			break
		}
		s.parts, names = append(s.parts, at), append(names, source.Header()[at])
	}
	if len(s.parts) < 3 || slices.ContainsFunc(first, func(value string) bool {
		t, err := (&clock.Parser{Zone: time.UTC}).Parse([]byte(value))
		return err == nil && (t.Dated || isEpoch(t.Time)) || clock.NamesZone(err)
	}) {
		return source
	}
	s.header = append(slices.Clone(source.Header()), map[bool]string{true: "datetime", false: "date"}[len(s.parts) > 3]+" ("+strings.Join(names, ", ")+")")
	for _, row := range source.Sample() {
		whole := make([]string, len(s.header))
		copy(whole, row)
		whole[len(whole)-1] = string(appendTime(nil, whole, s.parts))
		s.sample = append(s.sample, whole)
	}
	return s
}

// appendTime spells the parts of a row as 2024-5-16 8:05:00, or as nothing if one is missing.
func appendTime[T string | []byte](text []byte, row []T, parts []int) []byte {
	for i, at := range parts {
		if isMissing([]byte(row[at])) {
			return text[:0]
		}
		value := strings.TrimSuffix(string(row[at]), ".0")
		if i > 0 {
			text = append(text, "-- ::"[i-1])
		}
		if whole, _, _ := strings.Cut(value, "."); i > 3 && len(whole) == 1 {
			text = append(text, '0')
		}
		text = append(text, value...)
	}
	if len(parts) == 4 {
		text = append(text, ":00"...)
	}
	return text
}

func (s *splitTime) Header() []string   { return s.header }
func (s *splitTime) Sample() [][]string { return s.sample }

func (s *splitTime) Cells() [][]byte {
	own := len(s.header) - 1
	s.cells = append(s.cells[:0], s.rowSource.Cells()...)
	for len(s.cells) < own {
		s.cells = append(s.cells, nil)
	}
	s.joined = appendTime(s.joined[:0], s.cells, s.parts)
	return append(s.cells[:own], s.joined)
}
