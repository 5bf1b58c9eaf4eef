package columnar

import (
	"encoding/hex"
	"encoding/json"
	"math"
	"reflect"
	"strconv"
	"time"
)

// UnitKey is where a field's metadata holds its unit.
const UnitKey = "unit"

// Kind says what the Go type of a column's values leaves open.
type Kind int

// The kinds of columns.
const (
	Plain    Kind = iota
	Whole         // []string: the digits of decimals that have no fraction
	Decimal       // []string: the digits of other decimals
	Duration      // []string: seconds, such as 90.5s
	Nested        // []string: lists, maps and structs, as JSON
	Date          // []time.Time: midnights
)

// Column is some rows of one column.
type Column struct {
	Name, Unit string
	Kind       Kind
	Values     any    // a slice of int64, uint64, float32, float64, bool, time.Time, []byte or string
	Null       []bool // nil if every row has a value
	Zoneless   bool   // the times are readings of a clock in an unknown zone, given as if in UTC
}

// Len returns the number of rows.
func (c *Column) Len() int { return reflect.ValueOf(c.Values).Len() }

// Numeric reports whether the column's type holds numbers.
func (c *Column) Numeric() bool {
	switch c.Values.(type) {
	case []int64, []uint64, []float32, []float64:
		return true
	}
	return c.Kind == Whole || c.Kind == Decimal
}

// AppendText appends a row's value as text from which nothing of it is missing. Null and NaN are empty.
func (c *Column) AppendText(out []byte, row int) []byte {
	if c.Null != nil && c.Null[row] {
		return out
	}
	switch v := c.Values.(type) {
	case []string:
		return append(out, v[row]...)
	case []int64:
		return strconv.AppendInt(out, v[row], 10)
	case []uint64:
		return strconv.AppendUint(out, v[row], 10)
	case []float64:
		return appendFloat(out, v[row], 64)
	case []float32:
		return appendFloat(out, float64(v[row]), 32)
	case []bool:
		return strconv.AppendBool(out, v[row])
	case [][]byte:
		return hex.AppendEncode(out, v[row])
	case []time.Time:
		if c.Kind == Date {
			return v[row].AppendFormat(out, time.DateOnly)
		}
		if out = v[row].AppendFormat(out, time.RFC3339Nano); c.Zoneless {
			return out[:len(out)-len("Z")]
		}
	}
	return out
}

func appendFloat(out []byte, x float64, bits int) []byte {
	switch size := math.Abs(x); {
	case math.IsNaN(x):
		return out
	case x == math.Trunc(x) && size < 1e21: // such as an id, or a time since 1970, in which every digit counts
		return strconv.AppendFloat(out, x, 'f', 0, 64)
	case size >= 1e-6 && size < 1e21:
		return strconv.AppendFloat(out, x, 'f', -1, bits)
	}
	return strconv.AppendFloat(out, x, 'g', -1, bits)
}

// appendJSON appends a row's value as a member of a list or a struct.
func (c *Column) appendJSON(out []byte, row int) []byte {
	start := len(out)
	out = c.AppendText(out, row)
	quoted := c.Kind != Whole && c.Kind != Decimal && c.Kind != Nested
	switch c.Values.(type) {
	case []int64, []uint64, []float32, []float64, []bool:
		quoted = false
	}
	switch {
	case c.Null != nil && c.Null[row], !quoted && len(out) == start:
		return append(out, "null"...)
	case quoted:
		return appendQuoted(out[:start], string(out[start:]))
	}
	return out
}

func appendQuoted(out []byte, text string) []byte {
	quoted, _ := json.Marshal(text) // text always can be
	return append(out, quoted...)
}

// places says where each row has its value in a stored array, or holds -1 for null.
type places []int

func span(from, to int) places {
	p := make(places, to-from)
	for i := range p {
		p[i] = from + i
	}
	return p
}

// columnOf gathers the rows' values. A null float is NaN.
func columnOf[T any](p places, kind Kind, value func(place int) T) Column {
	var null T
	switch x := any(&null).(type) {
	case *float64:
		*x = math.NaN()
	case *float32:
		*x = float32(math.NaN())
	}
	values := make([]T, len(p))
	c := Column{Kind: kind, Values: values}
	for i, place := range p {
		if place >= 0 {
			values[i] = value(place)
			continue
		}
		if c.Null == nil {
			c.Null = make([]bool, len(p))
		}
		values[i], c.Null[i] = null, true
	}
	return c
}

// places returns the column's own rows as places, for making another column of its values.
func (c *Column) places() places {
	p := span(0, c.Len())
	for i, null := range c.Null {
		if null {
			p[i] = -1
		}
	}
	return p
}

// maxMembers bounds the values in one row of a nested column. Only damage comes near it.
const maxMembers = 1 << 26

// comma appends what stands before the k-th member of a list or a struct.
func comma(out []byte, k int) []byte {
	if k > 0 {
		return append(out, ',')
	}
	return out
}
