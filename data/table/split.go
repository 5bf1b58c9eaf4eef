package table

import (
	"bytes"
	"errors"
	"unicode"
)

var (
	errOpenQuote  = errors.New("a quotation mark is never closed")
	errAfterQuote = errors.New("text follows a closing quotation mark")
)

// splitter cuts rows into cells. A space as the delimiter stands for any run of blanks.
type splitter struct {
	delimiter byte
	cells     [][]byte
	unquoted  []byte // holds the cells that were quoted
}

// split sets the cells, which are trimmed unless quoted. They point into row.
func (s *splitter) split(row []byte) error {
	s.cells, s.unquoted = s.cells[:0], s.unquoted[:0]
	for more := true; more; {
		for len(row) > 0 && (row[0] == ' ' || row[0] == '\t' && s.delimiter != '\t') {
			row = row[1:]
		}
		var cell, between []byte
		if len(row) > 0 && row[0] == '"' {
			var err error
			if cell, row, err = s.unquote(row[1:]); err != nil {
				return err
			}
			if between, row, more = s.cut(row); len(between) > 0 {
				return errAfterQuote
			}
		} else {
			cell, row, more = s.cut(row)
		}
		if len(cell) > 1 && (cell[0] == '\'' || cell[0] == '=') {
			cell = unguard(cell)
		}
		s.cells = append(s.cells, cell)
	}
	for n := len(s.cells); n > 0 && len(s.cells[n-1]) == 0; n-- {
		s.cells = s.cells[:n-1]
	}
	return nil
}

// cut takes the trimmed text before the next delimiter.
func (s *splitter) cut(row []byte) (cell, rest []byte, more bool) {
	end := 0
	if s.delimiter == ' ' {
		for end < len(row) && row[end] != ' ' && row[end] != '\t' {
			end++
		}
	} else if end = bytes.IndexByte(row, s.delimiter); end < 0 {
		end = len(row)
	}
	cell = row[:end]
	if end > 0 && (!graphic(cell[0]) || !graphic(cell[end-1])) {
		cell = bytes.TrimFunc(cell, blank)
	}
	if end == len(row) {
		return cell, nil, false
	}
	return cell, row[end+1:], true
}

func graphic(b byte) bool { return b > ' ' && b < 0x7f }

func blank(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' }

// unquote reads a quoted cell from after its opening mark.
func (s *splitter) unquote(row []byte) (cell, rest []byte, err error) {
	start := len(s.unquoted)
	for {
		end := bytes.IndexByte(row, '"')
		if end < 0 {
			return nil, nil, errOpenQuote
		}
		s.unquoted = append(s.unquoted, row[:end]...)
		if row = row[end+1:]; len(row) == 0 || row[0] != '"' {
			return s.unquoted[start:], row, nil
		}
		s.unquoted, row = append(s.unquoted, '"'), row[1:]
	}
}

// unguard removes what keeps a cell text in a spreadsheet: the apostrophe that Writer
// puts before a formula, or the ="007" that keeps leading zeros.
func unguard(cell []byte) []byte {
	n := len(cell)
	switch {
	case cell[0] == '\'' && needsGuard(cell[1:]):
		return cell[1:]
	case cell[0] == '=' && n >= 3 && cell[1] == '"' && bytes.IndexByte(cell[2:], '"') == n-3:
		return cell[2 : n-1]
	}
	return cell
}

// needsGuard reports whether a spreadsheet could run the text as a formula, or the text
// looks like such a one that is already guarded.
func needsGuard[T string | []byte](text T) bool {
	for i := range len(text) {
		switch text[i] {
		case '=', '+', '-', '@', '\t', '\r':
			return true
		case '\'', ' ':
		default:
			return false
		}
	}
	return false
}
