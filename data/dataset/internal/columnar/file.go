// Package columnar reads one Arrow or Parquet file as plain Go columns, without losing
// what the types of its columns say. Arrow v17, which package dataset writes with, lacks types, codecs and
// encodings that are in common use. So Arrow files are read with its continuation arrow-go/v18, and Parquet
// files with parquet-go, since the Parquet packages of the two Arrow versions cannot be linked into one program.
package columnar

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"

	"github.com/apache/arrow-go/v18/arrow/memory"

	"github.com/wcnsim/wcnsim/data/table"
)

// BatchRows is the most rows that File.Next gives at once.
const BatchRows = 1 << 16

// batchCells bounds a batch of a table that has very many columns.
const batchCells = 1 << 20

// MaxBuffer bounds one column of one stored batch, so that a damaged length does not exhaust memory.
const MaxBuffer = 2<<30 - 1

// formats has the first bytes of each format. A Parquet file goes on with a page's header or,
// if it has no rows, with its footer. Both start with 0x15, which tells it from a text.
var formats = []struct {
	magic string
	open  func(in *io.SectionReader) (source, error)
}{
	{"ARROW1\x00\x00", openArrowFile},
	{"\xff\xff\xff\xff", openArrowStream},
	{"PAR1\x15", openParquet},
	{"PARE", refuse(encrypted)},
	{"FEA1", refuse("it is Feather of version 1: save it again as version 2, which is Arrow, or as Parquet")},
}

// unsupported is why a file that may well be intact cannot be read.
type unsupported string

func (u unsupported) Error() string { return string(u) }

const encrypted unsupported = "it is an encrypted Parquet file: save a copy without encryption"

func refuse(reason unsupported) func(*io.SectionReader) (source, error) {
	return func(*io.SectionReader) (source, error) { return nil, reason }
}

// source is an open file of one format.
type source interface {
	names() []string
	rows() int64 // asked before the first next
	// next returns up to that many further rows of the chosen columns. At the end, they are empty.
	next(chosen []int, rows int) ([]Column, error)
	// metadata returns what the writer stored about the whole table under a key.
	metadata(key string) string
}

// opener returns the function that opens a file, or nil if it is of no known format.
func opener(in io.ReaderAt, size int64) func(*io.SectionReader) (source, error) {
	head, tail := make([]byte, 8), make([]byte, 4)
	// A file that is too short for these matches nothing.
	_, _ = in.ReadAt(head, 0)
	_, _ = in.ReadAt(tail, size-4)
	for _, format := range formats {
		// A magic of four letters could start a text, so it must end the file too.
		if bytes.HasPrefix(head, []byte(format.magic)) && (len(format.magic) > 4 || head[0] == 0xff || string(tail) == format.magic) {
			return format.open
		}
	}
	if bytes.HasPrefix(head, []byte("PAR1")) && string(tail) == "PAR1" {
		return openParquet
	}
	return nil
}

// Is reports whether path is an Arrow or Parquet file, by its content. A pipe is none, and is left unread.
func Is(path string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	in, err := os.Open(path)
	if err != nil {
		return false
	}
	defer in.Close() //nolint:errcheck // only read
	return opener(in, info.Size()) != nil
}

// File is an open Arrow or Parquet file. The library panics on many kinds of damage,
// and its methods return an error instead, which names the file.
type File struct {
	Names []string // of the columns

	file   *os.File
	source source
}

// Open opens a file, which the caller must close.
func Open(path string) (*File, error) {
	in, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	f := &File{file: in}
	err = f.guard(func() error {
		info, err := in.Stat()
		if err != nil {
			return err
		}
		open := opener(in, info.Size())
		if open == nil {
			return errors.New("it starts like neither")
		}
		if f.source, err = open(io.NewSectionReader(in, 0, info.Size())); err != nil {
			return err
		}
		f.source = withRangeIndex(f.source)
		f.Names = f.source.names()
		return nil
	})
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// Next returns the next rows of the columns at the chosen positions, which must be the same
// in every call. At the end of the file the columns are empty, but still show their types.
func (f *File) Next(chosen []int) (columns []Column, err error) {
	err = f.guard(func() (err error) {
		columns, err = f.source.next(chosen, max(1, min(BatchRows, batchCells/max(1, len(chosen)))))
		return err
	})
	return columns, err
}

// Metadata returns what the writer stored about the whole table under a key.
func (f *File) Metadata(key string) string { return f.source.metadata(key) }

// Close closes the file.
func (f *File) Close() { _ = f.file.Close() } // it was only read

// guard runs work that touches the file's content, and names the file in its error or panic.
func (f *File) guard(work func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true)) // some decoders are written in assembly
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
		if reason, ok := errors.AsType[unsupported](err); ok {
			err = table.Errorf(f.file.Name(), 0, "%s", reason)
		} else if err != nil {
			err = table.Errorf(f.file.Name(), 0, "cannot be read as Arrow or Parquet, and may be cut short or damaged: %v", err)
		}
	}()
	return work()
}

// allocator leaves freeing to the garbage collector, so values may point into its buffers.
var allocator memory.Allocator = boundedAllocator{memory.NewGoAllocator()}

type boundedAllocator struct{ memory.Allocator }

func (a boundedAllocator) Allocate(size int) []byte { return a.Allocator.Allocate(bounded(size)) }

func (a boundedAllocator) Reallocate(size int, b []byte) []byte {
	return a.Allocator.Reallocate(bounded(size), b)
}

func bounded(size int) int {
	if size > MaxBuffer {
		panic(fmt.Sprintf("a batch claims %d bytes at once, above the limit of 2 GiB", size))
	}
	return size
}
