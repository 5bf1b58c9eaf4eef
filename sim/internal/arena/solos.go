package arena

import (
	"math"

	"github.com/wcnsim/wcnsim/channel"
)

// Solos holds, in parallel arrays, guests who have an AP to themselves. Their rate is
// known beforehand, so their outcome has a closed form, and they need no pack.
type Solos struct {
	Stake, Price, Rate     []float64 // the input. A stake is ρ, with a minus sign for a free guest
	AccessTime, Paid, Gain []float64
}

// NewSolos returns room for so many guests.
func NewSolos(guests int) Solos {
	column := func() []float64 { return make([]float64, guests) }
	return Solos{column(), column(), column(), column(), column(), column()}
}

// Solve fills in the outcomes of the first n guests.
func (s *Solos) Solve(n int) {
	s.respond(n)
	gains(s.Gain[:n], s.Rate, s.AccessTime)
}

// respondPortable sets AccessTime and Paid, from one guest to before another. It picks among
// bits, which are in the order of the numbers from 0 up, since that takes no branch.
func (s *Solos) respondPortable(from, end int) {
	price, rate, sigma, paid := s.Price[from:end], s.Rate[from:end], s.AccessTime[from:end], s.Paid[from:end]
	for i, stake := range s.Stake[from:end] {
		free := int64(math.Float64bits(stake)) >> 63
		best := int64(math.Float64bits(channel.Value(math.Abs(stake), price[i]) - 1/rate[i]))
		best = min(max(best, free&oneBits), oneBits)
		sigma[i], paid[i] = math.Float64frombits(uint64(best)), price[i]*math.Float64frombits(uint64(best&^free))
	}
}

// oneBits is 1 as a float64.
const oneBits = 0x3ff0000000000000
