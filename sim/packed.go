package sim

import (
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/sim/internal/arena"
)

// The loops of this file run once for every guest in every slot. Whether a user is
// out, is the first at his AP or is undecided is a coin toss to the processor, so
// they compute with such facts instead of branching on them. And in a large network
// each look-up by AP misses the cache, so those have short loops of their own, in
// which many misses overlap.

// packed is the host for any network. It gathers the guests of a few slots, and has
// an arena solve all their games together.
type packed struct {
	*worker
	arena *arena.Arena
	flips *flips // nil unless the counterfactual is measured

	oneOffer bool // all APs have the same price and channel

	seats  []seat // by visit
	games  []game
	nGames int32

	latest []int32 // by AP: its newest game, counted from the worker's start
	before int32   // games before these, on the same count

	openVisits, openGames []int32 // scratch: undecided guests, and games that have any
}

// seat says where in the arena a guest's outcome is: at games[game].at + offset.
type seat struct{ game, offset int32 }

// game is one AP in one slot.
type game struct {
	ap           int32
	guests, open int32 // all guests, and the undecided ones
	at           int32 // its row 0 in the arena
	price        float64

	// A guest is undecided unless the bits of his stake are above these. Those of a free guest are above
	// any payer's. In a crowd nobody's are, since the solver of crowds settles their guests itself.
	sureAbove uint64
}

const inCrowd = math.MaxUint64

func newPacked(w *worker) *packed {
	most := len(w.user)
	channels, _ := w.net.Channels()
	v := &packed{
		worker: w, arena: arena.New(channels, most),
		oneOffer: len(channels) == 1 && slices.Min(w.net.Prices()) == slices.Max(w.net.Prices()),
		seats:    make([]seat, most), games: make([]game, most),
		latest: make([]int32, len(w.tills)), before: 1,
		openVisits: make([]int32, most), openGames: make([]int32, most),
	}
	if w.advantage != nil {
		v.flips = &flips{packed: v, other: arena.New(channels, most), pending: make([]flip, 0, most), changed: make([]int32, most), gain: make([]float64, most)}
	}
	return v
}

// seat enters each guest in the game of his AP.
func (v *packed) seat(from int) {
	aps := v.ap[from:v.n]
	seats, games, latest := v.seats[from:][:len(aps)], v.games, v.latest
	before, first, next := v.before, v.nGames, v.nGames
	for i, ap := range aps {
		g := latest[ap] - before
		fresh := (g - first) >> 31 // all ones if the AP's newest game is of an earlier slot
		g ^= (g ^ next) & fresh
		next -= fresh
		latest[ap] = g + before
		games[g].ap = ap
		games[g].guests++
		seats[i] = seat{game: g}
	}
	v.nGames = next
}

// solve gives a row in the arena to each guest whose access time is not settled at 1, and has the arena find it.
func (v *packed) solve() {
	v.sizeGames()
	undecided := v.findUndecided()
	for _, i := range v.countUndecided(undecided) {
		g := &v.games[i]
		g.at = int32(v.arena.Add(g.at-arena.ClosedRow(0, g.guests), g.guests, int(g.open)))
	}
	v.enterValues(undecided)
	if v.arena.Solve(); v.flips != nil {
		v.flips.measure()
	}
}

// base returns a game's channel, as the arena names it.
func (v *packed) base(g *game) int32 {
	_, channelOf := v.net.Channels()
	return int32(channelOf[g.ap]) * arena.ChannelRows
}

// sizeGames gives every game its price, and the row that it has if all its guests are sure.
func (v *packed) sizeGames() {
	_, channelOf := v.net.Channels()
	games, prices, sureAbove := v.games[:v.nGames], v.net.Bands()[v.band][:len(channelOf)], v.arena.SureAbove
	differ := bit(v.oneOffer) - 1 // where the first AP stands for all, no look-up misses the cache
	for i := range games {
		g := &games[i]
		ap := g.ap & differ
		g.price, g.at = prices[ap], arena.ClosedRow(int32(channelOf[ap])*arena.ChannelRows, g.guests)
		if sure := sureAbove[g.at]; sure > 0 {
			g.sureAbove = math.Float64bits(math.Abs(g.price * sure))
		} else {
			g.sureAbove = inCrowd
		}
	}
}

func (v *packed) findUndecided() []int32 {
	users, stakes, games, undecided, n := v.user[:v.n], v.stakes, v.games, v.openVisits, 0
	for i, s := range v.seats[:len(users)] {
		undecided[n] = int32(i)
		n += int(bit(math.Float64bits(float64(stakes[users[i]])) <= games[s.game].sureAbove))
	}
	return undecided[:n]
}

// countUndecided gives each undecided guest his offset, and returns the games that have any.
func (v *packed) countUndecided(undecided []int32) []int32 {
	seats, games, open, n := v.seats, v.games, v.openGames, 0
	for _, i := range undecided {
		s := &seats[i]
		g := &games[s.game]
		open[n] = s.game
		n += int(bit(g.open == 0))
		g.open++
		if s.offset = g.open * arena.Lanes; g.sureAbove == inCrowd {
			s.offset = g.open
		}
	}
	return open[:n]
}

func (v *packed) enterValues(undecided []int32) {
	users, stakes, seats, games, value := v.user, v.stakes, v.seats[:len(v.user)], v.games, v.arena.Value
	for _, i := range undecided {
		s := seats[i]
		g := &games[s.game]
		value[g.at+s.offset] = stakes[users[i]].value(g.price)
	}
}

func (v *packed) outcome(visit int) outcome {
	s, stake := v.seats[visit], v.stakes[v.user[visit]]
	g := &v.games[s.game]
	row := g.at + s.offset
	o := outcome{utility: stake.rho() * v.arena.Gain[row], guests: int(g.guests), sigma: v.arena.AccessTime[row], rate: v.arena.Rate[row]}
	if o.paid = stake.charge(g.price * o.sigma); v.flips != nil {
		o.advantage = v.flips.gain[visit]
	}
	return o
}

func (v *packed) book() {
	v.bookVisits()
	if v.countCrowds(); v.flips == nil {
		return
	}
	for i, u := range v.credited[:v.n] {
		if int(u) < len(v.advantage) {
			v.advantage[u] += v.flips.gain[i]
		}
	}
}

func (v *packed) bookVisits() {
	users, credited, stakes, games, gain := v.user[:v.n], v.credited[:v.n], v.stakes, v.games, v.arena.Gain
	accounts, tills, sigma := v.accounts[:cap(v.accounts)], v.tills, v.arena.AccessTime[:len(gain)]
	for i, s := range v.seats[:len(users)] {
		g, a, stake := &games[s.game], &accounts[credited[i]], stakes[users[i]]
		row, t := g.at+s.offset, &tills[g.ap]
		paid := stake.charge(g.price * sigma[row])
		a.utility += stake.rho() * gain[row]
		a.paid += paid
		t.payments += paid
		t.visits++
	}
}

// countCrowds counts the games at open APs by their size.
func (v *packed) countCrowds() {
	var sizes [crowdSizes]int32
	games, closed := v.games[:v.nGames], v.closed
	for i := range games {
		g, open := &games[i], int32(1)
		if closed != nil {
			open -= closed[g.ap]
		}
		sizes[min(uint32(g.guests), crowdSizes-1)] += open
	}
	for guests, n := range sizes[:crowdSizes-1] {
		v.met[guests] += float64(guests) * float64(n)
	}
	v.met[crowdSizes-1] += float64(sizes[crowdSizes-1])
}

func (v *packed) reset() {
	v.arena.Reset()
	clear(v.games[:v.nGames])
	v.before, v.nGames = v.before+v.nGames, 0
	if int(v.before) > math.MaxInt32-len(v.games) {
		clear(v.latest)
		v.before = 1
	}
}
