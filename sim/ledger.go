package sim

import (
	"fmt"
	"slices"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/data/progress"
	"github.com/wcnsim/wcnsim/operator/network"
	"github.com/wcnsim/wcnsim/operator/stream"
)

// ledger adds batches up into rounds and replications, in order, tells the recorder,
// and lets subscribers learn between rounds. One worker at a time uses it.
type ledger struct {
	*model
	settings *Settings
	meter    *progress.Meter

	alpha  []float64 // by subscriber, in the present round
	belief []float64

	round       Round
	plans       []uint8   // by subscriber, in the present round
	roaming     []float64 // by subscriber: the round's worker.advantage
	sample      []float64 // scratch, laid out as Tally.flows
	replication Tally
	total       Tally
}

func newLedger(m *model, s *Settings, unit SampleUnit) *ledger {
	users, subscribers, aps := m.net.Users(), m.net.Subscribers(), m.net.APs()
	l := &ledger{
		model: m, settings: s, meter: s.watch().Start("simulating", s.TotalSlots()),
		alpha: slices.Clone(m.start),
		round: Round{
			Utility: make([]float64, users), Paid: make([]float64, users),
			Bill: make([]bool, subscribers), Earned: make([]float64, subscribers),
			APPayments: make([]float64, aps), Visits: make([]int64, aps),
		},
		replication: newTally(shape{users, subscribers, aps, unit, s.Counterfactual}),
	}
	l.sample = make([]float64, len(l.replication.flows.mean))
	if s.Counterfactual {
		l.roaming, l.belief = make([]float64, subscribers), make([]float64, subscribers)
	}
	return l
}

// enter takes the batch that the worker has just played.
func (l *ledger) enter(w *worker, slots int) error {
	r, t := &l.round, &l.replication
	r.Replication, r.Round, r.BillProbability, l.plans = w.replication, w.round, l.alpha, w.plans
	r.Slots += slots
	payoff, payments, roaming := t.parts(l.sample)
	for u := range w.accounts {
		a := &w.accounts[u]
		r.Utility[u] += a.utility
		r.Paid[u] += a.paid
		payoff[u] = a.utility - a.paid
	}
	for k := range w.tills {
		payments[k] = w.tills[k].payments
		r.APPayments[k] += payments[k]
		r.Visits[k] += w.tills[k].visits
	}
	for u := range roaming {
		roaming[u] = w.advantage[u]
		l.roaming[u] += roaming[u]
	}
	for m, n := range w.met {
		t.met[m] += n
	}
	if t.unit == Batches {
		l.observe(slots)
	}
	if l.meter.Add(int64(slots)); r.Slots < l.settings.Slots {
		return nil
	}
	return l.closeRound()
}

// split divides the payments at each AP by its owner's plan in this round. It adds the
// owners' parts to earned, which is by user, and returns the operator's.
func (l *ledger) split(payments, earned []float64) (revenue float64) {
	plans := l.net.Plans()
	for k, kept := range payments {
		if owner := l.net.Owner(k); owner != network.None {
			var share float64
			share, kept = plans[l.plans[owner]].Split(kept)
			earned[owner] += share
		}
		revenue += kept
	}
	return revenue
}

// observe enters a sample in the tally. It takes totals over the slots from l.sample,
// with payoffs and advantages still without the owners' shares.
func (l *ledger) observe(slots int) {
	t := &l.replication
	payoff, payments, advantage := t.parts(l.sample)
	revenue, total := l.split(payments, payoff), 0.0
	for u, roaming := range advantage {
		advantage[u] = l.net.Advantage(u, -roaming, payments[l.homes[u]])
	}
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
	}
}

// settle sets the round's totals, and leaves each user's payoff without his share in l.sample.
func (l *ledger) settle() {
	r, t := &l.round, &l.replication
	payoff, _, _ := t.parts(l.sample)
	clear(r.Earned)
	r.Payments, r.OperatorRevenue, r.TotalPayoff, r.AddedPayoff, r.Bills = 0, l.split(r.APPayments, r.Earned), 0, 0, 0
	for k, paid := range r.APPayments {
		r.Payments += paid
		t.visits[k] += float64(r.Visits[k])
	}
	for u := range payoff {
		payoff[u] = r.Utility[u] - r.Paid[u]
	}
	for u, plan := range l.plans {
		r.Bill[u] = plan == network.Bill
		r.TotalPayoff, r.Bills = r.TotalPayoff+r.Earned[u], r.Bills+int(bit(r.Bill[u]))
		t.billSlots[u] += float64(bit(r.Bill[u])) * float64(r.Slots)
		if l.net.Added(u) {
			r.AddedPayoff += payoff[u] + r.Earned[u]
		}
	}
	for _, x := range payoff {
		r.TotalPayoff += x
	}
}

func (l *ledger) closeRound() error {
	r, t := &l.round, &l.replication
	if l.settle(); t.unit != Batches {
		_, payments, roaming := t.parts(l.sample)
		copy(payments, r.APPayments)
		copy(roaming, l.roaming)
		l.observe(r.Slots)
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
	r.Slots = 0
	clear(r.Utility)
	clear(r.Paid)
	clear(r.APPayments)
	clear(r.Visits)
	clear(l.roaming)
	switch {
	case r.Round+1 == l.settings.Rounds:
		return l.closeReplication()
	case l.settings.Between != nil:
		return l.settings.Between(l.bookmark)
	}
	return nil
}

func (l *ledger) learn() error {
	r := &l.round
	draws := stream.New(l.settings.Seed, "learning", r.Replication, r.Round)
	for u, pinned := range l.net.Pinned() {
		draw := draws.Float64()
		if pinned != agents.Unpinned {
			continue
		}
		advantage := l.net.Advantage(u, -l.roaming[u], r.APPayments[l.homes[u]]) / float64(r.Slots)
		next := l.memberships.Learning.Learn(
			agents.State{BillProbability: l.alpha[u], Belief: l.belief[u]},
			agents.Experience{Round: r.Round, Bill: r.Bill[u], Advantage: advantage, Draw: draw},
		)
		if !(next.BillProbability >= 0 && next.BillProbability <= 1) {
			return fmt.Errorf("round %d: the learning rule gave subscriber %q the bill probability %v", r.Round, l.net.UserIDs()[u], next.BillProbability)
		}
		l.alpha[u], l.belief[u] = next.BillProbability, next.Belief
	}
	return nil
}

func (l *ledger) closeReplication() error {
	t := &l.replication
	t.lastAlpha.observe(l.alpha, 1)
	if t.unit == Replications {
		t.flows.collapse()
		t.apart.collapse()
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
