// Package rare widens standard errors for events that a sample may not have seen.
//
// A subscriber who is a Bill once in fifty rounds is missing from most samples of ten. Their spread
// is then tiny and their mean is off, so Student's interval misses. The network says how likely
// such events are and roughly what each would change, so the variance gets a few of them added, much as
// Agresti and Coull add successes to a proportion. The means stay as they are.
package rare

import (
	"math"

	"github.com/wcnsim/wcnsim/analysis/internal/precision"
)

// imagined is how many events are added. A count that is expected four times is
// 0 in under 2% of the samples, which is within what a 95% interval may miss.
const imagined = 4

// Events sums up the random events that move a quantity. If one happens p times
// in a round and moves the round's mean by d, it adds p·d² to Second and p·d⁴ to Fourth.
type Events struct{ Second, Fourth float64 }

func (e *Events) add(p, d float64) {
	e.Second += p * d * d
	e.Fourth += p * d * d * d * d
}

// addScaled adds other events, each with its effect times a factor.
func (e *Events) addScaled(other Events, factor float64) {
	e.Second += other.Second * factor * factor
	e.Fourth += other.Fourth * factor * factor * factor * factor
}

// Widen returns the standard error to publish for a mean over so many rounds in all, given the plain
// one of its samples. The mean ± precision.Z of it is the 95% interval, so it includes Student's
// allowance for few samples. It is NaN below two samples.
//
// What is added falls with the square of the rounds, and so vanishes beside the plain variance.
// It never exceeds the whole variance that the events cause.
func (e Events) Widen(se float64, samples, rounds int) float64 {
	return e.widen(se*student(samples), rounds)
}

// WidenAll returns Widen for many quantities of one run.
func WidenAll(samples, rounds int) func(e Events, se float64) float64 {
	factor := student(samples) // slow, so it is found once
	return func(e Events, se float64) float64 { return e.widen(se*factor, rounds) }
}

func student(samples int) float64 { return precision.HalfWidth(1, samples) / precision.Z }

func (e Events) widen(se float64, rounds int) float64 {
	n := float64(rounds)
	extra := min(n*e.Second, imagined*e.Fourth/e.Second) / (n * n)
	if !(extra > 0) || math.IsInf(extra, 0) { // there is no event, or its size is beyond a float
		return se
	}
	return math.Sqrt(se*se + extra)
}

// event happens with probability p, and changes the revenue and the total payoff.
type event struct{ p, revenue, payoff float64 }

// Totals holds the events of the operator's revenue and of the users' total payoff.
type Totals struct{ Revenue, TotalPayoff Events }

// addPair adds what an event does to the difference between two runs that decide it by the same random number,
// so many times a round. It happens in both, in the likelier one alone, or in neither,
// and the variance of that is a sum over the three pairs of outcomes.
func (t *Totals) addPair(a, b event, times float64) {
	if a.p < b.p {
		a, b = b, a
	}
	both, one, neither := b.p, a.p-b.p, max(1-a.p, 0)
	for _, e := range [...]event{
		{both * neither, a.revenue - b.revenue, a.payoff - b.payoff}, {one * neither, a.revenue, a.payoff}, {both * one, b.revenue, b.payoff},
	} {
		t.Revenue.add(e.p*times, e.revenue/times)
		t.TotalPayoff.add(e.p*times, e.payoff/times)
	}
}

// Between returns the events of the differences between two runs on the same random numbers.
func Between(a, b *Run) (t Totals) {
	for u := range max(len(a.users), len(b.users)) {
		var x, y user
		if u < len(a.users) {
			x = a.users[u]
		}
		if u < len(b.users) {
			y = b.users[u]
		}
		for j := range max(len(x.plans), len(y.plans)) {
			t.addPair(x.plan(j), y.plan(j), 1)
		}
		t.addPair(x.pays, y.pays, min(a.moves, b.moves))
		t.addPair(x.gains, y.gains, min(a.moves, b.moves))
	}
	return t
}
