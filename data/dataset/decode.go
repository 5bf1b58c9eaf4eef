package dataset

import (
	"bytes"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
)

// decodeColumn copies rows [from, to) of an Arrow array into plain Go values.
func decodeColumn(field arrow.Field, data arrow.Array, from, to int) Column {
	c := Column{Name: field.Name}
	c.Unit, _ = field.Metadata.GetValue(unitKey)
	// places[i] is where row i has its value, or -1 for null.
	places := make([]int, to-from)
	values := data
	coded, isCoded := data.(*array.Dictionary)
	if isCoded {
		values = coded.Dictionary()
	}
	for i := range places {
		place := from + i
		null := data.IsNull(place) || data.DataType().ID() == arrow.NULL
		if isCoded && !null {
			place = coded.GetValueIndex(place)
			null = values.IsNull(place)
		}
		if places[i] = place; null {
			if c.Null == nil {
				c.Null = make([]bool, len(places))
			}
			places[i], c.Null[i] = -1, true
		}
	}
	c.decodeValues(values, places)
	return c
}

func (c *Column) decodeValues(values arrow.Array, places []int) {
	nan := math.NaN()
	switch a := values.(type) {
	case *array.Int8:
		c.Values = integers(places, a.Int8Values())
	case *array.Int16:
		c.Values = integers(places, a.Int16Values())
	case *array.Int32:
		c.Values = integers(places, a.Int32Values())
	case *array.Int64:
		c.Values = integers(places, a.Int64Values())
	case *array.Uint8:
		c.Values = integers(places, a.Uint8Values())
	case *array.Uint16:
		c.Values = integers(places, a.Uint16Values())
	case *array.Uint32:
		c.Values = integers(places, a.Uint32Values())
	case *array.Uint64:
		c.Values = gather(places, 0, a.Value)
	case *array.Float64:
		c.Values = gather(places, nan, a.Value)
	case *array.Float32:
		c.Values = gather(places, nan, func(i int) float64 { return float64(a.Value(i)) })
	case *array.Float16, *array.Decimal128, *array.Decimal256:
		c.Values = gather(places, nan, func(i int) float64 {
			v, _ := strconv.ParseFloat(a.ValueStr(i), 64) // Arrow's own print of a number
			return v
		})
	case *array.Duration:
		perSecond := float64(time.Second / a.DataType().(*arrow.DurationType).Unit.Multiplier())
		c.Values, c.Unit = gather(places, nan, func(i int) float64 { return float64(a.Value(i)) / perSecond }), "s"
	case *array.Boolean:
		c.Values = gather(places, false, a.Value)
	case *array.Timestamp:
		kind := a.DataType().(*arrow.TimestampType)
		c.Values = gather(places, time.Time{}, func(i int) time.Time { return a.Value(i).ToTime(kind.Unit) })
		c.Zoneless = kind.TimeZone == ""
	case *array.Date32:
		c.Values, c.Zoneless = gather(places, time.Time{}, func(i int) time.Time { return a.Value(i).ToTime() }), true
	case *array.Date64:
		c.Values, c.Zoneless = gather(places, time.Time{}, func(i int) time.Time { return a.Value(i).ToTime() }), true
	case interface{ Value(int) []byte }:
		c.Values = gather(places, nil, func(i int) []byte { return bytes.Clone(a.Value(i)) })
	case *array.StringView: // short values lie inside its headers
		c.Values = gather(places, "", func(i int) string { return strings.Clone(a.Value(i)) })
	default: // text points into Arrow's buffers, which the garbage collector keeps for it
		c.Values = gather(places, "", a.ValueStr)
	}
}

func gather[T any](places []int, null T, value func(int) T) []T {
	out := make([]T, len(places))
	for i, place := range places {
		if out[i] = null; place >= 0 {
			out[i] = value(place)
		}
	}
	return out
}

func integers[T int8 | int16 | int32 | int64 | uint8 | uint16 | uint32](places []int, values []T) []int64 {
	return gather(places, 0, func(i int) int64 { return int64(values[i]) })
}
