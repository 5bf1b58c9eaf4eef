// Package tables lays out the tables that several commands store, so that a column has the
// same name, unit and type whichever command wrote it.
//
//   - Store a solved network in a folder: [WriteSolved].
//   - Describe a network: [UsersOf], [APsOf].
//   - Make a column of ids, which joins with the user's own tables: [UserIDs], [APIDs].
//   - Make any other column: [Of].
package tables

import (
	"maps"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/data/dataset"
)

// The tables that describe a network, and those that hold its results.
const (
	Users = "users"
	APs   = "aps"

	Results     = "results"
	UserResults = "user_results"
	APResults   = "ap_results"
)

// Units of the columns. Money and utility are on one scale: that of ρ and the prices.
const (
	MoneyRate     = "money/slot"
	UtilityRate   = "utility/slot"
	Probability   = "probability"
	ShareOfVisits = "share of visits"
)

// Write stores each batch as a table of the folder.
func Write(folder *dataset.Folder, batches map[string]dataset.Batch) error {
	names := slices.Sorted(maps.Keys(batches))
	err := folder.Claim(names, nil) // one write of the manifest serves them all
	for i := 0; err == nil && i < len(names); i++ {
		err = folder.WriteTable(names[i], batches[names[i]])
	}
	return err
}

// Pick returns one field of each item.
func Pick[T, V any](items []T, field func(*T) V) []V {
	values := make([]V, len(items))
	for i := range items {
		values[i] = field(&items[i])
	}
	return values
}

// Of returns a column that has a row for each item. A number that is NaN is stored as null.
func Of[T, V any](items []T, name, unit string, field func(*T) V) dataset.Column {
	return dataset.Column{Name: name, Unit: unit, Values: Pick(items, field)}
}

// One returns a column of a table that has a single row.
func One[V any](name, unit string, value V) dataset.Column {
	return dataset.Column{Name: name, Unit: unit, Values: []V{value}}
}

// Optional returns a column of texts, with null for the empty ones.
func Optional(name string, texts []string) dataset.Column {
	return dataset.Column{Name: name, Values: texts, Null: Pick(texts, func(text *string) bool { return *text == "" })}
}

// Padded returns values by subscriber as a column by user, with null for the Aliens.
func Padded(values []float64, users int) []float64 {
	return slices.Concat(values, slices.Repeat([]float64{math.NaN()}, users-len(values)))
}

// ByPlan returns a column by user for each plan but Bill, which has its own. It is null where the plan is not open to him.
func ByPlan(plans []string, prefix, suffix, unit string, users int, of func(user int) map[string]float64) (columns dataset.Batch) {
	others := slices.DeleteFunc(slices.Clone(plans), func(plan string) bool { return plan == "bill" })
	for _, plan := range others {
		columns = append(columns, dataset.Column{Name: prefix + plan + suffix, Unit: unit, Values: Padded(nil, users)})
	}
	for u := 0; u < users && plans != nil; u++ {
		for plan, value := range of(u) {
			if i := slices.Index(others, plan); i >= 0 {
				columns[i].Values.([]float64)[u] = value
			}
		}
	}
	return columns
}
