package dataset

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/memory"
)

// The first bytes of each format.
var (
	arrowFileMagic   = []byte("ARROW1\x00\x00")
	arrowStreamMagic = []byte("\xff\xff\xff\xff")
	parquetMagic     = []byte("PAR1")
)

// tableFiles returns path if it is a file, and else the Arrow and Parquet files in it, in order of name.
func tableFiles(path string) ([]string, error) {
	info, err := os.Stat(path)
	if err != nil || !info.IsDir() {
		return []string{path}, err
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, err
	}
	var files []string
	for _, e := range entries {
		if ext := filepath.Ext(e.Name()); (ext == ".arrow" || ext == ".parquet") && !strings.HasPrefix(e.Name(), ".") {
			files = append(files, filepath.Join(path, e.Name()))
		}
	}
	if files == nil {
		return nil, fmt.Errorf("%s has no finished part: %w", path, os.ErrNotExist)
	}
	return files, nil
}

// recordReader reads the record batches of one file. Arrow panics on many kinds
// of damage; its methods return an error instead.
type recordReader struct {
	file   *os.File
	schema *arrow.Schema
	read   func() (arrow.Record, error)
}

func openRecords(path string) (*recordReader, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	r := &recordReader{file: f}
	if err := r.guard(r.start); err != nil {
		r.close()
		return nil, err
	}
	return r, nil
}

func (r *recordReader) start() error {
	info, err := r.file.Stat()
	if err != nil {
		return err
	}
	head := make([]byte, len(arrowFileMagic))
	n, _ := r.file.ReadAt(head, 0) // a short file matches no format
	mem := boundedAllocator{memory.NewGoAllocator()}
	switch head = head[:n]; {
	case bytes.HasPrefix(head, arrowFileMagic):
		in, err := newFileReader(r.file, info.Size(), mem)
		if err != nil {
			return err
		}
		r.schema, r.read = in.Schema(), in.Read
	case bytes.HasPrefix(head, arrowStreamMagic):
		in, err := newStreamReader(r.file, info.Size(), mem)
		if err != nil {
			return err
		}
		r.schema, r.read = in.Schema(), in.Read
	case bytes.HasPrefix(head, parquetMagic):
		in, err := newParquetReader(r.file, mem)
		if err != nil {
			return err
		}
		r.schema, r.read = in.schema, in.read
	default:
		return errors.New("it starts like neither")
	}
	return nil
}

// next returns the next batch, which is valid until the call after, or nil at the end.
func (r *recordReader) next() (record arrow.Record, err error) {
	err = r.guard(func() (err error) {
		if record, err = r.read(); err == io.EOF { //nolint:errorlint // a wrapped EOF is a file cut short
			record, err = nil, nil
		}
		return err
	})
	return record, err
}

// guard runs work that touches the file's content, and names the file in its error or panic.
func (r *recordReader) guard(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
		if err != nil {
			err = fmt.Errorf("%s: not a whole Arrow or Parquet file: %w", r.file.Name(), err)
		}
	}()
	return work()
}

func (r *recordReader) close() { _ = r.file.Close() } // it was only read

// maxBuffer bounds one column of one stored batch, so that a damaged length does not exhaust memory.
const maxBuffer = 2<<30 - 1

type boundedAllocator struct{ memory.Allocator }

func (a boundedAllocator) Allocate(size int) []byte { return a.Allocator.Allocate(bounded(size)) }

func (a boundedAllocator) Reallocate(size int, b []byte) []byte {
	return a.Allocator.Reallocate(bounded(size), b)
}

func bounded(size int) int {
	if size > maxBuffer {
		panic(fmt.Sprintf("a batch claims %d bytes at once, above the limit of 2 GiB", size))
	}
	return size
}
