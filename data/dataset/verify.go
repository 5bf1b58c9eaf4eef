package dataset

import (
	"encoding/binary"
	"errors"
	"io"

	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"
	flatbuffers "github.com/google/flatbuffers/go"
)

// Arrow allocates by the counts in a stored schema without checking them, and running out of
// memory cannot be recovered from. So the counts are checked here first. These are the
// places in the flatbuffer tables of Arrow's File.fbs, Message.fbs and Schema.fbs.
const (
	footerSchema   = 6
	messageHeader  = 8
	schemaFields   = 6
	schemaMetadata = 8
	fieldChildren  = 14
	fieldMetadata  = 16
)

var errSchema = errors.New("its schema is cut short or damaged")

func newFileReader(in ipc.ReadAtSeeker, size int64, mem memory.Allocator) (*ipc.FileReader, error) {
	end := size - int64(len("ARROW1")) - 4 // the footer, its length and the magic end the file
	length := lengthAt(in, end)
	if err := verifySchema(in, size, end-length, length, footerSchema); err != nil {
		return nil, err
	}
	return ipc.NewFileReader(in, ipc.WithAllocator(mem))
}

func newStreamReader(in ipc.ReadAtSeeker, size int64, mem memory.Allocator) (*ipc.Reader, error) {
	if err := verifySchema(in, size, 8, lengthAt(in, 4), messageHeader); err != nil {
		return nil, err
	}
	return ipc.NewReader(in, ipc.WithAllocator(mem))
}

// lengthAt returns the 32-bit length that is stored at an offset, or 0.
func lengthAt(in io.ReaderAt, offset int64) int64 {
	var word [4]byte
	if _, err := in.ReadAt(word[:], offset); err != nil {
		return 0
	}
	return int64(binary.LittleEndian.Uint32(word[:]))
}

// verifySchema checks the schema in the given slot of a stored flatbuffer. It panics on an offset that leads outside.
func verifySchema(in io.ReaderAt, size, offset, length int64, slot flatbuffers.VOffsetT) error {
	if length < 8 || offset < 0 || offset+length > size {
		return errSchema
	}
	data := make([]byte, length)
	if _, err := in.ReadAt(data, offset); err != nil {
		return err
	}
	root := flatbuffers.Table{Bytes: data, Pos: flatbuffers.GetUOffsetT(data)}
	place := root.Offset(slot)
	room := len(data) / 4 // every entry of a vector takes that much
	if place == 0 || !fits(flatbuffers.Table{Bytes: data, Pos: root.Indirect(root.Pos + flatbuffers.UOffsetT(place))}, schemaFields, schemaMetadata, &room) {
		return errSchema
	}
	return nil
}

// fits takes the entries of a schema or a field, and of the fields below it, from room.
func fits(t flatbuffers.Table, fields, metadata flatbuffers.VOffsetT, room *int) bool {
	count := func(slot flatbuffers.VOffsetT) int {
		if place := t.Offset(slot); place != 0 {
			return t.VectorLen(flatbuffers.UOffsetT(place))
		}
		return 0
	}
	*room -= count(fields) + count(metadata)
	for i := 0; *room >= 0 && i < count(fields); i++ {
		entry := t.Vector(flatbuffers.UOffsetT(t.Offset(fields))) + flatbuffers.UOffsetT(4*i)
		fits(flatbuffers.Table{Bytes: t.Bytes, Pos: t.Indirect(entry)}, fieldChildren, fieldMetadata, room)
	}
	return *room >= 0
}
