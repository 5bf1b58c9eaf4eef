package table

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
)

const (
	delimiters    = "\t;|, " // in order of preference: a comma or a space may be part of a value
	maxTitleLines = 50
	maxSampleRows = 1000
)

// Column is a column that the caller wants. Names are compared without case, spaces,
// punctuation or a unit in brackets, so "User_ID" is "user id".
type Column struct {
	Name     string
	Synonyms []string // other names, the likeliest first
	Required bool
}

// foldName reduces a name to its letters and digits.
func foldName(name string) string {
	if i := strings.IndexAny(name, "(["); i > 0 {
		name = name[:i]
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsNumber(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// Match returns the position in header of each column, or -1 where it is absent. A
// column's own name is tried before any synonym, and no position is given twice.
func Match(header []string, columns []Column) []int {
	folded := make([]string, len(header))
	for i, name := range header {
		folded[i] = foldName(name)
	}
	positions := slices.Repeat([]int{-1}, len(columns))
	take := func(c int, name string) {
		if positions[c] >= 0 {
			return
		}
		name = foldName(name)
		if i := slices.Index(folded, name); i >= 0 && name != "" {
			positions[c], folded[i] = i, ""
		}
	}
	for c, column := range columns {
		take(c, column.Name)
	}
	for c, column := range columns {
		for _, name := range column.Synonyms {
			take(c, name)
		}
	}
	return positions
}

// layout says where a table starts among the first lines of its file.
type layout struct {
	delimiter byte
	line      int      // the index of the header, or of the first row where there is none
	header    []string // nil where there is none
	found     int      // how many wanted columns the header has
	lacking   int      // how many required ones it has not
}

// cellsOf splits one line. A line that cannot be split has no cells.
func cellsOf(line []byte, delimiter byte) []string {
	s := splitter{delimiter: delimiter}
	if len(line) > blockSize || s.split(line) != nil {
		return nil
	}
	cells := make([]string, len(s.cells))
	for i, cell := range s.cells {
		cells[i] = string(cell)
	}
	return cells
}

// findHeader returns the line that names the wanted columns best, the first among equals.
// A title may name them too, but split at spaces it does not fit the rows below.
func findHeader(lines [][]byte, columns []Column) layout {
	best, known := layout{lacking: len(columns) + 1}, map[string]bool{}
	for _, column := range columns {
		known[foldName(column.Name)] = true
		for _, name := range column.Synonyms {
			known[foldName(name)] = true
		}
	}
	for i, line := range lines[:min(len(lines), maxTitleLines)] {
		for _, delimiter := range []byte(delimiters) {
			l := layout{delimiter: delimiter, line: i, header: cellsOf(line, delimiter)}
			if delimiter == ' ' && len(l.header) > 0 && l.header[0] == "#" {
				l.header = l.header[1:]
			}
			if best.header != nil && !slices.ContainsFunc(l.header, func(name string) bool { return known[foldName(name)] }) {
				continue
			}
			if delimiter == ' ' && (bytes.ContainsAny(line, ",;|") || !fitsNextRow(l, lines[i+1:])) {
				continue
			}
			for c, position := range Match(l.header, columns) {
				if position >= 0 {
					l.found++
				} else if columns[c].Required {
					l.lacking++
				}
			}
			if l.lacking < best.lacking || l.lacking == best.lacking && l.found > best.found {
				best = l
			}
		}
	}
	return best
}

func fitsNextRow(l layout, below [][]byte) bool {
	for _, line := range below {
		if cells := cellsOf(line, l.delimiter); len(cells) > 0 {
			return !bytes.ContainsAny(line, ";|") && 2*len(cells) > len(l.header) && len(cells) <= len(l.header)
		}
	}
	return true
}
