package sim

import (
	"context"

	"github.com/wcnsim/wcnsim/mobility"
)

// follower plays a batch at the cost of what changes in it. It goes through the beginnings and ends of the trips
// in order of time, and keeps each AP's guests. Only when they or the price change does it have the host play
// their game, and then books the outcome once for all the slots that it lasted.
type follower struct {
	*worker
	sparse  *mobility.Sparse
	settled []int32 // the users whose usual place is another's AP

	timeline

	rooms    []room  // by AP
	occupied []int32 // the APs that have guests
	position []int32 // by user: where he is among his AP's guests
	slots    []int32 // by visit of the group: how long it lasted

	bandEnd int // the worker's band holds before this slot

	register *register // nil until slots are recorded
}

// room is an AP's guests, who have been the same since a slot.
type room struct {
	guests   []int32
	since    int32
	position int32 // in occupied
}

func newFollower(w *worker, s *mobility.Sparse) *follower {
	f := &follower{worker: w, sparse: s, rooms: make([]room, len(w.tills)), position: make([]int32, len(w.accounts)), slots: make([]int32, len(w.user))}
	for u, place := range s.Usual {
		if f.isGuest(int32(u), place) {
			f.settled = append(f.settled, int32(u))
		}
	}
	return f
}

func (w *worker) isGuest(user, place int32) bool {
	return place != mobility.Uncovered && place != w.homes[user]
}

// follow plays the slots from first to before end. It starts and ends with empty
// rooms, so that a sum's order does not depend on what the worker played before.
func (f *follower) follow(ctx context.Context, key uint64, first, end int) error {
	usual := f.sparse.Usual
	f.trips = f.sparse.Trips(f.trips[:0], key, first, end)
	f.sort(first, end)
	f.countHome(end - first)
	f.bandEnd = first
	for _, u := range f.settled {
		f.enter(u, usual[u], first)
	}
	for _, e := range f.events {
		slot, user, from, to := f.read(e, usual)
		if err := f.keepTime(ctx, key, slot); err != nil {
			return err
		}
		if f.isGuest(user, from) {
			f.leave(user, from, slot)
		}
		if f.isGuest(user, to) {
			f.enter(user, to, slot)
		}
	}
	if err := f.keepTime(ctx, key, end); err != nil {
		return err
	}
	for _, u := range f.settled {
		f.leave(u, usual[u], end)
	}
	if f.bookGroup(); f.rows == nil {
		return ctx.Err()
	}
	return f.record(ctx, key, first, end)
}

// countHome sets the slots that each subscriber spends at home.
func (f *follower) countHome(slots int) {
	usual := f.sparse.Usual
	for u := range f.home {
		f.home[u] = bit(usual[u] == f.homes[u]) * int32(slots)
	}
	for _, t := range f.trips {
		if u := t.User; int(u) < len(f.home) {
			f.home[u] += (bit(t.Place == f.homes[u]) - bit(usual[u] == f.homes[u])) * (t.End - t.First)
		}
	}
}

// keepTime deals with the changes of price before a slot. While nobody is a guest it does not look at the clock.
func (f *follower) keepTime(ctx context.Context, key uint64, slot int) error {
	if err := ctx.Err(); err != nil || len(f.net.Bands()) == 1 {
		return err
	}
	if len(f.occupied) == 0 {
		f.bandEnd = max(f.bandEnd, slot)
	}
	for ; f.bandEnd < slot; f.bandEnd = f.sparse.HourEnd(key, f.bandEnd) {
		if band := f.net.Band(key, f.bandEnd); band != f.band {
			for _, ap := range f.occupied {
				f.cut(ap, f.bandEnd)
			}
			if f.bookGroup(); ctx.Err() != nil {
				return ctx.Err()
			}
			f.band = band
		}
	}
	return nil
}

func (f *follower) enter(user, ap int32, slot int) {
	f.cut(ap, slot)
	r := &f.rooms[ap]
	if len(r.guests) == 0 {
		r.position, f.occupied = int32(len(f.occupied)), append(f.occupied, ap)
	}
	f.position[user], r.guests = int32(len(r.guests)), append(r.guests, user)
}

func (f *follower) leave(user, ap int32, slot int) {
	f.cut(ap, slot)
	r := &f.rooms[ap]
	last := r.guests[len(r.guests)-1]
	f.position[last], r.guests = f.position[user], remove(r.guests, f.position[user])
	if len(r.guests) == 0 {
		last := f.occupied[len(f.occupied)-1]
		f.rooms[last].position, f.occupied = r.position, remove(f.occupied, r.position)
	}
}

// remove puts a list's last entry in the place of the i-th.
func remove(list []int32, i int32) []int32 {
	list[i] = list[len(list)-1]
	return list[:len(list)-1]
}

// cut adds to the group the game that an AP has had up to a slot, if there is one.
func (f *follower) cut(ap int32, slot int) {
	r, from := &f.rooms[ap], f.n
	slots := int32(slot) - r.since
	if r.since = int32(slot); slots == 0 || len(r.guests) == 0 {
		return
	}
	for _, u := range r.guests {
		f.user[f.n], f.ap[f.n], f.slots[f.n] = u, ap, slots
		f.n++
	}
	if f.host.seat(from); f.n >= groupVisits {
		f.bookGroup()
	}
}

// bookGroup plays the gathered visits, and books each for as long as it lasted. As in turnAway, a closed AP has only a till.
func (f *follower) bookGroup() {
	f.host.solve()
	for i, u := range f.user[:f.n] {
		o, ap, slots := f.host.outcome(i), f.ap[i], float64(f.slots[i])
		f.tills[ap].payments += slots * o.paid
		if f.tills[ap].visits += int64(f.slots[i]); f.closed != nil && f.closed[ap] == 1 {
			continue
		}
		f.accounts[u].utility += slots * o.utility
		f.accounts[u].paid += slots * o.paid
		if meet(&f.met, o.guests, slots); int(u) < len(f.advantage) {
			f.advantage[u] += slots * o.advantage
		}
	}
	f.newGroup()
}
