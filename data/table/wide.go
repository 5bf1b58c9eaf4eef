package table

import "bytes"

// This file reads a wide table, whose header names things, such as APs, in place of the columns that the caller wants.

// findWideHeader returns the first line that accept takes for a header. Unlike other headers, it may be of any length.
func findWideHeader(lines [][]byte, accept func(header []string) bool) (l layout, ok bool) {
	for i, line := range lines[:min(len(lines), maxTitleLines)] {
		for _, delimiter := range []byte(delimiters) {
			s := splitter{delimiter: delimiter}
			if delimiter == ' ' && bytes.ContainsAny(line, ",;|\t") || s.split(line) != nil {
				continue
			}
			l = layout{delimiter: delimiter, line: i}
			for _, cell := range s.cells {
				l.header = append(l.header, string(cell))
			}
			if len(l.header) > 1 && (delimiter != ' ' || fitsNextRow(l, lines[i+1:])) && accept(l.header) {
				return l, true
			}
		}
	}
	return l, false
}

// Wide reports whether the header is one that Settings.WideHeader took. The caller then reads Cells, and calls Bind and FloatAt.
func (r *Reader) Wide() bool { return r.wide }

// FloatAt is Float for the cell at a position of Cells, which messages call name.
func (r *Reader) FloatAt(position int, name string) (float64, error) {
	cell := r.splitter.cells[position]
	x, err := r.marks.parse(cell)
	if err != nil {
		return 0, r.Errorf("%s: %s %v", name, Quote(cell), err)
	}
	return x, nil
}
