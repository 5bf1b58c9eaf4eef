package table

import (
	"errors"
	"fmt"
	"io/fs"
	"strconv"
)

// Error is a fault in an input file. Functions of this module return it as a *Error.
type Error struct {
	File  string
	Line  int // from 1; 0 where the whole file is at fault
	Cause string
}

// Error returns "file:line: cause".
func (e Error) Error() string {
	if e.Line < 1 {
		return e.File + ": " + e.Cause
	}
	return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Cause)
}

// Errorf returns a *Error with a formatted cause.
func Errorf(file string, line int, format string, args ...any) error {
	return &Error{file, line, fmt.Sprintf(format, args...)}
}

// Quote returns a cell as a message shows it: quoted, and cut short if it is long.
func Quote(cell []byte) string {
	const most = 60
	if len(cell) > most {
		return strconv.Quote(string(cell[:most])) + "…"
	}
	return strconv.Quote(string(cell))
}

// readError words a failure of the operating system or of a decompressor.
func readError(file string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return Errorf(file, 0, "%v", pathErr.Err)
	}
	return Errorf(file, 0, "the file is damaged or cut short: %v", err)
}
