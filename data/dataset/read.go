package dataset

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/wcnsim/wcnsim/data/dataset/internal/columnar"
	"github.com/wcnsim/wcnsim/data/table"
)

// errEnough says that the caller of Read left his loop.
var errEnough = errors.New("no more batches are wanted")

// Read yields the rows of a table in order, in batches of at most 65,536 that the
// caller may keep. The path is an Arrow file or stream, a Parquet file, or a folder of
// such parts. It gives the named columns in that order, or all if none is named.
//
// A file without rows yields one empty batch, which shows its columns. An error
// is the last thing yielded; it matches os.ErrNotExist for a table that has no part.
func Read(path string, columns ...string) iter.Seq2[Batch, error] {
	return func(yield func(Batch, error) bool) {
		files, err := tableFiles(path)
		for i := 0; err == nil && i < len(files); i++ {
			choose := func(stored []string) ([]int, error) { return positionsOf(columns, stored) }
			err = readFile(files[i], choose, func(stored []columnar.Column) error {
				batch := make(Batch, len(stored))
				for k, c := range stored {
					batch[k] = plainColumn(c)
				}
				if !yield(batch, nil) {
					return errEnough
				}
				return nil
			})
		}
		if err != nil && !errors.Is(err, errEnough) {
			yield(nil, err)
		}
	}
}

// tableFiles returns path if it is a file, and else the Arrow and Parquet files in it, in order of name.
func tableFiles(path string) ([]string, error) {
	info, err := os.Stat(path)
	if err != nil || !info.IsDir() {
		return []string{path}, err
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, err
	}
	var files []string
	for _, e := range entries {
		if ext := filepath.Ext(e.Name()); (ext == ".arrow" || ext == ".parquet") && !strings.HasPrefix(e.Name(), ".") {
			files = append(files, filepath.Join(path, e.Name()))
		}
	}
	if files == nil {
		return nil, fmt.Errorf("%s has no finished part: %w", path, os.ErrNotExist)
	}
	return files, nil
}

// readFile hands the chosen columns of a file to yield, batch by batch, and stops at its first error.
func readFile(path string, choose func(stored []string) ([]int, error), yield func([]columnar.Column) error) error {
	f, err := columnar.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	chosen, err := choose(f.Names)
	if err != nil {
		return table.Errorf(path, 0, "%v", err)
	}
	for first := true; ; first = false {
		columns, err := f.Next(chosen)
		if err != nil {
			return err
		}
		end := len(columns) == 0 || columns[0].Len() == 0
		if !end || first {
			err = yield(columns)
		}
		if end || err != nil {
			return err
		}
	}
}

// positionsOf finds names among the stored ones. No names stand for all.
func positionsOf(names, stored []string) (chosen []int, err error) {
	for _, name := range names {
		if !slices.Contains(stored, name) {
			return nil, fmt.Errorf("there is no column %q", name)
		}
		chosen = append(chosen, slices.Index(stored, name))
	}
	for i := 0; len(names) == 0 && i < len(stored); i++ {
		chosen = append(chosen, i)
	}
	return chosen, nil
}

// plainColumn gives a stored column one of the types that Column.Values promises.
func plainColumn(c columnar.Column) Column {
	plain := Column{Name: c.Name, Unit: c.Unit, Values: c.Values, Null: c.Null, Zoneless: c.Zoneless}
	numbers := func(value func(row int) float64) {
		values := make([]float64, c.Len())
		for row := range values {
			if values[row] = math.NaN(); !plain.IsNull(row) {
				values[row] = value(row)
			}
		}
		plain.Values = values
	}
	if singles, ok := c.Values.([]float32); ok {
		numbers(func(row int) float64 { return float64(singles[row]) })
	} else if c.Kind == columnar.Whole || c.Kind == columnar.Decimal || c.Kind == columnar.Duration {
		numbers(func(row int) float64 {
			x, _ := strconv.ParseFloat(strings.TrimSuffix(c.Values.([]string)[row], "s"), 64) // they are digits
			return x
		})
	}
	if c.Kind == columnar.Duration {
		plain.Unit = "s"
	}
	return plain
}

// ReadAll returns a table that fits in memory as one batch. See Read.
func ReadAll(path string, columns ...string) (Batch, error) {
	var all Batch
	for batch, err := range Read(path, columns...) {
		switch {
		case err != nil:
			return nil, err
		case all == nil:
			all = batch
		case !all.extend(batch):
			return nil, fmt.Errorf("%s: its parts have different columns", path)
		}
	}
	return all, nil
}

// extend appends the rows of more, unless it has other columns.
func (b Batch) extend(more Batch) bool {
	if len(b) != len(more) {
		return false
	}
	for i, tail := range more {
		c := &b[i]
		if c.Name != tail.Name || reflect.TypeOf(c.Values) != reflect.TypeOf(tail.Values) {
			return false
		}
		if c.Null != nil || tail.Null != nil {
			c.Null = append(c.Null, make([]bool, c.Len()+tail.Len()-len(c.Null))...)
			copy(c.Null[c.Len():], tail.Null)
		}
		c.Values = reflect.AppendSlice(reflect.ValueOf(c.Values), reflect.ValueOf(tail.Values)).Interface()
	}
	return true
}
