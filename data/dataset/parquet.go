package dataset

import (
	"bytes"
	"context"
	"encoding/base64"
	"fmt"
	"io"
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/pqarrow"
)

// parquetReader reads a Parquet file column by column. pqarrow's own record reader fails on the
// large strings that pandas and polars write, and panics on damage where no caller can recover.
type parquetReader struct {
	schema  *arrow.Schema
	columns []*pqarrow.ColumnReader // nil for a column that holds only nulls
	left    int64
	mem     memory.Allocator
}

func newParquetReader(in parquet.ReaderAtSeeker, mem memory.Allocator) (*parquetReader, error) {
	props := parquet.NewReaderProperties(mem)
	props.BufferedStreamEnabled, props.BufferSize = true, 1<<16
	raw, err := file.NewParquetReader(in, file.WithReadProps(props))
	if err != nil {
		return nil, err
	}
	origin, err := takeArrowSchema(raw, mem)
	if err != nil {
		return nil, err
	}
	table, err := pqarrow.NewFileReader(raw, pqarrow.ArrowReadProperties{BatchSize: batchRows}, mem)
	if err != nil {
		return nil, err
	}
	fields := make([]arrow.Field, len(table.Manifest.Fields))
	r := &parquetReader{columns: make([]*pqarrow.ColumnReader, len(fields)), left: raw.NumRows(), mem: mem}
	for i, stored := range table.Manifest.Fields {
		if fields[i] = *stored.Field; fields[i].Type.ID() != arrow.NULL {
			if r.columns[i], err = table.GetColumn(context.Background(), i); err != nil {
				return nil, err
			}
		}
		if len(origin) == len(fields) {
			// Parquet has no durations, and stores them as plain numbers.
			if fields[i].Metadata = origin[i].Metadata; origin[i].Type.ID() == arrow.DURATION && fields[i].Type.ID() == arrow.INT64 {
				fields[i].Type = origin[i].Type
			}
		}
	}
	r.schema = arrow.NewSchema(fields, nil)
	return r, nil
}

// takeArrowSchema returns the fields of the table that the file was written from, if it
// has them, and hides them from pqarrow.
func takeArrowSchema(raw *file.Reader, mem memory.Allocator) ([]arrow.Field, error) {
	encoded := raw.MetaData().KeyValueMetadata().FindValue("ARROW:schema")
	raw.MetaData().FileMetaData.KeyValueMetadata = nil
	if encoded == nil {
		return nil, nil
	}
	message, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(*encoded, "="))
	if err != nil {
		return nil, err
	}
	stream, err := newStreamReader(bytes.NewReader(message), int64(len(message)), mem)
	if err != nil {
		return nil, err
	}
	return stream.Schema().Fields(), nil
}

func (r *parquetReader) read() (arrow.Record, error) {
	if r.left <= 0 {
		return nil, io.EOF
	}
	rows := min(r.left, batchRows)
	r.left -= rows
	arrays := make([]arrow.Array, len(r.columns))
	for i, column := range r.columns {
		if column == nil {
			arrays[i] = array.NewNull(int(rows))
			continue
		}
		field := r.schema.Field(i)
		chunks, err := column.NextBatch(rows)
		if err != nil {
			return nil, err
		}
		if int64(chunks.Len()) != rows {
			return nil, fmt.Errorf("column %q ends early", field.Name)
		}
		if arrays[i] = chunks.Chunk(0); len(chunks.Chunks()) > 1 {
			if arrays[i], err = array.Concatenate(chunks.Chunks(), r.mem); err != nil {
				return nil, err
			}
		}
		if d := arrays[i].Data(); field.Type.ID() == arrow.DURATION {
			arrays[i] = array.MakeFromData(array.NewData(field.Type, d.Len(), d.Buffers(), nil, d.NullN(), d.Offset()))
		}
	}
	return array.NewRecord(r.schema, arrays, rows), nil
}
