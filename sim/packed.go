package sim

import (
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/sim/internal/arena"
)

// The loops of this file and of solos.go run once for every guest in every slot. Whether a
// user is alone, is the first at his AP or is undecided is a coin toss to the processor, so
// they compute with such facts instead of branching on them. And each loop is kept short,
// so that its variables stay in registers and many misses of the cache overlap.

// packed is the host for any network. It gathers the guests of a few slots, and has an arena
// solve together all the games that have more than one. The others are its solos.
type packed struct {
	*worker
	arena *arena.Arena
	flips *flips // nil unless the counterfactual is measured
	solos solos

	// A look-up of a price or a channel masks the AP with this. Where all APs
	// are alike it is 0, so that the first stands for all and stays in the cache.
	differ int32

	// The visits that are not alone, and by their place in that list, their seats.
	shared []int32
	seats  []seat
	games  []game

	takings []float64 // by game: what its guests paid, while they are being booked, and else 0

	credited []int32 // by visit: whose account gets the outcome. It is user itself unless APs can close; see turnAway

	arrivals []int32 // by AP: its guests while a slot is being seated, and else 0
	gameAt   []int32 // by AP: its newest game

	undecided []int32 // seats whose access time is not settled at 1
	openGames []int32 // scratch: games that have any
	where     []int32 // by visit: its seat, or the complement of its solo; empty until outcome needs it
}

// seat says where in the arena a guest's outcome is: at games[game].at + offset.
type seat struct {
	game, offset int32
	stake        stake
}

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
		worker: w, arena: arena.New(channels, most), solos: solos{make([]int32, 0, most), arena.NewSolos(most), make([]float64, most)},
		differ: -bit(len(channels) > 1 || slices.Min(w.net.Prices()) < slices.Max(w.net.Prices())),
		shared: make([]int32, 0, most), seats: make([]seat, most), games: make([]game, 0, most/2+1), takings: make([]float64, most/2+1),
		arrivals: make([]int32, len(w.tills)), gameAt: make([]int32, len(w.tills)),
		undecided: make([]int32, 0, most), openGames: make([]int32, most), where: make([]int32, 0, most),
	}
	if v.credited = w.user; w.closed != nil {
		v.credited = make([]int32, most)
	}
	if w.advantage != nil {
		v.flips = &flips{packed: v, other: arena.New(channels, most), pending: make([]flip, 0, most), changed: make([]int32, most), gain: make([]float64, most)}
	}
	return v
}

// seat parts the guests who are alone from the others, and enters those in the games of their APs.
func (v *packed) seat(from int) {
	arrivals, seated, earlier := v.arrivals, len(v.shared), len(v.games)
	for _, ap := range v.ap[from:v.n] {
		arrivals[ap]++
	}
	alone := len(v.solos.visits)
	v.part(from)
	v.addGames(seated)
	v.clearArrivals(v.solos.visits[alone:])
	v.priceGames(earlier)
	v.takeSeats(seated)
}

// clearArrivals empties the APs of some solos, one by one where they are few. addGames has emptied all others.
func (v *packed) clearArrivals(solos []int32) {
	arrivals, aps := v.arrivals, v.ap
	if len(arrivals) < 16*len(solos) {
		clear(arrivals)
		return
	}
	for _, i := range solos {
		arrivals[aps[i]] = 0
	}
}

func (v *packed) part(from int) {
	alone, shared := len(v.solos.visits), len(v.shared)
	arrivals, aps, solos := v.arrivals, v.ap[:v.n], v.solos.visits[:cap(v.shared)]
	others := v.shared[:len(solos)]
	for i := from; i < len(aps); i++ {
		one := bit(arrivals[aps[i]] == 1)
		solos[alone], others[shared] = int32(i), int32(i)
		alone, shared = alone+int(one), shared+1-int(one)
	}
	v.solos.visits, v.shared = solos[:alone], others[:shared]
}

// addGames makes a game for each AP of the shared visits from the given one on. Its first guest takes the count.
func (v *packed) addGames(from int) {
	arrivals, aps, games, n := v.arrivals, v.ap, v.games[:cap(v.games)], len(v.games)
	for _, i := range v.shared[from:] {
		ap := aps[i]
		guests := arrivals[ap]
		arrivals[ap], games[n].ap, games[n].guests = 0, ap, guests
		n += int(bit(guests > 0))
	}
	v.games = games[:n]
}

// priceGames gives the games from the given one on their prices, and the rows that they have if all their guests are sure.
func (v *packed) priceGames(from int) {
	prices, channelOf := v.offers()
	games, gameAt, sureAbove, differ := v.games, v.gameAt, v.arena.SureAbove, v.differ
	for i := from; i < len(games); i++ {
		g := &games[i]
		ap := g.ap & differ
		g.price, g.at = prices[ap], arena.ClosedRow(int32(channelOf[ap])*arena.ChannelRows, g.guests)
		g.open, g.sureAbove, gameAt[g.ap] = 0, inCrowd, int32(i)
		if sure := sureAbove[g.at]; sure > 0 {
			g.sureAbove = math.Float64bits(math.Abs(g.price * sure))
		}
	}
}

// takeSeats seats the shared visits from the given one on, and lists the undecided.
func (v *packed) takeSeats(from int) {
	users, aps, stakes, gameAt := v.user, v.ap[:len(v.user)], v.stakes, v.gameAt
	shared, seats := v.shared[from:], v.seats[from:len(v.shared)]
	for j, i := range shared[:len(seats)] {
		seats[j] = seat{gameAt[aps[i]], 0, stakes[users[i]]}
	}
	games, undecided, n := v.games, v.undecided[:cap(v.undecided)], len(v.undecided)
	for j := range seats {
		undecided[n] = int32(from + j)
		n += int(bit(math.Float64bits(float64(seats[j].stake)) <= games[seats[j].game].sureAbove))
	}
	v.undecided = undecided[:n]
}

// solve gives each undecided guest a row in the arena, and has the arena find the outcomes.
func (v *packed) solve() {
	v.solveSolos()
	for _, i := range v.countUndecided() {
		g := &v.games[i]
		g.at = int32(v.arena.Add(g.at-arena.ClosedRow(0, g.guests), g.guests, int(g.open)))
	}
	v.enterValues()
	if v.arena.Solve(); v.flips != nil {
		v.flips.measure()
	}
}

// offers returns, by AP, the present prices and the channels.
func (v *packed) offers() (prices []float64, channelOf []uint16) {
	_, channelOf = v.net.Channels()
	return v.net.Bands()[v.band][:len(channelOf)], channelOf
}

// countUndecided gives each undecided guest his offset, and returns the games that have any.
func (v *packed) countUndecided() []int32 {
	seats, games, open, n := v.seats, v.games, v.openGames, 0
	for _, j := range v.undecided {
		s := &seats[j]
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

func (v *packed) enterValues() {
	seats, games, value := v.seats, v.games, v.arena.Value
	for _, j := range v.undecided {
		s := &seats[j]
		g := &games[s.game]
		if value[g.at+s.offset] = channel.Value(float64(s.stake), g.price); s.stake.pays() == 0 { // only in a crowd
			value[g.at+s.offset] = math.Inf(1)
		}
	}
}

func (v *packed) outcome(visit int) outcome {
	if len(v.where) == 0 {
		v.where = v.where[:v.n]
		for j, i := range v.shared {
			v.where[i] = int32(j)
		}
		for j, i := range v.solos.visits {
			v.where[i] = ^int32(j)
		}
	}
	j := v.where[visit]
	if j < 0 {
		return v.solos.outcome(^j)
	}
	s := &v.seats[j]
	g := &v.games[s.game]
	row := g.at + s.offset
	o := outcome{utility: s.stake.rho() * v.arena.Gain[row], guests: int(g.guests), sigma: v.arena.AccessTime[row], rate: v.arena.Rate[row]}
	if o.paid = s.stake.charge(g.price * o.sigma); v.flips != nil {
		o.advantage = v.flips.gain[j]
	}
	return o
}

// turnAway credits the visits to closed APs to one past the last user, whose account nobody reads.
//
// Games at a closed AP are played like any other, since its owner learns from them what opening it would earn.
// The ledger leaves out what was paid there.
func (v *packed) turnAway() {
	nobody, closed, aps, credited := int32(len(v.accounts)), v.closed, v.ap[:v.n], v.credited[:v.n]
	for i, u := range v.user[:len(aps)] {
		credited[i] = u ^ (u^nobody)&-closed[aps[i]]
	}
}

func (v *packed) book() {
	if v.closed != nil {
		v.turnAway()
	}
	v.bookSolos()
	v.bookSeats()
	if v.bookGames(); v.flips == nil {
		return
	}
	for j, i := range v.shared {
		if u := v.credited[i]; int(u) < len(v.advantage) {
			v.advantage[u] += v.flips.gain[j]
		}
	}
}

// bookGames enters each game in the till of its AP, and counts those at open APs by their size.
func (v *packed) bookGames() {
	var sizes [crowdSizes]int32
	games, tills, closed, takings := v.games, v.tills, v.closed, v.takings[:len(v.games)]
	for i := range games {
		g, open := &games[i], int32(1)
		t := &tills[g.ap]
		t.payments, takings[i] = t.payments+takings[i], 0
		if t.visits += int64(g.guests); closed != nil {
			open -= closed[g.ap]
		}
		sizes[min(uint32(g.guests), crowdSizes-1)] += open
	}
	for guests, n := range sizes[:crowdSizes-1] {
		v.met[guests] += float64(guests) * float64(n)
	}
	v.met[crowdSizes-1] += float64(sizes[crowdSizes-1])
}

func (v *packed) bookSeats() {
	seats, credited, games, gain := v.seats[:len(v.shared)], v.credited, v.games, v.arena.Gain
	accounts, takings, sigma := v.accounts[:cap(v.accounts)], v.takings[:len(games)], v.arena.AccessTime[:len(gain)]
	for j, i := range v.shared {
		s := &seats[j]
		g, a := &games[s.game], &accounts[credited[i]]
		row := g.at + s.offset
		paid := s.stake.charge(g.price * sigma[row])
		a.utility += s.stake.rho() * gain[row]
		a.paid += paid
		takings[s.game] += paid
	}
}

func (v *packed) reset() {
	v.arena.Reset()
	v.shared, v.solos.visits, v.games, v.undecided, v.where = v.shared[:0], v.solos.visits[:0], v.games[:0], v.undecided[:0], v.where[:0]
}
