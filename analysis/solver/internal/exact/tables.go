package exact

import "slices"

// tables is a series of laws over (payers, sure guests), each stored by rows. Cells
// whose two counts sum to more than most stay 0.
type tables struct {
	rows, columns, most int
	cells               []float64
}

// reset makes room for members+1 laws, of which the first has no one present.
func (t *tables) reset(members, rows, columns, most int) {
	*t = tables{rows, columns, most, zeros(t.cells, (members+1)*rows*columns)}
	t.cells[0] = 1
}

func (t *tables) at(n int) []float64 { return t.cells[n*t.rows*t.columns:][:t.rows*t.columns] }

// row returns the cells of a table that are in use for a number of payers.
func (t *tables) row(table []float64, payers int) []float64 {
	return table[payers*t.columns:][:min(t.columns, t.most-payers+1)]
}

// addMember makes law n+1 from law n and one more guest.
func (t *tables) addMember(n int, sure, payer float64) {
	from, to, neither := t.at(n), t.at(n+1), max(1-sure-payer, 0)
	for r := range t.rows {
		out, before := t.row(to, r), 0.0
		for c, p := range t.row(from, r) {
			out[c] = neither*p + sure*before
			before = p
		}
		if r > 0 {
			for c, p := range t.row(from, r-1)[:len(out)] {
				out[c] += payer * p
			}
		}
	}
}

// fold replaces a table of values by its expectation over one more guest.
func (t *tables) fold(values []float64, sure, payer float64) {
	neither := max(1-sure-payer, 0)
	for r := range t.rows {
		row, after := t.row(values, r), 0.0
		for c, v := range slices.Backward(row) {
			row[c] = neither*v + sure*after
			after = v
		}
		if r+1 < t.rows {
			for c, v := range t.row(values, r+1) {
				row[c] += payer * v
			}
		}
	}
}

func zeros(buffer []float64, n int) []float64 {
	buffer = slices.Grow(buffer[:0], n)[:n]
	clear(buffer)
	return buffer
}

// convolve returns in buffer the law of a sum of two counts, cut off at limit cells.
func convolve(buffer, a, b []float64, limit int) []float64 {
	out := zeros(buffer, min(len(a)+len(b)-1, limit))
	for shift, p := range b[:min(len(b), len(out))] {
		part := out[shift:]
		for i, q := range a[:min(len(a), len(part))] {
			part[i] += p * q
		}
	}
	return out
}

// correlate adds Σ_j law[j] values[i+j] to each sums[i].
func correlate(sums, law, values []float64) {
	for j, p := range law[:min(len(law), len(values))] {
		if p == 0 {
			continue
		}
		part := values[j:]
		for i, v := range part[:min(len(part), len(sums))] {
			sums[i] += p * v
		}
	}
}

// dot returns the dot product over the length of b, which is the shorter.
func dot(a, b []float64) (sum float64) {
	a = a[:len(b)]
	for i, x := range b {
		sum += a[i] * x
	}
	return sum
}
