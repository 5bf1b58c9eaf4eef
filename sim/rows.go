package sim

import (
	"fmt"
	"slices"
)

// bufferedRows is how many slot rows a worker holds before it waits for its turn to hand them over.
const bufferedRows = 1 << 17

// rowFilter is a SlotFilter made ready for look-up.
type rowFilter struct {
	every      int
	users, aps []bool
}

func newRowFilter(f SlotFilter, users, aps int) (*rowFilter, error) {
	keepUsers, err := mark("user", f.Users, users)
	if err != nil {
		return nil, err
	}
	keepAPs, err := mark("AP", f.APs, aps)
	return &rowFilter{f.Every, keepUsers, keepAPs}, err
}

func mark(what string, chosen []int, n int) ([]bool, error) {
	marks := slices.Repeat([]bool{chosen == nil}, n)
	for _, i := range chosen {
		if i < 0 || i >= n {
			return nil, fmt.Errorf("the slot filter names %s %d of %d", what, i, n)
		}
		marks[i] = true
	}
	return marks, nil
}

// rowBuffer turns a worker's games into slot rows.
type rowBuffer struct {
	*rowFilter
	send func([]SlotRow) error // waits for the batch's turn
	rows []SlotRow

	// The rows of the group of visits being gathered, before their games are played.
	waiting []waitingRow
}

type waitingRow struct {
	slot, user int32
	visit      int32 // −1 at home
}

func newRowBuffer(f *rowFilter, send func([]SlotRow) error) *rowBuffer {
	return &rowBuffer{
		rowFilter: f, send: send,
		rows:    make([]SlotRow, 0, bufferedRows),
		waiting: make([]waitingRow, 0, groupPlaces+len(f.users)),
	}
}

// noteSlot notes which rows a slot will have, given the number of its first visit in the group.
func (b *rowBuffer) noteSlot(slot int, places, homes, closed []int32, visit int32) {
	if slot%b.every != 0 {
		return
	}
	n := len(b.waiting)
	waiting := b.waiting[:n+len(places)]
	for u, place := range places {
		covered, atHome := bit(place >= 0), bit(place == homes[u] && place >= 0)
		waiting[n] = waitingRow{int32(slot), int32(u), visit | -atHome}
		kept := covered & bit(b.users[u]) & bit(b.aps[place&-covered])
		if closed != nil { // a visitor to a closed AP is uncovered
			kept &= atHome | (1 - closed[place&-covered])
		}
		n += int(kept)
		visit += covered - atHome
	}
	b.waiting = waiting[:n]
}

// addGroup fills in the noted rows once their games are played.
func (b *rowBuffer) addGroup(w *worker) error {
	for _, r := range b.waiting {
		if len(b.rows) == cap(b.rows) {
			if err := b.flush(); err != nil {
				return err
			}
		}
		var row SlotRow
		if r.visit >= 0 {
			o := w.host.outcome(int(r.visit))
			row = SlotRow{AP: w.ap[r.visit], AccessTime: o.sigma, Rate: o.rate, Utility: o.utility, Paid: o.paid}
		} else {
			home := w.homes[r.user]
			row = SlotRow{AP: home, AccessTime: 1, Rate: w.net.Channel(int(home)).HomeRate(), Utility: w.stakes[r.user].rho() * w.homeGain[r.user]}
		}
		row.Slot, row.User = r.slot, r.user
		b.rows = append(b.rows, row)
	}
	b.waiting = b.waiting[:0]
	return nil
}

func (b *rowBuffer) flush() error {
	rows := b.rows
	if b.rows = rows[:0]; len(rows) == 0 {
		return nil
	}
	return b.send(rows)
}
