package dataset

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/bitutil"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"github.com/wcnsim/wcnsim/data/dataset/internal/columnar"
)

// codedType has signed indices, since pandas takes no others.
var codedType = &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int32, ValueType: arrow.BinaryTypes.String}

// encodeBatch presents a batch to Arrow. Dictionaries, unless it is nil, keeps each column's for the next batch.
func encodeBatch(b Batch, dictionaries []arrow.Array) (*arrow.Schema, []arrow.Array, error) {
	if dictionaries == nil {
		dictionaries = make([]arrow.Array, len(b))
	}
	arrays, fields := make([]arrow.Array, len(b)), make([]arrow.Field, len(b))
	for i, c := range b {
		if c.Len() != b.Rows() {
			return nil, nil, fmt.Errorf("column %q has %d rows, and %q has %d", c.Name, c.Len(), b[0].Name, b.Rows())
		}
		var err error
		if arrays[i], err = encodeColumn(c, &dictionaries[i]); err != nil {
			return nil, nil, err
		}
		fields[i] = arrow.Field{Name: c.Name, Type: arrays[i].DataType(), Nullable: true}
		if c.Unit != "" {
			fields[i].Metadata = arrow.NewMetadata([]string{columnar.UnitKey}, []string{c.Unit})
		}
	}
	return arrow.NewSchema(fields, nil), arrays, nil
}

// encodeColumn presents a column as an Arrow array, which shares its numbers.
// A Coded column takes its dictionary from *dictionary, which is built if it is nil.
func encodeColumn(c Column, dictionary *arrow.Array) (arrow.Array, error) {
	rows, null := c.Len(), c.Null
	if null != nil && len(null) != rows {
		return nil, fmt.Errorf("column %q has %d rows and %d null marks", c.Name, rows, len(null))
	}
	build := func(kind arrow.DataType, buffers ...[]byte) (arrow.Array, error) {
		return newArray(kind, rows, null, buffers...), nil
	}
	switch v := c.Values.(type) {
	case []int32:
		return build(arrow.PrimitiveTypes.Int32, arrow.Int32Traits.CastToBytes(v))
	case []int64:
		return build(arrow.PrimitiveTypes.Int64, arrow.Int64Traits.CastToBytes(v))
	case []uint64:
		return build(arrow.PrimitiveTypes.Uint64, arrow.Uint64Traits.CastToBytes(v))
	case []float64:
		if slices.ContainsFunc(v, math.IsNaN) {
			null = make([]bool, rows)
			for i := range null {
				null[i] = c.IsNull(i) || math.IsNaN(v[i])
			}
		}
		return build(arrow.PrimitiveTypes.Float64, arrow.Float64Traits.CastToBytes(v))
	case []bool:
		return build(arrow.FixedWidthTypes.Boolean, bitmap(v, true))
	case []time.Time:
		kind := &arrow.TimestampType{Unit: arrow.Microsecond, TimeZone: "UTC"}
		if c.Zoneless {
			kind.TimeZone = ""
		}
		micros := make([]int64, rows)
		for i, t := range v {
			micros[i] = t.UnixMicro()
		}
		return build(kind, arrow.Int64Traits.CastToBytes(micros))
	case []string:
		return encodeBytes(arrow.BinaryTypes.String, v, null)
	case [][]byte:
		return encodeBytes(arrow.BinaryTypes.Binary, v, null)
	case Coded:
		if *dictionary == nil {
			texts, err := encodeBytes(codedType.ValueType, v.Texts, nil)
			if err != nil {
				return nil, err
			}
			*dictionary = texts
		}
		codes := newArray(codedType.IndexType, rows, null, arrow.Int32Traits.CastToBytes(v.Codes))
		return array.NewDictionaryArray(codedType, codes, *dictionary), nil
	}
	return nil, fmt.Errorf("column %q holds %T, which cannot be written", c.Name, c.Values)
}

func encodeBytes[T string | []byte](kind arrow.DataType, values []T, null []bool) (arrow.Array, error) {
	offsets := make([]int32, len(values)+1)
	size := 0
	for i, v := range values {
		if size += len(v); size > columnar.MaxBuffer {
			return nil, fmt.Errorf("%d values are together above the limit of 2 GiB", len(values))
		}
		offsets[i+1] = int32(size)
	}
	data := make([]byte, 0, size)
	for _, v := range values {
		data = append(data, v...)
	}
	return newArray(kind, len(values), null, arrow.Int32Traits.CastToBytes(offsets), data), nil
}

func newArray(kind arrow.DataType, rows int, null []bool, contents ...[]byte) arrow.Array {
	buffers := []*memory.Buffer{nil}
	nulls := 0
	if slices.Contains(null, true) {
		valid := bitmap(null, false)
		buffers[0], nulls = memory.NewBufferBytes(valid), rows-bitutil.CountSetBits(valid, 0, rows)
	}
	for _, content := range contents {
		buffers = append(buffers, memory.NewBufferBytes(content))
	}
	return array.MakeFromData(array.NewData(kind, rows, buffers, nil, nulls, 0))
}

// bitmap sets the bits of the values that equal want.
func bitmap(values []bool, want bool) []byte {
	bits := make([]byte, (len(values)+7)/8)
	for i, v := range values {
		bitutil.SetBitTo(bits, i, v == want)
	}
	return bits
}
