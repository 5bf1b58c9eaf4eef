// Package network arranges a population by AP, and sums what a model finds at each
// AP into each user's expected values. Guests move independently, so every
// expectation factors in this way.
package network

import (
	"context"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/agents"
)

// Guest is a user who may be at an AP that is not his own. A Model fills in Value.
type Guest struct {
	Rho, Eta float64
	Alpha    float64 // the probability that he pays: 1 for an Alien
	Value
}

// Value is what a visit is worth.
type Value struct {
	Linus float64 // the payoff of a Linus
	Cost  float64 // how much less a payer gets; kept apart so that rounding does not swamp it
}

// Add adds weight times w to v.
func (v *Value) Add(weight float64, w Value) {
	v.Linus += weight * w.Linus
	v.Cost += weight * w.Cost
}

// AP is one AP with everyone who may be a guest there.
type AP struct {
	Index  int
	Price  float64
	Guests []Guest
	Crowds []CrowdVisit
}

// Model computes expected values at one AP after another. It serves one goroutine.
type Model interface {
	// Play fills in the guests' Value and the crowds' Outlooks, and returns the
	// expected payments. What it finds depends on ap alone.
	Play(ctx context.Context, ap *AP) (payments float64)
}

// visit is the stored form of a Guest.
type visit struct {
	user  int32
	eta   float64
	value Value
}

// Network holds a population by AP, with the values at the memberships last given to Update.
type Network struct {
	Payments []float64 // by AP

	pop    *agents.Population
	prices []float64
	alpha  []float64 // by subscriber; NaN before the first Update

	visits      []visit
	visitEnds   []int // AP k has visits[visitEnds[k]:visitEnds[k+1]]
	crowds      []*crowd
	crowdOf     []*crowd       // by distinct pattern; nil where its users stand alone
	crowdVisits [][]CrowdVisit // by AP; nil without crowds

	stale []bool // by AP: a guest's α has changed
	todo  []int
}

// NoCrowds makes New keep every user apart.
const NoCrowds = math.MaxInt

// New arranges a population. Users who share a pattern form a crowd if there are at
// least minCrowd of them, and then cost no more at an AP than a few guests do.
func New(pop *agents.Population, prices []float64, minCrowd int) *Network {
	aps := pop.Subscribers()
	n := &Network{
		Payments: make([]float64, aps), pop: pop, prices: prices,
		alpha:     slices.Repeat([]float64{math.NaN()}, aps),
		visitEnds: make([]int, aps+1), stale: slices.Repeat([]bool{true}, aps),
	}
	n.formCrowds(minCrowd)
	n.eachVisit(func(_, k int, _ float64) { n.visitEnds[k+1]++ })
	for k := range aps {
		n.visitEnds[k+1] += n.visitEnds[k]
	}
	n.visits = make([]visit, n.visitEnds[aps])
	next := slices.Clone(n.visitEnds)
	n.eachVisit(func(user, k int, eta float64) {
		n.visits[next[k]] = visit{user: int32(user), eta: eta}
		next[k]++
	})
	return n
}

// eachVisit calls do for every AP at which a user outside the crowds may be a guest.
func (n *Network) eachVisit(do func(user, ap int, eta float64)) {
	for user := range n.pop.Users() {
		if n.crowdOf[n.pop.Patterns.Index(user)] != nil {
			continue
		}
		for _, s := range n.pop.Patterns.Of(user) {
			if int(s.AP) != user {
				do(user, int(s.AP), s.Probability)
			}
		}
	}
}

// Load makes ap describe AP k, reusing its memory. The guests' Alpha is taken from
// alpha, which is by subscriber.
func (n *Network) Load(ap *AP, k int, alpha []float64) {
	ap.Index, ap.Price, ap.Guests, ap.Crowds = k, n.prices[k], ap.Guests[:0], nil
	for _, v := range n.visitsAt(k) {
		ap.Guests = append(ap.Guests, Guest{Rho: n.pop.Rho[v.user], Eta: v.eta, Alpha: pays(alpha, v.user)})
	}
	if n.crowdVisits != nil {
		ap.Crowds = n.crowdVisits[k]
	}
}

func (n *Network) visitsAt(k int) []visit { return n.visits[n.visitEnds[k]:n.visitEnds[k+1]] }

// pays returns the probability that a user pays when he is a guest.
func pays(alpha []float64, user int32) float64 {
	if int(user) < len(alpha) {
		return alpha[user]
	}
	return 1
}

// Roaming sets sums, by user, to the expected value per slot of being a guest. It
// covers the first len(sums) users.
func (n *Network) Roaming(sums []Value) { n.sum(sums, func(eta float64) float64 { return eta }) }

// Tour is like Roaming, but counts one visit to each AP at which the user may be a guest.
func (n *Network) Tour(sums []Value) { n.sum(sums, func(float64) float64 { return 1 }) }

func (n *Network) sum(sums []Value, weight func(eta float64) float64) {
	clear(sums)
	for i := range n.visits {
		if v := &n.visits[i]; int(v.user) < len(sums) {
			sums[v.user].Add(weight(v.eta), v.value)
		}
	}
	for _, c := range n.crowds {
		if int(c.members[0]) < len(sums) {
			c.sum(sums, n.prices, weight)
		}
	}
}
