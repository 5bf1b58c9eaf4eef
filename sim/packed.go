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

	onePrice bool // all APs charge the same

	n          int
	user, ap   []int32
	stake      []stake
	seats      []seat
	price, fee []float64
	games      []game
	nGames     int32

	latest []int32 // by AP: its newest game, counted from the worker's start
	before int32   // games before these, on the same count

	openVisits, openGames []int32 // scratch: undecided guests, and games that have any
}

// seat says where in the arena a guest's outcome is: at games[game].at + offset.
type seat struct{ game, offset int32 }

// game is one AP in one slot.
type game struct {
	guests, open int32 // all guests, and the undecided ones
	at           int32 // its row 0 in the arena
	base         int32 // its channel, as the arena names it
}

func newPacked(w *worker) *packed {
	most := groupVisits + len(w.accounts) + gatherSlack
	channels, _ := w.net.Channels()
	v := &packed{
		worker: w, arena: arena.New(channels, most), onePrice: slices.Min(w.net.Prices()) == slices.Max(w.net.Prices()),
		user: make([]int32, most), ap: make([]int32, most), seats: make([]seat, most), games: make([]game, most),
		price: make([]float64, most), fee: make([]float64, most), stake: make([]stake, most),
		latest: make([]int32, len(w.tills)), before: 1,
		openVisits: make([]int32, most), openGames: make([]int32, most),
	}
	if w.advantage != nil {
		v.flips = &flips{packed: v, other: arena.New(channels, most), pending: make([]flip, 0, most), changed: make([]int32, most)}
	}
	return v
}

func (v *packed) play() {
	v.seatGuests()
	v.arena.Solve()
	if seats, games := v.seats, v.games; v.closed != nil {
		v.turnAway(v.user[:v.n], v.ap[:v.n], func(visit int) int32 { return games[seats[visit].game].guests })
	}
	v.book()
	if v.flips != nil {
		v.flips.measure()
	}
}

func (v *packed) outcome(visit int32) SlotRow {
	s := v.seats[visit]
	row := v.games[s.game].at + s.offset
	return SlotRow{AP: v.ap[visit], AccessTime: v.arena.AccessTime[row], Rate: v.arena.Rate[row], Utility: v.stake[visit].rho() * v.arena.Gain[row], Paid: v.fee[visit]}
}

func (v *packed) reset() {
	v.arena.Reset()
	clear(v.games[:v.nGames])
	v.before += v.nGames
	v.n, v.nGames = 0, 0
	if int(v.before) > math.MaxInt32-len(v.games) {
		clear(v.latest)
		v.before = 1
	}
}

// addSlot enters each guest in the game of his AP.
func (v *packed) addSlot(places []int32) int {
	aps := v.ap[v.n:]
	aps = aps[:gather(v.user[v.n:], aps, places, v.homes, v.home)]
	seats, games, latest := v.seats[v.n:][:len(aps)], v.games, v.latest
	before, first, next := v.before, v.nGames, v.nGames
	for i, ap := range aps {
		g := latest[ap] - before
		fresh := (g - first) >> 31 // all ones if the AP's newest game is of an earlier slot
		g ^= (g ^ next) & fresh
		next -= fresh
		latest[ap] = g + before
		games[g].guests++
		seats[i].game = g
	}
	v.n, v.nGames = v.n+len(aps), next
	return v.n
}

// seatGuests finds the guests whose access time is not settled at 1, and gives each a row in the arena.
func (v *packed) seatGuests() {
	a, prices, stakes := v.arena, v.net.Bands()[v.band], v.stakes
	users, price, stake := v.user[:v.n], v.price[:v.n], v.stake[:v.n]
	if v.onePrice { // which spares a look-up by AP
		for i, u := range users {
			price[i], stake[i] = prices[0], stakes[u]
		}
	} else {
		for i, ap := range v.ap[:v.n] {
			price[i], stake[i] = prices[ap], stakes[users[i]]
		}
	}
	if channels, channelOf := v.net.Channels(); len(channels) > 1 {
		for i, ap := range v.ap[:v.n] {
			v.games[v.seats[i].game].base = int32(channelOf[ap]) * arena.ChannelRows
		}
	}
	v.sizeGames()
	openVisits, openGames := v.findUndecided()
	for _, i := range openGames {
		g := &v.games[i]
		g.at = int32(a.Add(g.base, g.guests, int(g.open)))
	}
	for _, i := range openVisits {
		s := v.seats[i]
		a.Value[v.games[s.game].at+s.offset] = stake[i].value(price[i])
	}
}

// sizeGames gives every game the row that it has if all its guests are sure, and counts the crowds.
func (v *packed) sizeGames() {
	var sizes [crowdSizes]int32
	games := v.games[:v.nGames]
	for i := range games {
		g := &games[i]
		g.at = arena.ClosedRow(g.base, g.guests)
		sizes[min(uint32(g.guests), crowdSizes-1)]++
	}
	if v.closed != nil {
		return // turnAway counts them
	}
	for guests, n := range sizes[:crowdSizes-1] {
		v.met[guests] += float64(guests) * float64(n)
	}
	v.met[crowdSizes-1] += float64(sizes[crowdSizes-1])
}

func (v *packed) findUndecided() (openVisits, openGames []int32) {
	stake, price, seats, games := v.stake[:v.n], v.price[:v.n], v.seats[:v.n], v.games
	sureAbove := v.arena.SureAbove
	openVisits, openGames = v.openVisits, v.openGames
	var nVisits, nGames int32
	for i := range seats {
		s := &seats[i]
		g := &games[s.game]
		open, stride := int32(1), int32(1) // the solver of crowds settles their guests itself
		if sure := sureAbove[g.at]; sure > 0 {
			open, stride = stake[i].pays()&bit(float64(stake[i]) <= price[i]*sure), arena.Lanes
		}
		openVisits[nVisits], openGames[nGames] = int32(i), s.game
		nVisits, nGames = nVisits+open, nGames+open&bit(g.open == 0)
		g.open += open
		s.offset = g.open * stride & -open
	}
	return openVisits[:nVisits], openGames[:nGames]
}

// book adds each guest's utility and payment to the totals.
func (v *packed) book() {
	users, stake, price, fee, seats, games := v.user[:v.n], v.stake[:v.n], v.price[:v.n], v.fee[:v.n], v.seats[:v.n], v.games
	accounts, tills, gain := v.accounts[:cap(v.accounts)], v.tills, v.arena.Gain
	sigma := v.arena.AccessTime[:len(gain)]
	for i, s := range seats {
		g, a := &games[s.game], &accounts[users[i]]
		row := g.at + s.offset
		fee[i] = float64(stake[i].pays()) * price[i] * sigma[row]
		a.utility += stake[i].rho() * gain[row]
		a.paid += fee[i]
	}
	for i, ap := range v.ap[:v.n] {
		tills[ap].payments += fee[i]
		tills[ap].visits++
	}
}
