package scene

import (
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/operator/network"
)

// crowd is many users with one pattern, or kin as mobility.Patterns calls them. A Ramp is linear in ρ piece by piece, so running
// sums over the members in order of ρ give their Demand from two binary searches.
type crowd struct {
	visits  []*CrowdVisit // one for each scene that it may be in
	members []int32       // rising
	rank    []int32       // by member: the index of his ρ in rhos
	rhos    []float64     // distinct and rising
	stale   bool          // a member's plan has changed since weigh

	weights []weight  // by rank
	below   []running // below[i] sums over the ranks below i
	ledger  ledger
}

// weight holds Σ α and Σ α² over members, where α is the probability that one pays.
type weight struct{ once, twice float64 }

// running holds Σ α ρⁿ and Σ α² ρⁿ over members, by n.
type running struct {
	once  [4]float64
	twice [3]float64
}

// CrowdVisit is a crowd as the guests of one AP. A Model fills in Outlooks, which hold for each member.
type CrowdVisit struct {
	Eta      float64
	Count    int // the members, less the AP's owner
	Outlooks []Outlook

	crowd *crowd
	scene int
	price float64
	host  int   // the AP's owner if he is a member, and else network.None
	owner Guest // likewise
}

func (f *Field) formCrowds(minCrowd int) {
	patterns := f.net.Patterns()
	sizes := make([]int32, patterns.Distinct())
	for user := range patterns.Users() {
		sizes[patterns.Kin(user)]++
	}
	f.crowdOf = make([]*crowd, len(sizes))
	for user := range patterns.Users() {
		i := patterns.Kin(user)
		if int(sizes[i]) < minCrowd {
			continue
		}
		if f.crowdOf[i] == nil {
			f.crowdOf[i] = &crowd{stale: true}
			f.crowds = append(f.crowds, f.crowdOf[i])
		}
		f.crowdOf[patterns.Index(user)], f.crowdOf[i].members = f.crowdOf[i], append(f.crowdOf[i].members, int32(user))
	}
	if len(f.crowds) > 0 {
		f.placeCrowds()
	}
}

func (f *Field) placeCrowds() {
	f.crowdVisits = make([][]CrowdVisit, f.Scenes())
	for _, c := range f.crowds {
		c.rankMembers(f.net.Rho())
		f.eachLevel(f.net.Patterns().OfKin(int(c.members[len(c.members)/2])), network.None, func(scene int, eta float64) {
			k := int(f.places[scene].ap)
			v := CrowdVisit{Eta: eta, Count: len(c.members), crowd: c, scene: scene, price: f.price(scene), host: network.None}
			if owner := f.net.Owner(k); owner != network.None && f.crowdOf[f.net.Patterns().Index(owner)] == c {
				v.Count, v.host, v.owner.Rho = v.Count-1, owner, f.net.Rho()[owner]
			}
			f.crowdVisits[scene] = append(f.crowdVisits[scene], v)
		})
	}
	for _, visits := range f.crowdVisits {
		for i := range visits {
			visits[i].crowd.visits = append(visits[i].crowd.visits, &visits[i])
		}
	}
}

func (c *crowd) rankMembers(rho []float64) {
	for _, user := range c.members {
		c.rhos = append(c.rhos, rho[user])
	}
	slices.Sort(c.rhos)
	c.rhos = slices.Compact(c.rhos)
	for _, user := range c.members {
		rank, _ := slices.BinarySearch(c.rhos, rho[user])
		c.rank = append(c.rank, int32(rank))
	}
	c.weights, c.below = make([]weight, len(c.rhos)), make([]running, len(c.rhos)+1)
}

// weigh brings the running sums up to date with the probabilities of paying, which are by user.
func (c *crowd) weigh(pays []float64) {
	clear(c.weights)
	for i, user := range c.members {
		a, w := pays[user], &c.weights[c.rank[i]]
		w.once += a
		w.twice += a * a
	}
	for i, w := range c.weights {
		sums, power := c.below[i], 1.0
		for n := range sums.once {
			sums.once[n] += w.once * power
			if n < len(sums.twice) {
				sums.twice[n] += w.twice * power
			}
			power *= c.rhos[i]
		}
		c.below[i+1] = sums
	}
	for _, v := range c.visits {
		if v.host != network.None {
			v.owner.Pays = pays[v.host]
		}
	}
	c.stale = false
}

// span returns the ranks, from up to but not including to, whose access time is strictly between 0 and 1.
func (c *crowd) span(r Ramp) (from, to int) {
	from = countBelow(c.rhos, math.Nextafter(r.Low, math.Inf(1)))
	return from, from + countBelow(c.rhos[from:], r.High)
}

func countBelow(sorted []float64, x float64) int {
	low, high := 0, len(sorted)
	for low < high {
		if mid := (low + high) / 2; sorted[mid] < x {
			low = mid + 1
		} else {
			high = mid
		}
	}
	return low
}

// isShort reports whether a span is better taken rank by rank: it has few, or its ramp is so
// narrow that powers of ρ would lose their digits.
func isShort(r Ramp, from, to int) bool {
	width := r.High - r.Low
	return to-from <= 2 || r.Low > 100*width || width < 1e-60
}

// interior returns Σ α σⁿ and Σ α² σⁿ over a span.
func (c *crowd) interior(r Ramp, from, to int) (s running) {
	if isShort(r, from, to) {
		for i := from; i < to; i++ {
			sigma, w := r.At(c.rhos[i]), c.weights[i]
			s.once[1] += w.once * sigma
			s.once[2] += w.once * sigma * sigma
			s.once[3] += w.once * sigma * sigma * sigma
			s.twice[1] += w.twice * sigma
			s.twice[2] += w.twice * sigma * sigma
		}
		return s
	}
	top, bottom := &c.below[to], &c.below[from]
	k := 1 / (r.High - r.Low)
	x := r.Low * k
	a0, a1 := top.once[0]-bottom.once[0], (top.once[1]-bottom.once[1])*k
	a2, a3 := (top.once[2]-bottom.once[2])*k*k, (top.once[3]-bottom.once[3])*k*k*k
	b0, b1, b2 := top.twice[0]-bottom.twice[0], (top.twice[1]-bottom.twice[1])*k, (top.twice[2]-bottom.twice[2])*k*k
	s.once = [4]float64{1: a1 - x*a0, a2 - x*(2*a1-x*a0), a3 - x*(3*a2-x*(3*a1-x*a0))}
	s.twice = [3]float64{1: b1 - x*b0, b2 - x*(2*b1-x*b0)}
	return s
}

// Demand returns the sum over the members.
func (v *CrowdVisit) Demand(r Ramp) Demand {
	c := v.crowd
	from, to := c.span(r)
	s, all := c.interior(r, from, to), &c.below[len(c.rhos)]
	free := float64(len(c.members)) - all.once[0]
	full, fullTwice := all.once[0]-c.below[to].once[0], all.twice[0]-c.below[to].twice[0]
	d := Demand{
		First: free + full + s.once[1], Second: free + full + s.once[2], Third: free + full + s.once[3],
		Paid: full + s.once[1],
	}
	// (1 − α + ασ)², multiplied out.
	d.MeanSquare = free - all.once[0] + all.twice[0] + 2*d.Paid - fullTwice - 2*s.twice[1] + s.twice[2]
	if v.Count < len(c.members) {
		var o Demand
		o.Set(v.owner.Pays, r.At(v.owner.Rho))
		d = Demand{d.First - o.First, d.Second - o.Second, d.Third - o.Third, d.MeanSquare - o.MeanSquare, max(d.Paid-o.Paid, 0)}
	}
	return d
}
