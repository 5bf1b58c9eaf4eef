package scene

import (
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/operator/network"
)

// visit is the stored form of a Guest.
type visit struct {
	user  int32
	eta   float64
	value Value
}

// Field holds all the scenes of a network, with their values under the profile last given to Update.
type Field struct {
	Payments []float64 // by AP

	net  *network.Network
	pays []float64 // by user: the probability that he pays

	visits      []visit
	visitEnds   []int // scene i has visits[visitEnds[i]:visitEnds[i+1]]
	crowds      []*crowd
	crowdOf     []*crowd       // by distinct pattern; nil where its users stand alone
	crowdVisits [][]CrowdVisit // by scene; nil without crowds

	stale []bool // by scene: a guest's plan has changed
	todo  []int
}

// NoCrowds makes New keep every user apart.
const NoCrowds = math.MaxInt

// New cuts a network into scenes, whose guests have the plans of a profile. Users who share a pattern
// form a crowd if there are at least minCrowd of them, and then cost no more in a scene than a few guests do.
func New(net *network.Network, profile []float64, minCrowd int) *Field {
	aps := net.APs()
	f := &Field{
		Payments: make([]float64, aps), net: net, pays: make([]float64, net.Users()),
		visitEnds: make([]int, aps+1), stale: slices.Repeat([]bool{true}, aps),
	}
	for user := range f.pays {
		f.pays[user] = net.Terms(user, profile).Pays
	}
	f.formCrowds(minCrowd)
	f.eachVisit(func(_, k int, _ float64) { f.visitEnds[k+1]++ })
	for k := range aps {
		f.visitEnds[k+1] += f.visitEnds[k]
	}
	f.visits = make([]visit, f.visitEnds[aps])
	next := slices.Clone(f.visitEnds)
	f.eachVisit(func(user, k int, eta float64) {
		f.visits[next[k]] = visit{user: int32(user), eta: eta}
		next[k]++
	})
	return f
}

// eachVisit calls do for every AP at which a user outside the crowds may be a guest.
func (f *Field) eachVisit(do func(user, ap int, eta float64)) {
	patterns := f.net.Patterns()
	for user := range f.pays {
		if f.crowdOf[patterns.Index(user)] != nil {
			continue
		}
		home := f.net.Home(user)
		for _, s := range patterns.Of(user) {
			if int(s.AP) != home {
				do(user, int(s.AP), s.Probability)
			}
		}
	}
}

// Scenes returns the number of scenes.
func (f *Field) Scenes() int { return len(f.stale) }

// Load makes s describe the i-th scene, reusing its memory.
func (f *Field) Load(s *Scene, i int) {
	*s = Scene{Index: i, AP: i, Price: f.net.Prices()[i], Channel: f.net.Channel(i), Guests: s.Guests[:0]}
	rho := f.net.Rho()
	for _, v := range f.visitsIn(i) {
		s.Guests = append(s.Guests, Guest{Rho: rho[v.user], Eta: v.eta, Pays: f.pays[v.user]})
	}
	if f.crowdVisits != nil {
		s.Crowds = f.crowdVisits[i]
	}
}

func (f *Field) visitsIn(i int) []visit { return f.visits[f.visitEnds[i]:f.visitEnds[i+1]] }

// Roaming sets sums, by user, to the expected value per slot of being a guest. It
// covers the first len(sums) users.
func (f *Field) Roaming(sums []Value) { f.sum(sums, func(eta float64) float64 { return eta }) }

// Tour is like Roaming, but counts one visit to each AP at which the user may be a guest.
func (f *Field) Tour(sums []Value) { f.sum(sums, func(float64) float64 { return 1 }) }

func (f *Field) sum(sums []Value, weight func(eta float64) float64) {
	clear(sums)
	for i := range f.visits {
		if v := &f.visits[i]; int(v.user) < len(sums) {
			sums[v.user].Add(weight(v.eta), v.value)
		}
	}
	for _, c := range f.crowds {
		if int(c.members[0]) < len(sums) {
			c.sum(sums, weight)
		}
	}
}
