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
// The vector version does these operations in this order, and gives the same bits.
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
	for range maxSweeps {
		k.buildTails(n, sigma)
		if moved := k.sweep(n, value, sigma, rate); !moved || n == 1 {
			dot((*row)(rate), k.head[:n+1], k.given[:])
			return true
		}
	}
	return false
}

func (k *kernel) tail(j int) []row { return k.tails[j*(j-1)/2:][:j] }

func (k *kernel) buildTails(n int, sigma []float64) {
	copy(k.tail(n), k.given[1:])
	for j := n - 1; j >= 1; j-- {
		tail, later, s := k.tail(j), k.tail(j+1), (*row)(sigma[(j+1)*Lanes:])
		for c := range tail {
			blend(&tail[c], &later[c], &later[c+1], s)
		}
	}
}

func (k *kernel) sweep(n int, value, sigma, rate []float64) (moved bool) {
	var zero row
	k.head[0] = row{1, 1, 1, 1, 1, 1, 1, 1}
	for j := 1; j <= n; j++ {
		v, s, r := (*row)(value[j*Lanes:]), (*row)(sigma[j*Lanes:]), (*row)(rate[j*Lanes:])
		dot(r, k.head[:j], k.tail(j))
		for l := range Lanes {
			best := clip(v[l] - 1/r[l])
			moved = moved || math.Abs(best-s[l]) > tolerance
			s[l] = best
		}
		blend(&k.head[j], &zero, &k.head[j-1], s)
		for c := j - 1; c > 0; c-- {
			blend(&k.head[c], &k.head[c], &k.head[c-1], s)
		}
		blend(&k.head[0], &k.head[0], &zero, s)
	}
	return moved
}

// blend sets out to off + s(on − off).
func blend(out, off, on, s *row) {
	for l := range Lanes {
		out[l] = math.FMA(s[l], on[l]-off[l], off[l])
	}
}

func dot(out *row, a, b []row) {
	*out = row{}
	for c := range a {
		x, y := &a[c], &b[c]
		for l := range Lanes {
			out[l] = math.FMA(x[l], y[l], out[l])
		}
	}
}

func clip(x float64) float64 { return min(max(x, 0), 1) }
