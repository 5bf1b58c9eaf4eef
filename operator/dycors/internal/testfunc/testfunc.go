// Package testfunc holds standard test problems whose least value is 0, in the boxes that pySOT gives them.
package testfunc

import (
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/operator/dycors"
)

// Problem returns "ackley", "rastrigin" or "levy" in d dimensions, and whether it knows the name.
func Problem(name string, d int) (dycors.Problem, bool) {
	p, ok := map[string]struct {
		f        func([]float64) float64
		low, top float64
	}{
		"ackley":    {ackley, -15, 20},
		"rastrigin": {rastrigin, -5.12, 5.12},
		"levy":      {levy, -5, 5},
	}[name]
	return dycors.Problem{
		Func:  func(x []float64) (float64, error) { return p.f(x), nil },
		Lower: slices.Repeat([]float64{p.low}, d),
		Upper: slices.Repeat([]float64{p.top}, d),
	}, ok
}

func ackley(x []float64) float64 {
	squares, cosines, d := 0.0, 0.0, float64(len(x))
	for _, v := range x {
		squares += v * v
		cosines += math.Cos(2 * math.Pi * v)
	}
	return 20 + math.E - 20*math.Exp(-0.2*math.Sqrt(squares/d)) - math.Exp(cosines/d)
}

func rastrigin(x []float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += 10 + v*v - 10*math.Cos(2*math.Pi*v)
	}
	return sum
}

func levy(x []float64) float64 {
	sin2 := func(v float64) float64 { return math.Sin(v) * math.Sin(v) }
	sum := sin2(math.Pi * (x[0] + 3) / 4)
	for i, v := range x {
		w := (v + 3) / 4
		if i < len(x)-1 {
			sum += (w - 1) * (w - 1) * (1 + 10*sin2(math.Pi*w+1))
		} else {
			sum += (w - 1) * (w - 1) * (1 + sin2(2*math.Pi*w))
		}
	}
	return sum
}
