package pricing

import "testing"

func TestAnswerSaysWhoEarnsAndGivesOnlyRealRanges(t *testing.T) {
	var flat [24]float64
	for hour := range flat {
		flat[hour] = 1
	}
	for _, c := range []struct {
		prices []float64
		free   []string
		want   string
	}{
		{[]float64{1, 2}, []string{"prices"}, "2 prices, from 1 to 2"},
		{[]float64{1, 1.00001}, []string{"prices"}, "the price 1 in all its 2 groups"},
		{[]float64{1}, []string{"prices", "hours"}, "the price 1 and the factor 1 at every hour"},
	} {
		d := Document{Free: c.free, Curve: []Point{{Prices: c.prices, Outcome: Outcome{OperatorRevenue: 3, PriceByHour: &flat}}}}
		if got, want := d.Answer(), "The best tariff found has "+c.want+". It earns the operator 3 per slot."; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
