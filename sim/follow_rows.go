package sim

import (
	"context"
	"math/bits"
	"slices"

	"github.com/wcnsim/wcnsim/mobility"
)

// register knows which users matter to the rows of a slot: those whom the filter keeps at home, and all guests of the APs that it keeps.
type register struct {
	places  []int32  // by user; Uncovered if he does not matter
	present []uint64 // a bit for each user who does
	count   int
}

func (f *follower) place(user, place int32) {
	r, filter := f.register, f.rows
	if place != mobility.Uncovered {
		kept := filter.users[user]
		if f.isGuest(user, place) {
			kept = f.closed == nil || f.closed[place] == 0 // a visitor to a closed AP is uncovered
		}
		if !kept || !filter.aps[place] {
			place = mobility.Uncovered
		}
	}
	if is := place != mobility.Uncovered; is != (r.places[user] != mobility.Uncovered) {
		r.present[user/64] ^= 1 << (user % 64)
		r.count += int(2*bit(is) - 1)
	}
	r.places[user] = place
}

// record goes through the batch's timeline again, and plays the slots that have rows.
// It books nothing, which is why recording cannot change a total.
func (f *follower) record(ctx context.Context, key uint64, first, end int) error {
	usual, events, every := f.sparse.Usual, f.events, f.rows.every
	if f.register == nil {
		f.register = &register{places: slices.Repeat([]int32{mobility.Uncovered}, len(usual)), present: make([]uint64, ceilDiv(len(usual), 64))}
	}
	for u, place := range usual {
		f.place(int32(u), place)
	}
	for slot := first; ; slot++ {
		if f.register.count == 0 && len(events) > 0 { // nothing happens before the next event
			slot = max(slot, first+int(events[0].slot))
		}
		if slot += (every - slot%every) % every; slot >= end || f.register.count == 0 && len(events) == 0 {
			return f.recordGroup(ctx)
		}
		for ; len(events) > 0 && first+int(events[0].slot) <= slot; events = events[1:] {
			_, user, _, to := f.read(events[0], usual)
			f.place(user, to)
		}
		if band := f.net.Band(key, slot); band != f.band || f.n >= groupVisits || len(f.rows.waiting) >= groupPlaces {
			if err := f.recordGroup(ctx); err != nil {
				return err
			}
			f.band = band
		}
		f.noteSlot(slot)
	}
}

// noteSlot adds a slot's guests to the group, and notes its rows.
func (f *follower) noteSlot(slot int) {
	from, rows := f.n, f.rows
	for i, word := range f.register.present {
		for ; word != 0; word &= word - 1 {
			u := int32(64*i + bits.TrailingZeros64(word))
			row := waitingRow{int32(slot), u, -1}
			if place := f.register.places[u]; place != f.homes[u] {
				f.user[f.n], f.ap[f.n], row.visit = u, place, int32(f.n)
				f.n++
			}
			if rows.users[u] {
				rows.waiting = append(rows.waiting, row)
			}
		}
	}
	f.host.seat(from)
}

func (f *follower) recordGroup(ctx context.Context) error {
	defer f.newGroup()
	if err := ctx.Err(); err != nil {
		return err
	}
	f.host.solve()
	return f.rows.addGroup(f.worker)
}
