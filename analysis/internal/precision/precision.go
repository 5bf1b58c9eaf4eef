// Package precision decides when a simulation has enough replications.
package precision

import (
	"cmp"
	"errors"
	"math"
	"math/bits"

	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/sim"
	"gonum.org/v1/gonum/stat/distuv"
)

const (
	defaultMost = 100_000

	// leastSamples keeps a variance that is small by luck from ending a run early.
	leastSamples = 30

	// nothing is an amount of money per slot that counts as none.
	nothing = 1e-9
)

// Z is how many published standard errors make half a 95% interval: the normal quantile.
const Z = 1.959963984540054

// ErrReached is how a recorder ends a run that is precise enough.
var ErrReached = errors.New("the precision is reached")

// Check refuses a target or a limit that makes no sense. Zeros mean none.
func Check(target float64, most int) error {
	switch {
	case !(target >= 0 && target < 1):
		return dataset.Refusef("the precision is %g%%, not between 0 and 100%%", 100*target)
	case most < 0 || most > sim.MaxReplications:
		return dataset.Refusef("the most replications is %d, not between 1 and %d", most, sim.MaxReplications)
	case most > 0 && target == 0:
		return dataset.Refusef("--max-replications limits --precision, which is not given")
	}
	return nil
}

// Rule stops a run at the first replication, from Least on, after which the 95% interval
// of the operator's revenue is within Target of its mean. The zero Target never stops it.
type Rule struct {
	Target      float64
	Least, Most int

	// SE returns the published standard error of a result's revenue. A Target needs it.
	SE func(*sim.Result) float64

	// Nearing, if not nil, hears whenever Stops looks what share of the work seems done.
	Nearing func(share float64)
}

// NewRule returns the rule for a run that has at least the replications of its settings.
func NewRule(target float64, most int, s sim.Settings) Rule {
	r := Rule{Target: target, Least: max(s.Replications, 1)}
	if r.Most = r.Least; target > 0 {
		// The default gives way to the simulator's limit on a run's length.
		for s.Replications = defaultMost; s.Check() != nil && s.Replications > 1; {
			s.Replications /= 10
		}
		r.Most = max(r.Least, cmp.Or(most, s.Replications))
	}
	return r
}

// Stops reports whether a run ends with this tally of its first n replications. Beyond 256 it
// looks only at steps of under 1%, which keeps its cost small beside the shortest replications.
func (r Rule) Stops(n int, t *sim.Tally) bool {
	if step := 1 << max(bits.Len(uint(n))-8, 0); r.Target == 0 || n%step != 0 {
		return false
	}
	result := t.Result()
	if r.Nearing != nil && result.Samples >= leastSamples {
		ratio := r.Target / r.Relative(result) // the interval narrows with the root of the replications
		r.Nearing(min(max(ratio*ratio, float64(n)/float64(r.Most)), float64(n)/float64(r.Least), 1))
	}
	return n >= r.Least && r.Met(result)
}

// Met reports whether a result is precise enough.
func (r Rule) Met(result *sim.Result) bool {
	return result.Samples >= leastSamples && r.Relative(result) <= r.Target
}

// Relative returns the half-width of the revenue's 95% interval as a share of the revenue,
// or NaN if it cannot be estimated.
func (r Rule) Relative(result *sim.Result) float64 {
	half := Z * r.SE(result)
	if half == 0 || half < nothing && result.OperatorRevenue.Mean == 0 {
		return 0
	}
	return half / math.Abs(result.OperatorRevenue.Mean)
}

// HalfWidth returns half the width of Student's 95% interval, or NaN below two samples.
func HalfWidth(se float64, samples int) float64 {
	if samples < 2 {
		return math.NaN()
	}
	return se * distuv.StudentsT{Sigma: 1, Nu: float64(samples - 1)}.Quantile(0.975)
}

// Known returns a number for JSON: nil unless it is finite.
func Known(x float64) *float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	return &x
}

// OrNaN undoes Known.
func OrNaN(x *float64) float64 {
	if x == nil {
		return math.NaN()
	}
	return *x
}
