package table

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// maxQuotedLines bounds the search for a closing quotation mark.
const maxQuotedLines = 100

// Settings says what a Reader should look for.
type Settings struct {
	Columns  []Column // a Reader's methods take an index into these
	Encoding string   // for Open: the code page, see NewLines

	// HeaderOptional takes a table in which no line names two of the columns. Its header, if
	// any, is the line of words above its rows. The caller then looks at Sample and calls Bind.
	HeaderOptional bool

	// WideHeader, if not nil, may take a line for the header where none has the required columns. See Reader.Wide.
	WideHeader func(header []string) bool
}

// Reader reads the rows of a delimited table without allocating. It passes over the lines
// above the header, blank rows and repeats of the header.
type Reader struct {
	lines     *Lines
	columns   []Column
	positions []int  // by column; -1 where it is absent
	percent   []bool // by column: its header says "%"
	header    []string
	wide      bool
	titles    []string
	sample    [][]string
	marks     decimalMarks
	splitter  splitter
	joined    []byte // a row of several lines
	line      int
	err       error
}

// Open is [NewReader] on a file, which the caller must close.
func Open(path string, s Settings) (*Reader, error) {
	lines, err := openLines(path, s.Encoding)
	if err != nil {
		return nil, err
	}
	r, err := NewReader(lines, s)
	if err != nil {
		lines.close()
	}
	return r, err
}

// NewReader finds the delimiter (comma, semicolon, tab, bar or spaces) and the header. It
// fails if a required column is absent.
func NewReader(lines *Lines, s Settings) (*Reader, error) {
	if len(bytes.TrimSpace(lines.Ahead())) == 0 {
		return nil, Errorf(lines.name, 0, "the file is empty")
	}
	ahead := bytes.SplitN(lines.Ahead(), []byte("\n"), maxSampleRows+1)
	ahead = ahead[:min(len(ahead), maxSampleRows)]
	l, wide := findHeader(ahead, s.Columns), false
	if l.lacking > 0 && s.WideHeader != nil {
		if other, ok := findWideHeader(ahead, s.WideHeader); ok {
			l, wide = other, true
		}
	}
	if s.HeaderOptional && (l.found < 2 || slices.ContainsFunc(l.header, isValue)) {
		var ok bool
		if l, ok = findRows(ahead); !ok {
			return nil, Errorf(lines.name, 0, "found neither a known header nor rows of numbers or dates")
		}
	}
	r := &Reader{lines: lines, columns: s.Columns, header: l.header, wide: wide, splitter: splitter{delimiter: l.delimiter},
		positions: Match(l.header, s.Columns), percent: make([]bool, len(s.Columns)), line: lines.line + l.line + 1}
	for _, line := range ahead[:l.line] {
		if len(bytes.Trim(line, delimiters)) > 0 {
			r.titles = append(r.titles, string(line))
		}
	}
	if l.header != nil {
		if err := r.checkHeader(); err != nil {
			return nil, err
		}
		l.line++
	}
	for _, line := range ahead[l.line:] {
		if cells := cellsOf(line, l.delimiter); len(cells) > 0 && !slices.Equal(cells, l.header) {
			r.sample = append(r.sample, cells)
		}
	}
	r.marks = findDecimalMarks(r.sample, l.delimiter)
	for range l.line {
		lines.Next()
	}
	return r, nil
}

func (r *Reader) checkHeader() error {
	if r.wide {
		return nil
	}
	for c, column := range r.columns {
		position := r.positions[c]
		if position < 0 {
			if column.Required {
				return r.Errorf("no column %q in the header %s; the columns are %s",
					column.Name, Quote([]byte(strings.Join(r.header, string(r.splitter.delimiter)))), r.wanted())
			}
			continue
		}
		r.Bind(c, position)
		for i, other := range r.header {
			if i != position && foldName(other) == foldName(r.header[position]) {
				return r.Errorf("the header has the column %q twice", other)
			}
		}
	}
	return nil
}

func (r *Reader) wanted() string {
	names := make([]string, len(r.columns))
	for c, column := range r.columns {
		if names[c] = column.Name; !column.Required {
			names[c] += " (optional)"
		}
	}
	return strings.Join(names, ", ")
}

// Next moves to the next row, and reports whether there is one. Check Err afterwards.
// A row with more cells than the header is an error; one with fewer ends in empty cells.
func (r *Reader) Next() bool {
	for r.err == nil && r.lines.Next() {
		r.line = r.lines.line
		if err := r.splitter.split(r.lines.current); err != nil {
			if err = r.joinLines(err); err != nil {
				r.err = r.Errorf("%v", err)
				break
			}
		}
		cells := r.splitter.cells
		if len(cells) == 0 || r.isHeader(cells) {
			continue
		}
		if r.header == nil || len(cells) <= len(r.header) {
			return true
		}
		r.err = r.Errorf("the row has %d cells but the header has %d; quote a value that holds %q",
			len(cells), len(r.header), r.splitter.delimiter)
	}
	return false
}

// Resume lets Next go on after it failed at a row of one line, and reports whether it can.
func (r *Reader) Resume() bool {
	if r.err == nil || r.lines.err != nil || r.line != r.lines.line {
		return false
	}
	r.err = nil
	return true
}

// joinLines reads on until a quoted cell that holds line breaks is closed.
func (r *Reader) joinLines(err error) error {
	r.joined = append(r.joined[:0], r.lines.current...)
	for n := 0; errors.Is(err, errOpenQuote) && n < maxQuotedLines && len(r.joined) < maxLine && r.lines.Next(); n++ {
		r.joined = append(append(r.joined, '\n'), r.lines.current...)
		err = r.splitter.split(r.joined)
	}
	return err
}

func (r *Reader) isHeader(cells [][]byte) bool {
	if len(cells) != len(r.header) || len(cells) < 2 {
		return false
	}
	for i, name := range r.header {
		if string(cells[i]) != name {
			return false
		}
	}
	return true
}

// Has reports whether the table has a column.
func (r *Reader) Has(column int) bool { return r.positions[column] >= 0 }

// Bytes returns the row's cell in a column, trimmed; it is empty where the column is
// absent. It is valid until the next call of Next.
func (r *Reader) Bytes(column int) []byte {
	if i := r.positions[column]; uint(i) < uint(len(r.splitter.cells)) {
		return r.splitter.cells[i]
	}
	return nil
}

// Cells returns all the cells of the row, but for empty ones at its end. They are valid until the next call of Next.
func (r *Reader) Cells() [][]byte { return r.splitter.cells }

// Text returns a copy of Bytes.
func (r *Reader) Text(column int) string { return string(r.Bytes(column)) }

// Float returns the row's cell in a column as a finite number. It takes a decimal comma,
// grouped thousands and a per cent sign. It fails on an empty cell, and on one such as
// 1,234 where the file does not show what its comma means.
func (r *Reader) Float(column int) (float64, error) {
	cell := r.Bytes(column)
	x, err := r.marks.parse(cell)
	switch {
	case len(cell) == 0:
		return 0, r.Errorf("%s is empty", r.columns[column].Name)
	case err != nil:
		return 0, r.Errorf("%s: %s %v", r.columns[column].Name, Quote(cell), err)
	case r.percent[column] && cell[len(cell)-1] != '%':
		return x / 100, nil
	}
	return x, nil
}

// Header returns the cells of the header, or nil where the table has none.
func (r *Reader) Header() []string { return r.header }

// Unused returns the names in the header that no column took.
func (r *Reader) Unused() []string {
	var names []string
	for i, name := range r.header {
		if name != "" && !slices.Contains(r.positions, i) {
			names = append(names, name)
		}
	}
	return names
}

// Titles returns the lines above the table that are not blank.
func (r *Reader) Titles() []string { return r.titles }

// Sample returns all the cells of the first rows, up to a thousand.
func (r *Reader) Sample() [][]string { return r.sample }

// Bind reads a column from the cell at a position, from 0, or makes it absent with -1.
func (r *Reader) Bind(column, position int) {
	r.positions[column] = position
	r.percent[column] = position >= 0 && position < len(r.header) && strings.Contains(r.header[position], "%")
}

// Line returns the line on which the row starts; before the first Next, that of the header.
func (r *Reader) Line() int { return r.line }

// Errorf returns a *Error at Line.
func (r *Reader) Errorf(format string, args ...any) error {
	return &Error{r.lines.name, r.line, fmt.Sprintf(format, args...)}
}

// Err returns what stopped Next, or nil at the end of the table.
func (r *Reader) Err() error {
	if r.lines.err != nil {
		return r.lines.err
	}
	return r.err
}

// Warnings returns the assumptions made so far, which the user should be told.
func (r *Reader) Warnings() []string { return r.lines.warnings }

// Close closes the file that Open opened.
func (r *Reader) Close() { r.lines.close() }
