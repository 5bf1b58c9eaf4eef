package pricing

import (
	"cmp"
	"context"

	"github.com/wcnsim/wcnsim/analysis/solver"
)

// addWorstCases says of every tariff in the document what it earns in the worst equilibrium found.
func (s *study) addWorstCases(ctx context.Context, found []result) (err error) {
	d := &s.document
	if d.WorstCase = s.settings.WorstCase; s.settings.Model == Simulation && s.scenario.Learning != nil && !s.net.AllPinned() {
		return nil
	}
	if d.Current != nil {
		if _, err := s.addWorstCase(ctx, result{given(s.net), s.current}, d.Current); err != nil {
			return err
		}
	}
	for i, o := range found {
		if d.Equilibria, err = s.addWorstCase(ctx, o, &d.Curve[i].Outcome); err != nil {
			return err
		}
		d.WorstRevenue = d.Curve[i].WorstRevenue
	}
	return nil
}

// addWorstCase completes the outcome of a tariff, and returns the tariff's equilibria.
func (s *study) addWorstCase(ctx context.Context, r result, o *Outcome) (_ *solver.Equilibria, err error) {
	o.Equilibria, o.WorstRevenue = 1, new(o.OperatorRevenue)
	if s.net.AllPinned() {
		return nil, nil
	}
	solving := s.solving(s.model())
	solving.Equilibrium = cmp.Or(solving.Equilibrium, solver.First)
	t, at := r.tariff, r.solution
	if at.Equilibria == nil { // the search for the others starts from the one that is known
		start := at.Profile
		if at.Model == Simulation {
			start = nil
		}
		if at, err = (analytic{s.net, solving}).settle(ctx, t, start); at == nil {
			return nil, err
		}
	}
	list := at.Equilibria
	worst, _ := list.Range()
	if o.Equilibria = len(list.List); worst.Number == list.List[0].Number {
		return list, nil
	}
	if *o.WorstRevenue = worst.OperatorRevenue; s.settings.Model == Simulation { // it is to be measured as the revenue was
		solving.Equilibrium = solver.Worst
		if at, err = s.market(solving).settle(ctx, t, nil); at != nil {
			*o.WorstRevenue = at.OperatorRevenue
		}
	}
	return list, err
}
