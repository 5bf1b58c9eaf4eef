package source

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/naming"
)

// This file reads cells that list several places, as scans of Wi-Fi give them.

// What a list of several places means.
const (
	FirstOfList = "first" // the user is at the first, which in a scan is the strongest
	NoneOfList  = "none"  // he is between them, and uncovered
	WholeList   = "whole" // the text is the name of one place
	undecided   = "?"     // no list of several was seen, and one would be an error
)

// bracketed matches [a, b] and {a,b}, R's c("a"), and StudentLife's in[a] and near[a; b; ].
var bracketed = regexp.MustCompile(`^(?:(?:in|near)?\[.*\]|\{.*\}|c\(.*\)|\(['"].*\))$`).MatchString

// splitLabels cuts a list into its items, which point into the cell.
func splitLabels(labels [][]byte, cell []byte) [][]byte {
	if labels = labels[:0]; bytes.HasPrefix(cell, []byte("[{")) && gjson.ValidBytes(cell) {
		return appendScan(labels, cell)
	}
	if open := bytes.IndexAny(cell, "[{("); open >= 0 && open <= len("near") && open < len(cell)-1 && bytes.ContainsAny(cell[len(cell)-1:], "]})") {
		cell = cell[open+1 : len(cell)-1]
	}
	separators := ",;|"
	if spacedIDs(cell) {
		separators = " "
	}
	add := func(label []byte) {
		if label = bytes.TrimSpace(label); len(label) > 0 {
			labels = append(labels, label)
		}
	}
	for cell = bytes.TrimSpace(cell); len(cell) > 0; cell = bytes.TrimSpace(cell) {
		if quote := cell[:1]; quote[0] == '"' || quote[0] == '\'' {
			var label []byte
			label, cell, _ = bytes.Cut(cell[1:], quote)
			add(label)
		} else if end := bytes.IndexAny(cell, separators); end >= 0 {
			add(cell[:end])
			cell = cell[end+1:]
		} else {
			add(cell)
			break
		}
	}
	return labels
}

// spacedIDs matches numbers or MAC addresses with only spaces between them, as NumPy writes a list.
var spacedIDs = regexp.MustCompile(`^ *\d+( +\d+)+$|^[[:xdigit:]:-]{17}( +[[:xdigit:]:-]{17})+$`).Match

// appendScan adds the AP of each object in a list such as [{"bssid": "a", "rssi": -50}].
func appendScan(labels [][]byte, cell []byte) [][]byte {
	for _, object := range gjson.ParseBytes(cell).Array() {
		label, best := "", -1
		for key, value := range object.ForEach {
			name := naming.Read(key.Str)
			if fit := rankIf(name.Has(naming.Label), 1) + rankIf(name.Has(naming.Access|naming.Place|naming.Gadget), 2); fit > best {
				label, best = value.String(), fit
			}
		}
		if label != "" {
			labels = append(labels, []byte(label))
		}
	}
	return labels
}

// firstList returns a value that lists several places, or "". Without brackets, it must show that by a name in the plural, or by items
// that come first in one value and later in another, or that are MAC addresses or also stand alone: "Library, 2nd floor" is a name.
// In A|B it is enough that B stands alone, but not that A does, which may be the building of a room B.
func (c *column) firstList(inBrackets bool) string {
	alone, moved, leads := map[string]bool{}, map[string]bool{}, map[string]bool{}
	plural := isOneOf(c.header, "aps", "bssids", "places", "locations", "labels", "cells", "beacons", "rooms", "buildings")
	for _, value := range c.values {
		alone[value] = true
	}
	for _, value := range c.values {
		if !strings.ContainsAny(value, ",;| ") {
			continue
		}
		labels := splitLabels(nil, []byte(value))
		for i, label := range labels {
			if led, seen := leads[string(label)]; seen && led != (i == 0) && notNumber(label) {
				moved[string(label)] = true
			}
			leads[string(label)] = i == 0
		}
		barred := len(labels) > 1 && !strings.ContainsAny(value, ",") && !strings.Contains(value, " | ") &&
			slices.ContainsFunc(labels[1:], func(label []byte) bool { return alone[string(label)] && notNumber(label) })
		if len(labels) > 1 && !strings.HasPrefix(value, "near[") && (inBrackets || len(moved) > 1 || plural || barred ||
			!slices.ContainsFunc(labels, func(label []byte) bool { return !alone[string(label)] && macLength(label) != len(label) })) {
			return value
		}
	}
	return ""
}

// settleLists decides what the AP's cells mean where they are lists.
func (j *judge) settleLists() error {
	c := j.column(AP)
	if c == nil || j.kind != Places {
		return nil
	}
	if j.lists = j.options.Lists; j.lists != "" {
		return nil
	}
	inBrackets := c.share(bracketed) > 0.9
	if list := c.firstList(inBrackets); list != "" {
		return j.ambiguous(fmt.Sprintf("%v lists several places, as in %q", c, list[:min(len(list), 60)]), listReadings...)
	}
	if inBrackets {
		j.lists = undecided
	}
	return nil
}

// checkLists looks at all the places, since a list, or the rows that show it to be one, may be too rare for a sample.
func (r *reader) checkLists() error {
	names := slices.DeleteFunc(slices.Clone(r.APs.IDs), func(id string) bool { return strings.Contains(id, ",") || strings.Contains(id, " | ") })
	if list := (&column{values: names}).firstList(false); strings.ContainsAny(list, "|;") && r.options.Lists == "" {
		for v := range r.Visits.All() {
			if v.What.AP >= 0 && r.APs.IDs[v.What.AP] == list {
				path, line := r.Locate(v.Origin)
				return table.Errorf(path, line, "%s", showReadings(table.Quote([]byte(list))+" lists several places", listReadings...))
			}
		}
	}
	return nil
}

var listReadings = []reading{
	{"--lists " + FirstOfList, "the user is at the first of them"},
	{"--lists " + NoneOfList, "he is between them, and uncovered"},
	{"--lists " + WholeList, "the whole text is the name of one place"},
}

// placeInList returns the place that a list stands for, or nil for none. StudentLife writes near[...] for someone outdoors.
func (t *tableFile) placeInList(cell []byte) ([]byte, error) {
	t.fields = splitLabels(t.fields, cell)
	t.sawList = t.sawList || len(t.fields) != 1 || len(t.fields[0]) != len(cell)
	switch near := bytes.HasPrefix(cell, []byte("near[")); {
	case len(t.fields) > 0 && (t.lists == FirstOfList || len(t.fields) == 1 && !near):
		return t.fields[0], nil
	case len(t.fields) > 1 && t.lists == undecided && !near:
		return nil, refusal{t.sheet.errorf("%s", showReadings(fmt.Sprintf("the row lists %d places", len(t.fields)), listReadings...))}
	}
	return nil, nil
}

// settleScans looks at rows that give a user several APs at once, of which only one can hold. In a scan that is the strongest.
func (j *judge) settleScans() {
	if j.kind != Places || j.asUsers(j.groups(User)).clashes < max(4, len(j.rows)/3) {
		return
	}
	signals := j.free(func(c *column) bool { return c.numeric() && c.high < 0 && c.low > -130 }) // dBm
	if len(signals) == 1 && signals[0].at < j.sheet.own && !j.has(End) && !j.has(Duration) && !j.has(Action) {
		j.signal = signals[0].at
		j.notef("rows of one user and instant were read as a scan, in which the AP that is strongest by %v counts", signals[0])
	} else {
		j.notef("users are often at several APs at once, and count at one only; if the rows are scans, keep only the strongest AP of each")
	}
}
