package table

import (
	"bufio"
	"cmp"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Writer writes UTF-8 CSV cell by cell. Text that a spreadsheet would run as a formula gets an apostrophe
// in front, which Reader removes again. A plain number such as -1 is no formula. Errors surface in Flush.
//
// Excel reads UTF-8 only after a byte-order mark, which simple programs take for part of the first
// name. So only a table that has text beyond ASCII gets one. That shows when some of it may be
// written already, so the destination must have a method Prepend([]byte) error, as dataset.Draft has.
type Writer struct {
	out     *bufio.Writer
	prepend func([]byte) error // nil once the mark is there, or if it cannot be put
	err     error
	started bool   // the row has a cell
	guarded string // the first text that got an apostrophe

	// spelt remembers numbers by a hash of ten bits, since tables repeat many.
	spelt [1 << 10]struct {
		bits uint64
		text []byte
	}
}

// NewWriter returns a Writer that has written the header.
func NewWriter(out io.Writer, header ...string) *Writer {
	w := &Writer{out: bufio.NewWriterSize(out, blockSize)}
	if file, ok := out.(interface{ Prepend([]byte) error }); ok {
		w.prepend = file.Prepend
	}
	for _, name := range header {
		w.Text(name)
	}
	w.EndRow()
	return w
}

// Text adds a cell of text.
func (w *Writer) Text(text string) {
	if w.prepend != nil && strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		w.prepend, w.err = nil, w.prepend([]byte(byteOrderMark))
	}
	if needsGuard(text) && !plainNumber.MatchString(text) {
		if w.guarded == "" {
			w.guarded = strings.Clone(text)
		}
		text = "'" + text
	}
	if needsQuotes(text) {
		text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	w.write(append(w.cell(), text...))
}

var plainNumber = regexp.MustCompile(`^[+-]([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?$`)

// Guarded returns the first text that got an apostrophe in front, or "" if none did.
func (w *Writer) Guarded() string { return w.guarded }

// needsQuotes reports whether a reader could split or trim the text.
func needsQuotes(text string) bool {
	for i := range len(text) {
		if b := text[i]; b <= ';' && (b < ' ' || b == '"' || b == ',' || b == ';') {
			return true
		}
	}
	return text != "" && (!graphic(text[0]) || !graphic(text[len(text)-1])) && strings.TrimFunc(text, blank) != text
}

// Float adds a number with the digits that read back exactly. NaN gives an empty cell.
func (w *Writer) Float(x float64) {
	bits := math.Float64bits(x)
	known := &w.spelt[bits*0x9e3779b97f4a7c15>>54]
	if known.bits != bits || len(known.text) == 0 {
		known.bits, known.text = bits, appendFloat(known.text[:0], x)
	}
	w.write(append(w.cell(), known.text...))
}

func appendFloat(text []byte, x float64) []byte {
	switch size := math.Abs(x); {
	case math.IsNaN(x):
		return text
	case x == 0 || size >= 1e-6 && size < 1e15:
		return strconv.AppendFloat(text, x, 'f', -1, 64)
	}
	return strconv.AppendFloat(text, x, 'g', -1, 64)
}

// Int adds a whole number.
func (w *Writer) Int(n int64) { w.write(strconv.AppendInt(w.cell(), n, 10)) }

// EndRow ends the row.
func (w *Writer) EndRow() {
	w.write(append(w.out.AvailableBuffer(), '\n'))
	w.started = false
}

// Flush writes what is buffered, and returns the first error of any write.
func (w *Writer) Flush() error { return cmp.Or(w.err, w.out.Flush()) }

// cell returns a buffer for the next cell, which holds the comma before it.
func (w *Writer) cell() []byte {
	if w.started {
		return append(w.out.AvailableBuffer(), ',')
	}
	w.started = true
	return w.out.AvailableBuffer()
}

func (w *Writer) write(b []byte) { _, _ = w.out.Write(b) } // bufio keeps the error for Flush
