package source

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"os"

	"github.com/wcnsim/wcnsim/data/progress"
	"github.com/wcnsim/wcnsim/data/table"
)

// counter reports the bytes of a file as they are read, and stops when the context does.
type counter struct {
	io.Reader
	ctx   context.Context
	meter *progress.Meter
	end   int64 // where the meter stands when the file is done. The text of a Parquet file is longer than the file
}

func (c counter) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := c.Reader.Read(p)
	c.meter.Reach(min(c.meter.Done+int64(n), c.end))
	return n, err
}

// open returns the text of a file, its metadata if it is GeoParquet, and a function that closes it. The meter counts its bytes.
func (r *reader) open(in input, meter *progress.Meter) (lines *table.Lines, geo string, done func(), err error) {
	file, err := os.Open(in.path)
	if err != nil {
		return nil, "", nil, table.Errorf(in.path, 0, "%v", errors.Unwrap(err))
	}
	var converted io.ReadCloser
	done = func() {
		_ = file.Close() // it was only read
		if converted != nil {
			_ = converted.Close()
		}
		meter.Reach(in.end)
	}
	buffered := bufio.NewReader(counter{file, r.ctx, meter, in.end})
	text := io.Reader(buffered)
	head, _ := buffered.Peek(6) // a failure to read shows again below
	packed := bytes.HasPrefix(head, []byte("\x1f\x8b"))
	switch {
	case !isColumnar(head):
		r.readText = true
	case r.options.AsCSV == nil:
		err = table.Errorf(in.path, 0, "this is an Arrow or Parquet file, and no reader for those was given")
	default:
		converted, err = r.options.AsCSV(in.path)
		text, packed, geo = counter{converted, r.ctx, meter, in.end}, true, geoMetadata(converted)
	}
	if err == nil {
		// One that is packed is more likely a damaged trace than some other file.
		if lines, err = table.NewLines(in.path, text, r.options.Encoding); err != nil && !packed {
			err = unrecognised{err}
		}
	}
	if err != nil {
		done()
	}
	return lines, geo, done, err
}

func isColumnar(head []byte) bool {
	return bytes.HasPrefix(head, []byte("ARROW1")) || bytes.HasPrefix(head, []byte("PAR1\x15")) || bytes.HasPrefix(head, []byte("\xff\xff\xff\xff"))
}
