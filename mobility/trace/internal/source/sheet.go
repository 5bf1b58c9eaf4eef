package source

import (
	"net/url"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/records"
)

// rowSource is what a table.Reader and a records.Reader have in common.
type rowSource interface {
	Header() []string
	Sample() [][]string
	Titles() []string
	Next() bool
	Resume() bool
	Cells() [][]byte
	Bind(role, position int)
	Float(role int) (float64, error)
	Line() int
	Err() error
	Close()
}

// sheet is an open table, whatever its file's format.
type sheet struct {
	rowSource
	path      string
	container string   // one of records.Formats, or "" for delimited text, Arrow and Parquet
	header    []string // the file's own columns, and then the keys of its partition; nil where it has none
	own       int      // how many columns the file has
	keys      []string // the values of those keys
}

// openSheet starts to read a table. The caller must close it.
func openSheet(lines *table.Lines, container string, o *Options) (*sheet, error) {
	s := &sheet{path: lines.Name(), container: container}
	var err error
	if container != "" {
		s.rowSource, err = records.Open(lines, container)
	} else {
		columns := Columns
		for role, given := range o.Columns {
			if _, notNumber := strconv.Atoi(given); given != "" && notNumber != nil && given[0] != '@' {
				columns[role] = table.Column{Name: given}
			}
		}
		s.rowSource, err = table.NewReader(lines, table.Settings{Columns: columns[:], HeaderOptional: true})
	}
	if err != nil {
		return nil, err
	} else if container == "" {
		// Whoever names the user's column, or the place's, asks for those rows and ids as they stand.
		if s.rowSource = joinTime(s.rowSource); o.Columns[User] == "" && o.Columns[AP] == "" && !strings.HasPrefix(o.Columns[X]+o.Columns[Lon], "person_") {
			s.rowSource = joinMovers(s.rowSource)
		}
	}
	if s.header, s.own = slices.Clone(s.Header()), len(s.Header()); s.header != nil {
		s.addPartitionKeys()
		return s, nil
	}
	for _, row := range s.Sample() {
		s.own = max(s.own, len(row))
	}
	return s, nil
}

// addPartitionKeys makes columns of the folders on a path such as ap=library/day=3/part-0.csv, which is how
// Hive, Spark, DuckDB and pandas store a column that they partition by.
func (s *sheet) addPartitionKeys() {
	for folder := range strings.SplitSeq(filepath.ToSlash(filepath.Dir(s.path)), "/") {
		key, value, ok := strings.Cut(folder, "=")
		if !ok || key == "" || table.Match(s.header, []table.Column{{Name: key}})[0] >= 0 {
			continue
		}
		if plain, err := url.PathUnescape(value); err == nil {
			value = plain
		}
		if value == "__HIVE_DEFAULT_PARTITION__" {
			value = ""
		}
		s.header, s.keys = append(s.header, asID(key)), append(s.keys, asID(value))
	}
}

// signature is the same for tables that have the same columns.
func (s *sheet) signature() string {
	if s.header == nil {
		return strconv.Itoa(s.own)
	}
	return s.container + "\x00" + strings.Join(s.header, "\x00")
}

// whole returns a row with a cell for every column.
func (s *sheet) whole(row []string) []string {
	if len(row) == s.own && s.keys == nil {
		return row
	}
	cells := make([]string, s.own, s.own+len(s.keys))
	copy(cells, row)
	return append(cells, s.keys...)
}

// ofOnePerson reports whether the format is one in which a device records its own movement.
func (s *sheet) ofOnePerson() bool {
	return s.container == records.GPX || s.container == records.Takeout
}

// errorf returns an error at the current row, or at the header before the first.
func (s *sheet) errorf(format string, args ...any) error {
	return table.Errorf(s.path, s.Line(), format, args...)
}
