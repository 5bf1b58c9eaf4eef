package dataset

import (
	"math"
	"reflect"
	"strconv"
	"time"
)

// Column is one column of a table, or of a batch of its rows.
type Column struct {
	Name string
	Unit string // stored in the field's metadata under "unit"

	// Values is a slice. Reading gives []int64 for every integer type but uint64,
	// []uint64, []float64 (also for decimals, and for durations in seconds), []bool,
	// []time.Time (also for dates), [][]byte, and []string for text and all else.
	// A dictionary column comes decoded. Writing takes all these, []int32 and Coded.
	Values any

	// Null, unless it is nil, marks the rows that have no value. A null number reads
	// as NaN too, and NaN is written as null.
	Null []bool

	// Zoneless says that the times are readings of a clock in an unknown zone, given as if in UTC.
	Zoneless bool
}

// Coded is text that is stored as a dictionary: row i holds Texts[Codes[i]].
// Texts must be the same in every batch of a file.
type Coded struct {
	Codes []int32
	Texts []string
}

// Len returns the number of rows.
func (c Column) Len() int {
	if coded, ok := c.Values.(Coded); ok {
		return len(coded.Codes)
	}
	if v := reflect.ValueOf(c.Values); v.Kind() == reflect.Slice {
		return v.Len()
	}
	return 0
}

// IsNull reports whether a row has no value.
func (c Column) IsNull(row int) bool { return c.Null != nil && c.Null[row] }

// Float returns a row's number, or NaN if it has none.
func (c Column) Float(row int) float64 {
	if !c.IsNull(row) {
		switch v := c.Values.(type) {
		case []float64:
			return v[row]
		case []int32:
			return float64(v[row])
		case []int64:
			return float64(v[row])
		case []uint64:
			return float64(v[row])
		}
	}
	return math.NaN()
}

// Text returns a row's value as text, which is empty for null. Numbers have the digits
// that read back exactly. Times follow RFC 3339, with no offset if they are Zoneless.
func (c Column) Text(row int) string {
	if c.IsNull(row) {
		return ""
	}
	switch v := c.Values.(type) {
	case []string:
		return v[row]
	case Coded:
		return v.Texts[v.Codes[row]]
	case [][]byte:
		return string(v[row])
	case []int32:
		return strconv.Itoa(int(v[row]))
	case []int64:
		return strconv.FormatInt(v[row], 10)
	case []uint64:
		return strconv.FormatUint(v[row], 10)
	case []bool:
		return strconv.FormatBool(v[row])
	case []float64:
		if size := math.Abs(v[row]); size >= 1e-4 && size < 1e21 {
			return strconv.FormatFloat(v[row], 'f', -1, 64)
		}
		return strconv.FormatFloat(v[row], 'g', -1, 64)
	case []time.Time:
		if c.Zoneless {
			return v[row].Format("2006-01-02T15:04:05.999999999")
		}
		return v[row].Format(time.RFC3339Nano)
	}
	return ""
}

// Batch is consecutive rows of a table, as columns of equal length.
type Batch []Column

// Rows returns the number of rows.
func (b Batch) Rows() int {
	if len(b) == 0 {
		return 0
	}
	return b[0].Len()
}

// Column returns the column of that name. Its Values are nil if there is none.
func (b Batch) Column(name string) Column {
	for _, c := range b {
		if c.Name == name {
			return c
		}
	}
	return Column{}
}
