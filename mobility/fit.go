package mobility

import "fmt"

// extent is implemented by this package's models. It returns how many users a model moves,
// and how many APs a network needs for all of its places to exist.
type extent interface{ extent() (users, aps int) }

// Fit returns an error if a model was not made for a network of that many users and APs.
//
// A model from outside this package can only be tried. So Fit also reports whether it is sure, and where
// it is not, the caller passes each block through [MoveChecked].
func Fit(m Model, users, aps int) (sure bool, err error) {
	e, sure := m.(extent)
	if !sure {
		return false, MoveChecked(m.NewMover(), make([]int32, users), 0, 0, aps)
	}
	switch moved, needed := e.extent(); {
	case moved != users:
		return true, fmt.Errorf("the movement is of %d users, and the network has %d", moved, users)
	case needed > aps:
		return true, fmt.Errorf("the movement visits AP %d, and the network has %d", needed-1, aps)
	}
	return true, nil
}

// MoveChecked is Mover.Move for a mover that may not fit a network of that many APs.
// It fails if the mover names an AP that is not there, skips a user or runs past the block.
func MoveChecked(m Mover, places []int32, key uint64, first, aps int) (err error) {
	const unset = Uncovered - 1
	for i := range places {
		places[i] = unset
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the movement does not fit the network: %v", cause)
		}
	}()
	m.Move(places[:len(places):len(places)], key, first)
	for _, place := range places {
		if place == unset {
			return fmt.Errorf("from slot %d on, the movement gives some of the network's users no place", first)
		}
		if place < Uncovered || int(place) >= aps {
			return fmt.Errorf("from slot %d on, the movement visits AP %d, and the network has %d", first, place, aps)
		}
	}
	return nil
}

func (m *Independent) extent() (users, aps int) { return len(m.start), m.aps }
func (m *Sticky) extent() (users, aps int)      { return m.fresh.extent() }
func (m *Rhythm) extent() (users, aps int)      { return m.fresh.extent() }
func (m *Bootstrap) extent() (users, aps int)   { return m.replay.extent() }

func (m *Timed) extent() (users, aps int) {
	for _, period := range m.periods {
		if period != nil {
			aps = max(aps, period.aps)
		}
	}
	return m.users, aps
}

func (r *Replay) extent() (users, aps int) {
	for _, c := range r.changes {
		aps = max(aps, int(c.place)+1)
	}
	return len(r.trace.Stays), aps
}
