package dataset

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/metadata"
	"github.com/apache/arrow/go/v17/parquet/schema"
)

// rowGroupRows bounds the rows that a Parquet writer holds in memory.
const rowGroupRows = 1 << 19

// parquetWriter writes what Read gives as Snappy-compressed Parquet that keeps the columns' units.
// It does without the library's pqarrow, which would bring gRPC into the program.
type parquetWriter struct {
	out   countingWriter
	file  *file.Writer
	group file.BufferedRowGroupWriter
	rows  int // in group
}

func newParquetWriter(out io.Writer) batchWriter {
	return &parquetWriter{out: countingWriter{Writer: out}}
}

func (w *parquetWriter) Write(b Batch) error {
	return w.guard(func() error {
		if w.file == nil {
			if err := w.start(b); err != nil {
				return err
			}
		}
		if b.Rows() == 0 {
			return nil
		}
		if w.group == nil || w.rows+b.Rows() > rowGroupRows {
			w.group, w.rows = w.file.AppendBufferedRowGroup(), 0
		}
		w.rows += b.Rows()
		for i, c := range b {
			out, err := w.group.Column(i)
			if err == nil {
				err = writeChunk(out, c)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// start begins the file. Readers take the units from the Arrow schema in its metadata.
func (w *parquetWriter) start(b Batch) error {
	fields, _, err := encodeBatch(b, nil)
	if err != nil {
		return err
	}
	var message bytes.Buffer
	if err := ipc.NewWriter(&message, ipc.WithSchema(fields)).Close(); err != nil {
		return err
	}
	var about metadata.KeyValueMetadata
	if err := about.Append("ARROW:schema", base64.StdEncoding.EncodeToString(message.Bytes())); err != nil {
		return err
	}
	nodes := make(schema.FieldList, len(b))
	for i, c := range b {
		logical, stored := parquetType(c)
		if nodes[i], err = schema.NewPrimitiveNodeLogical(c.Name, parquet.Repetitions.Optional, logical, stored, -1, -1); err != nil {
			return err
		}
	}
	root, err := schema.NewGroupNode("schema", parquet.Repetitions.Required, nodes, -1)
	if err != nil {
		return err
	}
	props := parquet.NewWriterProperties(parquet.WithCompression(compress.Codecs.Snappy))
	w.file = file.NewParquetWriter(&w.out, root, file.WithWriterProps(props), file.WithWriteMetadata(about))
	return nil
}

func parquetType(c Column) (schema.LogicalType, parquet.Type) {
	switch c.Values.(type) {
	case []int64:
		return schema.NewIntLogicalType(64, true), parquet.Types.Int64
	case []uint64:
		return schema.NewIntLogicalType(64, false), parquet.Types.Int64
	case []time.Time:
		return schema.NewTimestampLogicalType(!c.Zoneless, schema.TimeUnitMicros), parquet.Types.Int64
	case []float64:
		return nil, parquet.Types.Double
	case []bool:
		return nil, parquet.Types.Boolean
	case []string:
		return schema.StringLogicalType{}, parquet.Types.ByteArray
	}
	return nil, parquet.Types.ByteArray
}

func writeChunk(out file.ColumnChunkWriter, c Column) error {
	switch v := c.Values.(type) {
	case []int64:
		return writePresent(out, c, func(i int) (int64, bool) { return v[i], true })
	case []uint64:
		return writePresent(out, c, func(i int) (int64, bool) { return int64(v[i]), true })
	case []time.Time:
		return writePresent(out, c, func(i int) (int64, bool) { return v[i].UnixMicro(), true })
	case []float64:
		return writePresent(out, c, func(i int) (float64, bool) { return v[i], !math.IsNaN(v[i]) })
	case []bool:
		return writePresent(out, c, func(i int) (bool, bool) { return v[i], true })
	}
	return writePresent(out, c, func(i int) (parquet.ByteArray, bool) { return parquet.ByteArray(c.Text(i)), true })
}

// writePresent stores the values that are not null, and for each row a level that says whether it has one.
func writePresent[T any](out file.ColumnChunkWriter, c Column, value func(row int) (T, bool)) error {
	levels := make([]int16, c.Len())
	values := make([]T, 0, len(levels))
	for row := range levels {
		if v, ok := value(row); ok && !c.IsNull(row) {
			values, levels[row] = append(values, v), 1
		}
	}
	_, err := out.(interface {
		WriteBatch(values []T, defs, reps []int16) (int64, error)
	}).WriteBatch(values, levels, nil)
	return err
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
