package refined

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// trimmed is the probability below which a law's ends are cut off.
	trimmed = 1e-20
	// unlikely is the probability, against the likeliest, of the crowd sizes that are not played.
	unlikely = 1e-4
	// farFetched takes its place for the small crowds of a wary Model.
	farFetched = 1e-9
)

// count is the law of the number of guests at an AP, which is Poisson-binomial.
type count struct {
	first int       // the smallest number that is kept
	law   []float64 // from first on
	spare []float64
	batch []float64
}

func (c *count) reset() { c.first, c.law = 0, append(c.law[:0], 1) }

// at returns the probability of n guests.
func (c *count) at(n int) float64 {
	if i := n - c.first; i >= 0 && i < len(c.law) {
		return c.law[i]
	}
	return 0
}

// add adds guests, each present with probability eta.
func (c *count) add(guests int, eta float64) {
	if guests == 1 {
		c.law = append(c.law, 0)
		before := 0.0
		for i, p := range c.law {
			c.law[i], before = (1-eta)*p+eta*before, p
		}
	} else {
		c.first += c.binomial(guests, eta)
		size := len(c.law) + len(c.batch) - 1
		sum := slices.Grow(c.spare[:0], size)[:size]
		clear(sum)
		for shift, p := range c.law {
			floats.AddScaled(sum[shift:][:len(c.batch)], p, c.batch)
		}
		c.law, c.spare = sum, c.law
	}
	for c.law[len(c.law)-1] < trimmed {
		c.law = c.law[:len(c.law)-1]
	}
	if low := slices.IndexFunc(c.law, func(p float64) bool { return p >= trimmed }); low > 0 {
		c.first, c.law = c.first+low, slices.Delete(c.law, 0, low)
	}
}

// binomial sets batch to the binomial law without its ends, and returns the first number in it.
func (c *count) binomial(n int, eta float64) (first int) {
	mode, odds := min(int(float64(n+1)*eta), n), eta/(1-eta)
	c.batch, first = append(c.batch[:0], 1), mode
	for term := 1.0; first > 0 && term > trimmed; first-- {
		term *= float64(first) / (float64(n-first+1) * odds)
		c.batch = append(c.batch, term)
	}
	slices.Reverse(c.batch)
	for k, term := mode+1, 1.0; k <= n && term > trimmed; k++ {
		term *= float64(n-k+1) / float64(k) * odds
		c.batch = append(c.batch, term)
	}
	floats.Scale(1/floats.Sum(c.batch), c.batch)
	return first
}

// sizes appends the crowd sizes that a guest is likely to be part of. Of a wide law it
// takes three to each standard deviation. It leaves out small crowds whose probability is below rare, against the likeliest.
func (c *count) sizes(sizes []int, guests int, rare float64) []int {
	peak := slices.Max(c.law)
	low, high := 0, len(c.law)-1
	for c.law[low] < rare*peak {
		low++
	}
	for c.law[high] < unlikely*peak {
		high--
	}
	deviation := 1 / (peak * math.Sqrt(2*math.Pi))
	for n := max(c.first+low, 1); n <= min(c.first+high+1, guests); n += max(int(deviation/3), 1) {
		sizes = append(sizes, n)
	}
	return sizes
}

// without sets chances[i] to the probability that a guest who is present with probability
// eta finds sizes[i] − 1 others. It undoes add from the end at which errors shrink.
func (c *count) without(eta float64, sizes []int, chances []float64) {
	others := slices.Grow(c.spare[:0], len(c.law)+1)[:len(c.law)+1] // from first − 1 on
	c.spare = others
	if eta <= 0.5 {
		others[0] = 0
		scale := 1 / (1 - eta)
		for i, p := range c.law[:min(len(c.law), sizes[len(sizes)-1]-c.first)] {
			others[i+1] = (p - eta*others[i]) * scale
		}
	} else {
		others[len(c.law)] = 0
		for i, p := range slices.Backward(c.law) {
			others[i] = (p - (1-eta)*others[i+1]) / eta
		}
	}
	for i, n := range sizes {
		chances[i] = max(others[n-c.first], 0)
	}
}
