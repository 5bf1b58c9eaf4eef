package sim

import (
	"errors"
	"math"
)

// Tally holds the running statistics of whole replications. Its size depends on the
// network alone. The zero value is empty.
//
// Adding the tallies of the same replications in the same order gives the same bits,
// wherever and whenever each was run.
type Tally struct {
	shape
	flows     moments   // per slot: revenue, total payoff, then what parts names
	apart     moments   // per slot: the payoff of the traced users and of the added owners; empty without those
	whole     moments   // per slot: what wholeCount follows
	lastAlpha moments   // laid out as a network.Profile; a sample is a replication
	visits    []float64 // by AP
	planSlots []float64 // laid out as a network.Profile
	met       []float64 // as worker.met
}

// shape is what two tallies must share to be added.
type shape struct {
	users, subscribers, aps int
	choices                 int // the length of a network.Profile
	unit                    SampleUnit
	counterfactual          bool
}

// The first entries of Tally.flows.
const (
	revenueAt = iota
	totalPayoffAt
	payoffsAt
)

// The entries of Tally.whole. The visits are kept in three ways, whose variances give that of their ratio.
const (
	welfareAt = iota
	membersAt
	servedAt
	turnedAwayAt
	visitsAt
	wholeCount
)

func (s shape) flowCount() int {
	return payoffsAt + s.users + s.aps + s.choices*int(bit(s.counterfactual))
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
		shape: s, flows: newMoments(s.flowCount()), apart: newMoments(2), whole: newMoments(wholeCount), lastAlpha: newMoments(s.choices),
		visits: make([]float64, s.aps), planSlots: make([]float64, s.choices), met: make([]float64, crowdSizes),
	}
}

// sums lists the vectors that simply add.
func (t *Tally) sums() [3][]float64 { return [3][]float64{t.visits, t.planSlots, t.met} }

func (t *Tally) reset() {
	t.flows.reset()
	t.apart.reset()
	t.whole.reset()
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
	t.whole.add(&other.whole)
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
		Load: t.perSlot(t.visits), PlanShare: t.perSlot(t.planSlots), Crowds: t.perSlot(t.met),
		LastProfile: t.lastAlpha.estimates(),
	}
	r.BillProbability, r.BillShare = r.LastProfile[:t.subscribers:t.subscribers], r.PlanShare[:t.subscribers:t.subscribers]
	if r.Payoff, r.Payments, r.PlanAdvantage = cutFlows(t.shape, flows); t.counterfactual {
		r.Advantage = r.PlanAdvantage[:t.subscribers:t.subscribers]
	} else {
		r.PlanAdvantage = nil
	}
	t.describeWhole(r)
	if t.apart.weight == t.flows.weight {
		r.Apart = t.apart.estimates()
	}
	for m := 1; m < crowdSizes-1; m++ {
		r.Crowds[m] /= float64(m)
	}
	return r
}

// describeWhole enters the welfare, the members and the coverage. Where release 0.1.0 did a part of the work, all were members.
func (t *Tally) describeWhole(r *Result) {
	if r.Members, r.Coverage = (Estimate{Mean: float64(t.subscribers)}), (Estimate{Mean: 1}); t.whole.weight != t.flows.weight {
		return
	}
	whole := t.whole.estimates()
	r.Welfare, r.Members = &whole[welfareAt], whole[membersAt]
	if served, away, all := whole[servedAt], whole[turnedAwayAt], whole[visitsAt]; all.Mean > 0 {
		c := served.Mean / (served.Mean + away.Mean)
		variance := (1-c)*served.SE*served.SE + c*away.SE*away.SE - c*(1-c)*all.SE*all.SE // of served − c × all
		r.Coverage = Estimate{c, math.Sqrt(max(variance, 0)) / all.Mean}
	}
}

func (t *Tally) perSlot(totals []float64) []float64 {
	means := make([]float64, len(totals))
	for i, total := range totals {
		means[i] = total / t.flows.weight
	}
	return means
}
