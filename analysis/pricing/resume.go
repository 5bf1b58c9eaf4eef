package pricing

import (
	"context"
	"strconv"

	"github.com/wcnsim/wcnsim/analysis/internal/checkpoint"
)

// steps are the parts of a study that its folder keeps, so that it can go on after a kill. The
// search makes the same steps in the same order every time, so each is known by its number.
type steps struct {
	work *checkpoint.Work
	done int
}

// step returns the stored result of the next step, or else computes and stores it. A step changes nothing
// in the study but the counts of its document, which are stored with it, and contains no other step.
func step[T any](s *study, compute func() (T, error)) (T, error) {
	type record struct {
		Result                   T
		Evaluations, Unconverged int
		Regrouped                bool
	}
	d := &s.document
	s.steps.done++
	r, err := checkpoint.Step(s.steps.work, strconv.Itoa(s.steps.done), func() (record, error) {
		result, err := compute()
		return record{result, d.Evaluations, d.Unconverged, d.Regrouped}, err
	})
	d.Evaluations, d.Unconverged, d.Regrouped = r.Evaluations, r.Unconverged, r.Regrouped
	return r.Result, err
}

// stored is step for a search that ends in an offer which the judge has solved. Only the plan is kept, and the judge solves it again.
func (s *study) stored(ctx context.Context, search func() (offer, error)) (found offer, err error) {
	type kept struct {
		Group     []int
		LogPrices []float64
		Share     float64
	}
	p, err := step(s, func() (_ kept, err error) {
		found, err = search()
		return kept{found.group, found.logPrices, found.share}, err
	})
	if err == nil && found.group == nil {
		found.plan = plan{p.Group, p.LogPrices, p.Share}
		found.solution, err = s.judge.market.settle(ctx, found.tariff(), nil)
	}
	return found, err
}
