package scene

import "math"

// LogBits is how many leading bits of a number pick its row of LogTable. With so many, five terms of a series do the rest.
const LogBits = 9

// LogRow has the inverse and the logarithm of the middle of a part of [1, 2).
type LogRow struct{ inverse, log float64 }

// LogTable has a row for each of some equal parts. The vector kernel of the refined model reads it too.
var LogTable = func() (table [1 << LogBits]LogRow) {
	for i := range table {
		table[i].inverse = 1 / (1 + (float64(i)+0.5)/(1<<LogBits))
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
	row := &LogTable[bits>>(fraction-LogBits)%(1<<LogBits)]
	r := math.Float64frombits(bits%(1<<fraction)|bias<<fraction)*row.inverse - 1
	square := r * r
	return float64(int(bits>>fraction)-bias)*math.Ln2 + row.log + (r + square*(r*(1.0/3)-0.5+square*(r*0.2-0.25)))
}
