package columnar

import (
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/ipc"
)

// periodTicks has the length of the periods of pandas that are all equally long.
var periodTicks = map[string]time.Duration{
	"D": day, "h": time.Hour, "H": time.Hour, "min": time.Minute, "T": time.Minute, "s": time.Second, "S": time.Second,
	"ms": time.Millisecond, "L": time.Millisecond, "us": time.Microsecond, "U": time.Microsecond, "ns": 1, "N": 1,
}

// asField gives a column what its field's metadata says of it. A period of pandas is stored as its
// number since 1970, which must not pass for seconds. It becomes its start, or else text that is no time.
func asField(c Column, field arrow.Field) Column {
	extension, _ := field.Metadata.GetValue(ipc.ExtensionTypeKeyName)
	if ids, ok := c.Values.([][]byte); ok && extension == "arrow.uuid" {
		c = uuids(c.places(), func(i int) []byte { return ids[i] })
	}
	if numbers, ok := c.Values.([]int64); ok && extension == "pandas.period" {
		var period struct{ Freq string }
		details, _ := field.Metadata.GetValue(ipc.ExtensionMetadataKeyName)
		_ = json.Unmarshal([]byte(details), &period) // without them it is text
		unit := period.Freq
		for unit != "" && unit[0] >= '0' && unit[0] <= '9' { // a period of 5min is still counted in minutes
			unit = unit[1:]
		}
		if tick, ok := periodTicks[unit]; ok {
			c = instants(c.places(), func(i int) int64 { return numbers[i] }, tick, true)
		} else {
			c = columnOf(c.places(), Plain, func(i int) string { return fmt.Sprintf("period[%s]#%d", period.Freq, numbers[i]) })
		}
	}
	c.Name = field.Name
	c.Unit, _ = field.Metadata.GetValue(UnitKey)
	return c
}

// rangeIndex adds a column that pandas did not store. Of an index whose values are evenly
// spaced, such as the ids 1, 2, 3, it keeps only a description in the metadata.
type rangeIndex struct {
	source
	Kind, Name        string
	Start, Stop, Step int64
	position          int
}

// withRangeIndex returns s with its index as a last column, if that is a range with a name.
func withRangeIndex(s source) source {
	var pandas struct {
		Index []rangeIndex `json:"index_columns"`
	}
	// An index that is stored is named by a text here, and so fails to decode.
	if json.Unmarshal([]byte(s.metadata("pandas")), &pandas) != nil || len(pandas.Index) != 1 {
		return s
	}
	r := &pandas.Index[0]
	// The metadata outlives a filter or a join of the table, and then describes other rows.
	if r.Kind != "range" || r.Name == "" || r.Step == 0 || slices.Contains(s.names(), r.Name) || !r.fits(s.rows()) {
		return s
	}
	r.source, r.position = s, len(s.names())
	return r
}

func (r *rangeIndex) fits(rows int64) bool {
	last := r.Start + (rows-1)*r.Step
	return rows > 0 && (r.Step > 0 && last < r.Stop && last+r.Step >= r.Stop || r.Step < 0 && last > r.Stop && last+r.Step <= r.Stop)
}

func (r *rangeIndex) names() []string { return append(r.source.names(), r.Name) }

func (r *rangeIndex) next(chosen []int, rows int) ([]Column, error) {
	stored := slices.DeleteFunc(slices.Clone(chosen), func(position int) bool { return position == r.position })
	if len(stored) == 0 {
		stored = []int{0} // to count the rows
	}
	columns, err := r.source.next(stored, rows)
	if err != nil {
		return nil, err
	}
	index := columnOf(span(0, columns[0].Len()), Plain, func(i int) int64 { return r.Start + int64(i)*r.Step })
	index.Name = r.Name
	r.Start += int64(index.Len()) * r.Step
	for i, position := range chosen {
		if position == r.position {
			columns = slices.Insert(columns, i, index)
		}
	}
	return columns[:len(chosen)], nil
}
