package sim

import (
	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/sim/internal/arena"
)

// flips measures the counterfactual for packed. For each visit of a user who has a choice it plays that
// game again, with him paying if he roamed free and the other way round, and everyone else as before.
type flips struct {
	*packed
	other   *arena.Arena // the games as they would have been
	pending []flip
	changed []int32   // scratch: seats
	gain    []float64 // by seat of a user who has a choice: outcome.advantage
}

// flip is a replayed game that waits in the arena.
type flip struct {
	seat, row int32
}

// measure follows the solving of a group of visits.
func (f *flips) measure() {
	for _, i := range f.findChanged() {
		s := f.seats[i]
		g := &f.games[s.game]
		if !f.other.Fits(int(g.guests)) {
			f.settle()
		}
		flipped := (-s.stake).value(g.price)
		f.pending = append(f.pending, flip{i, int32(f.replay(g, int(s.offset), flipped))})
	}
	f.settle()
}

// findChanged lists those users' seats whose game a flip changes. It changes none
// in which he would pay for the whole slot: there a payer is just the price worse off.
func (f *flips) findChanged() []int32 {
	n, changed := int32(0), int32(0)
	for i, visit := range f.shared {
		f.changed[n] = int32(i)
		n += bit(int(f.user[visit]) < len(f.advantage))
	}
	for _, i := range f.changed[:n] {
		s := f.seats[i]
		g := &f.games[s.game]
		whole := bit(channel.BestResponse(channel.Value(s.stake.rho(), g.price), f.arena.Rate[g.at+s.offset]) == 1)
		f.gain[i] = -g.price
		f.changed[changed] = i
		changed += 1 - whole
	}
	return f.changed[:changed]
}

// replay copies a game with a new value for the guest at offset, and returns his row.
func (f *flips) replay(g *game, offset int, value float64) int {
	_, channelOf := f.offers()
	base := int32(channelOf[g.ap]) * arena.ChannelRows
	open, from, stride := int(g.open), f.arena.Value[g.at:], f.arena.Stride(base, g.guests)
	switch {
	case stride == 1: // in a crowd everyone has a row
		at := f.other.Add(base, g.guests, open)
		copy(f.other.Value[at+1:], from[1:open+1])
		f.other.Value[at+offset] = value
		return at + offset
	case offset == 0: // a free guest starts to pay, in a new last row
		at := f.other.Add(base, g.guests, open+1)
		copyRows(f.other.Value[at:], from, open)
		f.other.Value[at+(open+1)*stride] = value
		return at + (open+1)*stride
	case open == 1: // the only undecided guest stops paying
		return int(arena.ClosedRow(base, g.guests))
	}
	// A payer joins the sure guests, and the last row takes the place of his.
	at := f.other.Add(base, g.guests, open-1)
	copyRows(f.other.Value[at:], from, open-1)
	if offset < open*stride {
		f.other.Value[at+offset] = from[open*stride]
	}
	return at
}

// copyRows copies rows 1 to n of a game in a pack.
func copyRows(to, from []float64, n int) {
	for i := arena.Lanes; i <= n*arena.Lanes; i += arena.Lanes {
		to[i] = from[i]
	}
}

// settle solves the pending games and notes their difference from the lived ones.
func (f *flips) settle() {
	f.other.Solve()
	for _, p := range f.pending {
		s := f.seats[p.seat]
		g, own := &f.games[s.game], s.stake
		row := g.at + s.offset
		pays := float64(own.pays())
		sigma := pays*f.arena.AccessTime[row] + (1-pays)*f.other.AccessTime[p.row]
		f.gain[p.seat] = (2*pays-1)*own.rho()*(f.arena.Gain[row]-f.other.Gain[p.row]) - g.price*sigma
	}
	f.pending = f.pending[:0]
	f.other.Reset()
}
