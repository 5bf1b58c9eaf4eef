package channel

import (
	"errors"
	"fmt"
)

// measuredCurve returns the curve through the user's own R(1), R(2), and so on. Between two
// of them 1/R is linear, which keeps equal rates equal and is exact where the total is constant.
func measuredCurve(rates []float64) (func(n float64) float64, error) {
	if len(rates) == 0 {
		return nil, errors.New("rates is empty; give at least the rate of one user")
	}
	for i, rate := range rates {
		switch {
		case !(rate >= leastRate && rate <= mostRate):
			return nil, fmt.Errorf("the rate R(%d) is %v, not a positive number between %g and %g", i+1, rate, leastRate, mostRate)
		case i > 0 && rate > rates[i-1]:
			return nil, fmt.Errorf("the rates rise from R(%d) = %v to R(%d) = %v; give the rate of each user, not the total of all", i, rates[i-1], i+1, rate)
		}
	}
	last := float64(len(rates))
	return func(n float64) float64 {
		if n = max(n, 1); n > last {
			return rates[len(rates)-1] * (last / n)
		}
		i := int(n)
		below := rates[i-1]
		if part := n - float64(i); part > 0 {
			return max(below/(1+part*(below/rates[i]-1)), rates[i]) // rounding must not take it past the next
		}
		return below
	}, nil
}
