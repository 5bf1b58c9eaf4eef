package channel

import (
	"math"
	"slices"
)

const (
	// tolerance is the largest move of an access time in a sweep that ends the search.
	tolerance = 1e-12

	// maxSweeps ends a search on a potential that is all but flat. The one case known to
	// reach it has over a thousand guests whose values differ, but by less than one part
	// in 10⁵, just where uniqueness ends. No guest then gains 10⁻⁹ of the price by deviating.
	maxSweeps = 2000
)

// sweeper takes best responses in turn. Each raises the game's potential,
// E[Σ_{n≤N} R(n)] + Σ ln(ρ/p − σ), so the sweeps converge for any crowd.
//
// A sweep needs each group's rate against all the others. With head the law of the
// number of transmitters in earlier groups, and tail[c] the expected rate given c
// such transmitters, that rate is the dot product of the two. The tails are built
// backwards once per sweep, so a sweep of n guests costs O(n²), not O(n³).
type sweeper struct {
	width  int       // counts from width−1 up are negligible, and are cut off
	rates  []float64 // rates[c] = R(sure + c)
	head   []float64
	tails  []float64 // a row of width for each group that transmits
	tailOf []int     // group → its row
	given  []float64 // a member's rate given how many others of his group transmit
	pmf    []float64
	newton newton
}

// solve sets the access times and rates of the open groups, which start at zero,
// and returns the rates of a guest who always transmits and of one who never does.
func (s *sweeper) solve(c *Channel, sure int, open []*Group) (sureRate, idleRate float64) {
	guests := 0
	for _, g := range open {
		guests += g.Count
	}
	s.width = 0
	s.newton.reset(len(open))
	for range maxSweeps {
		s.widen(c, sure, guests, open)
		moved := s.sweep(open)
		if len(open) == 1 && s.width == guests+2 || moved <= tolerance {
			break
		}
		s.newton.accelerate(s, open)
	}
	return dot(s.head, s.rates), dot(s.head, s.rates[1:])
}

// widen makes room for every count of transmitters that is not negligible: twelve
// standard deviations above the present load, and some to spare.
func (s *sweeper) widen(c *Channel, sure, guests int, open []*Group) {
	load := 0.0
	for _, g := range open {
		load += float64(g.Count) * g.AccessTime
	}
	width := min(guests+2, int(load+12*math.Sqrt(load))+64)
	if width <= s.width {
		return
	}
	s.width, s.rates = width, s.rates[:0]
	for n := range width + 1 {
		s.rates = append(s.rates, c.rate(sure+n))
	}
}

// sweep lets each group respond once, and returns the largest move.
func (s *sweeper) sweep(open []*Group) (moved float64) {
	s.buildTails(open)
	s.head = append(s.head[:0], 1)
	for i, g := range open {
		tail := s.tails[s.tailOf[i]:][:s.width]
		s.given = s.given[:0]
		for c := range min(g.Count, s.width) {
			s.given = append(s.given, dot(s.head, tail[c:]))
		}
		before := g.AccessTime
		s.respond(g)
		moved = max(moved, math.Abs(g.AccessTime-before))
		s.addToHead(g)
	}
	return moved
}

func (s *sweeper) buildTails(open []*Group) {
	s.tails = append(s.tails[:0], s.rates[1:]...)
	s.tailOf = slices.Grow(s.tailOf[:0], len(open))[:len(open)]
	for i := len(open) - 1; ; i-- {
		row := len(s.tails) - s.width
		s.tailOf[i] = row
		if i == 0 {
			return
		}
		g := open[i]
		if g.AccessTime == 0 {
			continue
		}
		s.tails = append(s.tails, s.tails[row:]...)
		tail := s.tails[row+s.width:]
		if g.Count == 1 {
			for c := range len(tail) - 1 {
				tail[c] += g.AccessTime * (tail[c+1] - tail[c])
			}
			continue
		}
		s.pmf = binomial(s.pmf, g.Count, g.AccessTime, s.width)
		for c := range tail {
			tail[c] = dot(s.pmf, tail[c:])
		}
	}
}

// addToHead convolves head with the number of the group's members who transmit.
func (s *sweeper) addToHead(g *Group) {
	if g.AccessTime == 0 {
		return
	}
	s.pmf = binomial(s.pmf, g.Count, g.AccessTime, s.width)
	old := len(s.head)
	size := min(old+len(s.pmf)-1, s.width)
	s.head = slices.Grow(s.head, size-old)[:size]
	for c := size - 1; c >= 0; c-- {
		sum := 0.0
		for k := max(0, c-old+1); k <= min(c, len(s.pmf)-1); k++ {
			sum += s.pmf[k] * s.head[c-k]
		}
		s.head[c] = sum
	}
}

// respond moves a group to the access time at which each member best responds to the
// rest: the root of σ − value + 1/r(σ), which rises with σ. It is Newton's method
// inside a bracket.
func (s *sweeper) respond(g *Group) {
	if g.Count == 1 {
		g.Rate = s.given[0]
		g.AccessTime = BestResponse(g.Value, g.Rate)
		return
	}
	if BestResponse(g.Value, s.given[0]) == 0 {
		g.AccessTime, g.Rate = 0, s.given[0]
		return
	}
	if last := s.given[len(s.given)-1]; len(s.given) == g.Count && BestResponse(g.Value, last) == 1 {
		g.AccessTime, g.Rate = 1, last
		return
	}
	low, high, sigma := 0.0, 1.0, g.AccessTime
	for range 200 {
		s.pmf = binomial(s.pmf, g.Count-2, sigma, len(s.given))
		off, on := dot(s.pmf, s.given), dot(s.pmf, s.given[1:]) // as one more member is silent or transmits
		rate := off + sigma*(on-off)
		g.AccessTime, g.Rate = sigma, rate
		excess := sigma - g.Value + 1/rate
		if excess > 0 {
			high = sigma
		} else {
			low = sigma
		}
		// The step is taken on the logarithm, which is nearly linear in σ.
		room := g.Value - sigma
		next := sigma + math.Log(room*rate)/(1/room+float64(g.Count-1)*(off-on)/rate)
		if math.Abs(next-sigma) <= 1e-15*sigma || high-low <= 1e-15*high {
			return
		}
		if !(next > low && next < high) {
			next = (low + high) / 2
		}
		sigma = next
	}
}

// binomial returns in buf the probabilities of 0, 1, … successes in n trials, at most limit of them.
func binomial(buf []float64, n int, p float64, limit int) []float64 {
	size := min(n+1, limit)
	buf = slices.Grow(buf[:0], size)[:size]
	if n == 1 && size == 2 {
		buf[0], buf[1] = 1-p, p
		return buf
	}
	clear(buf)
	// Outwards from the mode the terms only shrink, so none overflows. Their sum,
	// taken past the limit too, scales them.
	mode := min(int(float64(n+1)*p), n)
	sum, odds := 0.0, p/(1-p)
	for k, term := mode, 1.0; k >= 0 && term > 0; k-- {
		if sum += term; k < size {
			buf[k] = term
		}
		term *= float64(k) / (float64(n-k+1) * odds)
	}
	for k, term := mode+1, 1.0; k <= n && (k < size || term > 1e-18); k++ {
		term *= float64(n-k+1) / float64(k) * odds
		if sum += term; k < size {
			buf[k] = term
		}
	}
	for k := range buf {
		buf[k] /= sum
	}
	return buf
}

// dot returns the dot product over the length of the shorter slice.
func dot(a, b []float64) (sum float64) {
	n := min(len(a), len(b))
	b = b[:n]
	for i, x := range a[:n] {
		sum += x * b[i]
	}
	return sum
}
