package dataset

import (
	"io"

	"github.com/wcnsim/wcnsim/data/table"
)

// csvWriter writes text that a spreadsheet cannot take for formulas.
type csvWriter struct {
	out   io.Writer
	table *table.Writer
}

func newCSVWriter(out io.Writer) batchWriter { return &csvWriter{out: out} }

func (w *csvWriter) Write(b Batch) error {
	if w.table == nil {
		header := make([]string, len(b))
		for i, c := range b {
			header[i] = c.Name
		}
		w.table = table.NewWriter(w.out, header...)
	}
	for row := range b.Rows() {
		for i := range b {
			w.cell(&b[i], row)
		}
		w.table.EndRow()
	}
	return w.table.Flush()
}

func (w *csvWriter) cell(c *Column, row int) {
	if numbers, ok := c.Values.([]float64); ok {
		w.table.Float(numbers[row])
	} else if integers, ok := c.Values.([]int64); ok && !c.IsNull(row) {
		w.table.Int(integers[row])
	} else {
		w.table.Text(c.Text(row))
	}
}

func (w *csvWriter) Close() error { return nil }
