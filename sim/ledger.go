package sim

import (
	"fmt"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/operator/stream"
)

// ledger adds batches up into rounds and replications, in order, tells the recorder,
// and lets subscribers learn between rounds. One worker at a time uses it.
type ledger struct {
	model    *Model
	settings *Settings

	alpha  []float64 // by subscriber, in the present round
	belief []float64

	round       Round
	roaming     []float64 // by subscriber: the round's worker.advantage
	sample      []float64 // scratch, laid out as Tally.flows
	replication Tally
	total       Tally
}

func newLedger(m *Model, s *Settings, unit SampleUnit) *ledger {
	users, aps := m.Population.Users(), m.Population.Subscribers()
	l := &ledger{
		model: m, settings: s,
		alpha: append([]float64(nil), m.BillProbability...),
		round: Round{
			Utility: make([]float64, users), Paid: make([]float64, users),
			Earned: make([]float64, aps), APPayments: make([]float64, aps), Visits: make([]int64, aps),
		},
		replication: newTally(shape{users, aps, unit, s.Counterfactual}),
	}
	l.sample = make([]float64, len(l.replication.flows.mean))
	if s.Counterfactual {
		l.roaming, l.belief = make([]float64, aps), make([]float64, aps)
	}
	return l
}

// enter takes the batch that the worker has just played.
func (l *ledger) enter(w *worker, slots int) error {
	r, t := &l.round, &l.replication
	r.Replication, r.Round, r.Bill, r.BillProbability = w.replication, w.round, w.bill, l.alpha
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
	for k := range roaming {
		roaming[k] = w.advantage[k]
		l.roaming[k] += roaming[k]
	}
	for m, n := range w.met {
		t.met[m] += n
	}
	if t.unit == Batches {
		l.observe(slots)
	}
	if l.settings.Progress != nil {
		l.settings.Progress(slots)
	}
	if r.Slots < l.settings.Slots {
		return nil
	}
	return l.closeRound()
}

// observe enters a sample in the tally. It takes totals over the slots from l.sample,
// with payoffs and advantages still without the owners' shares.
func (l *ledger) observe(slots int) {
	payoff, payments, advantage := l.replication.parts(l.sample)
	revenue, total := 0.0, 0.0
	for k, paid := range payments {
		earned, kept := l.model.Tariff.Split(paid, float64(bit(l.round.Bill[k])))
		payoff[k] += earned
		revenue += kept
	}
	for k := range advantage {
		advantage[k] += l.model.Tariff.RevenueShare * payments[k]
	}
	for _, x := range payoff {
		total += x
	}
	l.sample[revenueAt], l.sample[totalPayoffAt] = revenue, total
	l.replication.flows.observe(l.sample, float64(slots))
}

func (l *ledger) closeRound() error {
	r, t := &l.round, &l.replication
	payoff, payments, roaming := t.parts(l.sample)
	r.Payments, r.OperatorRevenue, r.TotalPayoff, r.Bills = 0, 0, 0, 0
	for k, paid := range r.APPayments {
		bill := bit(r.Bill[k])
		earned, kept := l.model.Tariff.Split(paid, float64(bill))
		r.Earned[k] = earned
		r.Payments, r.OperatorRevenue, r.TotalPayoff = r.Payments+paid, r.OperatorRevenue+kept, r.TotalPayoff+earned
		r.Bills += int(bill)
		t.visits[k] += float64(r.Visits[k])
		t.billSlots[k] += float64(bill) * float64(r.Slots)
	}
	for u := range payoff {
		payoff[u] = r.Utility[u] - r.Paid[u]
		r.TotalPayoff += payoff[u]
	}
	if t.unit != Batches {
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
	r, pop := &l.round, l.model.Population
	draws := stream.New(l.settings.Seed, "learning", r.Replication, r.Round)
	for k, pinned := range pop.Pinned {
		draw := draws.Float64()
		if pinned != agents.Unpinned {
			continue
		}
		advantage := (l.roaming[k] + l.model.Tariff.RevenueShare*r.APPayments[k]) / float64(r.Slots)
		next := l.model.Learning.Learn(
			agents.State{BillProbability: l.alpha[k], Belief: l.belief[k]},
			agents.Experience{Round: r.Round, Bill: r.Bill[k], Advantage: advantage, Draw: draw},
		)
		if !(next.BillProbability >= 0 && next.BillProbability <= 1) {
			return fmt.Errorf("round %d: the learning rule gave subscriber %q the bill probability %v", r.Round, pop.IDs[k], next.BillProbability)
		}
		l.alpha[k], l.belief[k] = next.BillProbability, next.Belief
	}
	return nil
}

func (l *ledger) closeReplication() error {
	t := &l.replication
	t.lastAlpha.observe(l.alpha, 1)
	if t.unit == Replications {
		t.flows.collapse()
		copy(l.alpha, l.model.BillProbability)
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
