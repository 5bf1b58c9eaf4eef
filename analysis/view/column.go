package view

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"math"
	"math/bits"
)

// A column of numbers is stored as planes: the lowest bytes of all its numbers, then the next
// bytes of all, and so on. Like bytes then stand together, which lets gzip find far more.
type packed struct {
	Real  bool   `json:"real"`  // the numbers are the upper bytes of float32s, and otherwise whole
	Width int    `json:"width"` // bytes of a number
	Gzip  []byte `json:"gzip"`
}

// wholes is a column of whole numbers, none of them negative.
type wholes []int32

// reals is a column of numbers that keep 7 digits, and in a long column at least 4.
type reals []float32

// longColumn is the length from which reals drop their lowest byte, which no screen would show.
const longColumn = 100_000

func (c wholes) MarshalJSON() ([]byte, error) {
	all := uint32(1)
	for _, n := range c {
		all |= uint32(n)
	}
	return packed{Width: (bits.Len32(all) + 7) / 8}.fill(len(c), func(i int) uint32 { return uint32(c[i]) })
}

func (c reals) MarshalJSON() ([]byte, error) {
	if len(c) < longColumn {
		return packed{Real: true, Width: 4}.fill(len(c), func(i int) uint32 { return math.Float32bits(c[i]) })
	}
	return packed{Real: true, Width: 3}.fill(len(c), func(i int) uint32 { return (math.Float32bits(c[i]) + 0x80) >> 8 })
}

func (p packed) fill(n int, number func(i int) uint32) ([]byte, error) {
	planes := make([]byte, n*p.Width)
	for i := range n {
		for b, v := 0, number(i); b < p.Width; b, v = b+1, v>>8 {
			planes[b*n+i] = byte(v)
		}
	}
	var out bytes.Buffer
	z := gzip.NewWriter(&out)
	_, _ = z.Write(planes) // a buffer takes everything
	_ = z.Close()
	p.Gzip = out.Bytes()
	return json.Marshal(p)
}

// add appends values, each divided by a number.
func (c *reals) add(divisor float64, values ...float64) {
	for _, v := range values {
		*c = append(*c, float32(v/divisor))
	}
}
