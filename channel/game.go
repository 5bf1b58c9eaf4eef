package channel

import (
	"cmp"
	"math"
	"slices"
)

// Guest is a player of the access game. Play fills in AccessTime and Rate.
type Guest struct {
	Rho  float64
	Pays bool // a Bill or an Alien; a Linus does not pay

	AccessTime float64 // σ
	Rate       float64 // r in Mbit/s: the expected rate while he transmits
}

// Group is a number of paying guests with one valuation. PlayGroups fills in
// AccessTime and Rate, which hold for each of them.
type Group struct {
	Value float64 // see Value
	Count int     // at least 1

	AccessTime float64
	Rate       float64
}

// Value returns ρ/p, all that a payer's choice depends on. At p = 0 it is +Inf,
// or 0 if ρ is 0 too.
func Value(rho, price float64) float64 {
	switch {
	case rho == 0:
		return 0
	case price == 0:
		return math.Inf(1)
	}
	return rho / price
}

// BestResponse returns the access time, clip(ρ/p − 1/r, 0, 1), that maximises a
// payer's ρ ln(1 + rσ) − pσ, given his Value and his rate.
func BestResponse(value, rate float64) float64 {
	if math.IsInf(value, 1) {
		return 1
	}
	return min(max(value-1/rate, 0), 1)
}

// Game solves access games on one channel. It reuses its memory, so it stops
// allocating once it has seen its largest crowd, and serves one goroutine.
//
// Where a crowd has several equilibria, Game picks one by this rule: guests of equal
// value play alike; groups take best responses in turn, highest value first, from
// everyone at zero, helped by Newton steps where that crawls. The choice depends on
// neither the guests' order nor earlier games.
type Game struct {
	channel *Channel
	order   []int   // Play: payers by falling value
	groups  []Group // Play: the payers, merged
	open    []*Group
	sweeper sweeper
}

// NewGame returns a solver of access games on the channel.
func NewGame(c *Channel) *Game { return &Game{channel: c} }

// Play finds the equilibrium of the guests of one AP at the given price.
func (g *Game) Play(price float64, guests []Guest) {
	g.order, g.groups = g.order[:0], g.groups[:0]
	for i := range guests {
		if guests[i].Pays {
			g.order = append(g.order, i)
		}
	}
	slices.SortFunc(g.order, func(a, b int) int { return cmp.Compare(guests[b].Rho, guests[a].Rho) })
	for _, i := range g.order {
		value := Value(guests[i].Rho, price)
		if n := len(g.groups); n == 0 || g.groups[n-1].Value != value {
			g.groups = append(g.groups, Group{Value: value})
		}
		g.groups[len(g.groups)-1].Count++
	}
	linusRate := g.PlayGroups(len(guests)-len(g.order), g.groups)
	for i := range guests {
		guests[i].AccessTime, guests[i].Rate = 1, linusRate
	}
	order := g.order
	for _, group := range g.groups {
		for _, i := range order[:group.Count] {
			guests[i].AccessTime, guests[i].Rate = group.AccessTime, group.Rate
		}
		order = order[group.Count:]
	}
}

// PlayGroups finds the equilibrium among groups of payers, given in order of
// falling and distinct Value, beside a number of guests who always transmit, as a
// Linus does. It returns the rate of those guests, or 0 if there are none.
func (g *Game) PlayGroups(always int, groups []Group) (rate float64) {
	guests := always
	for i := range groups {
		guests += groups[i].Count
	}
	// Whatever the others do, a rate lies between R(guests) and R(sure+1). That
	// settles the keenest payers at 1 and the least keen at 0.
	sure, worst := always, g.channel.rate(guests)
	g.open = g.open[:0]
	for i := range groups {
		group := &groups[i]
		group.AccessTime = 0
		if BestResponse(group.Value, worst) == 1 {
			group.AccessTime = 1
			sure += group.Count
		} else if BestResponse(group.Value, g.channel.rate(sure+1)) > 0 {
			g.open = append(g.open, group)
		}
	}
	sureRate, idleRate := g.channel.rate(sure), g.channel.rate(sure+1)
	if len(g.open) > 0 {
		sureRate, idleRate = g.sweeper.solve(g.channel, sure, g.open)
	}
	for i := range groups {
		switch groups[i].AccessTime {
		case 0:
			groups[i].Rate = idleRate
		case 1:
			groups[i].Rate = sureRate
		}
	}
	if always == 0 {
		return 0
	}
	return sureRate
}
