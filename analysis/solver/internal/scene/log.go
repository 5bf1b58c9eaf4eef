package scene

import "math"

// logBits is how many leading bits of a number pick its row of logTable. With so many, five terms of a series do the rest.
const logBits = 9

// logTable has, for each of some equal parts of [1, 2), the inverse and the logarithm of its middle.
var logTable = func() (table [1 << logBits]struct{ inverse, log float64 }) {
	for i := range table {
		table[i].inverse = 1 / (1 + (float64(i)+0.5)/(1<<logBits))
		table[i].log = -math.Log(table[i].inverse)
	}
	return table
}()

// logGain returns ln(1 + x), to within a few units in the last place of 1 + x or of the result. With math.Log
// in its place, a fifth of the time of the approximate models went into logarithms.
func logGain(x float64) float64 {
	if !(x > 0.01 && x < 1e300) {
		return math.Log1p(x)
	}
	const fraction, bias = 52, 1023 // of a float64
	bits := math.Float64bits(1 + x)
	row := &logTable[bits>>(fraction-logBits)%(1<<logBits)]
	r := math.Float64frombits(bits%(1<<fraction)|bias<<fraction)*row.inverse - 1
	square := r * r
	return float64(int(bits>>fraction)-bias)*math.Ln2 + row.log + (r + square*(r*(1.0/3)-0.5+square*(r*0.2-0.25)))
}
