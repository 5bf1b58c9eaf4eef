package scenario

import (
	"strings"

	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/table"
)

// readTable opens the table that a key names, hands it to read, and keeps its warnings.
func (b builder) readTable(key string, settings table.Settings, read func(*dataset.Table, file) error) error {
	f, err := b.file(key, b.root.Get(key), true)
	if err != nil {
		return err
	}
	b.top.Read[key] = f.name
	if b.top.Has("encoding") {
		settings.Encoding = b.top.ID("encoding", "")
		if err := table.CheckEncoding(settings.Encoding); err != nil {
			return b.root.Get("encoding").Errorf("%v", err)
		}
	}
	err = f.readTable(settings, func(rows *dataset.Table) (err error) {
		if f.hash == nil {
			if f.hash, err = hashParts(f.path, rows.Files); err != nil {
				return err
			}
			b.parts.files[key] = f
		}
		if err := read(rows, f); err != nil {
			return err
		}
		for _, warning := range tableWarnings(f.path, rows) {
			b.warnf(key, "%s", warning)
		}
		return nil
	})
	if err != nil && f.hash == nil { // the path itself may be the mistake
		return b.root.Get(key).Errorf("%s names a folder: %v", key, err)
	}
	return err
}

// readTable is dataset.ReadTable, also for the text of a built-in example.
func (f file) readTable(settings table.Settings, read func(*dataset.Table) error) error {
	if !f.embedded {
		return dataset.ReadTable(f.path, settings, read)
	}
	in, err := f.open()
	if err != nil {
		return table.Errorf(f.path, 0, "%s", reason(err))
	}
	defer in.Close() //nolint:errcheck // only read
	lines, err := table.NewLines(f.path, in, settings.Encoding)
	if err != nil {
		return err
	}
	rows, err := table.NewReader(lines, settings)
	if err != nil {
		return err
	}
	return read(&dataset.Table{Reader: rows})
}

// tableWarnings returns what the user should know of a table that has been read.
func tableWarnings(path string, rows *dataset.Table) []string {
	if unused := rows.Unused(); len(unused) > 0 && !rows.Wide() {
		return append(rows.Warnings(), unusedColumns(path, unused))
	}
	return rows.Warnings()
}

func unusedColumns(path string, names []string) string {
	return path + ": these columns are not used: " + strings.Join(names, ", ")
}
