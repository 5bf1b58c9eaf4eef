package columnar

import (
	"encoding/binary"
	"errors"
	"io"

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
	fieldTypeCode  = 8
	fieldType      = 10
	fieldChildren  = 14
	fieldMetadata  = 16
	typeWidth      = 4 // in bits for an Int, and in bytes for a FixedSizeBinary
	intIsSigned    = 6

	codeOfNull            = 1
	codeOfInt             = 2
	codeOfFixedSizeBinary = 15
	codeOfBinaryView      = 23
	codeOfStringView      = 24
	lastKnownCode         = 26
)

var errSchema = errors.New("its schema is incomplete")

// wideIntegers holds the positions of the columns that are integers of 128 bits, and whether
// they are signed. polars writes those, though Arrow has none, and the library refuses the whole
// file for one. So their type is presented to it as that of 16 bytes, which are stored alike.
type wideIntegers map[int]bool

// lengthAt returns the 32-bit length that is stored at an offset, or 0.
func lengthAt(in io.ReaderAt, offset int64) int64 {
	var word [4]byte
	if _, err := in.ReadAt(word[:], offset); err != nil {
		return 0
	}
	return int64(binary.LittleEndian.Uint32(word[:]))
}

// checkSchema checks the schema in the given slot of a stored flatbuffer, and returns the
// file as the library can read it. It panics on an offset that leads outside.
// A type that is newer than the library is presented as null, which serves only if no rows will be read.
func checkSchema(in *io.SectionReader, offset, length int64, slot flatbuffers.VOffsetT, schemaOnly bool) (*io.SectionReader, wideIntegers, error) {
	root, err := flatbufferAt(in, offset, length)
	if err != nil {
		return nil, nil, err
	}
	schema, ok := inner(root, slot)
	w := schemaWalk{room: len(root.Bytes) / 4, wide: wideIntegers{}} // every entry of a vector takes that much
	if !ok || !w.fits(schema, schemaFields, schemaMetadata) {
		return nil, nil, errSchema
	}
	if w.newer && !schemaOnly {
		return nil, nil, unsupported("a column has a type that is newer than this program: leave it out, or save the table as Parquet")
	}
	if w.views {
		err = checkBatches(in, root, slot == footerSchema)
	}
	return io.NewSectionReader(overlay{in, root.Bytes, offset}, 0, in.Size()), w.wide, err
}

// flatbufferAt returns the root table of a stored flatbuffer.
func flatbufferAt(in *io.SectionReader, offset, length int64) (root flatbuffers.Table, err error) {
	if length < 8 || offset < 0 || offset+length > in.Size() {
		return root, errSchema
	}
	root.Bytes = make([]byte, length)
	_, err = in.ReadAt(root.Bytes, offset)
	root.Pos = flatbuffers.GetUOffsetT(root.Bytes)
	return root, err
}

// inner returns the table that a slot of t points to.
func inner(t flatbuffers.Table, slot flatbuffers.VOffsetT) (flatbuffers.Table, bool) {
	place := t.Offset(slot)
	if place == 0 {
		return t, false
	}
	return flatbuffers.Table{Bytes: t.Bytes, Pos: t.Indirect(t.Pos + flatbuffers.UOffsetT(place))}, true
}

type schemaWalk struct {
	room  int
	wide  wideIntegers
	newer bool // some type is unknown
	views bool // some column holds views
}

// fits takes the entries of a schema or a field, and of the fields below it, from the room.
func (w *schemaWalk) fits(t flatbuffers.Table, fields, metadata flatbuffers.VOffsetT) bool {
	count := func(slot flatbuffers.VOffsetT) int {
		if place := t.Offset(slot); place != 0 {
			return t.VectorLen(flatbuffers.UOffsetT(place))
		}
		return 0
	}
	w.room -= count(fields) + count(metadata)
	for i := 0; w.room >= 0 && i < count(fields); i++ {
		entry := t.Vector(flatbuffers.UOffsetT(t.Offset(fields))) + flatbuffers.UOffsetT(4*i)
		field := flatbuffers.Table{Bytes: t.Bytes, Pos: t.Indirect(entry)}
		if kind, ok := inner(field, fieldType); ok && field.GetByteSlot(fieldTypeCode, 0) == codeOfInt && kind.GetInt32Slot(typeWidth, 0) == 128 {
			field.MutateByteSlot(fieldTypeCode, codeOfFixedSizeBinary)
			kind.MutateInt32Slot(typeWidth, 16)
			if fields == schemaFields {
				w.wide[i] = kind.GetBoolSlot(intIsSigned, false)
			}
		}
		code := field.GetByteSlot(fieldTypeCode, 0)
		if w.views = w.views || code == codeOfBinaryView || code == codeOfStringView; code > lastKnownCode {
			w.newer = field.MutateByteSlot(fieldTypeCode, codeOfNull)
		}
		w.fits(field, fieldChildren, fieldMetadata)
	}
	return w.room >= 0
}

// overlay reads a file with other bytes at one place.
type overlay struct {
	file   io.ReaderAt
	data   []byte
	offset int64
}

func (o overlay) ReadAt(p []byte, offset int64) (int, error) {
	n, err := o.file.ReadAt(p, offset)
	if from := max(offset, o.offset); from < min(offset+int64(n), o.offset+int64(len(o.data))) {
		copy(p[from-offset:n], o.data[from-o.offset:])
	}
	return n, err
}
