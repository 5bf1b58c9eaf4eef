package tables

import (
	"strconv"

	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/operator/network"
)

// IDs are the ids of users or of APs as tables store them. Ids that came as integers are stored as int64, or as
// uint64 if one needs that. Others are stored as text with the dictionary of all, which lets pandas and polars
// join the columns of two tables as they are.
type IDs struct {
	texts   []string
	numbers any // []int64, []uint64 or nil
}

// NewIDs returns ids that are stored as text, or as integers if that is asked for and all of them are such.
func NewIDs(texts []string, integers bool) IDs {
	ids := IDs{texts: texts}
	if integers {
		if ids.numbers = parseAll(texts, strconv.ParseInt); ids.numbers == nil {
			ids.numbers = parseAll(texts, strconv.ParseUint)
		}
	}
	return ids
}

// UserIDs returns the ids of a network's users.
func UserIDs(net *network.Network) IDs {
	return NewIDs(net.UserIDs(), net.Tables().Population.IntegerIDs)
}

// APIDs returns the ids of a network's APs.
func APIDs(net *network.Network) IDs {
	return NewIDs(net.APIDs(), net.Tables().Population.IntegerAPs)
}

// HasIntegers reports whether a folder stores the ids of its "user" or of its "ap" as integers.
func HasIntegers(m *dataset.Manifest, of string) bool {
	types, _ := m.Scenario["ids"].(map[string]any)
	return types[of] == "integer"
}

// parseAll returns the texts as a []T, or nil if one is no such number.
func parseAll[T any](texts []string, parse func(text string, base, bits int) (T, error)) any {
	numbers := make([]T, len(texts))
	for i, text := range texts {
		var err error
		if numbers[i], err = parse(text, 10, 64); err != nil {
			return nil
		}
	}
	return numbers
}

// Like returns other ids, such as a few of these, that are stored as the same type.
func (ids IDs) Like(texts []string) IDs {
	if _, unsigned := ids.numbers.([]uint64); unsigned {
		return IDs{texts, parseAll(texts, strconv.ParseUint)}
	}
	return NewIDs(texts, ids.numbers != nil)
}

// Integers reports whether the ids are stored as integers.
func (ids IDs) Integers() bool { return ids.numbers != nil }

// Column returns a column whose rows have the ids at the given indices.
func (ids IDs) Column(name string, indices []int32) dataset.Column {
	switch numbers := ids.numbers.(type) {
	case []int64:
		return Of(indices, name, "", func(i *int32) int64 { return numbers[*i] })
	case []uint64:
		return Of(indices, name, "", func(i *int32) uint64 { return numbers[*i] })
	}
	return dataset.Column{Name: name, Values: dataset.Coded{Codes: indices, Texts: ids.texts}}
}

// All returns a column that has each id once, in order.
func (ids IDs) All(name string) dataset.Column {
	return ids.Linked(name, len(ids.texts), func(row int) int { return row })
}

// Linked returns a column of so many rows. Each has the id at the index to(row), or is null where that is network.None.
func (ids IDs) Linked(name string, rows int, to func(row int) int) dataset.Column {
	indices, null := make([]int32, rows), make([]bool, rows)
	for i := range indices {
		indices[i], null[i] = int32(max(to(i), 0)), to(i) == network.None
	}
	column := ids.Column(name, indices)
	column.Null = null
	return column
}
