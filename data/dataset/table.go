package dataset

import (
	"fmt"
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

	path  string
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
// back naming the file and its row, counted from 1.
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
	t := &Table{path: path, typed: text}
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

// Stored says how a file holds a column.
type Stored int

// A column whose parts differ counts as the last of these that any part has.
const (
	Untyped   Stored = iota // in delimited text, in the names of folders, or with no value at all
	AsNumbers               // so it cannot have kept the zeros of an id like 007
	AsText                  // or as anything else that is no number
)

// Stored says how the rows that have been read hold one of the columns that were asked for.
func (t *Table) Stored(column int) Stored {
	if t.typed == nil || t.typed.wanted[column] < 0 {
		return Untyped
	}
	t.typed.mutex.Lock()
	defer t.typed.mutex.Unlock()
	return t.typed.stored[t.typed.wanted[column]]
}

// Locate rewords a [table.Error] at a Line of the table as ReadTable does, for a fault that shows only after reading.
func (t *Table) Locate(err error) error {
	if t == nil || t.typed == nil {
		return err
	}
	return t.typed.locate(t.path, err)
}

// Place words a Line for a message: "line 5", or for a typed table "row 4". A nil Table stands for any text.
func (t *Table) Place(line int) string {
	if t == nil || t.typed == nil {
		return fmt.Sprintf("line %d", line)
	}
	t.typed.mutex.Lock()
	defer t.typed.mutex.Unlock()
	file, row := t.typed.rowAt(line)
	if file != t.path {
		return fmt.Sprintf("row %d of %s", row, file)
	}
	return fmt.Sprintf("row %d", row)
}

// Unused returns the names in the header that no column took, except that of an index which pandas added.
func (t *Table) Unused() []string {
	return slices.DeleteFunc(t.Reader.Unused(), func(name string) bool { return strings.HasPrefix(name, "__index_level_") })
}
