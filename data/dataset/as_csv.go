package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/wcnsim/wcnsim/data/dataset/internal/columnar"
	"github.com/wcnsim/wcnsim/data/table"
)

// maxCell bounds the text of one value. A longer one, such as a picture in a column that nobody
// asked for, is replaced by a note, since a line of text has its limit.
const maxCell = 8 << 20

// AsCSV streams an Arrow or Parquet file, or a folder of them, as CSV, so that the rules for the columns
// of a text table hold for it too. Each row is one line below a header. [ReadTable] says how values are spelt.
//
// Folders such as ap=library give a column, also those directly above path. So a caller may
// list the files of a partitioned table himself, and ask for one at a time.
func AsCSV(path string) (io.ReadCloser, error) {
	absolute, _ := filepath.Abs(path)
	keys := keysAbove(path)
	if key, ok := parseKey(filepath.Base(absolute)); ok && !columnar.Is(path) {
		keys = append(keys, key)
	}
	text, err := openAsText(path, keys, nil)
	if err != nil {
		return nil, err
	}
	return text, nil
}

// typedText is a typed table on its way to CSV, which a goroutine writes.
type typedText struct {
	*io.PipeReader
	parts  []part
	header []string
	geo    string // GeoParquet's metadata, of the first part
	wanted []int  // the positions of the columns that were asked for, whose line breaks are kept

	mutex  sync.Mutex // guards what follows
	stored []Stored   // by position: how the rows so far have it
	marks  []mark
	err    error
}

// mark says which row of which file is on a line. Those after it follow line by line, until the next mark.
type mark struct {
	line, row int
	path      string
}

// openAsText starts the CSV of a table. Only the wanted columns may hold line breaks.
func openAsText(path string, keys []partKey, wanted []table.Column) (*typedText, error) {
	parts, err := findParts(path, keys)
	if err != nil {
		return nil, err
	}
	first, err := columnar.Open(parts[0].path)
	if err != nil {
		return nil, err
	}
	geo := first.Metadata("geo")
	first.Close()
	in, out := io.Pipe()
	t := &typedText{PipeReader: in, parts: parts, geo: geo, header: parts[0].header(first.Names)}
	t.wanted, t.stored = table.Match(t.header, wanted), make([]Stored, len(t.header))
	go func() {
		err := t.write(out)
		t.mutex.Lock()
		defer t.mutex.Unlock()
		if !errors.Is(err, io.ErrClosedPipe) {
			t.err = err
		}
		if fault, ok := errors.AsType[*table.Error](err); ok && fault.File == path {
			err = errors.New(fault.Cause) // whoever reads the text adds its name
		}
		out.CloseWithError(err)
	}()
	return t, nil
}

// GeoMetadata returns GeoParquet's description of the geometry columns, or "". The import of traces reads their coordinate system from it.
func (t *typedText) GeoMetadata() string { return t.geo }

// header returns the names of the stored columns, followed by those of the keys that are not stored too.
func (p part) header(stored []string) []string {
	header := slices.Clone(stored)
	for _, key := range p.keys {
		if !slices.Contains(header, key.name) {
			header = append(header, key.name)
		}
	}
	return header
}

// oneLine shows the characters that would end a line, or the text, by their pictures in Unicode.
var (
	oneLine = strings.NewReplacer("\n", "␊", "\r", "␍", "\x00", "␀")
	noZeros = strings.NewReplacer("\r", "␍", "\x00", "␀")
)

func (t *typedText) write(out io.Writer) error {
	names := make([]string, len(t.header))
	for i, name := range t.header {
		names[i] = oneLine.Replace(strings.ToValidUTF8(name, "\ufffd"))
	}
	if last := len(names) - 1; last >= 0 && strings.TrimSpace(names[last]) == "" { // a header ends at its last name
		names[last] = fmt.Sprintf("column %d", last+1)
	}
	w, line := table.NewWriter(out, names...), 2
	for _, p := range t.parts {
		if err := t.writePart(w, p, &line); err != nil {
			return err
		}
	}
	return w.Flush()
}

func (t *typedText) writePart(w *table.Writer, p part, line *int) error {
	var from []int // for each column of the header, its position among those that are read, or -1 for a key
	choose := func(stored []string) (chosen []int, err error) {
		own := p.header(stored)
		if !slices.Equal(slices.Sorted(slices.Values(own)), slices.Sorted(slices.Values(t.header))) {
			return nil, fmt.Errorf("it has the columns %s, but %s has %s", strings.Join(own, ", "), t.parts[0].path, strings.Join(t.header, ", "))
		}
		for i, name := range t.header {
			if own[i] != name { // parts may have their columns in different orders
				i = slices.Index(own, name)
			}
			if from = append(from, -1); i < len(stored) {
				from[len(from)-1], chosen = len(chosen), append(chosen, i)
			}
		}
		return chosen, nil
	}
	row := 1
	t.addMark(mark{*line, row, p.path})
	return readFile(p.path, choose, func(columns []columnar.Column) error {
		if len(columns) == 0 {
			return nil
		}
		t.noteTypes(columns, from)
		var cell []byte
		for r := range columns[0].Len() {
			breaks := 0
			for i, k := range from {
				if k < 0 {
					breaks += t.writeText(w, i, p.value(t.header[i]))
				} else if texts, ok := columns[k].Values.([]string); ok {
					breaks += t.writeText(w, i, texts[r])
				} else if cell = columns[k].AppendText(cell[:0], r); len(cell) > maxCell {
					t.writeText(w, i, string(cell))
				} else {
					w.Text(string(cell))
				}
			}
			w.EndRow()
			if *line, row = *line+1+breaks, row+1; breaks > 0 {
				t.addMark(mark{*line, row, p.path})
			}
		}
		return w.Flush()
	})
}

func (p part) value(key string) string {
	return p.keys[slices.IndexFunc(p.keys, func(k partKey) bool { return k.name == key })].value
}

// writeText writes a cell of a column, and returns how many line breaks it has.
func (t *typedText) writeText(w *table.Writer, column int, text string) (breaks int) {
	switch {
	case len(text) > maxCell:
		text = fmt.Sprintf("(a value of over %d MiB)", maxCell>>20)
	case !strings.ContainsAny(text, "\n\r\x00"):
	case slices.Contains(t.wanted, column):
		text, breaks = noZeros.Replace(text), strings.Count(text, "\n")
	default:
		text = oneLine.Replace(text)
	}
	w.Text(text)
	return breaks
}

func (t *typedText) noteTypes(columns []columnar.Column, from []int) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for i, k := range from {
		switch {
		case k < 0 || columns[k].Null != nil && !slices.Contains(columns[k].Null, false): // tools give a column of nulls any type
		case columns[k].Numeric():
			t.stored[i] = max(t.stored[i], AsNumbers)
		default:
			t.stored[i] = AsText
		}
	}
}

func (t *typedText) addMark(m mark) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.marks = append(t.marks, m)
}

// locate rewords a fault at a line of the text, which is called path, as one at a row of a file.
func (t *typedText) locate(path string, err error) error {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	fault, ok := errors.AsType[*table.Error](err)
	switch {
	case !ok || fault.File != path:
		return err
	case fault.Line == 0:
		return cmp.Or(t.err, err)
	}
	if file, row := t.rowAt(fault.Line); row > 0 {
		return table.Errorf(file, 0, "row %d: %s", row, fault.Cause)
	}
	return table.Errorf(path, 0, "%s", fault.Cause)
}

// rowAt returns the file and the row that are on a line of the text, or 0 for the header. The caller holds the mutex.
func (t *typedText) rowAt(line int) (file string, row int) {
	for _, m := range slices.Backward(t.marks) {
		if m.line <= line {
			return m.path, m.row + line - m.line
		}
	}
	return "", 0
}
