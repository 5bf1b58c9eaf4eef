package dataset

import (
	"errors"
	"fmt"
	"io"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
)

// Writer writes batches as one Arrow IPC file. It does not compress: that is the
// form that every reader takes, and maps into memory without a copy.
type Writer struct {
	out          countingWriter
	file         *ipc.FileWriter
	dictionaries []arrow.Array // by column; a file may hold only one for each
}

// NewWriter returns a Writer on out.
func NewWriter(out io.Writer) *Writer { return &Writer{out: countingWriter{Writer: out}} }

// Write appends rows. The first batch, which may be empty, settles the columns.
func (w *Writer) Write(b Batch) error {
	if w.file == nil {
		w.dictionaries = make([]arrow.Array, len(b))
	}
	if len(b) != len(w.dictionaries) {
		return fmt.Errorf("a batch has %d columns, and the first had %d", len(b), len(w.dictionaries))
	}
	schema, arrays, err := encodeBatch(b, w.dictionaries)
	if err != nil {
		return err
	}
	if w.file == nil {
		file, err := ipc.NewFileWriter(&w.out, ipc.WithSchema(schema))
		if err != nil {
			return err
		}
		w.file = file
	}
	return w.out.cause(w.file.Write(array.NewRecord(schema, arrays, int64(b.Rows()))))
}

// Close ends the Arrow file. It does not close the underlying writer.
func (w *Writer) Close() error {
	if w.file == nil {
		return errors.New("a table needs at least one batch, to name its columns")
	}
	return w.out.cause(w.file.Close())
}

// WriteBatch writes a table that is in memory as one Arrow file.
func WriteBatch(out io.Writer, b Batch) error {
	w := NewWriter(out)
	if err := w.Write(b); err != nil {
		return err
	}
	return w.Close()
}

// countingWriter answers the only seek that Arrow makes: the one that asks where it is.
type countingWriter struct {
	io.Writer
	written int64
	err     error
}

func (w *countingWriter) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	if w.written += int64(n); err != nil {
		w.err = err
	}
	return n, err
}

func (w *countingWriter) Seek(offset int64, whence int) (int64, error) {
	if offset != 0 || whence != io.SeekCurrent {
		return 0, errors.ErrUnsupported
	}
	return w.written, nil
}

// cause returns the writer's own failure, such as a full disk, without Arrow's wrapping.
func (w *countingWriter) cause(err error) error {
	if w.err != nil {
		return w.err
	}
	return err
}
