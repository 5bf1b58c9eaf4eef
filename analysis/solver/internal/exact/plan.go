// Package exact takes the expectation in a scene over every set of guests.
//
// An access game depends only on how many guests transmit for the whole slot ("sure"
// guests) and on how many payers of each valuation are present. A Plan lists those
// states as a tree with one level for each valuation. The games do not depend on α,
// so they are played once; each α then costs one walk through the tree.
package exact

import (
	"cmp"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/analysis/solver/internal/scene"
	"github.com/wcnsim/wcnsim/channel"
)

// negligible is the probability of the largest crowds, which are left out.
const negligible = 1e-12

// Plan is the states of one scene. It serves one goroutine at a time.
type Plan struct {
	Cost Cost
	// Dropped bounds the probability that a guest meets a crowd that is left out, and
	// DroppedPayments what such crowds add to the payments per slot of the round.
	Dropped, DroppedPayments float64

	channel *channel.Channel
	price   float64
	most    int     // the largest number of sure guests and counted payers together
	maxSure int     // the largest number of sure guests
	classes []class // the settled guests, then the others by falling valuation
	games   []float64
}

// class is the guests of one valuation. Class 0 is different: it holds those who, as
// payers, play 0 in every state or 1 in every state, and so need not be counted.
type class struct {
	members []int32 // indices into Scene.Guests
	rho     float64
	// From low to high of them can be present as payers. One guest's other membership
	// makes the count least or most, and only one class of a state can be so.
	low, high, least, most int
	sure                   int // how many of them can be sure guests
}

// Cost measures a Plan.
type Cost struct {
	Games   float64 // access games
	Play    float64 // the work of playing them, in steps of about a nanosecond
	Walk    float64 // the work of one expectation, in the same steps
	Memory  float64 // bytes that the games take
	Scratch float64 // bytes that an expectation takes while it lasts
}

// NewPlan plans a scene without crowds. A guest whose Pays is 0 or 1 must keep it; any other may change.
// It stops counting once the cost so far is not affordable, and the Plan is then good only for its Cost.
func NewPlan(s *scene.Scene, affordable func(Cost) bool) *Plan {
	p := &Plan{channel: s.Channel, price: s.Price}
	p.truncate(s.Guests)
	p.DroppedPayments *= s.Weight
	p.classify(s.Guests)
	p.estimate(affordable)
	return p
}

// truncate finds the smallest crowd size that is reached with negligible probability.
func (p *Plan) truncate(guests []scene.Guest) {
	p.most = len(guests)
	mean := 0.0
	for i := range guests {
		mean += guests[i].Eta
	}
	// By Bernstein's inequality the last cell, which also holds all larger crowds, is negligible.
	top := min(len(guests), int(mean+8*math.Sqrt(mean))+24)
	if float64(top)*float64(len(guests)) > 1e8 {
		return // no plan of this size is affordable
	}
	law := make([]float64, top+1)
	law[0] = 1
	for i := range guests {
		eta := guests[i].Eta
		law[top] += eta * law[top-1]
		for n := min(i+1, top-1); n > 0; n-- {
			law[n] += eta * (law[n-1] - law[n])
		}
		law[0] *= 1 - eta
	}
	tail := 0.0
	for n := top; n > 0; n-- {
		if tail += law[n]; tail > negligible {
			break
		}
		if n < len(guests) {
			// A payer in a crowd above n has at least n others beside him.
			p.most, p.Dropped, p.DroppedPayments = n, tail, p.price*mean*tail
		}
	}
}

func (p *Plan) classify(guests []scene.Guest) {
	best, worst := p.channel.Rate(1), p.channel.Rate(float64(p.most))
	p.classes = []class{{rho: math.Inf(1)}}
	settled, open := &p.classes[0], []int32(nil)
	for i, g := range guests {
		value := channel.Value(g.Rho, p.price)
		keen := channel.BestResponse(value, worst) == 1
		if !keen && channel.BestResponse(value, best) > 0 {
			open = append(open, int32(i))
			continue
		}
		settled.members = append(settled.members, int32(i))
		if keen {
			settled.rho = min(settled.rho, g.Rho) // the settled guests from this ρ up play 1
		}
		if keen || g.Pays != 1 {
			settled.sure++
		}
	}
	slices.SortStableFunc(open, func(a, b int32) int { return cmp.Compare(guests[b].Rho, guests[a].Rho) })
	for _, i := range open {
		g := guests[i]
		if n := len(p.classes); n == 1 || p.classes[n-1].rho/p.price != g.Rho/p.price {
			p.classes = append(p.classes, class{rho: g.Rho})
		}
		p.classes[len(p.classes)-1].admit(i, g)
	}
	p.maxSure = 1 // a payer may ask what he would get if he roamed free
	for i := range p.classes {
		k := &p.classes[i]
		p.maxSure += k.sure
		if i > 0 {
			k.least, k.most = max(k.low-1, 0), min(k.high+1, len(k.members), p.most)
		}
	}
	p.maxSure = min(p.maxSure, p.most)
}

func (k *class) admit(index int32, g scene.Guest) {
	k.members = append(k.members, index)
	if g.Pays != 0 {
		k.high++
	}
	if g.Pays != 1 {
		k.sure++
	} else if g.Eta == 1 {
		k.low++
	}
}

// path is the part of a state that the classes so far have fixed.
type path struct {
	payers  int
	strayed bool // some class has left its range from low to high
}

// extend returns the path after count payers of class k, and whether the plan has it.
func (p *Plan) extend(at path, k *class, count int) (path, bool) {
	strays := count < k.low || count > k.high
	next := path{at.payers + count, at.strayed || strays}
	return next, next.payers <= p.most && (!strays || !at.strayed)
}

// width returns how many numbers of sure guests, from 0 up, go with a path.
func (p *Plan) width(at path) int { return min(p.maxSure, p.most-at.payers) + 1 }

// size returns the rows and columns of a class's table over (payers, sure guests).
func (p *Plan) size(k *class) (rows, columns int) { return k.most + 1, min(k.sure+1, p.most) + 1 }

// estimate counts the tree's nodes level by level, without visiting them.
func (p *Plan) estimate(affordable func(Cost) bool) {
	nodes := map[bool][]float64{false: make([]float64, p.most+1), true: make([]float64, p.most+1)}
	nodes[false][0] = 1
	scratch := 0.0
	for depth := range p.classes {
		k := &p.classes[depth]
		rows, columns := p.size(k)
		table := float64(len(k.members)) * float64(rows) * float64(columns)
		scratch += 8 * table
		walk := p.Cost.Walk + 4*table
		next := map[bool][]float64{false: make([]float64, p.most+1), true: make([]float64, p.most+1)}
		p.Cost = Cost{Walk: walk, Scratch: scratch}
		for _, strayed := range []bool{false, true} {
			for payers, n := range nodes[strayed] {
				if n > 0 && !affordable(p.Cost) {
					return
				}
				for count := k.least; count <= min(k.most, p.most-payers) && n > 0; count++ {
					if at, ok := p.extend(path{payers, strayed}, k, count); ok {
						next[at.strayed][at.payers] += n
						p.charge(n, at, depth, columns)
					}
				}
			}
		}
		if nodes = next; !affordable(p.Cost) {
			return
		}
	}
}

// charge adds the cost of n nodes, counting their games as if they were leaves.
func (p *Plan) charge(n float64, at path, depth, columns int) {
	width, groups := float64(p.width(at)), float64(min(at.payers, depth))
	p.Cost.Walk += n * (groups + 4) * float64(columns) * (width + 4) / 2
	p.Cost.Games += n * width
	p.Cost.Play += n * width * (300 + 60*groups*float64(at.payers) + 100*float64(at.payers))
	p.Cost.Memory += n * width * 8 * (groups + 2)
}
