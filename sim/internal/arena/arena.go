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

	// closedSize is the room at the start of an arena for games with no undecided guest.
	closedSize = (maxGuests/Lanes + 1) * Lanes
)

// Arena holds games as rows in four parallel arrays. Row 0 of a game stands for all
// its guests who are sure to play 1, and each further row for one undecided guest.
//
// A game of m ≤ CrowdAbove guests who are all sure needs no solving: its row 0 is
// always at index m.
type Arena struct {
	Value      []float64 // the input, ρ/p; in row 0, the number of sure guests
	AccessTime []float64 // σ
	Rate       []float64 // r
	Gain       []float64 // ln(1 + rσ)

	// CrowdAbove is the number of guests above which a game is a crowd.
	CrowdAbove int

	// SureAbove[m] is the ρ/p above which one of m guests plays 1 whatever the others do.
	SureAbove [maxGuests + 1]float64

	used   int
	next   [maxGuests + 1]int // by undecided guests: the next free lane of the newest pack
	packs  []span
	crowds []span

	kernel kernel
	game   *channel.Game
	order  []int
	groups []channel.Group
}

// span is a pack or a crowd: the index of row 0, and the number of undecided guests.
type span struct{ at, open int }

// New returns an empty arena with room for games that have that many guests in all.
func New(c *channel.Channel, guests int) *Arena {
	// A game has at most two rows for each guest, and each size may leave one pack partly empty.
	size := closedSize + 2*guests + Lanes*(maxGuests+1)*(maxGuests+2)/2
	a := &Arena{
		Value: make([]float64, size), AccessTime: make([]float64, size),
		Rate: make([]float64, size), Gain: make([]float64, size),
		packs: make([]span, 0, size/(2*Lanes)),
		game:  channel.NewGame(c),
	}
	for m := range maxGuests + 1 {
		rate := c.Rate(float64(m))
		a.kernel.rates[m], a.AccessTime[m], a.Rate[m], a.SureAbove[m] = rate, 1, rate, 1+1/rate
		if m == 1 || m == a.CrowdAbove+1 && a.Rate[m-1]-rate < maxCoupling*rate*rate {
			a.CrowdAbove = m
		}
	}
	a.crowds = make([]span, 0, guests/a.CrowdAbove+1)
	gains(a.Gain[:closedSize], a.Rate, a.AccessTime)
	a.Reset()
	return a
}

// Reset forgets all games.
func (a *Arena) Reset() {
	a.used, a.packs, a.crowds = closedSize, a.packs[:0], a.crowds[:0]
	clear(a.next[:])
}

// Fits reports whether a game of that many guests can still be added.
func (a *Arena) Fits(guests int) bool {
	return a.used+max(guests+1, Lanes*(maxGuests+1)) <= len(a.Value)
}

// Stride returns the distance between the rows of a game of that many guests.
func (a *Arena) Stride(guests int) int {
	if guests > a.CrowdAbove {
		return 1
	}
	return Lanes
}

// Add makes room for a game in which open ≥ 1 of the guests are undecided, and
// returns the index of its row 0. The caller fills in the Value of the other rows.
func (a *Arena) Add(guests, open int) (at int) {
	if guests > a.CrowdAbove {
		at = a.used
		a.used += open + 1
		a.crowds = append(a.crowds, span{at, open})
	} else if at = a.next[open]; at%Lanes != 0 {
		a.next[open]++
	} else {
		at = (a.used + Lanes - 1) / Lanes * Lanes
		a.used, a.next[open] = at+(open+1)*Lanes, at+1
		a.packs = append(a.packs, span{at, open})
		clear(a.Value[at:a.used]) // in a lane that stays free, no one plays
	}
	a.Value[at] = float64(guests - open)
	return at
}

// Solve fills in AccessTime, Rate and Gain for every game.
func (a *Arena) Solve() {
	for _, p := range a.packs {
		end := p.at + (p.open+1)*Lanes
		if !a.kernel.solve(a.Value[p.at:end], a.AccessTime[p.at:end], a.Rate[p.at:end]) {
			for lane := range Lanes {
				a.solveAlone(p.at+lane, p.open, Lanes)
			}
		}
	}
	for _, c := range a.crowds {
		a.solveAlone(c.at, c.open, 1)
	}
	gains(a.Gain[closedSize:a.used], a.Rate[closedSize:], a.AccessTime[closedSize:])
}

// solveAlone hands one game to channel.Game.
func (a *Arena) solveAlone(at, open, stride int) {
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
	a.AccessTime[at], a.Rate[at] = 1, a.game.PlayGroups(int(a.Value[at]), a.groups)
	order := a.order
	for _, g := range a.groups {
		for _, i := range order[:g.Count] {
			a.AccessTime[i], a.Rate[i] = g.AccessTime, g.Rate
		}
		order = order[g.Count:]
	}
}
