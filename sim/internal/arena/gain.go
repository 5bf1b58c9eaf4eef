package arena

import "math"

// sqrtHalfBits is √½ as a float64.
const sqrtHalfBits = 0x3fe6a09e667f3bcd

// series holds the coefficients of 2 artanh(s)/s in s², highest first. With
// |s| ≤ 0.172 the first term left out is below 2⁻⁵⁵ of the sum.
var series = [10]float64{2.0 / 19, 2.0 / 17, 2.0 / 15, 2.0 / 13, 2.0 / 11, 2.0 / 9, 2.0 / 7, 2.0 / 5, 2.0 / 3, 2}

// gainsPortable sets gain[i] to ln(1 + rate[i]·sigma[i]), for products of at least 0.
// It writes the argument as 2^e·m with m in [√½, √2), and ln m as 2 artanh((m−1)/(m+1)).
// Unlike math.Log1p it has no branch, and the vector version gives the same bits.
func gainsPortable(gain, rate, sigma []float64) {
	rate, sigma = rate[:len(gain)], sigma[:len(gain)]
	for i := range gain {
		bits := math.Float64bits(math.FMA(rate[i], sigma[i], 1))
		e := (bits - sqrtHalfBits) >> 52
		m := math.Float64frombits(bits - e<<52)
		s := (m - 1) / (m + 1)
		z, sum := s*s, series[0]
		for _, c := range series[1:] {
			sum = math.FMA(sum, z, c)
		}
		gain[i] = math.FMA(float64(int64(e)), math.Ln2, float64(s*sum))
	}
}
