package table

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"
)

const (
	byteOrderMark = "\ufeff"
	blockSize     = 64 << 10
	maxLine       = 64 << 20
	maxMarkupLine = 1 << 20 // JSON and XML are often saved as one line, which is handed out in pieces of about this size
)

// Lines reads a text file line by line, as UTF-8, in bounded memory.
type Lines struct {
	name     string
	in       io.Reader
	file     *os.File          // nil unless openLines opened it
	codePage encoding.Encoding // for lines that are not UTF-8; nil where none was named
	buffer   []byte            // the block, then the start of the line after it
	used     int               // the length of the block in buffer
	block    []byte            // decoded whole lines that are not yet handed out
	current  []byte
	line     int
	ended    bool
	markup   bool // the file starts as JSON or XML does
	warnings []string
	err      error
}

// openLines is [NewLines] on a file, which the caller must close.
func openLines(path, codePage string) (*Lines, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, readError(path, err)
	}
	l, err := NewLines(path, file, codePage)
	if err != nil {
		_ = file.Close() // it was only read
		return nil, err
	}
	l.file = file
	return l, nil
}

// NewLines reads text from in, which messages call name. The code page applies to text
// that is not valid Unicode; if it is empty, Windows-1252 is assumed with a warning.
func NewLines(name string, in io.Reader, codePage string) (*Lines, error) {
	named, err := findEncoding(codePage)
	if err != nil {
		return nil, Errorf(name, 0, "%v", err)
	}
	text, marked, err := unwrap(name, in, named)
	if err != nil {
		return nil, err
	}
	if marked {
		named = unicode.UTF8
	}
	l := &Lines{name: name, in: text, codePage: named, buffer: make([]byte, 0, blockSize)}
	l.fill()
	return l, l.err
}

// Next moves to the next line, and reports whether there is one. Check Err afterwards.
func (l *Lines) Next() bool {
	if len(l.block) == 0 && !l.fill() {
		return false
	}
	l.line++
	end := bytes.IndexByte(l.block, '\n')
	if end < 0 {
		l.current, l.block = l.block, nil
	} else {
		l.current, l.block = l.block[:end], l.block[end+1:]
	}
	return true
}

// Read hands out the decoded text as a stream, for a parser that does not go by lines. Use either it or Next.
func (l *Lines) Read(p []byte) (int, error) {
	if len(l.block) == 0 && !l.fill() {
		return 0, cmp.Or(l.err, io.EOF)
	}
	n := copy(p, l.block)
	l.line += bytes.Count(l.block[:n], []byte("\n"))
	l.block = l.block[n:]
	return n, nil
}

// Bytes returns the line without its ending. It is valid until the next call of Next.
func (l *Lines) Bytes() []byte { return l.current }

// Ahead returns some whole lines that Next is about to give, joined by "\n". Before the
// first Next they are the first 64 KiB or so. The caller must not change them.
func (l *Lines) Ahead() []byte { return l.block }

// Line returns the number of the current line, from 1.
func (l *Lines) Line() int { return l.line }

// Name returns what messages call the file.
func (l *Lines) Name() string { return l.name }

// Err returns what stopped Next, or nil at the end of the file.
func (l *Lines) Err() error { return l.err }

// Warnings returns the assumptions made so far, which the user should be told.
func (l *Lines) Warnings() []string { return l.warnings }

// Errorf returns a *Error at the current line.
func (l *Lines) Errorf(format string, args ...any) error {
	return Errorf(l.name, l.line, format, args...)
}

// close closes the file that openLines opened. A file that was only read closes without fault.
func (l *Lines) close() {
	if l.file != nil {
		_ = l.file.Close()
	}
}

// fill reads and decodes the next block of whole lines.
func (l *Lines) fill() bool {
	for len(l.block) == 0 && !l.ended && l.err == nil {
		l.buffer = l.buffer[:copy(l.buffer, l.buffer[l.used:])]
		if l.used, l.err = l.readLines(); l.err == nil {
			l.block, l.err = l.decode(unifyLineEnds(l.buffer[:l.used]))
		}
	}
	return len(l.block) > 0
}

// readLines reads until the buffer starts with whole lines, and returns their length.
func (l *Lines) readLines() (int, error) {
	for {
		for len(l.buffer) < cap(l.buffer) {
			n, err := l.in.Read(l.buffer[len(l.buffer):cap(l.buffer)])
			l.buffer = l.buffer[:len(l.buffer)+n]
			if errors.Is(err, io.EOF) {
				l.ended = true
				return len(bytes.TrimSuffix(l.buffer, []byte("\x1a"))), nil // the end mark of DOS
			} else if err != nil {
				return 0, readError(l.name, err)
			}
		}
		if start := bytes.TrimLeft(l.buffer, byteOrderMark+" \t\r\n"); l.line == 0 && len(start) > 0 {
			l.markup = l.markup || start[0] == '{' || start[0] == '[' || start[0] == '<'
		}
		// A carriage return at the very end may be half of a line ending.
		if end := bytes.LastIndexAny(bytes.TrimRight(l.buffer, "\r"), "\r\n"); end >= 0 {
			return end + 1, nil
		}
		if bytes.IndexByte(l.buffer, 0) >= 0 {
			return len(l.buffer), nil // for decode to refuse
		}
		if l.markup && len(l.buffer) >= maxMarkupLine {
			if end := bytes.LastIndexAny(l.buffer, "}]>"); end >= 0 {
				return end + 1, nil
			}
		}
		if len(l.buffer) >= maxLine {
			return 0, Errorf(l.name, l.line+1, "the line is longer than %d MiB", maxLine>>20)
		}
		l.buffer = append(make([]byte, 0, 2*len(l.buffer)), l.buffer...)
	}
}

// unifyLineEnds turns CR, CRLF and CRCRLF into LF, in place.
func unifyLineEnds(text []byte) []byte {
	kept := bytes.IndexByte(text, '\r')
	if kept < 0 {
		return text
	}
	for rest := text[kept:]; len(rest) > 0; {
		switch {
		case len(rest) > 1 && rest[1] == '\n':
			rest = rest[1:]
		case len(rest) > 2 && rest[1] == '\r' && rest[2] == '\n':
			rest = rest[2:]
		default:
			rest[0] = '\n'
		}
		n := bytes.IndexByte(rest, '\r')
		if n < 0 {
			n = len(rest)
		}
		kept += copy(text[kept:], rest[:n])
		rest = rest[n:]
	}
	return text[:kept]
}

// decode turns a block into UTF-8 without byte-order marks, of which joined files hold several.
// It composes accents, so that an é is one id however it was typed.
func (l *Lines) decode(block []byte) ([]byte, error) {
	if i := bytes.IndexByte(block, 0); i >= 0 {
		return nil, Errorf(l.name, l.line+1+bytes.Count(block[:i], []byte("\n")), "this is not text: it holds a zero byte")
	}
	if isASCII(block) {
		return block, nil
	}
	if !utf8.Valid(block) {
		var err error
		if block, err = l.transcode(block); err != nil {
			return nil, err
		}
	}
	if bytes.Contains(block, []byte(byteOrderMark)) {
		block = bytes.ReplaceAll(block, []byte(byteOrderMark), nil)
	}
	return norm.NFC.Bytes(block), nil
}

func isASCII(text []byte) bool {
	var all uint64
	for ; len(text) >= 8; text = text[8:] {
		all |= binary.LittleEndian.Uint64(text)
	}
	for _, b := range text {
		all |= uint64(b)
	}
	return all&0x8080808080808080 == 0
}

// transcode reads the lines of a block that are not UTF-8 in the code page.
func (l *Lines) transcode(block []byte) ([]byte, error) {
	decoder := charmap.Windows1252.NewDecoder()
	if l.codePage != nil {
		decoder = l.codePage.NewDecoder()
	}
	out := make([]byte, 0, len(block)+len(block)/4)
	number := l.line
	for line := range bytes.Lines(block) {
		number++
		// Short text in a named code page can be valid UTF-8 by chance.
		if utf8.Valid(line) && (l.codePage == nil || l.codePage == unicode.UTF8) {
			out = append(out, line...)
			continue
		}
		text, err := decoder.Bytes(line)
		if err != nil || bytes.ContainsRune(text, utf8.RuneError) {
			return nil, Errorf(l.name, number, "%s is not valid in the encoding used: name the file's encoding, or save it as UTF-8",
				Quote(bytes.TrimSpace(line)))
		}
		if l.codePage == nil && len(l.warnings) == 0 {
			l.warnings = append(l.warnings, fmt.Sprintf(
				"%s:%d: the text is not UTF-8 and was read as windows-1252, giving %s; if that is wrong, name its encoding or save it as UTF-8",
				l.name, number, Quote(bytes.TrimSpace(text))))
		}
		out = append(out, text...)
	}
	return out, nil
}
