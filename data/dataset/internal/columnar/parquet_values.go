package columnar

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"strconv"
	"time"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"
)

var errEarlyEnd = errors.New("it has fewer rows than the file")

// leaf reads one stored column, through all row groups.
type leaf struct {
	column  *parquet.Column
	element *format.SchemaElement
	origin  arrow.DataType // nil if the file does not tell
	zoned   bool           // its timestamps of 96 bits are instants, unless origin says otherwise

	groups []parquet.RowGroup  // those that are not begun
	pages  parquet.Pages       // of the group under way, or nil
	page   parquet.ValueReader // likewise

	// What fill has read. For a nested column these are not rows, but members and marks of absence.
	stored []parquet.Value
	values Column
	at     int // the first that a nested column has not used
}

// more reports whether a nested column has a further value here, and reads on if it must.
func (l *leaf) more() (bool, error) {
	const step = 1 << 12
	if l.at >= len(l.stored) {
		if err := l.fill(step); err != nil {
			return false, err
		}
	}
	return l.at < len(l.stored), nil
}

// fill reads the next n values, or as many as are left. They point into their pages,
// which are therefore left to the garbage collector and not given back to the library.
func (l *leaf) fill(n int) error {
	l.stored, l.at = slices.Grow(l.stored[:0], n), 0
	for len(l.stored) < n {
		if more, err := l.nextPage(); err != nil {
			return err
		} else if !more {
			break
		}
		read, err := l.page.ReadValues(l.stored[len(l.stored):n])
		if l.stored = l.stored[:len(l.stored)+read]; errors.Is(err, io.EOF) || read == 0 && err == nil {
			l.page = nil
		} else if err != nil {
			return err
		}
	}
	p := span(0, len(l.stored))
	for i := range l.stored {
		if l.stored[i].IsNull() {
			p[i] = -1
		}
	}
	l.values = l.convert(p, l.stored)
	return nil
}

// nextPage starts a page unless one is under way, and reports whether there is one.
func (l *leaf) nextPage() (bool, error) {
	for l.page == nil {
		if l.pages == nil {
			if len(l.groups) == 0 {
				return false, nil
			}
			group := l.groups[0]
			if l.groups = l.groups[1:]; group.NumRows() == 0 {
				continue
			}
			if l.column.Compression().CompressionCodec() == format.LZO {
				return false, unsupported("it is compressed with LZO, which cannot be read: save it with snappy or zstd")
			}
			l.pages = group.ColumnChunks()[l.column.Index()].Pages()
		}
		switch page, err := l.pages.ReadPage(); {
		case err == io.EOF: //nolint:errorlint // a wrapped EOF is a page cut short
			l.pages = nil
		case err != nil:
			return false, err
		default:
			l.page = page.Values()
		}
	}
	return true, nil
}

// convert gives stored values their meaning. Those of a type that is unknown stay as they are stored.
func (l *leaf) convert(p places, v []parquet.Value) Column {
	var logical format.LogicalTypeValue
	if kind := l.column.Type().LogicalType(); kind != nil { // the library reads the older annotations as these too
		logical = kind.Value
	}
	if _, nothing := logical.(*format.NullType); nothing {
		return columnOf(p, Plain, func(int) string { return "" })
	}
	whole, _ := logical.(*format.IntType)
	unsigned := whole != nil && !whole.IsSigned
	switch l.element.Type.V {
	case format.Boolean:
		return columnOf(p, Plain, func(i int) bool { return v[i].Boolean() })
	case format.Float:
		return columnOf(p, Plain, func(i int) float32 { return v[i].Float() })
	case format.Double:
		return columnOf(p, Plain, func(i int) float64 { return v[i].Double() })
	case format.Int32:
		if unsigned {
			return columnOf(p, Plain, func(i int) int64 { return int64(v[i].Uint32()) })
		}
		return l.fromIntegers(p, logical, func(i int) int64 { return int64(v[i].Int32()) })
	case format.Int64:
		if unsigned {
			return columnOf(p, Plain, func(i int) uint64 { return v[i].Uint64() })
		}
		return l.fromIntegers(p, logical, func(i int) int64 { return v[i].Int64() })
	case format.Int96:
		return l.fromInt96(p, v)
	}
	return l.fromBytes(p, logical, func(i int) []byte { return v[i].ByteArray() })
}

func (l *leaf) fromIntegers(p places, logical format.LogicalTypeValue, value func(int) int64) Column {
	switch kind := logical.(type) {
	case *format.DateType:
		return dates(p, value, day)
	case *format.TimeType:
		if kind.Unit.Value != nil {
			return timesOfDay(p, value, kind.Unit.Value.Duration())
		}
	case *format.TimestampType:
		if kind.Unit.Value != nil {
			return instants(p, value, kind.Unit.Value.Duration(), l.zoneless(!kind.IsAdjustedToUTC))
		}
	case *format.DecimalType:
		return decimals(p, func(i int) string { return strconv.FormatInt(value(i), 10) }, kind.Scale)
	}
	// Parquet has no durations, and no timestamps in seconds.
	switch kind := l.origin.(type) {
	case *arrow.DurationType:
		return durations(p, value, kind.Unit.Multiplier())
	case *arrow.TimestampType:
		return instants(p, value, kind.Unit.Multiplier(), kind.TimeZone == "")
	}
	return columnOf(p, Plain, value)
}

// zoneless reports whether the column's times are readings of a clock. Where the file does not tell, it returns otherwise.
func (l *leaf) zoneless(otherwise bool) bool {
	if kind, ok := l.origin.(*arrow.TimestampType); ok {
		return kind.TimeZone == ""
	}
	return otherwise
}

// fromInt96 reads the old timestamps that hold nanoseconds and a Julian day.
func (l *leaf) fromInt96(p places, v []parquet.Value) Column {
	const julian1970 = 2440588
	c := columnOf(p, Plain, func(i int) time.Time {
		words := v[i].Int96()
		days := int64(int32(words[2])) - julian1970
		return time.Unix(days*int64(day/time.Second), int64(words[1])<<32|int64(words[0])).UTC()
	})
	c.Zoneless = l.zoneless(!l.zoned)
	return c
}

func (l *leaf) fromBytes(p places, logical format.LogicalTypeValue, value func(int) []byte) Column {
	switch kind := logical.(type) {
	case *format.StringType, *format.EnumType, *format.JsonType:
		return columnOf(p, Plain, func(i int) string { return string(value(i)) })
	case *format.DecimalType:
		return decimals(p, func(i int) string { return bigEndian(value(i), true) }, kind.Scale)
	case *format.UUIDType:
		return uuids(p, value)
	case *format.Float16Type:
		return halves(p, func(i int) uint16 { return binary.LittleEndian.Uint16(value(i)) })
	}
	if older := l.element.ConvertedType; older.Valid && older.V == deprecated.Interval {
		return columnOf(p, Plain, func(i int) string {
			word := func(k int) int32 { return int32(binary.LittleEndian.Uint32(value(i)[4*k:])) }
			return interval(word(0), word(1), int64(uint32(word(2))), time.Millisecond)
		})
	}
	return columnOf(p, Plain, func(i int) []byte { return bytes.Clone(value(i)) })
}
