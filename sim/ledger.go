package sim

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/data/progress"
	"github.com/wcnsim/wcnsim/operator/network"
)

// ledger adds batches up into rounds and replications, in order, tells the recorder,
// and lets users learn between rounds. One worker at a time uses it.
type ledger struct {
	*model
	settings *Settings
	meter    *progress.Meter

	alpha  network.Profile // of the present round
	belief []float64       // laid out likewise

	round Round

	// What the counterfactual needs of the round so far.
	roaming []float64 // by user who has a choice: worker.advantage
	offered []float64 // by AP: its payments, were it open

	sample      []float64 // scratch, laid out as Tally.flows
	byPlan      []float64 // scratch, for one user
	replication Tally
	total       Tally
}

func newLedger(m *model, s *Settings, unit SampleUnit) *ledger {
	users, subscribers, choosers, aps := m.net.Users(), m.net.Subscribers(), m.net.Choosers(), m.net.APs()
	l := &ledger{
		model: m, settings: s, meter: s.watch().Start("simulating", s.TotalSlots()),
		alpha: slices.Clone(m.start),
		round: Round{
			Utility: make([]float64, users), Paid: make([]float64, users),
			Bill: make([]bool, subscribers), Earned: make([]float64, subscribers),
			Fee: make([]float64, choosers), SharingCost: make([]float64, choosers),
			APPayments: make([]float64, aps), Visits: make([]int64, aps),
		},
		replication: newTally(shape{users, subscribers, aps, len(m.start), unit, s.Counterfactual}),
	}
	l.sample, l.round.Profile, l.round.BillProbability = make([]float64, len(l.replication.flows.mean)), l.alpha, l.alpha[:subscribers]
	if s.Counterfactual {
		l.roaming, l.offered = make([]float64, choosers), make([]float64, aps)
		l.belief, l.round.Advantage = make([]float64, len(m.start)), make([]float64, len(m.start))
	}
	return l
}

// enter takes the batch that the worker has just played.
func (l *ledger) enter(w *worker, slots int) error {
	r, t := &l.round, &l.replication
	r.Replication, r.Round, r.Plan = w.replication, w.round, w.plans
	r.Slots += slots
	payoff, payments, advantage := t.parts(l.sample)
	for u := range w.accounts {
		a := &w.accounts[u]
		r.Utility[u] += a.utility
		r.Paid[u] += a.paid
		payoff[u] = a.utility - a.paid
	}
	if l.settings.Counterfactual {
		for k := range w.tills {
			payments[k] = w.tills[k].payments
		}
		floats.Add(l.offered, payments)
		floats.Add(l.roaming, w.advantage)
		if t.unit == Batches {
			l.weighPlans(advantage, w.advantage, payments, slots)
		}
	}
	var served, turnedAway int64
	for k, till := range w.tills {
		if w.closed != nil && w.closed[k] == 1 {
			payments[k], turnedAway = 0, turnedAway+till.visits
			continue
		}
		payments[k], served = till.payments, served+till.visits
		r.APPayments[k] += till.payments
		r.Visits[k] += till.visits
	}
	r.TurnedAway += turnedAway
	for m, n := range w.met {
		t.met[m] += n
	}
	if t.unit == Batches {
		l.observe(slots, served, turnedAway)
	}
	if l.meter.Add(int64(slots)); r.Slots < l.settings.Slots {
		return nil
	}
	return l.closeRound()
}

// weighPlans sets the advantages of all plans over some slots, given the totals of worker.advantage and of what each AP would take if open.
func (l *ledger) weighPlans(advantage, roaming, offered []float64, slots int) {
	n := float64(slots)
	for u, gain := range roaming {
		payments := 0.0
		if home := l.homes[u]; home != network.None {
			payments = offered[home]
		}
		if gain == 0 && payments == 0 && !l.net.MorePlans() { // as most are in a short stretch of a long trace
			advantage[u] = 0
			continue
		}
		l.byPlan = l.net.Advantages(l.byPlan[:0], u, network.Prospect{Roaming: -gain, Payments: payments, Slots: n})
		l.net.SetChances(advantage, u, l.byPlan)
	}
}

// split divides the payments at each AP by its owner's plan in this round. It adds the
// owners' parts to earned, which is by user, and returns the operator's.
func (l *ledger) split(payments, earned []float64) (revenue float64) {
	plans := l.net.Plans()
	for k, kept := range payments {
		if owner := l.net.Owner(k); owner != network.None {
			var share float64
			share, kept = plans[l.round.Plan[owner]].Split(kept)
			earned[owner] += share
		}
		revenue += kept
	}
	return revenue
}

// charge sets what the round's plans cost each user over some slots, and takes that from payoff. It counts the members too.
func (l *ledger) charge(payoff []float64, slots int) {
	r := &l.round
	if r.Members, r.Fees = l.net.Subscribers(), 0; !l.net.MorePlans() {
		return
	}
	r.Members = 0
	for u, plan := range r.Plan {
		terms := l.net.Under(u, int(plan))
		r.Fee[u], r.SharingCost[u] = terms.Fee*float64(slots), terms.Opens*l.net.SharingCost(u)*float64(slots)
		r.Members, r.Fees, payoff[u] = r.Members+int(terms.Opens), r.Fees+r.Fee[u], payoff[u]-r.Fee[u]-r.SharingCost[u]
	}
}

// observe enters a sample in the tally. It takes totals over the slots from l.sample,
// with payoffs still without what the plans get and give.
func (l *ledger) observe(slots int, served, turnedAway int64) {
	r, t := &l.round, &l.replication
	payoff, payments, _ := t.parts(l.sample)
	l.charge(payoff, slots)
	revenue, total := l.split(payments, payoff)+r.Fees, 0.0
	for _, x := range payoff {
		total += x
	}
	l.sample[revenueAt], l.sample[totalPayoffAt] = revenue, total
	t.flows.observe(l.sample, float64(slots))
	if l.net.AddedOwners() > 0 {
		var apart [2]float64
		for u, x := range payoff {
			apart[bit(l.net.Added(u))] += x
		}
		t.apart.observe(apart[:], float64(slots))
		total = apart[0]
	}
	whole := [wholeCount]float64{
		welfareAt: revenue + total, membersAt: float64(r.Members) * float64(slots),
		servedAt: float64(served), turnedAwayAt: float64(turnedAway), visitsAt: float64(served + turnedAway),
	}
	t.whole.observe(whole[:], float64(slots))
}

// settle sets the round's totals, and returns its visits to open APs.
func (l *ledger) settle() (served int64) {
	r, t := &l.round, &l.replication
	payoff, _, _ := t.parts(l.sample)
	clear(r.Earned)
	for u := range payoff {
		payoff[u] = r.Utility[u] - r.Paid[u]
	}
	l.charge(payoff, r.Slots)
	// The sums are kept in variables, since in a run of short rounds these loops are most of the work.
	var payments, total, added float64
	r.OperatorRevenue = l.split(r.APPayments, r.Earned) + r.Fees
	for k, paid := range r.APPayments {
		payments, served = payments+paid, served+r.Visits[k]
		t.visits[k] += float64(r.Visits[k])
	}
	bills, bill, plans := 0, r.Bill[:len(r.Earned)], r.Plan[:len(r.Earned)]
	for u, earned := range r.Earned {
		bill[u] = plans[u] == network.Bill
		total, bills = total+earned, bills+int(bit(bill[u]))
	}
	for u := 0; u < len(r.Earned) && l.net.AddedOwners() > 0; u++ {
		if l.net.Added(u) {
			added += payoff[u] + r.Earned[u]
		}
	}
	for u, plan := range r.Plan {
		menu := l.net.Menu(u)
		for j, listed := range menu[:len(menu)-1] {
			t.planSlots[l.net.Choice(u, j)] += float64(bit(listed == int(plan))) * float64(r.Slots)
		}
	}
	for _, x := range payoff {
		total += x
	}
	r.Payments, r.TotalPayoff, r.AddedPayoff, r.Bills = payments, total, added, bills
	if l.settings.Counterfactual {
		l.weighPlans(r.Advantage, l.roaming, l.offered, r.Slots)
	}
	return served
}

func (l *ledger) closeRound() error {
	r, t := &l.round, &l.replication
	if served := l.settle(); t.unit != Batches {
		payoff, payments, advantage := t.parts(l.sample)
		if l.net.MorePlans() { // settle has taken the fees from it, and observe takes them itself
			floats.SubTo(payoff, r.Utility, r.Paid)
		}
		copy(payments, r.APPayments)
		copy(advantage, r.Advantage)
		l.observe(r.Slots, served, r.TurnedAway)
	}
	if recorder := l.settings.Recorder; recorder != nil {
		if err := recorder.RecordRound(r); err != nil {
			return err
		}
	}
	if t.unit == Replications {
		if err := l.learn(); err != nil {
			return err
		}
	}
	r.Slots, r.TurnedAway = 0, 0
	clear(r.Utility)
	clear(r.Paid)
	clear(r.APPayments)
	clear(r.Visits)
	clear(l.roaming)
	clear(l.offered)
	switch {
	case r.Round+1 == l.settings.Rounds:
		return l.closeReplication()
	case l.settings.Between != nil:
		return l.settings.Between(l.bookmark)
	}
	return nil
}

func (l *ledger) closeReplication() error {
	t := &l.replication
	t.lastAlpha.observe(l.alpha, 1)
	if t.unit == Replications {
		t.flows.collapse()
		t.apart.collapse()
		t.whole.collapse()
		copy(l.alpha, l.start)
		clear(l.belief)
	}
	if recorder := l.settings.Recorder; recorder != nil {
		if err := recorder.RecordReplication(l.round.Replication, t); err != nil {
			return err
		}
	}
	err := l.total.Add(t)
	t.reset()
	return err
}
