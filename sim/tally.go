package sim

import "errors"

// Tally holds the running statistics of whole replications. Its size depends on the
// network alone. The zero value is empty.
//
// Adding the tallies of the same replications in the same order gives the same bits,
// wherever and whenever each was run.
type Tally struct {
	shape
	flows     moments   // per slot: revenue, total payoff, then what parts names
	apart     moments   // per slot: the payoff of the traced users and of the added owners; empty without those
	lastAlpha moments   // by subscriber; a sample is a replication
	visits    []float64 // by AP
	billSlots []float64 // by subscriber
	met       []float64 // as worker.met
}

// shape is what two tallies must share to be added.
type shape struct {
	users, subscribers, aps int
	unit                    SampleUnit
	counterfactual          bool
}

// The first entries of Tally.flows.
const (
	revenueAt = iota
	totalPayoffAt
	payoffsAt
)

func (s shape) flowCount() int {
	return payoffsAt + s.users + s.aps + s.subscribers*int(bit(s.counterfactual))
}

// parts cuts a vector that is laid out as Tally.flows.
func (s shape) parts(flows []float64) (payoff, payments, advantage []float64) {
	return cutFlows(s, flows)
}

func cutFlows[T any](s shape, flows []T) (payoff, payments, advantage []T) {
	a, b := payoffsAt+s.users, payoffsAt+s.users+s.aps
	return flows[payoffsAt:a:a], flows[a:b:b], flows[b:]
}

func newTally(s shape) Tally {
	return Tally{
		shape: s, flows: newMoments(s.flowCount()), apart: newMoments(2), lastAlpha: newMoments(s.subscribers),
		visits: make([]float64, s.aps), billSlots: make([]float64, s.subscribers), met: make([]float64, crowdSizes),
	}
}

// sums lists the vectors that simply add.
func (t *Tally) sums() [3][]float64 { return [3][]float64{t.visits, t.billSlots, t.met} }

func (t *Tally) reset() {
	t.flows.reset()
	t.apart.reset()
	t.lastAlpha.reset()
	for _, sum := range t.sums() {
		clear(sum)
	}
}

// Add adds the replications of another tally of the same model.
func (t *Tally) Add(other *Tally) error {
	if other.flows.samples == 0 {
		return nil
	}
	if t.shape == (shape{}) {
		*t = newTally(other.shape)
	}
	if t.shape != other.shape {
		return errors.New("the tallies come from different models")
	}
	t.flows.add(&other.flows)
	t.apart.add(&other.apart)
	t.lastAlpha.add(&other.lastAlpha)
	for i, sum := range t.sums() {
		for k, x := range other.sums()[i] {
			sum[k] += x
		}
	}
	return nil
}

// Result returns the estimates so far. An empty tally gives the zero Result.
func (t *Tally) Result() *Result {
	if t.flows.samples == 0 {
		return &Result{}
	}
	flows := t.flows.estimates()
	r := &Result{
		Replications: int(t.lastAlpha.samples), Unit: t.unit, Samples: int(t.flows.samples),
		OperatorRevenue: flows[revenueAt], TotalPayoff: flows[totalPayoffAt],
		Load: t.perSlot(t.visits), BillShare: t.perSlot(t.billSlots), Crowds: t.perSlot(t.met),
		BillProbability: t.lastAlpha.estimates(),
	}
	r.Payoff, r.Payments, r.Advantage = cutFlows(t.shape, flows)
	if !t.counterfactual {
		r.Advantage = nil
	}
	if t.apart.weight == t.flows.weight {
		r.Apart = t.apart.estimates()
	}
	for m := 1; m < crowdSizes-1; m++ {
		r.Crowds[m] /= float64(m)
	}
	return r
}

func (t *Tally) perSlot(totals []float64) []float64 {
	means := make([]float64, len(totals))
	for i, total := range totals {
		means[i] = total / t.flows.weight
	}
	return means
}
