package rare

import (
	"iter"
	"math"

	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator/network"
	"github.com/wcnsim/wcnsim/sim"
)

const (
	// doubt is the share of its terms by which an effect may be off. It keeps
	// terms that cancel in the estimate from hiding an event that matters.
	doubt = 0.2

	// leastAlone is the least weight of having an AP to oneself. A crowd of payers
	// is lighter than its number says, since many of them buy little or nothing.
	leastAlone = 0.25

	// Beyond mostShares non-zero η, or sharesPerUser for each user if that is more, only a part of each pattern is read.
	mostShares    = 1 << 21
	sharesPerUser = 2
	// Likewise beyond fewShares, where patterns are longer than longPattern. Many small η add up alike whichever are read.
	fewShares   = 1 << 15
	longPattern = 32

	// negligible is an expected number of unusual memberships in a round that no run will see.
	negligible = 1e-9
)

// Run holds the events of every quantity of a run: subscribers drawing their other membership, and users visiting an AP.
// Their effects are first-order estimates, from the mean load of each AP.
type Run struct {
	Totals
	Added            Events   // of the total payoff of the owners whom an import added
	Payoff, Payments []Events // by user, and by AP

	Drawn      bool // memberships differ from round to round
	Replayed   bool // every round has the same movements
	Memoryless bool // slots are alike and independent, so a round may be cut into shorter ones

	users []user
	moves float64 // how often a user draws his place in a round
}

// Random reports whether another seed could give another result.
func (r *Run) Random() bool { return r.Drawn || !r.Replayed }

// user is what one user does to the totals, by being a Bill, by paying for a visit and by gaining from one.
type user struct{ bill, pays, gains event }

// place is what a guest finds at an AP.
type place struct {
	load, squares, valued float64 // Σ η, Σ η² and Σ ρη over its guests
	alone                 float64 // the chance of meeting nobody
	best, shared          float64 // the rate alone, and in company
	bestGain, sharedGain  float64 // ln(1 + rate)
	crowding              float64 // how much of that one more guest takes away
	share                 float64 // the owner's mean share of the payments
	payments              float64
	airtime               Events // of the time that guests transmit, as they change their membership
}

// survey is the work of Of.
type survey struct {
	*Run
	net    *network.Network
	alpha  []float64
	places []place
	stride int
}

// Outline returns a Run that says what is random, but has no events. That is enough where one sample gives no error to widen.
func Outline(net *network.Network, m sim.Memberships) *Run {
	r := &Run{Payoff: make([]Events, net.Users()), Payments: make([]Events, net.APs())}
	switch net.Movement().(type) {
	case nil, *mobility.Independent:
		r.Memoryless = true
	case *mobility.Replay:
		r.Replayed = true
	}
	surprises := 0.0
	for _, alpha := range m.First(net) {
		surprises += alpha * (1 - alpha)
	}
	r.Drawn = surprises > negligible
	return r
}

// Of returns the events of a run on the network, in rounds of that many slots. Where subscribers
// learn, they are those of the first round. The cost is linear in the users and the APs.
func Of(net *network.Network, m sim.Memberships, slots int) *Run {
	r := Outline(net, m)
	r.users, r.moves = make([]user, net.Users()), float64(slots)
	if sticky, ok := net.Movement().(*mobility.Sticky); ok {
		stay := sticky.LargestStickiness()
		r.moves = max(r.moves*(1-stay)/(1+stay), 1)
	}
	shares := 0
	for u := range net.Users() {
		shares += len(net.Patterns().Of(u))
	}
	s := survey{r, net, m.First(net), make([]place, net.APs()), 1 + shares/max(min(mostShares, max(fewShares, longPattern*net.Users())), sharesPerUser*net.Users())}
	s.measurePlaces()
	roamings := make([]roaming, net.Subscribers())
	for u := range net.Users() {
		if roamed := s.roam(u); u < len(roamings) {
			roamings[u] = roamed
		}
	}
	for u := range net.Users() {
		if u < len(roamings) {
			s.own(u, roamings[u])
		}
		if r.Drawn {
			for k, eta := range s.visits(u) {
				r.Payoff[u].addScaled(s.places[k].airtime, min(eta, 1)*net.Rho()[u]*s.places[k].crowding)
			}
		}
		if net.AddedOwners() > 0 && net.Added(u) {
			r.Added.addScaled(r.Payoff[u], 1)
		}
	}
	r.Totals = Between(r, &Run{moves: r.moves})
	return r
}

// visits yields the APs of others that a user visits, with his η there. Where a part of the pattern
// is read, users take turns at the parts and each η stands for those that are left out.
func (s *survey) visits(u int) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		pattern, home := s.net.Patterns().Of(u), s.net.Home(u)
		stride := max(min(s.stride, len(pattern)), 1)
		for i := u % stride; i < len(pattern); i += stride {
			if k := int(pattern[i].AP); k != home && !yield(k, pattern[i].Probability*float64(stride)) {
				return
			}
		}
	}
}

func (s *survey) measurePlaces() {
	for u, rho := range s.net.Rho() {
		for k, eta := range s.visits(u) {
			p := &s.places[k]
			p.load, p.squares, p.valued = p.load+eta, p.squares+eta*eta, p.valued+rho*eta
		}
	}
	for k := range s.places {
		p, c := &s.places[k], s.net.Channel(k)
		if p.share = s.net.Terms(s.net.Owner(k), s.alpha).Share; p.load == 0 {
			continue
		}
		others := max(p.load-p.squares/p.load, 0)
		p.alone, p.best, p.shared = max(math.Exp(-others), leastAlone), c.Rate(1), c.Rate(max(1+others, 2))
		p.bestGain, p.sharedGain = math.Log1p(p.best), math.Log1p(p.shared)
		p.crowding = (p.bestGain - p.sharedGain) / max(others, 1)
		p.valued *= others / p.load // a guest does not crowd himself
	}
}

// roaming is what changes per slot if a user pays for his visits instead of roaming free.
type roaming struct {
	paid, kept float64 // by him, and of that by the operator
	lost       float64 // his utility, as he transmits less
	relief     float64 // the utility that other guests gain by that
}

// roam enters the events of a user's visits.
func (s *survey) roam(u int) (r roaming) {
	rho, pays, prices := s.net.Rho()[u], s.net.Terms(u, s.alpha).Pays, s.net.Prices()
	flip := pays * (1 - pays)
	var paying, gaining Events
	for k, eta := range s.visits(u) {
		p, chance := &s.places[k], s.chance(eta)
		gaining.add(chance, rho*p.bestGain)
		value := channel.Value(rho, prices[k])
		most := channel.BestResponse(value, p.best)
		access := p.alone*most + (1-p.alone)*channel.BestResponse(value, p.shared)
		paid := eta * access * prices[k]
		p.payments += pays * paid
		paying.add(chance*pays, most*prices[k]*(1-p.share))
		s.Payments[k].add(chance*pays*s.moves, most*prices[k]/s.moves)
		if s.net.Home(u) == network.None {
			continue
		}
		s.Payments[k].add(flip, paid)
		p.airtime.add(flip, eta*(1-access))
		r.paid, r.kept, r.relief = r.paid+paid, r.kept+paid*(1-p.share), r.relief+eta*(1-access)*p.valued*p.crowding
		if access < 1 && pays > 0 {
			rate := p.alone*p.best + (1-p.alone)*p.shared
			r.lost += eta * rho * math.Log((1+rate)/(1+rate*access))
		}
	}
	if home := s.net.Home(u); home != network.None {
		gaining.add(s.chance(s.net.Patterns().At(u, home)), rho*math.Log1p(s.net.Channel(home).HomeRate()))
	}
	me := &s.users[u]
	me.pays.p, me.pays.revenue = paying.asOne()
	me.gains.p, me.gains.payoff = gaining.asOne()
	s.Payoff[u].add(me.gains.p*s.moves, me.gains.payoff/s.moves)
	return r
}

// chance returns the variance of being at a place. A replay leaves nothing of that to chance.
func (s *survey) chance(eta float64) float64 {
	if s.Replayed {
		return 0
	}
	return max(eta*(1-eta), 0)
}

// asOne returns the probability and the size of a single event that has the same sums.
func (e Events) asOne() (p, size float64) {
	if !(e.Second > 0 && e.Fourth > 0) {
		return 0, 0
	}
	return e.Second * e.Second / e.Fourth, math.Sqrt(e.Fourth / e.Second)
}

// own enters the events of a subscriber's membership and of the payments at his AP, once all have roamed.
func (s *survey) own(u int, r roaming) {
	home, alpha := s.net.Home(u), s.alpha[u]
	earned := s.net.Advantage(u, 0, s.places[home].payments)
	s.Payoff[u].addScaled(s.Payments[home], s.places[home].share)
	s.Payoff[u].add(alpha*(1-alpha), effect(earned, r.paid+r.lost))
	s.users[u].bill = event{alpha, effect(r.kept, earned), effect(earned+r.relief, r.kept+r.lost)}
}

// effect returns a gain less a loss, moved away from 0 by the doubt about them.
func effect(gain, loss float64) float64 {
	return math.Copysign(math.Hypot(gain-loss, doubt*(gain+loss)), gain-loss)
}
