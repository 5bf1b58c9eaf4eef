package table

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// This file finds a table whose header is missing, or holds no name that the caller knows.

// findRows finds a table by its rows. Its delimiter cuts the most lines into the same number of
// cells, and it starts at the first line that holds a number, or at the line of words above its rows.
func findRows(lines [][]byte) (l layout, ok bool) {
	most, width := 0, 0
	lines = lines[:min(len(lines), 2*maxTitleLines)]
	for _, delimiter := range []byte(delimiters) {
		count, first := map[int]int{}, -1
		for i, line := range lines {
			cells := cellsOf(line, delimiter)
			if !isRow(cells) {
				continue
			}
			if first < 0 {
				first = i
			}
			// Spaces also part a date from its time, so they must fit far better than another delimiter.
			if count[len(cells)]++; count[len(cells)] > most && (delimiter != ' ' || l.delimiter == ' ' || width < 3 || count[len(cells)] > 2*most) {
				most, width, l = count[len(cells)], len(cells), layout{delimiter: delimiter, line: first}
			}
		}
	}
	if most == 0 {
		return l, false
	}
	for i, line := range lines {
		cells := cellsOf(line, l.delimiter)
		if l.delimiter == ' ' && len(cells) > 0 && cells[0] == "#" {
			cells = cells[1:]
		}
		// Rows lose their empty last cells, so a header may be wider. At spaces any sentence would be.
		wide := len(cells) == width || len(cells) > width && l.delimiter != ' '
		switch {
		case wide && (!slices.ContainsFunc(cells, startsAsNumber) || countsFromZero(cells)):
			l.line, l.header = i, cells
		case wide && isRow(cells):
			return l, true
		}
	}
	return l, true
}

func isRow(cells []string) bool {
	return len(cells) >= 2 && slices.ContainsFunc(cells, startsAsNumber) && !strings.HasPrefix(cells[0], "#")
}

// countsFromZero recognises 0,1,2,3, which pandas writes above columns that have no names.
func countsFromZero(cells []string) bool {
	if len(cells) > 0 && cells[0] == "" { // above its index
		cells = cells[1:]
	}
	for i, cell := range cells {
		if cell != strconv.Itoa(i) {
			return false
		}
	}
	return len(cells) > 2
}

// startsAsNumber tells numbers, dates and times from words.
func startsAsNumber(cell string) bool {
	cell = strings.TrimLeft(cell, "+-.")
	return cell != "" && isDigit(cell[0]) || strings.Count(cell, ":") >= 2 && strings.ContainsAny(cell, "0123456789")
}

// isValue recognises a time of day with its seconds, or a Unix time. A line that holds one is
// a row, even if its other cells are such words as "start" and "user".
var isValue = regexp.MustCompile(`\d:\d\d:\d\d|^\d{9,}`).MatchString
