package sim

import "math"

// moments holds the weighted mean and spread of independent samples of a vector,
// updated as in West (1979) and merged as in Chan, Golub and LeVeque (1983).
type moments struct {
	samples, weight float64
	mean            []float64
	spread          []float64 // Σ weight × (sample − mean)²
}

func newMoments(n int) moments {
	return moments{mean: make([]float64, n), spread: make([]float64, n)}
}

// observe adds the sample totals/weight.
func (m *moments) observe(totals []float64, weight float64) {
	m.samples, m.weight = m.samples+1, m.weight+weight
	share, perUnit := weight/m.weight, 1/weight
	scale := weight * (1 - share)
	mean, spread := m.mean[:len(totals)], m.spread[:len(totals)]
	for i, total := range totals {
		d := float64(total*perUnit) - mean[i] // fused, as on arm64, it would give a constant a spread
		mean[i] += d * share
		spread[i] += d * d * scale
	}
}

func (m *moments) add(o *moments) {
	if o.samples == 0 {
		return
	}
	share := o.weight / (m.weight + o.weight)
	scale := m.weight * share
	m.samples, m.weight = m.samples+o.samples, m.weight+o.weight
	for i, mean := range o.mean {
		d := mean - m.mean[i]
		m.mean[i] += d * share
		m.spread[i] += o.spread[i] + d*d*scale
	}
}

// collapse makes one sample of all so far, for when they depend on each other.
func (m *moments) collapse() {
	m.samples = min(m.samples, 1)
	clear(m.spread)
}

func (m *moments) reset() {
	m.samples, m.weight = 0, 0
	clear(m.mean)
	clear(m.spread)
}

// estimates takes a sample's variance to be inversely proportional to its weight.
func (m *moments) estimates() []Estimate {
	all := make([]Estimate, len(m.mean))
	for i, mean := range m.mean {
		all[i] = Estimate{mean, math.NaN()}
		if m.samples > 1 {
			all[i].SE = math.Sqrt(m.spread[i] / (m.samples - 1) / m.weight)
		}
	}
	return all
}
