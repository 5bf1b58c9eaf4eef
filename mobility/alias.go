package mobility

import "math"

// cell is one column of an alias table (Walker, 1977; built as in Vose, 1991).
// The assembly kernel relies on this layout.
type cell struct {
	cut   uint32 // a coin below it takes place[0]
	place [2]int32
}

// pick maps 64 random bits to a place: the high half chooses the column, the low half is the coin.
func pick(table []cell, bits uint64) int32 {
	c := &table[(bits>>32)*uint64(len(table))>>32]
	return c.place[(uint64(c.cut)-uint64(uint32(bits))-1)>>63]
}

// aliasBuilder holds the scratch space that building a table needs.
type aliasBuilder struct {
	weight       []float64
	small, large []int
}

// fill builds the table of a pattern in len(pattern)+1 cells; the last is for being uncovered.
func (b *aliasBuilder) fill(table []cell, pattern []Share) {
	n := float64(len(table))
	weight, small, large := b.weight[:0], b.small[:0], b.large[:0]
	rest := 1.0
	for i := range table {
		s := Share{Uncovered, max(rest, 0)}
		if i < len(pattern) {
			s = pattern[i]
			rest -= s.Probability
		}
		table[i] = cell{math.MaxUint32, [2]int32{s.AP, s.AP}}
		weight = append(weight, s.Probability*n)
		if weight[i] < 1 {
			small = append(small, i)
		} else {
			large = append(large, i)
		}
	}
	for len(small) > 0 && len(large) > 0 {
		s, l := small[len(small)-1], large[len(large)-1]
		small = small[:len(small)-1]
		table[s].cut = uint32(min(weight[s]*(1<<32)+0.5, math.MaxUint32))
		table[s].place[1] = table[l].place[0]
		if weight[l] -= 1 - weight[s]; weight[l] < 1 {
			small, large = append(small, l), large[:len(large)-1]
		}
	}
	b.weight, b.small, b.large = weight, small, large
}
