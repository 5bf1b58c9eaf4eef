package compare

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/analysis/internal/rare"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/operator/network"
	"github.com/wcnsim/wcnsim/sim"
)

// errorRate is that of the intervals, and the family-wise rate of a model's switches.
const errorRate = 0.05

// tie is the largest gain per slot that is put down to rounding.
const tie = 1e-9

func simulatedModel(name string, net *network.Network, r *sim.Result, events *rare.Run, bill []bool) Model {
	widened := func(e sim.Estimate, by rare.Events) float64 {
		e.SE = by.Widen(e.SE, r.Samples, r.Replications) // a replication has one round
		return standardError(e)
	}
	m := Model{
		Name:            name,
		OperatorRevenue: r.OperatorRevenue.Mean, OperatorRevenueSE: widened(r.OperatorRevenue, events.Revenue),
		TotalPayoff: r.TotalPayoff.Mean, TotalPayoffSE: widened(r.TotalPayoff, events.TotalPayoff),
		Payoff: sim.Means(r.Payoff), Payments: sim.Means(r.Payments), Advantage: sim.Means(r.Advantage),
		Switches: switches(r, bill, net.UserIDs()),
	}
	m.RevenueInterval, m.PayoffInterval = around(m.OperatorRevenue, precision.Z*m.OperatorRevenueSE), around(m.TotalPayoff, precision.Z*m.TotalPayoffSE)
	if m.Apart = net.Apart(m.Payoff, r.BillShare, m.Payments); m.Apart != nil {
		m.Traced.TotalPayoffSE, m.AddedOwners.TotalPayoffSE = new(widened(r.Apart[0], events.TotalPayoff)), new(widened(r.Apart[1], events.Added))
	}
	m.setCrowds(r.Crowds, floats.Sum(r.Load))
	return m
}

// standardError is 0 for a single sample, which is taken only where nothing is random.
func standardError(e sim.Estimate) float64 {
	if math.IsNaN(e.SE) {
		return 0
	}
	return e.SE
}

func analyticModel(net *network.Network, s *solver.Solution, crowdSizes int) Model {
	m := Model{
		Name: "analytic", OperatorRevenue: s.OperatorRevenue, TotalPayoff: s.TotalPayoff,
		Payoff: s.Payoff, Payments: s.Payments, Switches: []Switch{}, Apart: s.Apart(net),
		Advantage: floats.SubTo(make([]float64, len(s.PayoffBill)), s.PayoffBill, s.PayoffLinus),
	}
	m.setCrowds(expectedCrowds(net, crowdSizes))
	return m
}

// expectedCrowds returns Model.Crowds, and the guests per slot, when users move
// independently: the number of guests at an AP is then Poisson-binomial.
func expectedCrowds(net *network.Network, sizes int) (crowds []float64, guests float64) {
	laws := make([][]float64, net.APs()) // by AP: the distribution of its guests so far
	for k := range laws {
		laws[k] = []float64{1}
	}
	for u := range net.Users() {
		for _, s := range net.Patterns().Of(u) {
			if int(s.AP) == net.Home(u) {
				continue
			}
			law := laws[s.AP]
			if len(law) < sizes {
				law = append(law, 0)
			}
			for m := len(law) - 1; m > 0; m-- {
				joined := law[m-1] * s.Probability
				law[m], law[m-1] = law[m]+joined, law[m-1]-joined
			}
			laws[s.AP], guests = law, guests+s.Probability
		}
	}
	crowds = make([]float64, sizes)
	for _, law := range laws {
		floats.Add(crowds[1:len(law)], law[1:])
	}
	return crowds, guests
}

// setCrowds sets the measures of crowding. The crowds of the last entry count as being of their mean size.
func (m *Model) setCrowds(crowds []float64, guests float64) {
	m.Crowds = crowds
	if guests == 0 {
		return
	}
	last, squares, rest := len(crowds)-1, 0.0, guests
	for size, aps := range crowds[:last] {
		squares, rest = squares+float64(size*size)*aps, rest-float64(size)*aps
	}
	if crowds[last] > negligibleCrowds {
		squares += rest * rest / crowds[last]
	}
	m.MeanCrowd, m.Alone = squares/guests, crowds[1]/guests
}

// negligibleCrowds is a mean number of APs per slot that no run could observe.
const negligibleCrowds = 1e-12

// analyticChoices returns, by subscriber, whether the analytic model makes him a Bill: by
// his likelier membership, or if he is pinned, by the one that would pay him more.
func analyticChoices(net *network.Network, s *solver.Solution) []bool {
	bill := make([]bool, net.Subscribers())
	for k, pinned := range net.Pinned() {
		if bill[k] = s.BillProbability[k] >= 0.5; pinned != agents.Unpinned {
			bill[k] = s.PayoffBill[k] >= s.PayoffLinus[k]-tie
		}
	}
	return bill
}

// switches finds who gains by leaving his analytic choice, by one-sided t tests with Bonferroni's correction.
func switches(r *sim.Result, bill []bool, ids []string) []Switch {
	critical := 0.0
	if r.Samples > 1 && len(bill) > 0 {
		critical = studentQuantile(1-errorRate/float64(len(bill)), float64(r.Samples-1))
	}
	found := []Switch{}
	for k, advantage := range r.Advantage {
		s := Switch{ids[k], "bill", advantage.Mean, standardError(advantage)}
		if bill[k] {
			s.To, s.Gain = "linus", -s.Gain
		}
		if s.Gain > tie+critical*s.GainSE {
			found = append(found, s)
		}
	}
	slices.SortStableFunc(found, func(a, b Switch) int { return cmp.Compare(b.Gain, a.Gain) })
	return found
}

func studentQuantile(p, freedom float64) float64 {
	return distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(p)
}

// interval returns the confidence interval of a replay's value. Each resampled replication is
// set against the replayed one that has its memberships, which leaves the spread due to
// the days. A trace has few of those, so the spread is scaled and used as in a t interval,
// whose degrees of freedom are those of the days or of the replications, whichever are fewer.
func interval(value float64, replayed, resampled []float64, days float64) *Interval {
	differences := make([]float64, len(resampled))
	for i, x := range resampled {
		differences[i] = x - replayed[i%len(replayed)]
	}
	freedom := min(days, float64(len(resampled))) - 1
	half := studentQuantile(1-errorRate/2, freedom) * math.Sqrt(days/(days-1)) * stat.StdDev(differences, nil)
	return around(value, half)
}

func around(value, half float64) *Interval { return &Interval{value - half, value + half} }

// widen adds the error of the value itself, which a replay has where memberships are drawn.
func (i *Interval) widen(se float64) *Interval {
	half := (i.High - i.Low) / 2
	more := math.Hypot(half, precision.Z*se) - half
	return &Interval{i.Low - more, i.High + more}
}

// relate sets each model's gaps to the replay, and cuts off the crowds that no model shows.
func (d *Document) relate() {
	replay, sizes := d.Models[0], 2
	for _, m := range d.Models {
		for size, aps := range m.Crowds {
			if aps > negligibleCrowds {
				sizes = max(sizes, size+1)
			}
		}
	}
	for i := range d.Models {
		m := &d.Models[i]
		m.RevenueGap, m.PayoffGap = gap(m.OperatorRevenue, replay.OperatorRevenue), gap(m.TotalPayoff, replay.TotalPayoff)
		if m.Crowds = m.Crowds[:sizes]; m.Apart != nil {
			m.TracedGap = gap(m.Traced.TotalPayoff, replay.Traced.TotalPayoff)
		}
	}
}

func gap(value, reference float64) *float64 {
	if reference == 0 {
		return nil
	}
	return new(value/reference - 1)
}
