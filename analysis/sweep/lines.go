package sweep

import (
	"cmp"
	"errors"
	"iter"
	"os"
	"strings"

	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/table"
)

// maxTableBytes bounds the text of a table of points, which is held in memory while it is read.
const maxTableBytes = 1 << 30

// readLines returns the table as lines of text, and notes what was assumed in reading it.
func (l *listed) readLines() (text []string, err error) {
	size, tooLong := 0, table.Errorf(l.path, 0, "a sweep may have %d points, and their table %d MiB", maxPoints, maxTableBytes>>20)
	add := func(line string) bool {
		size, text = size+len(line), append(text, line)
		return size <= maxTableBytes && len(text) <= 4*maxPoints
	}
	if l.typed, err = isTyped(l.path); err != nil {
		return nil, err
	}
	if l.typed {
		for line, err := range typedLines(l.path) {
			if err != nil || !add(line) {
				return nil, cmp.Or(err, tooLong)
			}
		}
		return text, nil
	}
	in, err := os.Open(l.path)
	if err != nil {
		return nil, err
	}
	defer in.Close() //nolint:errcheck // only read
	lines, err := table.NewLines(l.path, in, "")
	if err != nil {
		return nil, err
	}
	for lines.Next() {
		if !add(string(lines.Bytes())) {
			return nil, tooLong
		}
	}
	l.warnings = lines.Warnings()
	return text, lines.Err()
}

// isTyped reports whether path is an Arrow or Parquet table. It leaves a pipe unread.
func isTyped(path string) (bool, error) {
	if info, err := os.Stat(path); err == nil && !info.IsDir() && !info.Mode().IsRegular() {
		return false, nil
	}
	for _, err := range dataset.Read(path) {
		if err == nil {
			return true, nil
		}
	}
	// It is text, unless it is missing, empty or damaged.
	return false, dataset.ReadTable(path, table.Settings{}, func(*dataset.Table) error { return nil })
}

// typedLines yields a typed table's header and rows with tabs between the cells. A null
// is spelt out, since a row of nothing else would be passed over as blank.
func typedLines(path string) iter.Seq2[string, error] {
	plain := strings.NewReplacer("\t", " ", "\n", " ", "\r", " ", `"`, "'")
	return func(yield func(string, error) bool) {
		header := ""
		for batch, err := range dataset.Read(path) {
			line := func(cell func(dataset.Column) string) string {
				cells := make([]string, len(batch))
				for i, c := range batch {
					cells[i] = plain.Replace(cell(c))
				}
				return strings.Join(cells, "\t")
			}
			names := line(func(c dataset.Column) string { return c.Name })
			if err == nil && header != "" && names != header {
				err = table.Errorf(path, 0, "its parts do not have the same columns in the same order")
			}
			if (err != nil || header == "") && (!yield(names, err) || err != nil) {
				return
			}
			header = names
			for row := range batch.Rows() {
				if !yield(line(func(c dataset.Column) string { return cmp.Or(strings.TrimSpace(c.Text(row)), "null") }), nil) {
					return
				}
			}
		}
	}
}

// reword makes a fault at a line of a typed table one at its row, as dataset.ReadTable words it.
func (l *listed) reword(err error) error {
	fault, ok := errors.AsType[*table.Error](err)
	switch {
	case !ok || !l.typed || fault.Line == 0:
		return err
	case fault.Line == 1:
		return table.Errorf(l.path, 0, "%s", fault.Cause)
	}
	return table.Errorf(l.path, 0, "row %d: %s", fault.Line-1, fault.Cause)
}
