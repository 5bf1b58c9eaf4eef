package experiment

import (
	"encoding/binary"
	"errors"

	"github.com/wcnsim/wcnsim/sim"
)

// state is what a checkpoint keeps of a run. Stored, it is marked and the length of the
// bookmark as two little-endian uint64s, then the bookmark, then the tally.
type state struct {
	tally sim.Tally // of the finished replications

	// The next replication can go on from its bookmark, after that many rounds.
	bookmark []byte
	marked   int

	encoded []byte
}

const stateHeader = 16

// encode returns the stored form, which the next call overwrites.
func (s *state) encode() (data []byte, err error) {
	data = binary.LittleEndian.AppendUint64(s.encoded[:0], uint64(s.marked))
	data = binary.LittleEndian.AppendUint64(data, uint64(len(s.bookmark)))
	s.encoded, err = s.tally.AppendBinary(append(data, s.bookmark...))
	return s.encoded, err
}

// decode takes up a stored state. No data is the state of a run that has not begun.
func (s *state) decode(data []byte) error {
	if len(data) == 0 {
		return nil
	}
	if len(data) < stateHeader || binary.LittleEndian.Uint64(data[8:]) > uint64(len(data)-stateHeader) {
		return errors.New("the checkpoint is not that of a run")
	}
	end := stateHeader + int(binary.LittleEndian.Uint64(data[8:]))
	if s.marked = int(binary.LittleEndian.Uint64(data)); s.marked > 0 {
		s.bookmark = data[stateHeader:end]
	}
	return s.tally.UnmarshalBinary(data[end:])
}

// bookmarkDue reports whether enough has been simulated since the last bookmark for another to
// cost about 1% of it. A bookmark costs about as much as one slot with 300 more users.
func bookmarkDue(slots, users int) bool {
	return float64(slots)*float64(users) >= 100*float64(users+300)
}
