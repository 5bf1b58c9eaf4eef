package dataset

import (
	"fmt"
	"io"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/pqarrow"

	"github.com/wcnsim/wcnsim/data/table"
)

// csvWriter writes text that a spreadsheet cannot take for formulas.
type csvWriter struct {
	out   io.Writer
	table *table.Writer
}

func newCSVWriter(out io.Writer) batchWriter { return &csvWriter{out: out} }

func (w *csvWriter) Write(b Batch) error {
	if w.table == nil {
		header := make([]string, len(b))
		for i, c := range b {
			header[i] = c.Name
		}
		w.table = table.NewWriter(w.out, header...)
	}
	for row := range b.Rows() {
		for i := range b {
			w.cell(&b[i], row)
		}
		w.table.EndRow()
	}
	return w.table.Flush()
}

func (w *csvWriter) cell(c *Column, row int) {
	if numbers, ok := c.Values.([]float64); ok {
		w.table.Float(numbers[row])
	} else if integers, ok := c.Values.([]int64); ok && !c.IsNull(row) {
		w.table.Int(integers[row])
	} else {
		w.table.Text(c.Text(row))
	}
}

func (w *csvWriter) Close() error { return nil }

// rowGroupRows bounds the rows that a Parquet writer holds in memory.
const rowGroupRows = 1 << 19

// parquetWriter writes Snappy-compressed Parquet that keeps the columns' units.
type parquetWriter struct {
	out  countingWriter
	file *pqarrow.FileWriter
}

func newParquetWriter(out io.Writer) batchWriter {
	return &parquetWriter{out: countingWriter{Writer: out}}
}

func (w *parquetWriter) Write(b Batch) error {
	arrays, fields := make([]arrow.Array, len(b)), make([]arrow.Field, len(b))
	for i, c := range b {
		var err error
		if arrays[i], err = encodeColumn(c, new(arrow.Array)); err != nil {
			return err
		}
		fields[i] = arrow.Field{Name: c.Name, Type: arrays[i].DataType(), Nullable: true}
		if c.Unit != "" {
			fields[i].Metadata = arrow.NewMetadata([]string{unitKey}, []string{c.Unit})
		}
	}
	schema := arrow.NewSchema(fields, nil)
	return w.guard(func() (err error) {
		if w.file == nil {
			props := parquet.NewWriterProperties(parquet.WithCompression(compress.Codecs.Snappy), parquet.WithMaxRowGroupLength(rowGroupRows))
			w.file, err = pqarrow.NewFileWriter(schema, &w.out, props, pqarrow.NewArrowWriterProperties(pqarrow.WithStoreSchema()))
		}
		if err != nil || b.Rows() == 0 {
			return err
		}
		return w.file.WriteBuffered(array.NewRecord(schema, arrays, int64(b.Rows())))
	})
}

func (w *parquetWriter) Close() error { return w.guard(w.file.Close) }

// guard returns a failure to write, which the Parquet library may panic on or drop.
func (w *parquetWriter) guard(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("cannot write Parquet: %v", cause)
		}
		err = w.out.cause(err)
	}()
	return work()
}
