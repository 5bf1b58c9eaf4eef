// Package generate draws the valuations and mobility patterns of generated users.
package generate

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/wcnsim/wcnsim/operator/stream"
)

// Law is a distribution on [Min, Max].
type Law struct {
	Name     string // "uniform", "linear" (evenly spaced, rising), "normal" or "lognormal"
	Min, Max float64
	Center   float64 // the mean of a normal law or the median of a lognormal one, before truncation; in [Min, Max]
	Spread   float64 // the standard deviation of the value, or of its logarithm
}

// Sample returns n values. Each is the quantile of one uniform draw, so a small change
// in the law makes a small change in every value.
func (l Law) Sample(n int, source *stream.Source) []float64 {
	quantile := l.quantile()
	values := make([]float64, n)
	for i := range values {
		u := source.Float64()
		if l.Name == "linear" {
			u = float64(i) / float64(max(n-1, 1))
		}
		values[i] = min(max(quantile(u), l.Min), l.Max)
	}
	return values
}

func (l Law) quantile() func(u float64) float64 {
	switch l.Name {
	case "normal":
		return truncatedNormal(l.Center, l.Spread, l.Min, l.Max)
	case "lognormal":
		logarithm := truncatedNormal(math.Log(l.Center), l.Spread, math.Log(l.Min), math.Log(l.Max))
		return func(u float64) float64 { return math.Exp(logarithm(u)) }
	}
	return func(u float64) float64 { return l.Min + float64(u*(l.Max-l.Min)) }
}

// truncatedNormal returns the quantile function of a normal law given that it lies in [low, top].
func truncatedNormal(mean, sd, low, top float64) func(u float64) float64 {
	if sd == 0 {
		return func(float64) float64 { return mean }
	}
	normal := distuv.Normal{Mu: mean, Sigma: sd}
	below, upTo := normal.CDF(low), normal.CDF(top)
	return func(u float64) float64 { return normal.Quantile(min(below+u*(upTo-below), 1)) }
}
