package source

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"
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
	labels = labels[:0]
	if open := bytes.IndexAny(cell, "[{("); open >= 0 && open <= len("near") && open < len(cell)-1 && bytes.ContainsAny(cell[len(cell)-1:], "]})") {
		cell = cell[open+1 : len(cell)-1]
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
		} else if end := bytes.IndexAny(cell, ",;|"); end >= 0 {
			add(cell[:end])
			cell = cell[end+1:]
		} else {
			add(cell)
			break
		}
	}
	return labels
}

// firstList returns a value that lists several places, or "". Without brackets, it must show that by having items
// that come first in one value and later in another, or each of them alone: "Library, 2nd floor" is a name.
func (c *column) firstList(inBrackets bool) string {
	alone, moved, leads := map[string]bool{}, map[string]bool{}, map[string]bool{}
	for _, value := range c.values {
		alone[value] = true
	}
	for _, value := range c.values {
		if !strings.ContainsAny(value, ",;|") {
			continue
		}
		labels := splitLabels(nil, []byte(value))
		for i, label := range labels {
			if led, seen := leads[string(label)]; seen && led != (i == 0) && notNumber(label) {
				moved[string(label)] = true
			}
			leads[string(label)] = i == 0
		}
		if len(labels) > 1 && !strings.HasPrefix(value, "near[") &&
			(inBrackets || len(moved) > 1 || !slices.ContainsFunc(labels, func(label []byte) bool { return !alone[string(label)] })) {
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

var listReadings = []reading{
	{"--lists " + FirstOfList, "the user is at the first of them"},
	{"--lists " + NoneOfList, "he is between them, and uncovered"},
	{"--lists " + WholeList, "the whole text is the name of one place"},
}

// placeInList returns the place that a list stands for, or nil for none. StudentLife writes near[...] for someone outdoors.
func (t *tableFile) placeInList(cell []byte) ([]byte, error) {
	t.fields = splitLabels(t.fields, cell)
	switch near := bytes.HasPrefix(cell, []byte("near[")); {
	case len(t.fields) > 0 && (t.lists == FirstOfList || len(t.fields) == 1 && !near):
		return t.fields[0], nil
	case len(t.fields) > 1 && t.lists == undecided && !near:
		return nil, refusal{t.sheet.errorf("%s", showReadings(fmt.Sprintf("the row lists %d places", len(t.fields)), listReadings...))}
	}
	return nil, nil
}
