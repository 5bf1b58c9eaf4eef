package dataset

import (
	"errors"
	"fmt"
	"iter"
	"reflect"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/memory"
)

// batchRows is the most rows that Read yields at once.
const batchRows = 1 << 16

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
			err = readFile(files[i], columns, func(b Batch) bool { return yield(b, nil) })
		}
		if err != nil && !errors.Is(err, errEnough) {
			yield(nil, err)
		}
	}
}

func readFile(path string, names []string, yield func(Batch) bool) error {
	r, err := openRecords(path)
	if err != nil {
		return err
	}
	defer r.close()
	chosen, err := chooseColumns(r.schema, names)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	emit := func(data func(column int) arrow.Array, from, to int) error {
		batch := make(Batch, len(chosen))
		err := r.guard(func() error {
			for i, column := range chosen {
				batch[i] = decodeColumn(r.schema.Field(column), data(column), from, to)
			}
			return nil
		})
		if err == nil && !yield(batch) {
			return errEnough
		}
		return err
	}
	for rows := 0; ; {
		record, err := r.next()
		if err != nil || record == nil && rows > 0 {
			return err
		}
		if record == nil {
			return emit(func(column int) arrow.Array { return emptyArray(r.schema.Field(column).Type) }, 0, 0)
		}
		n := int(record.NumRows())
		for from := 0; from < n; from += batchRows {
			if err := emit(record.Column, from, min(from+batchRows, n)); err != nil {
				return err
			}
		}
		rows += n
	}
}

func emptyArray(kind arrow.DataType) arrow.Array {
	if coded, ok := kind.(*arrow.DictionaryType); ok {
		kind = coded.ValueType
	}
	return array.NewBuilder(memory.DefaultAllocator, kind).NewArray()
}

func chooseColumns(schema *arrow.Schema, names []string) ([]int, error) {
	var chosen []int
	for _, name := range names {
		found := schema.FieldIndices(name)
		if len(found) == 0 {
			return nil, fmt.Errorf("there is no column %q", name)
		}
		chosen = append(chosen, found[0])
	}
	for i := 0; len(names) == 0 && i < schema.NumFields(); i++ {
		chosen = append(chosen, i)
	}
	return chosen, nil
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
