package sim

import (
	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/sim/internal/arena"
)

// flips measures the counterfactual. For each visit of a subscriber it plays that
// game again with his membership flipped, and everyone else's as it was.
type flips struct {
	advantage []float64 // by subscriber: the batch's roaming payoff as a Bill less that as a Linus

	arena   *arena.Arena
	pending []flip
	guests  []int32 // scratch: the visits of subscribers
}

// flip is a replayed game that waits in the arena.
type flip struct {
	visit, row int32
}

func newFlips(m *Model, mostVisits int) *flips {
	return &flips{
		advantage: make([]float64, m.Population.Subscribers()),
		arena:     arena.New(m.Channel, mostVisits),
		pending:   make([]flip, 0, mostVisits),
		guests:    make([]int32, mostVisits+1),
	}
}

// measure follows the worker's booking of a group of visits.
func (f *flips) measure(w *worker) {
	v, lived := &w.visits, w.arena
	for _, i := range f.findChanged(w) {
		s, a := v.seats[i], &w.accounts[v.user[i]]
		g := v.games[s.game]
		if !f.arena.Fits(int(g.guests)) {
			f.settle(w)
		}
		flipped := bid(a.rho, a.pays() == 0) / w.tills[v.ap[i]].price
		f.pending = append(f.pending, flip{i, int32(f.replay(lived, g, int(s.offset), flipped))})
	}
	f.settle(w)
}

// findChanged lists the subscribers' visits whose game a flip changes. It changes none
// in which he would pay for the whole slot: there a Bill is just the price worse off.
func (f *flips) findChanged(w *worker) []int32 {
	v, n, changed := &w.visits, int32(0), int32(0)
	for i, u := range v.user[:v.n] {
		f.guests[n] = int32(i)
		n += bit(int(u) < len(f.advantage))
	}
	for _, i := range f.guests[:n] {
		s, u, price := v.seats[i], v.user[i], w.tills[v.ap[i]].price
		whole := bit(channel.BestResponse(channel.Value(w.accounts[u].rho, price), w.arena.Rate[v.games[s.game].at+s.offset]) == 1)
		f.advantage[u] -= float64(whole) * price
		f.guests[changed] = i
		changed += 1 - whole
	}
	return f.guests[:changed]
}

// replay copies a game with a new value for the guest at offset, and returns his row.
func (f *flips) replay(lived *arena.Arena, g game, offset int, value float64) int {
	guests, open, from := int(g.guests), int(g.open), lived.Value[g.at:]
	stride := lived.Stride(guests)
	switch {
	case guests > lived.CrowdAbove: // everyone has a row
		at := f.arena.Add(guests, open)
		copy(f.arena.Value[at+1:], from[1:open+1])
		f.arena.Value[at+offset] = value
		return at + offset
	case offset == 0: // a Linus starts to pay, in a new last row
		at := f.arena.Add(guests, open+1)
		copyRows(f.arena.Value[at:], from, open)
		f.arena.Value[at+(open+1)*stride] = value
		return at + (open+1)*stride
	case open == 1: // the only undecided guest stops paying
		return guests
	}
	// A Bill joins the sure guests, and the last row takes the place of his.
	at := f.arena.Add(guests, open-1)
	copyRows(f.arena.Value[at:], from, open-1)
	if offset < open*stride {
		f.arena.Value[at+offset] = from[open*stride]
	}
	return at
}

// copyRows copies rows 1 to n of a game in a pack.
func copyRows(to, from []float64, n int) {
	for i := arena.Lanes; i <= n*arena.Lanes; i += arena.Lanes {
		to[i] = from[i]
	}
}

// settle solves the pending games and books their difference from the lived ones.
func (f *flips) settle(w *worker) {
	f.arena.Solve()
	v := &w.visits
	for _, p := range f.pending {
		s, u := v.seats[p.visit], v.user[p.visit]
		a, row := &w.accounts[u], v.games[s.game].at+s.offset
		bill := a.pays()
		sigma := bill*w.arena.AccessTime[row] + (1-bill)*f.arena.AccessTime[p.row]
		f.advantage[u] += (2*bill-1)*a.rho*(w.arena.Gain[row]-f.arena.Gain[p.row]) - w.tills[v.ap[p.visit]].price*sigma
	}
	f.pending = f.pending[:0]
	f.arena.Reset()
}
