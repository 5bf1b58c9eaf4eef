package dataset

import (
	"os"
	"slices"
	"strings"

	"github.com/wcnsim/wcnsim/data/dataset/internal/columnar"
	"github.com/wcnsim/wcnsim/data/table"
)

// Table is an input table of any format, read row by row as text. See [ReadTable].
type Table struct {
	*table.Reader
	Files []string // what it is read from: its path, or the parts of a folder

	typed *typedText // nil for delimited text
}

// ReadTable opens the table at path, hands it to read, and closes it. It is the one way to open a table
// that a user gives: delimited text, a Parquet file, an Arrow file or stream, or a folder of such typed
// files. The content tells the format, whatever the name. Folders below path that are named like ap=library give a column.
//
// The values of a typed table become text that loses nothing:
//
//	integers, decimals     all their digits, with no zeros at the end of a fraction
//	floats                 the fewest digits that read back exactly; NaN is empty, as null is
//	timestamps             RFC 3339, in UTC, or without an offset if they have no zone
//	dates, times of day    2024-03-31, 08:30:00.25
//	durations, intervals   90.5s; with months, "1 months 90.5s"
//	UUIDs, other bytes     as usual with hyphens, and in hexadecimal
//	lists, maps, structs   JSON
//
// A [table.Error] that read returns about path names a line of text. For a typed table it comes
// back naming the file and its row, counted from 1. So check whatever needs a row's place inside read.
func ReadTable(path string, s table.Settings, read func(*Table) error) error {
	if info, err := os.Stat(path); err != nil || !info.IsDir() && !columnar.Is(path) {
		rows, err := table.Open(path, s)
		if err != nil {
			return err
		}
		defer rows.Close()
		return read(&Table{Reader: rows, Files: []string{path}})
	}
	text, err := openAsText(path, nil, s.Columns)
	if err != nil {
		return err
	}
	defer text.Close() //nolint:errcheck // closing a pipe cannot fail
	t := &Table{typed: text}
	for _, p := range text.parts {
		t.Files = append(t.Files, p.path)
	}
	// A typed table is UTF-8, and has a header.
	s.Encoding, s.HeaderOptional = "", false
	lines, err := table.NewLines(path, text, "")
	if err == nil {
		t.Reader, err = table.NewReader(lines, s)
	}
	if err == nil {
		err = read(t)
	}
	return text.locate(path, err)
}

// Integer reports whether the column at a position of the header was stored as whole numbers.
// Such a column cannot have kept the zeros of an id like 007. Text has no types, so there it is false.
func (t *Table) Integer(position int) bool {
	if t.typed == nil {
		return false
	}
	t.typed.mutex.Lock()
	defer t.typed.mutex.Unlock()
	return position >= 0 && position < len(t.typed.integers) && t.typed.integers[position]
}

// Unused returns the names in the header that no column took, except that of an index which pandas added.
func (t *Table) Unused() []string {
	return slices.DeleteFunc(t.Reader.Unused(), func(name string) bool { return strings.HasPrefix(name, "__index_level_") })
}
