package columnar

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
)

// through follows the rows into the array that holds their values.
func (p places) through(place func(int) int) places {
	inner := make(places, len(p))
	for i, outer := range p {
		if inner[i] = -1; outer >= 0 {
			inner[i] = place(outer)
		}
	}
	return inner
}

// decodeArray copies the values at some places of an array.
func decodeArray(values arrow.Array, p places) Column {
	if allNull := values.DataType().ID() == arrow.NULL; allNull || len(values.NullBitmapBytes()) > 0 {
		p = p.through(func(i int) int {
			if allNull || values.IsNull(i) {
				return -1
			}
			return i
		})
	}
	switch a := values.(type) {
	case *array.Dictionary:
		return decodeArray(a.Dictionary(), p.through(a.GetValueIndex))
	case *array.RunEndEncoded:
		return decodeArray(a.Values(), p.through(a.GetPhysicalIndex))
	case array.ExtensionArray:
		return decodeArray(a.Storage(), p)
	case array.ListLike:
		return decodeLists(a, p)
	case *array.Struct:
		return decodeStructs(a, p)
	}
	if c, ok := decodeNumbers(values, p); ok {
		return c
	}
	if c, ok := decodeTimes(values, p); ok {
		return c
	}
	switch a := values.(type) {
	case *array.Boolean:
		return columnOf(p, Plain, a.Value)
	case interface{ Value(int) []byte }:
		return columnOf(p, Plain, func(i int) []byte { return bytes.Clone(a.Value(i)) })
	case *array.StringView: // short values lie inside its headers
		return columnOf(p, Plain, func(i int) string { return strings.Clone(a.Value(i)) })
	}
	return columnOf(p, Plain, values.ValueStr) // text points into Arrow's buffers, which the garbage collector keeps for it
}

// widen makes a getter of any whole numbers one of int64.
func widen[T ~int8 | ~int16 | ~int32 | ~int64 | ~uint8 | ~uint16 | ~uint32](value func(int) T) func(int) int64 {
	return func(i int) int64 { return int64(value(i)) }
}

func integers[T int8 | int16 | int32 | int64 | uint8 | uint16 | uint32](p places, values []T) Column {
	return columnOf(p, Plain, func(i int) int64 { return int64(values[i]) })
}

func decodeTimes(values arrow.Array, p places) (Column, bool) {
	var tick time.Duration
	if kind, ok := values.DataType().(arrow.TemporalWithUnit); ok {
		tick = kind.TimeUnit().Multiplier()
	}
	switch a := values.(type) {
	case *array.Timestamp:
		return instants(p, widen(a.Value), tick, a.DataType().(*arrow.TimestampType).TimeZone == ""), true
	case *array.Date32:
		return dates(p, widen(a.Value), day), true
	case *array.Date64:
		return dates(p, widen(a.Value), time.Millisecond), true
	case *array.Time32:
		return timesOfDay(p, widen(a.Value), tick), true
	case *array.Time64:
		return timesOfDay(p, widen(a.Value), tick), true
	case *array.Duration:
		return durations(p, widen(a.Value), tick), true
	case *array.MonthInterval:
		return columnOf(p, Plain, func(i int) string { return interval(int32(a.Value(i)), 0, 0, 0) }), true
	case *array.DayTimeInterval:
		return columnOf(p, Plain, func(i int) string {
			return interval(0, a.Value(i).Days, int64(a.Value(i).Milliseconds), time.Millisecond)
		}), true
	case *array.MonthDayNanoInterval:
		return columnOf(p, Plain, func(i int) string {
			return interval(a.Value(i).Months, a.Value(i).Days, a.Value(i).Nanoseconds, time.Nanosecond)
		}), true
	}
	return Column{}, false
}

// wholeNumbers reads a column of bytes as the integers that they hold, lowest byte first.
func wholeNumbers(c Column, signed bool) Column {
	values, ok := c.Values.([][]byte)
	if !ok {
		return c
	}
	return decimals(c.places(), func(i int) string {
		slices.Reverse(values[i])
		return bigEndian(values[i], signed)
	}, 0)
}

func decodeNumbers(values arrow.Array, p places) (Column, bool) {
	var scale int32
	if kind, ok := values.DataType().(arrow.DecimalType); ok {
		scale = kind.GetScale()
	}
	switch a := values.(type) {
	case *array.Int8:
		return integers(p, a.Values()), true
	case *array.Int16:
		return integers(p, a.Values()), true
	case *array.Int32:
		return integers(p, a.Values()), true
	case *array.Int64:
		return integers(p, a.Values()), true
	case *array.Uint8:
		return integers(p, a.Values()), true
	case *array.Uint16:
		return integers(p, a.Values()), true
	case *array.Uint32:
		return integers(p, a.Values()), true
	case *array.Uint64:
		return columnOf(p, Plain, a.Value), true
	case *array.Float32:
		return columnOf(p, Plain, a.Value), true
	case *array.Float64:
		return columnOf(p, Plain, a.Value), true
	case *array.Float16:
		return halves(p, func(i int) uint16 { return a.Value(i).Uint16() }), true
	case *array.Decimal32:
		return decimals(p, func(i int) string { return strconv.Itoa(int(a.Value(i))) }, scale), true
	case *array.Decimal64:
		return decimals(p, func(i int) string { return strconv.FormatInt(int64(a.Value(i)), 10) }, scale), true
	case *array.Decimal128:
		return decimals(p, func(i int) string { return a.Value(i).BigInt().String() }, scale), true
	case *array.Decimal256:
		return decimals(p, func(i int) string { return a.Value(i).BigInt().String() }, scale), true
	}
	return Column{}, false
}

func decodeLists(a array.ListLike, p places) Column {
	return columnOf(p, Nested, func(i int) string {
		from, to := a.ValueOffsets(i)
		if to > int64(a.ListValues().Len()) || from < 0 || to-from > maxMembers {
			panic("a list is longer than its values")
		}
		members, out := decodeArray(a.ListValues(), span(int(from), int(to))), []byte("[")
		for k := range int(to - from) {
			out = members.appendJSON(comma(out, k), k)
		}
		return string(append(out, ']'))
	})
}

func decodeStructs(a *array.Struct, p places) Column {
	fields := make([]Column, a.NumField())
	for k := range fields {
		fields[k] = decodeArray(a.Field(k), p)
		fields[k].Name = a.DataType().(*arrow.StructType).Field(k).Name
	}
	rows := span(0, len(p))
	for i, place := range p {
		if place < 0 {
			rows[i] = -1
		}
	}
	return columnOf(rows, Nested, func(i int) string {
		out := []byte("{")
		for k := range fields {
			out = fields[k].appendJSON(append(appendQuoted(comma(out, k), fields[k].Name), ':'), i)
		}
		return string(append(out, '}'))
	})
}
