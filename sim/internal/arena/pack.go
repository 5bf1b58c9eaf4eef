package arena

import "math"

const (
	// tolerance is the largest move in a sweep that ends a pack's search. With
	// maxSweeps it leaves access times and rates within 1e-8 of the equilibrium.
	tolerance = 2e-10

	// maxSweeps is when a pack is given up as slow.
	maxSweeps = 48
)

// row is one number for each game of a pack.
type row = [Lanes]float64

// kernel is the working memory for solving packs.
type kernel struct {
	given [maxGuests + 1]row                   // given[c] = R(sure + c)
	head  [maxGuests + 1]row                   // the law of how many earlier guests transmit
	tails [maxGuests * (maxGuests + 1) / 2]row // j entries for guest j, from index j(j−1)/2
	rates []float64                            // R(m), by base + m
}

// solvePortable takes best responses in turn in all lanes, until none moves, and
// reports whether that happened in time. Entry c of a guest's tail is his expected
// rate if c of the earlier guests transmit, so his rate is head · tail.
//
// The vector version does these operations in this order, and gives the same bits. Neither fuses a product with
// a sum: on amd64 Go tests the processor at each math.FMA, which makes this version half as slow again.
func (k *kernel) solvePortable(value, sigma, rate []float64) bool {
	n := len(value)/Lanes - 1
	for l := range Lanes {
		for c := range n + 1 {
			k.given[c][l] = k.rates[int(value[l])+c]
		}
		sigma[l] = 1
		for i := Lanes + l; i < len(value); i += Lanes {
			sigma[i] = clip(value[i] - 1/k.given[n][l])
		}
	}
	copy(k.tail(n), k.given[1:])
	for range maxSweeps {
		for j := n - 1; j >= 1; j-- {
			shorten(k.tail(j), k.tail(j+1), (*row)(sigma[(j+1)*Lanes:]))
		}
		if moved := k.sweep(n, value, sigma, rate); !moved || n == 1 {
			return true
		}
	}
	return false
}

func (k *kernel) tail(j int) []row { return k.tails[j*(j-1)/2:][:j] }

// sweep lets each guest respond, and leaves in row 0 of rate that of the sure guests.
func (k *kernel) sweep(n int, value, sigma, rate []float64) (moved bool) {
	k.head[0] = row{1, 1, 1, 1, 1, 1, 1, 1}
	*(*row)(rate[Lanes:]) = k.tails[0]
	for j := 1; j <= n; j++ {
		v, s, r := (*row)(value[j*Lanes:]), (*row)(sigma[j*Lanes:]), (*row)(rate[j*Lanes:])
		for l := range Lanes {
			best := clip(v[l] - 1/r[l])
			moved = moved || math.Abs(best-s[l]) > tolerance
			s[l] = best
		}
		if k.head[j] = (row{}); j < n {
			extend(k.head[:j+1], k.tail(j+1), s, (*row)(rate[(j+1)*Lanes:]))
		} else {
			extend(k.head[:j+1], k.given[:], s, (*row)(rate))
		}
	}
	return moved
}

// shorten sets a guest's tail from that of the next, who transmits with probability s.
// Here and in extend the lanes are written out, since the compiler unrolls no loop.
func shorten(tail, next []row, s *row) {
	s0, s1, s2, s3, s4, s5, s6, s7 := s[0], s[1], s[2], s[3], s[4], s[5], s[6], s[7]
	off, next := &next[0], next[1:][:len(tail)]
	for c := range tail {
		to, on := &tail[c], &next[c]
		to[0] = blend(off[0], on[0], s0)
		to[1] = blend(off[1], on[1], s1)
		to[2] = blend(off[2], on[2], s2)
		to[3] = blend(off[3], on[3], s3)
		to[4] = blend(off[4], on[4], s4)
		to[5] = blend(off[5], on[5], s5)
		to[6] = blend(off[6], on[6], s6)
		to[7] = blend(off[7], on[7], s7)
		off = on
	}
}

// half is four lanes of a row, whose sums fit in the registers of any processor.
type half = [Lanes / 2]float64

// extend adds to head a guest who transmits with probability s, and sets product to head · tail.
func extend(head, tail []row, s, product *row) {
	tail = tail[:len(head)]
	for l := 0; l <= Lanes/2; l += Lanes / 2 {
		var below0, below1, below2, below3, sum0, sum1, sum2, sum3 float64
		s0, s1, s2, s3 := s[l], s[l+1], s[l+2], s[l+3]
		for c := range head {
			h, t := (*half)(head[c][l:]), (*half)(tail[c][l:])
			below0, sum0 = step(&h[0], below0, s0, t[0], sum0)
			below1, sum1 = step(&h[1], below1, s1, t[1], sum1)
			below2, sum2 = step(&h[2], below2, s2, t[2], sum2)
			below3, sum3 = step(&h[3], below3, s3, t[3], sum3)
		}
		*(*half)(product[l:]) = half{sum0, sum1, sum2, sum3}
	}
}

// step updates an entry of head, given the old one below it. It returns its old value, and sum plus its product with t.
func step(h *float64, below, s, t, sum float64) (float64, float64) {
	old := *h
	*h = blend(old, below, s)
	return old, sum + float64(*h*t)
}

// blend returns off + s(on − off). The conversion keeps the compiler from fusing.
func blend(off, on, s float64) float64 { return off + float64(s*(on-off)) }

// clip returns the nearest number in [0, 1]. It compares bits, which are in the order of the
// numbers from 0 up, since min and max of floats spend several instructions on NaNs.
func clip(x float64) float64 {
	return math.Float64frombits(uint64(min(max(int64(math.Float64bits(x)), 0), oneBits)))
}
