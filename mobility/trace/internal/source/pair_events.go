package source

import (
	"fmt"
	"slices"

	"github.com/wcnsim/wcnsim/mobility/trace/internal/naming"
)

// This file finds events that are codes or unknown words. It needs the user and the AP.

// pairEvents finds a column that tells joining from leaving by its values, whatever its words: a user's rows take turns
// with two of them, and each of the second is at the AP of the row before.
func (j *judge) pairEvents() error {
	c := j.column(Action)
	if j.kind != Places || j.has(End) || j.has(Duration) && j.column(Time).Has(naming.Start) || j.located() || j.options.Columns[Action] == NoColumn ||
		j.options.Format != "" && j.format != Events || c != nil && c.eventShare(j.codes) > 0 && (c.role == Action || c.Has(naming.Event) || j.given(Action)) {
		return nil
	}
	candidates := []*column{c}
	if j.at[Action], j.moments = -1, nil; c == nil {
		candidates = j.free(func(c *column) bool { return c.distinct() == 2 })
	}
	for _, candidate := range candidates {
		if codes := j.turns(candidate); codes != nil && !j.given(End, Duration) {
			if candidate.eventShare(j.codes) == 0 {
				j.codes = codes
				j.notef("the values of %v take turns, and were read as joining and leaving; --event-column %s leaves them out", candidate, NoColumn)
			}
			j.at[Action], j.format = candidate.at, Events
			return nil
		}
	}
	if c == nil {
		return j.findCodes()
	}
	// The words "in" and "out" may as well be the directions of calls.
	if j.given(Action) || c.share(func(value string) bool { return len(value) > len("out") }) > 0 || j.pairedShare(c, "in", "out") > 0.8 {
		j.at[Action], j.moments = c.at, nil
	} else {
		j.notef("the values of %v do not take turns as joining and leaving do, and were not used; %s says otherwise", c, j.flag(Action, c))
	}
	return nil
}

// turns returns which of a column's two values is joining and which leaving, or nil.
func (j *judge) turns(c *column) map[string]Event {
	other := slices.IndexFunc(c.values, func(value string) bool { return value != "" && value != c.first() })
	if c.distinct() != 2 || c.filled < 8 {
		return nil
	}
	join, leave := c.first(), c.values[other]
	forth, back := j.pairedShare(c, join, leave), j.pairedShare(c, leave, join)
	if back > forth {
		join, leave, forth, back = leave, join, back, forth
	}
	if forth < 0.9 || back > forth-0.2 {
		return nil
	}
	return map[string]Event{codeOf(join): Join, codeOf(leave): Leave}
}

// pairedShare returns the share of the rows with the second value that follow one of their user with the first, at the same AP.
func (j *judge) pairedShare(c *column, first, second string) float64 {
	places, seconds, paired := j.groups(AP), 0, 0
	j.eachStep(j.groups(User), func(before, m *moment) {
		if codeOf(c.values[m.row]) == codeOf(second) {
			seconds++
			paired += rankIf(codeOf(c.values[before.row]) == codeOf(first) && places.of[m.row] == places.of[before.row], 1)
		}
	})
	return float64(paired) / float64(max(seconds, 1))
}

// findCodes looks for a column that is named as an event and holds numbers or truth values.
func (j *judge) findCodes() error {
	coded := j.free(func(c *column) bool {
		return (c.role == Action || c.Has(naming.Event) || isOneOf(c.header, "connected", "online", "isconnected")) && c.joinsAndLeaves(codesOf(c))
	})
	if len(coded) == 0 {
		return nil
	}
	// In RADIUS a Stop follows the Start or an update of its session, and a Start seldom does.
	inSession := func(code string) float64 {
		return j.pairedShare(coded[0], "1", code) + j.pairedShare(coded[0], "3", code)
	}
	named := len(j.free(func(c *column) bool { return isOneOf(c.header, "callingstationid", "calledstationid") })) > 0
	_, radius := codesOf(coded[0])["2"]
	if radius && (named || coded[0].filled >= 8 && inSession("2") > 0.9 && inSession("1") < 0.2) {
		j.take(Action, coded...)
		j.codes, j.format = radiusCodes, Events
		return nil
	}
	meaning := "1 or true is joining, and 0 or false leaving"
	if radius {
		meaning = "as in RADIUS, 1 is joining, 2 leaving and 3 staying"
	}
	if counts, _ := coded[0].events(codesOf(coded[0])); coded[0].distinct() == 2 && coded[0].filled >= 20 &&
		(3*counts[Leave] < counts[Join] || j.groups(User).determines(coded[0].grouping())) {
		j.notef("%v was not used; if it tells joining from leaving, pass %s", coded[0], j.flag(Action, coded[0]))
		return nil
	}
	return j.ambiguous(fmt.Sprintf("the codes in %v may tell joining from leaving", coded[0]),
		reading{j.flag(Action, coded[0]), meaning}, reading{"--event-column " + NoColumn, "every row shows the user at its AP"})
}
