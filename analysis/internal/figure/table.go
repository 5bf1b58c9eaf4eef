package figure

import (
	"bytes"
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/data/table"
)

// The columns that a figure's table may have.
const (
	seriesColumn = iota
	idColumn
	xColumn
	yColumn
	lowColumn
	highColumn
	zColumn
	columns
)

// Table returns the numbers behind the figure: a row for every cell and point, whose
// values are each a string, a float64 or nil. The figure must be one that Render accepts.
func (f *Figure) Table() (header []string, rows iter.Seq[[]any]) {
	used := [columns]bool{xColumn: true, yColumn: true, zColumn: f.Heat != nil || f.Map != nil}
	for _, s := range f.Series {
		used[seriesColumn] = used[seriesColumn] || s.Name != ""
		used[idColumn] = used[idColumn] || len(s.IDs) > 0
		used[lowColumn] = used[lowColumn] || len(s.Low) > 0
	}
	used[highColumn] = used[lowColumn]
	heat := cmp.Or(f.Heat, &Heat{})
	header = pick(used, [columns]string{
		"series", "id", cmp.Or(f.X.Label, "x"), cmp.Or(f.Y.Label, "y"), "low", "high", cmp.Or(heat.Bar.Label, cmp.Or(f.Map, &Map{}).SizeLabel, "z"),
	})
	return header, func(yield func([]any) bool) {
		for j, row := range heat.Z {
			for i, z := range row {
				if !yield(pick(used, [columns]any{xColumn: f.X.cell(heat.X[i]), yColumn: f.Y.cell(heat.Y[j]), zColumn: z})) {
					return
				}
			}
		}
		for _, s := range f.Series {
			for i := range s.X {
				low, high := s.interval(i)
				row := [columns]any{s.Name, nil, f.X.cell(s.X[i]), f.Y.cell(s.Y[i]), low, high}
				if len(s.Sizes) > 0 {
					row[zColumn] = s.Sizes[i]
				}
				if len(s.IDs) > 0 {
					row[idColumn] = s.IDs[i]
				}
				if !yield(pick(used, row)) {
					return
				}
			}
		}
	}
}

func pick[T any](used [columns]bool, all [columns]T) []T {
	picked := make([]T, 0, columns)
	for i, v := range all {
		if used[i] {
			picked = append(picked, v)
		}
	}
	return picked
}

// cell returns a value of the axis, or the name of its category.
func (a Axis) cell(v float64) any {
	if v >= 0 && v < float64(len(a.Names)) && v == math.Trunc(v) {
		return a.Names[int(v)]
	}
	return v
}

// csvBuffer can take the byte-order mark that a table with text beyond ASCII needs.
type csvBuffer struct{ bytes.Buffer }

func (b *csvBuffer) Prepend(p []byte) error {
	b.Buffer = *bytes.NewBuffer(slices.Concat(p, b.Bytes()))
	return nil
}

// CSV returns the table in full precision, safe to open in a spreadsheet.
func (f *Figure) CSV() ([]byte, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	var out csvBuffer
	header, rows := f.Table()
	w := table.NewWriter(&out, header...)
	for row := range rows {
		for _, cell := range row {
			if number, ok := cell.(float64); ok {
				w.Float(number)
			} else {
				text, _ := cell.(string)
				w.Text(text)
			}
		}
		w.EndRow()
	}
	err := w.Flush()
	return out.Bytes(), err
}
