package columnar

import (
	"errors"
	"io"

	flatbuffers "github.com/google/flatbuffers/go"
)

// A column of string views, which is how polars stores text, says in each batch how many buffers
// it has, and the library allocates by that count unchecked. These are the places of the counts.
const (
	footerDictionaries = 8
	footerBatches      = 10
	blockSize          = 24 // of an entry in either list, which starts with its message's offset
	messageKind        = 6
	messageBodyLength  = 10
	dictionaryBatch    = 6
	batchViewBuffers   = 12

	kindOfDictionary = 2
	kindOfBatch      = 3
)

// checkBatches checks the messages of a file by its footer, or those of a stream one after the other.
func checkBatches(in *io.SectionReader, root flatbuffers.Table, isFooter bool) (err error) {
	if !isFooter {
		for offset := int64(0); offset >= 0 && err == nil; {
			offset, err = checkMessage(in, offset)
		}
		return err
	}
	for _, slot := range []flatbuffers.VOffsetT{footerDictionaries, footerBatches} {
		for offset := range longs(root, slot, blockSize) {
			if _, err := checkMessage(in, offset); err != nil {
				return err
			}
		}
	}
	return nil
}

// checkMessage returns the offset of the next message, or -1. Other damage is left for the library to find.
func checkMessage(in *io.SectionReader, offset int64) (next int64, err error) {
	length := lengthAt(in, offset+4)
	message, err := flatbufferAt(in, offset+8, length)
	if err != nil {
		return -1, nil //nolint:nilerr // the end of a stream
	}
	batch, ok := inner(message, messageHeader)
	kind := message.GetByteSlot(messageKind, 0)
	if ok && kind == kindOfDictionary {
		batch, ok = inner(batch, dictionaryBatch)
	}
	if ok && (kind == kindOfDictionary || kind == kindOfBatch) {
		for count := range longs(batch, batchViewBuffers, 8) {
			if count < 0 || count > length { // each buffer is described in the message
				return -1, errors.New("a column claims more buffers than it has")
			}
		}
	}
	return offset + 8 + length + max(0, message.GetInt64Slot(messageBodyLength, 0)), nil
}

// longs yields the 64-bit number that each entry of a vector starts with.
func longs(t flatbuffers.Table, slot flatbuffers.VOffsetT, entrySize int) func(yield func(int64) bool) {
	return func(yield func(int64) bool) {
		place := flatbuffers.UOffsetT(t.Offset(slot))
		for i := 0; place != 0 && i < t.VectorLen(place); i++ {
			if !yield(t.GetInt64(t.Vector(place) + flatbuffers.UOffsetT(i*entrySize))) {
				return
			}
		}
	}
}
