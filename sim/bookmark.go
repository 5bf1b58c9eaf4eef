package sim

import (
	"errors"
)

// A bookmark is the stored tally of a replication so far, whose version is the bookmark's
// too. After it come, as float64s, the replication's number, the rounds done, and the
// users' profile and beliefs.

func (l *ledger) bookmark() []byte {
	data, _ := l.replication.MarshalBinary() // it fails only on a header of no fixed size
	return appendFloats(data, []float64{float64(l.round.Replication), float64(l.round.Round + 1)}, l.alpha, l.belief)
}

// restore takes a new ledger to a bookmark, and returns the rounds that are done.
func (l *ledger) restore(data []byte) (rounds int, err error) {
	misfit := errors.New("the bookmark is not of this replication of this model")
	want, position := l.replication.shape, make([]float64, 2)
	tallyBytes := len(data) - 8*(len(position)+len(l.alpha)+len(l.belief))
	if tallyBytes < want.storedBytes() {
		return 0, misfit
	}
	if err := l.replication.UnmarshalBinary(data[:tallyBytes]); err != nil {
		return 0, err
	}
	readFloats(data[tallyBytes:], position, l.alpha, l.belief)
	s := l.settings
	if l.replication.shape != want || position[0] != float64(s.FirstReplication) || !(position[1] >= 1 && position[1] < float64(s.Rounds)) {
		return 0, misfit
	}
	rounds = int(position[1])
	l.meter.Add(int64(rounds) * int64(s.Slots))
	return rounds, nil
}
