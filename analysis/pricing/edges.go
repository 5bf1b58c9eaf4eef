package pricing

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A tariff stands at an edge if a rise of edgeStep in one of its terms costs more than the share edgeLoss of the objective.
const edgeStep, edgeLoss = 0.01, 0.03

// warnOfEdges says where the best tariff is just as dear as some users will bear, or as dear as the search may make it.
func (w *widening) warnOfEdges(ctx context.Context, g goal, best result) error {
	fees, before := w.net.Fees(0), w.measure(best.solution)[g.objective]
	for _, term := range []string{"prices", "fee", "pass"} {
		t := best.tariff
		var value **float64
		switch {
		case !slices.Contains(w.settings.free(), term):
			continue
		case term == "prices":
			t.prices = slices.Clone(t.prices)
			floats.Scale(1+edgeStep, t.prices)
		case term == "fee":
			t.fee, value = cmp.Or(t.fee, fees.Fee), &t.fee
		default:
			t.pass, value = cmp.Or(t.pass, fees.PassPrice), &t.pass
		}
		if value != nil && *value != nil {
			*value = new(**value * (1 + edgeStep))
		}
		after, err := w.try(ctx, w.judge, t)
		if err != nil {
			return err
		}
		switch name := termNames[term]; {
		case after == nil:
		case after[g.objective] < before-edgeLoss*math.Abs(before):
			w.warnf("the best tariff stands at an edge: with %s %g%% higher, %s falls from %.4g to %.4g, so leave a margin", name, 100*edgeStep, w.names[g.objective], before, after[g.objective])
		case value != nil && *value != nil && **value > w.fee.top && after[g.objective] > before*(1+edgeStep/100):
			w.warnf("%s is only the highest that was tried: users who are pinned to their plan pay whatever is asked", name)
		}
	}
	return nil
}

var termNames = map[string]string{"prices": "the prices", "fee": "the fee", "pass": "the price of a pass"}
