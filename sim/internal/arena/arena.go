// Package arena solves many access games at once, for the slot loop.
//
// Games with the same number of undecided guests sit side by side in packs of
// Lanes, so that one vector instruction serves them all and no branch depends on a
// single game. channel.Game is the plain version of the same thing. It takes the
// games that packs cannot: crowds, and any pack that is slow to converge.
package arena

import (
	"cmp"
	"slices"

	"github.com/wcnsim/wcnsim/channel"
)

const (
	// Lanes is the number of games in a pack, and so the distance between the rows of one.
	Lanes = 8

	// maxGuests is the most guests that a game in a pack may have.
	maxGuests = 40

	// maxCoupling bounds (R(n) − R(n+1))/R(n+1)², how far one guest of a pack moves when
	// another does. Below 1 the equilibrium is unique, so channel.Game finds the same one.
	maxCoupling = 0.8

	// ChannelRows is the room that each channel has at the start of an arena: a row for each number of
	// guests up to maxGuests, and one that stands for more, rounded up to whole packs.
	ChannelRows = (maxGuests/Lanes + 1) * Lanes
)

// Arena holds games as rows in four parallel arrays. Row 0 of a game stands for all
// its guests who are sure to play 1, and each further row for one undecided guest.
//
// A channel is named by its base: its index times ChannelRows. A game of m guests who are all
// sure needs no solving, and its row 0 is always at base + m. Those rows are also the table of
// R(m) that packs read, so games of different channels share a pack at no cost.
type Arena struct {
	Value      []float64 // the input, ρ/p; in row 0, the number of sure guests, plus the base in a pack
	AccessTime []float64 // σ
	Rate       []float64 // r
	Gain       []float64 // ln(1 + rσ)

	// SureAbove, by ClosedRow, is the ρ/p above which a guest of the game plays 1 whatever the others do.
	// It is 0 if they are a crowd, which no pack takes.
	SureAbove []float64

	closed int // the rows of all channels

	used   int
	next   [maxGuests + 1]int // by undecided guests: the next free lane of the newest pack
	packs  []span
	crowds []span

	kernel kernel
	games  []*channel.Game // by channel
	order  []int
	groups []channel.Group
}

// span is a pack or a crowd: the index of row 0, the number of undecided guests, and a crowd's base.
type span struct{ at, open, base int }

// New returns an empty arena for the channels, with room for games that have that many guests in all.
func New(channels []*channel.Channel, guests int) *Arena {
	// A game has at most two rows for each guest, and each size may leave one pack partly empty.
	closed := len(channels) * ChannelRows
	size := closed + 2*guests + Lanes*(maxGuests+1)*(maxGuests+2)/2
	a := &Arena{
		Value: make([]float64, size), AccessTime: make([]float64, size),
		Rate: make([]float64, size), Gain: make([]float64, size),
		SureAbove: make([]float64, closed), closed: closed,
		packs: make([]span, 0, size/(2*Lanes)),
	}
	smallestCrowd := maxGuests + 1
	for i, c := range channels {
		base := i * ChannelRows
		for m := range maxGuests + 1 {
			a.AccessTime[base+m], a.Rate[base+m] = 1, c.Rate(float64(m))
		}
		most := mostPacked(a.Rate[base:][:maxGuests+1])
		for m := 1; m <= most; m++ {
			a.SureAbove[base+m] = 1 + 1/a.Rate[base+m]
		}
		a.games, smallestCrowd = append(a.games, channel.NewGame(c)), min(smallestCrowd, most+1)
	}
	a.kernel.rates, a.crowds = a.Rate[:closed], make([]span, 0, guests/smallestCrowd+1)
	gains(a.Gain[:closed], a.Rate, a.AccessTime)
	a.Reset()
	return a
}

// mostPacked returns up to how many guests a game has a single equilibrium, given R(m) by m.
// Where 1/R is convex, as under every formula, it is enough that no guest moves another by
// maxCoupling. Measured rates can fall in steps, and then all the others together must not.
func mostPacked(rates []float64) int {
	convex, coupling := true, 0.0
	for m := 2; m < len(rates); m++ {
		coupling = max(coupling, (rates[m-1]-rates[m])/(rates[m]*rates[m]))
		convex = convex && (m == 2 || 1/rates[m]+1/rates[m-2] >= (2-1e-12)/rates[m-1])
		if !(coupling < maxCoupling) || !convex && float64(m-1)*coupling >= maxCoupling {
			return m - 1
		}
	}
	return len(rates) - 1
}

// ClosedRow returns row 0 of a game of that many guests if all are sure. For a crowd it only indexes SureAbove.
func ClosedRow(base, guests int32) int32 { return base + min(guests, maxGuests+1) }

// Reset forgets all games.
func (a *Arena) Reset() {
	a.used, a.packs, a.crowds = a.closed, a.packs[:0], a.crowds[:0]
	clear(a.next[:])
}

// Fits reports whether a game of that many guests can still be added.
func (a *Arena) Fits(guests int) bool {
	return a.used+max(guests+1, Lanes*(maxGuests+1)) <= len(a.Value)
}

// Stride returns the distance between the rows of a game of that many guests.
func (a *Arena) Stride(base, guests int32) int {
	if a.SureAbove[ClosedRow(base, guests)] == 0 {
		return 1
	}
	return Lanes
}

// Add makes room for a game in which open ≥ 1 of the guests are undecided, and
// returns the index of its row 0. The caller fills in the Value of the other rows.
func (a *Arena) Add(base, guests int32, open int) (at int) {
	if a.SureAbove[ClosedRow(base, guests)] == 0 {
		at = a.used
		a.used += open + 1
		a.crowds, base = append(a.crowds, span{at, open, int(base)}), 0
	} else if at = a.next[open]; at%Lanes != 0 {
		a.next[open]++
	} else {
		at = (a.used + Lanes - 1) / Lanes * Lanes
		a.used, a.next[open] = at+(open+1)*Lanes, at+1
		a.packs = append(a.packs, span{at: at, open: open})
		clear(a.Value[at:a.used]) // in a lane that stays free, no one plays
	}
	a.Value[at] = float64(int(base+guests) - open)
	return at
}

// Solve fills in AccessTime, Rate and Gain for every game.
func (a *Arena) Solve() {
	for _, p := range a.packs {
		end := p.at + (p.open+1)*Lanes
		if !a.kernel.solve(a.Value[p.at:end], a.AccessTime[p.at:end], a.Rate[p.at:end]) {
			for lane := range Lanes {
				first := int(a.Value[p.at+lane])
				a.solveAlone(span{p.at + lane, p.open, first - first%ChannelRows}, first%ChannelRows, Lanes)
			}
		}
	}
	for _, c := range a.crowds {
		a.solveAlone(c, int(a.Value[c.at]), 1)
	}
	gains(a.Gain[a.closed:a.used], a.Rate[a.closed:], a.AccessTime[a.closed:])
}

// solveAlone hands one game to channel.Game.
func (a *Arena) solveAlone(game span, sure, stride int) {
	at, open := game.at, game.open
	a.order, a.groups = a.order[:0], a.groups[:0]
	for row := 1; row <= open; row++ {
		a.order = append(a.order, at+row*stride)
	}
	slices.SortFunc(a.order, func(i, j int) int { return cmp.Compare(a.Value[j], a.Value[i]) })
	for _, i := range a.order {
		value := a.Value[i]
		if n := len(a.groups); n == 0 || a.groups[n-1].Value != value {
			a.groups = append(a.groups, channel.Group{Value: value})
		}
		a.groups[len(a.groups)-1].Count++
	}
	a.AccessTime[at], a.Rate[at] = 1, a.games[game.base/ChannelRows].PlayGroups(sure, a.groups)
	order := a.order
	for _, g := range a.groups {
		for _, i := range order[:g.Count] {
			a.AccessTime[i], a.Rate[i] = g.AccessTime, g.Rate
		}
		order = order[g.Count:]
	}
}
