package scene

import (
	"math"
	"slices"
	"sync"

	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator/network"
)

// place is the stored form of a Scene, without its guests.
type place struct {
	ap, band         int32
	weight, payments float64 // its share of a round, and what is paid in each of its slots
}

// visit is the stored form of a Guest.
type visit struct {
	user  int32
	eta   float64
	value Value
}

// Field holds all the scenes of a network, with their values under the profile last given to Update.
type Field struct {
	Payments []float64 // by AP: what guests pay while it is open
	Open     []float64 // by AP: the probability that it is

	net     *network.Network
	mixture *mobility.Mixture
	pays    []float64 // by user: the probability that he pays

	places    []place // by scene, in order of AP
	visits    []visit
	visitEnds []int     // scene i has visits[visitEnds[i]:visitEnds[i+1]]
	scenesOf  [][]int32 // by user who has a choice, if the mixture lists its scenes: those in which he is a guest

	crowds      []*crowd
	crowdOf     []*crowd       // by distinct pattern; nil where its users stand alone
	crowdVisits [][]CrowdVisit // by scene; nil without crowds

	stale []bool // by scene: a guest's plan has changed
	todo  []int
}

// NoCrowds makes New keep every user apart.
const NoCrowds = math.MaxInt

// New cuts a network into the scenes of its Mixture, whose guests have the plans of a profile. Users who share a
// pattern form a crowd if there are at least minCrowd of them, and then cost no more in a scene than a few guests do.
// It takes up to so many workers.
func New(net *network.Network, profile []float64, minCrowd, workers int) *Field {
	f := &Field{Payments: make([]float64, net.APs()), net: net, mixture: net.Mixture(), pays: make([]float64, net.Users())}
	for user := range f.pays {
		f.pays[user] = net.Terms(user, profile).Pays
	}
	f.Open = slices.Repeat([]float64{1}, net.APs())
	if f.mixture.Scenes != nil {
		f.listScenes()
	} else {
		f.levelScenes(minCrowd, workers)
	}
	f.stale = slices.Repeat([]bool{true}, len(f.places))
	return f
}

// Visits returns how many guests the scenes of a network have in all, without crowds. It is quick, and is about what they cost.
func Visits(net *network.Network) (visits int) {
	for _, s := range net.Mixture().Scenes {
		visits += len(s.Guests)
	}
	for user := range net.Users() {
		visits += net.Patterns().Len(user) * len(net.Mixture().Levels)
	}
	return visits
}

// listScenes takes over the scenes that the movement lists.
func (f *Field) listScenes() {
	f.visitEnds, f.scenesOf = []int{0}, make([][]int32, f.net.Choosers())
	f.crowdOf = make([]*crowd, f.net.Patterns().Distinct())
	for i, s := range f.mixture.Scenes {
		for _, g := range s.Guests {
			if f.visits = append(f.visits, visit{user: g.User, eta: g.Probability}); int(g.User) < len(f.scenesOf) {
				f.scenesOf[g.User] = append(f.scenesOf[g.User], int32(i))
			}
		}
		f.places, f.visitEnds = append(f.places, place{ap: s.AP, band: int32(s.Band), weight: s.Weight}), append(f.visitEnds, len(f.visits))
	}
}

// levelScenes gives every AP a scene for each level of activity.
func (f *Field) levelScenes(minCrowd, workers int) {
	f.places = make([]place, 0, f.net.APs()*len(f.mixture.Levels))
	for k := range f.net.APs() {
		for _, level := range f.mixture.Levels {
			f.places = append(f.places, place{ap: int32(k), band: int32(level.Band), weight: level.Weight})
		}
	}
	f.formCrowds(minCrowd)
	f.visitEnds = make([]int, len(f.places)+1)
	f.eachVisit(func(_, i int, _ float64) { f.visitEnds[i+1]++ })
	for i := range f.places {
		f.visitEnds[i+1] += f.visitEnds[i]
	}
	f.visits = make([]visit, f.visitEnds[len(f.places)])
	f.fillVisits(min(workers, mostFillers, 1+len(f.visits)/cachedVisits))
}

const (
	// mostFillers limits the workers of fillVisits. Each reads all patterns, so more gain little.
	mostFillers = 4
	// cachedVisits is about how many visits fit in a core's cache. A pass over so few needs no second worker.
	cachedVisits = 1 << 15
)

// fillVisits enters the users in their scenes. Nearly every such write misses the cache, so each worker takes a run of scenes.
func (f *Field) fillVisits(workers int) {
	next := slices.Clone(f.visitEnds)
	var group sync.WaitGroup
	for w := range workers {
		from, _ := slices.BinarySearch(f.visitEnds, len(f.visits)*w/workers)
		end, _ := slices.BinarySearch(f.visitEnds, len(f.visits)*(w+1)/workers)
		group.Go(func() {
			f.eachVisit(func(user, i int, eta float64) {
				if uint(i-from) < uint(end-from) {
					f.visits[next[i]] = visit{user: int32(user), eta: eta}
					next[i]++
				}
			})
		})
	}
	group.Wait()
}

// eachVisit calls do for every scene of the levels in which a user outside the crowds may be a guest.
func (f *Field) eachVisit(do func(user, scene int, eta float64)) {
	patterns := f.net.Patterns()
	for user := range f.pays {
		if f.crowdOf[patterns.Index(user)] == nil {
			f.eachLevel(patterns.Of(user), f.net.Home(user), func(scene int, eta float64) { do(user, scene, eta) })
		}
	}
}

// eachLevel calls do for every scene of the levels that a pattern reaches, but for those at home.
func (f *Field) eachLevel(pattern []mobility.Share, home int, do func(scene int, eta float64)) {
	levels := f.mixture.Levels
	for _, s := range pattern {
		for i := 0; i < len(levels) && int(s.AP) != home; i++ {
			do(int(s.AP)*len(levels)+i, min(s.Probability*levels[i].Activity, 1))
		}
	}
}

// Scenes returns the number of scenes.
func (f *Field) Scenes() int { return len(f.places) }

// Load makes s describe the i-th scene, reusing its memory.
func (f *Field) Load(s *Scene, i int) {
	k := int(f.places[i].ap)
	*s = Scene{Index: i, AP: k, Weight: f.places[i].weight, Price: f.price(i), Channel: f.net.Channel(k), Guests: s.Guests[:0], Crowds: f.crowdsIn(i)}
	rho := f.net.Rho()
	for _, v := range f.visitsIn(i) {
		s.Guests = append(s.Guests, Guest{Rho: rho[v.user], Eta: v.eta, Pays: f.pays[v.user]})
	}
}

// Size returns how many guests and crowds the i-th scene has.
func (f *Field) Size(i int) (guests, crowds int) { return len(f.visitsIn(i)), len(f.crowdsIn(i)) }

func (f *Field) crowdsIn(i int) []CrowdVisit {
	if f.crowdVisits == nil {
		return nil
	}
	return f.crowdVisits[i]
}

func (f *Field) price(i int) float64 { return f.net.Bands()[f.places[i].band][f.places[i].ap] }

func (f *Field) visitsIn(i int) []visit { return f.visits[f.visitEnds[i]:f.visitEnds[i+1]] }
