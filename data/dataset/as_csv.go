package dataset

import (
	"bufio"
	"errors"
	"io"
	"iter"
	"time"

	"github.com/wcnsim/wcnsim/data/table"
)

// AsCSV streams an Arrow or Parquet file as CSV, so that the rules for the columns of
// a text table hold for it too. Its rows are numbered as lines below a header.
func AsCSV(path string) (io.ReadCloser, error) {
	in, out := io.Pipe()
	go func() { out.CloseWithError(writeAsCSV(out, Read(path))) }()
	buffered := bufio.NewReader(in)
	if _, err := buffered.Peek(1); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	return struct {
		io.Reader
		io.Closer
	}{buffered, in}, nil
}

func writeAsCSV(out io.Writer, batches iter.Seq2[Batch, error]) error {
	var w *table.Writer
	for batch, err := range batches {
		if err != nil {
			return err
		}
		if w == nil {
			w = table.NewWriter(out, columnNames(batch)...)
		}
		for row := range batch.Rows() {
			for i := range batch {
				writeAsCell(w, &batch[i], row)
			}
			w.EndRow()
		}
		if err := w.Flush(); err != nil {
			return err
		}
	}
	return nil
}

func columnNames(batch Batch) (names []string) {
	for _, column := range batch {
		names = append(names, column.Name)
	}
	return names
}

func writeAsCell(w *table.Writer, c *Column, row int) {
	if c.IsNull(row) {
		w.Text("")
		return
	}
	switch values := c.Values.(type) {
	case []int64:
		w.Int(values[row])
	case []float64:
		w.Float(values[row])
	case []time.Time:
		if c.Zoneless {
			w.Text(c.Text(row))
		} else {
			w.Text(values[row].UTC().Format(time.RFC3339Nano))
		}
	case [][]byte: // such as a geometry, which is not text
		w.Text("")
	default:
		w.Text(c.Text(row))
	}
}
