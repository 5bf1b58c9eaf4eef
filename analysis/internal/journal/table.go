package journal

import (
	"io"

	"github.com/wcnsim/wcnsim/analysis/internal/tables"
	"github.com/wcnsim/wcnsim/data/dataset"
)

// BatchRows is how many rows a table gathers before they are written.
const BatchRows = 1 << 16

// Table gathers rows in slices that its user appends to.
type Table struct {
	Name    string
	columns []func() dataset.Column
	resets  []func()
	rows    func() int

	// The part being written, if there is one.
	draft *dataset.Draft
	arrow *dataset.Writer
	part  *part
}

// Bind adds a column whose values are in *values.
func Bind[T any](t *Table, name, unit string, values *[]T) {
	BindColumn(t, values, func() dataset.Column { return dataset.Column{Name: name, Unit: unit, Values: *values} })
}

// BindIDs adds a column whose values are in *indices, as indices of the ids.
func BindIDs(t *Table, name string, ids tables.IDs, indices *[]int32) {
	BindColumn(t, indices, func() dataset.Column { return ids.Column(name, *indices) })
}

// BindColumn adds a column that a function makes of what is in *values.
func BindColumn[T any](t *Table, values *[]T, column func() dataset.Column) {
	t.columns = append(t.columns, column)
	t.resets = append(t.resets, func() { *values = (*values)[:0] })
	t.rows = func() int { return len(*values) }
}

// Batch returns the gathered rows, which are valid until Reset.
func (t *Table) Batch() dataset.Batch {
	batch := make(dataset.Batch, len(t.columns))
	for i, column := range t.columns {
		batch[i] = column()
	}
	return batch
}

// Reset forgets the gathered rows.
func (t *Table) Reset() {
	for _, reset := range t.resets {
		reset()
	}
}

// write moves the gathered rows to the part at path, which it starts if it must.
func (t *Table) write(path string) (err error) {
	if t.draft == nil {
		if t.draft, err = dataset.NewDraft(path); err != nil {
			return err
		}
		t.part = new(part)
		t.arrow = dataset.NewWriter(io.MultiWriter(t.draft, t.part))
	}
	defer t.Reset()
	return t.arrow.Write(t.Batch())
}

func (t *Table) discard() {
	if t.Reset(); t.draft != nil {
		t.draft.Discard()
		t.draft = nil
	}
}
