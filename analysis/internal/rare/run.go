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

// Run holds the events of every quantity of a run: users drawing another plan, and users visiting an AP.
// Their effects are first-order estimates, from the mean load of each AP.
type Run struct {
	Totals
	Added             Events // of the total payoff of the owners whom an import added
	Members, Coverage Events
	Payoff, Payments  []Events // by user, and by AP

	Drawn      bool // memberships differ from round to round
	Replayed   bool // every round has the same movements
	Memoryless bool // slots are alike and independent, so a round may be cut into shorter ones

	users []user
	moves float64 // how often a user draws his place in a round
}

// Listener is a recorder of a run that wants its events too, which are too slow to find twice.
type Listener interface{ HearEvents(*Run) }

// Random reports whether another seed could give another result.
func (r *Run) Random() bool { return r.Drawn || !r.Replayed }

// Welfare returns the events of the revenue and the payoff together. Payments cancel in it, so this errs on the wide side.
func (r *Run) Welfare() Events {
	return Events{r.Revenue.Second + r.TotalPayoff.Second, r.Revenue.Fourth + r.TotalPayoff.Fourth}
}

// user is what one user does to the totals, by his plan, by paying for a visit and by gaining from one.
type user struct {
	// One number draws his plan. The j-th event is that it falls on one of the plans up to
	// the j-th of his menu, and its effect is that of the j-th plan against the next.
	plans       []event
	pays, gains event
}

func (u user) plan(j int) event {
	if j < len(u.plans) {
		return u.plans[j]
	}
	return event{}
}

// place is what a guest finds at an AP.
type place struct {
	load, squares, valued float64 // Σ η, Σ η² and Σ ρη over its guests
	alone                 float64 // the chance of meeting nobody
	best, shared          float64 // the rate alone, and in company
	bestGain, sharedGain  float64 // ln(1 + rate)
	crowding              float64 // how much of that one more guest takes away
	share                 float64 // the owner's mean share of the payments
	open                  float64 // the probability that it is
	payments, surplus     float64 // what guests pay and keep while it is open
	airtime               Events  // of the time that guests transmit, as they change their membership
}

// survey is the work of Of.
type survey struct {
	*Run
	net     *network.Network
	alpha   []float64
	places  []place
	stride  int
	visited float64 // the sum of all loads
	events  []event // room for the users' plans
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
		shares += net.Patterns().Len(u)
	}
	s := survey{r, net, m.First(net), make([]place, net.APs()), 1 + shares/max(min(mostShares, max(fewShares, longPattern*net.Users())), sharesPerUser*net.Users()), 0, make([]event, net.Choices())}
	s.measurePlaces()
	roamings := make([]roaming, net.Choosers())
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
				p := &s.places[k]
				r.Payoff[u].addScaled(p.airtime, min(eta, 1)*net.Rho()[u]*p.crowding)
				r.Payoff[u].add(p.open*(1-p.open), min(eta, 1)*net.Rho()[u]*p.bestGain)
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
		patterns, home := s.net.Patterns(), s.net.Home(u)
		length := patterns.Len(u)
		stride := max(min(s.stride, length), 1)
		for i := u % stride; i < length; i += stride {
			if eta := patterns.Nth(u, i); int(eta.AP) != home && !yield(int(eta.AP), eta.Probability*float64(stride)) {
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
		owner := s.net.Terms(s.net.Owner(k), s.alpha)
		p.share, _ = owner.Split(1)
		if p.open, s.visited = owner.Opens, s.visited+p.load; p.load == 0 {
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
		p := &s.places[k]
		chance := s.chance(eta) * p.open
		gaining.add(chance, rho*p.bestGain)
		value := channel.Value(rho, prices[k])
		most := channel.BestResponse(value, p.best)
		access := p.alone*most + (1-p.alone)*channel.BestResponse(value, p.shared)
		paid := eta * access * prices[k]
		p.payments += pays * paid
		p.surplus += eta*rho*(p.alone*p.bestGain+(1-p.alone)*p.sharedGain)*(1-pays+pays*access) - pays*paid
		paying.add(chance*pays, most*prices[k]*(1-p.share))
		s.Payments[k].add(chance*pays*s.moves, most*prices[k]/s.moves)
		if u >= s.net.Choosers() {
			continue
		}
		s.Payments[k].add(flip*p.open, paid)
		p.airtime.add(flip*p.open, eta*(1-access))
		eta, paid = eta*p.open, paid*p.open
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

// own enters the events of a user's plan and of the payments at his AP, once all have roamed.
func (s *survey) own(u int, r roaming) {
	var at place
	if home := s.net.Home(u); home != network.None {
		at = s.places[home]
		closing := at.open * (1 - at.open)
		s.Payments[home].add(closing, at.payments)
		s.Payoff[u].addScaled(s.Payments[home], at.share)
		s.Members.add(closing, 1)
		s.Coverage.add(closing, at.load/max(s.visited, math.SmallestNonzeroFloat64))
	}
	menu, cost, upTo := s.net.Menu(u), s.net.SharingCost(u), 0.0
	s.users[u].plans, s.events = s.events[:len(menu)-1], s.events[len(menu)-1:]
	for j := range s.users[u].plans {
		a, b := s.net.Under(u, menu[j]), s.net.Under(u, menu[j+1])
		opens, pays, earned, fee := a.Opens-b.Opens, a.Pays-b.Pays, (a.Share-b.Share)*at.payments, a.Fee-b.Fee
		upTo = min(upTo+s.alpha[s.net.Choice(u, j)], 1)
		s.Payoff[u].add(upTo*(1-upTo), effect(earned, -pays*r.paid, -pays*r.lost, -fee, -opens*cost))
		s.users[u].plans[j] = event{
			upTo, effect(pays*r.kept, -earned, fee, opens*at.payments),
			effect(earned, pays*r.relief, -pays*r.kept, -pays*r.lost, -fee, -opens*cost, opens*at.surplus),
		}
	}
}

// effect returns the sum of some gains and losses, moved away from 0 by the doubt about them.
func effect(terms ...float64) float64 {
	var sum, size float64
	for _, term := range terms {
		sum, size = sum+term, size+math.Abs(term)
	}
	return math.Copysign(math.Hypot(sum, doubt*size), sum)
}
