package sweep

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/wcnsim/wcnsim/data/table"
)

const (
	maxKeys    = 2000    // enough to vary a key of every AP of a town
	delimiters = "\t;|," // in the order in which data/table prefers them
)

var (
	word   = regexp.MustCompile(`^[#\s]*[\pL_]`)
	absent = regexp.MustCompile(`(?i)^\s*(nan?|n/a|inf|null|none|#\S+[!?]|#n/a)\s*$`) // in the place of a number
	unit   = regexp.MustCompile(`\s*(\([^()]*\)|\[[^\[\]]*\])\s*$`)

	// notAKey matches the names under which pandas, R and a sweep itself number the rows, and people label them.
	notAKey = regexp.MustCompile(`^(|point|index|unnamed:_\d+|__index_level_\d+__|name|label|description|(remark|note|comment)s?)$`)
)

// openPoints returns a reader of a table of points, whose i-th column holds the i-th key.
//
// A table.Reader finds a header by names that it knows beforehand, and compares them without case or punctuation.
// Keys are not known beforehand, and prices.1-2 is not prices.12. So it gets the text under a header of plain names.
func openPoints(l *listed) (rows *table.Reader, keys []string, err error) {
	path := l.path
	text, err := l.readLines()
	if err != nil {
		return nil, nil, err
	}
	at := 0
	if !l.typed {
		at = findHeader(text)
	}
	if at < 0 {
		return nil, nil, table.Errorf(path, 0, "the table has no header; name each column after a key of the scenario, such as price")
	}
	header := text[at]
	names, delimiter := splitHeader(strings.TrimLeft(header, "# "), text[at+1:]) // numpy writes a header as a comment
	if len(names) > maxKeys {
		return nil, nil, table.Errorf(path, at+1, "a table of points may have %d columns", maxKeys)
	}
	var columns []table.Column
	for i, name := range names {
		names[i] = fmt.Sprint("column", i, strings.Repeat("%", strings.Count(name, "%")))
		switch key := keyOf(name); {
		case slices.Contains(keys, key):
			return nil, nil, table.Errorf(path, at+1, "the header has the column %q twice", name)
		case key == "" && i > 0 && filled(text[at+1:], delimiter, i):
			return nil, nil, table.Errorf(path, at+1, "column %d has no name; name it after a key of the scenario, such as price", i+1)
		case !notAKey.MatchString(key):
			keys, columns = append(keys, key), append(columns, table.Column{Name: key, Synonyms: []string{names[i]}, Required: true})
		}
	}
	if keys == nil {
		return nil, nil, table.Errorf(path, at+1, "the header names no key of the scenario, such as price")
	}
	var plain bytes.Buffer
	for _, line := range text {
		if line == header {
			line = strings.Join(names, string(delimiter))
		}
		plain.WriteString(line + "\n")
	}
	lines, err := table.NewLines(path, &plain, "")
	if err == nil {
		rows, err = table.NewReader(lines, table.Settings{Columns: columns})
	}
	return rows, keys, err
}

// findHeader returns the index of the last line of names above the first row of numbers, or -1.
func findHeader(text []string) int {
	header := -1
	for i, line := range text {
		words, others := 0, 0
		for cell := range strings.FieldsFuncSeq(line, func(r rune) bool { return strings.ContainsRune(delimiters+`"`, r) }) {
			if word.MatchString(cell) && !absent.MatchString(cell) {
				words++
			} else if strings.TrimSpace(cell) != "" {
				others++
			}
		}
		switch {
		case header >= 0 && others > words:
			return header
		case words > 0 && others == 0:
			header = i
		}
	}
	return header
}

// splitHeader returns the cells of a header and their delimiter. Spaces part them only if they part the last row too.
func splitHeader(header string, below []string) ([]string, rune) {
	for _, delimiter := range delimiters {
		if strings.ContainsRune(header, delimiter) {
			return split(header, delimiter), delimiter
		}
	}
	for _, line := range slices.Backward(below) {
		if cells := len(strings.Fields(line)); cells > 1 && cells == len(strings.Fields(header)) {
			return strings.Fields(strings.ReplaceAll(header, `"`, "")), ' '
		} else if cells > 0 {
			break
		}
	}
	return split(header, '\t'), '\t'
}

func split(line string, delimiter rune) []string {
	r := csv.NewReader(strings.NewReader(line))
	r.Comma, r.LazyQuotes, r.TrimLeadingSpace = delimiter, true, delimiter != '\t'
	cells, _ := r.Read() // with lazy quotes it fails only on an empty line, which has no cells
	return cells
}

// filled reports whether one of the first rows has a value at a position.
func filled(rows []string, delimiter rune, position int) bool {
	return slices.ContainsFunc(rows[:min(len(rows), 1000)], func(row string) bool {
		cells := split(row, delimiter)
		return position < len(cells) && strings.TrimSpace(cells[position]) != ""
	})
}

// keyOf returns the key that a column is named after, so that "Revenue share (%)" is revenue_share.
// What follows a dot may be an id, and stays as it is written.
func keyOf(name string) string {
	first, rest, dotted := strings.Cut(strings.TrimSpace(unit.ReplaceAllString(name, "")), ".")
	if first = strings.ToLower(strings.Join(strings.Fields(strings.ReplaceAll(first, "-", " ")), "_")); dotted {
		return first + "." + rest
	}
	return first
}
