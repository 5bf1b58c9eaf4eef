package pricing

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/wcnsim/wcnsim/operator"
	"github.com/wcnsim/wcnsim/operator/network"
)

// maxPriceDials is how many prices the search of the whole tariff turns one by one. It measures a slope for each, so
// more are turned in this many blocks of neighbouring prices.
const maxPriceDials = 12

// span is the range of a number of the tariff, from 0 to top. The search sees ln(1 + value/scale), and so takes steps
// in proportion to a large value, and can still reach 0.
type span struct{ scale, top float64 }

func (s span) position(value float64) float64 { return math.Log1p(value / s.scale) }

// dial is a coordinate of the search.
type dial struct {
	span
	value float64 // at the start
	set   func(t *tariff, value float64)
}

// ranges holds what the dials of a network need to know of it.
type ranges struct {
	price, fee span
	busy       []int // the hours in which some AP may have a guest, if the hours are free
}

func (s *study) newRanges() (r ranges, err error) {
	net, top := s.net, math.Exp(s.grid[len(s.grid)-1])
	r.price = span{min(5*math.Exp(s.grid[0]), top/10), top}

	// Nobody gives more than roaming is worth to him and his own AP to its guests, but for the mistakes that γ allows.
	worth := roamingWorth(net)
	r.fee.scale = max(stat.Mean(worth, nil)/10, 1e-100)
	for k, guests := range s.attributes.popularity {
		if owner := net.Owner(k); owner != network.None {
			worth[owner] += guests * s.attributes.guestRho[k] * math.Log1p(net.Channel(k).Rate(1)) / 2
		}
	}
	r.fee.top = min(2*floats.Max(worth)+20*net.Gamma()+r.fee.scale, operator.MaxPrice)
	if !s.settings.OptimizeHours {
		return r, nil
	}
	if net, err = net.WithHours(floats.Span(make([]float64, 24), 0, 1)); err != nil { // each hour is then a band
		return r, err
	}
	for _, level := range net.Mixture().Levels {
		r.busy = append(r.busy, level.Band)
	}
	for _, scene := range net.Mixture().Scenes {
		r.busy = append(r.busy, scene.Band)
	}
	slices.Sort(r.busy)
	r.busy = slices.Compact(r.busy)
	return r, nil
}

// panel is the dials of what is free in a tariff. Those of the hours come last.
type panel struct {
	from         tariff
	dials        []dial
	start, upper []float64
	rescaled     []int // the hours whose factors keep a mean of 1, since the prices can carry the level
}

func (w *widening) panel(from tariff) *panel {
	s, p := w.settings, &panel{from: from}
	if !s.KeepPrices {
		p.addPrices(w.price)
		p.rescaled = w.busy
	}
	if s.OptimizeShare {
		p.dials = append(p.dials, dial{span{0.5, 1}, from.share, func(t *tariff, v float64) { t.share = v }})
	}
	if s.OptimizeFee {
		fee := *cmp.Or(from.fee, &w.net.Offer().Joining.Fee)
		p.dials = append(p.dials, dial{w.fee, fee, func(t *tariff, v float64) { t.fee = &v }})
	}
	if s.OptimizePass { // having no pass is like having one that is too dear for all
		pass := *cmp.Or(from.pass, w.net.Offer().PassPrice, &w.fee.top)
		p.dials = append(p.dials, dial{w.fee, pass, func(t *tariff, v float64) { t.pass = &v }})
	}
	if s.OptimizeHours {
		p.addHours(w.ranges, w.net.Tables().PriceByHour)
	}
	for i := range p.dials {
		d := &p.dials[i]
		d.top = max(d.top, d.value)
		p.start, p.upper = append(p.start, d.position(d.value)), append(p.upper, d.position(d.top))
	}
	return p
}

func (p *panel) addPrices(prices span) {
	sorted, order := slices.Clone(p.from.prices), make([]int, len(p.from.prices))
	floats.ArgsortStable(sorted, order)
	blocks := min(len(order), maxPriceDials)
	for b := range blocks {
		first, end := b*len(order)/blocks, (b+1)*len(order)/blocks
		mean := stat.Mean(sorted[first:end], nil)
		p.dials = append(p.dials, dial{prices, mean, func(t *tariff, v float64) {
			for i := first; i < end; i++ {
				if t.prices[order[i]] = v; mean > 0 {
					t.prices[order[i]] = sorted[i] / mean * v
				}
			}
		}})
	}
}

func (p *panel) addHours(r ranges, own []float64) {
	factors := p.from.hours
	if factors == nil {
		factors = own
	}
	if factors == nil {
		factors = slices.Repeat([]float64{1}, 24)
	}
	typical := max(stat.Mean(p.from.prices, nil), r.price.scale)
	for _, hour := range r.busy {
		p.dials = append(p.dials, dial{span{r.price.scale / typical, min(r.price.top/typical, network.MaxPriceFactor)}, factors[hour], func(t *tariff, v float64) {
			if t.hours == nil {
				t.hours = slices.Clone(factors)
			}
			t.hours[hour] = v
		}})
	}
}

// at returns the tariff at a point. A dial that has not moved keeps its value to the last bit.
func (p *panel) at(x []float64) tariff {
	t := p.from
	t.prices, t.hours = slices.Clone(t.prices), slices.Clone(t.hours)
	for i, d := range p.dials {
		if x[i] != p.start[i] {
			d.set(&t, min(d.scale*math.Expm1(x[i]), d.top))
		}
	}
	if slices.Equal(t.hours, p.from.hours) {
		return t
	}
	mean := 0.0
	for _, hour := range p.rescaled {
		mean += t.hours[hour] / float64(len(p.rescaled))
	}
	if mean > 0 {
		floats.Scale(mean, t.prices)
		for _, hour := range p.rescaled {
			t.hours[hour] /= mean
		}
	}
	return t
}
