package stream

import (
	"golang.org/x/exp/rand" //nolint:staticcheck // A fixed dependency of the project; this is its one importer.
)

// Key returns 64 bits that stand for the seed, the purpose and the indices.
func Key(seed uint64, purpose string, index ...int) uint64 {
	key := absorb(seed, uint64(len(purpose)))
	for i := range len(purpose) {
		key = absorb(key, uint64(purpose[i]))
	}
	for _, i := range index {
		key = absorb(key, uint64(i))
	}
	return key
}

// absorb scrambles the key with the SplitMix64 output function before and after adding a word.
func absorb(key, word uint64) uint64 { return mix(mix(key+0x9e3779b97f4a7c15) + word) }

func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Source is a PCG stream for one goroutine. It serves as the Src of gonum's distributions.
type Source struct{ rand *rand.Rand }

// New returns the stream of the seed, the purpose and the indices.
func New(seed uint64, purpose string, index ...int) *Source {
	return &Source{rand.New(rand.NewSource(Key(seed, purpose, index...)))}
}

// Uint64 returns 64 random bits.
func (s *Source) Uint64() uint64 { return s.rand.Uint64() }

// Float64 returns a uniform value in [0, 1).
func (s *Source) Float64() float64 { return s.rand.Float64() }

// NormFloat64 returns a standard normal value.
func (s *Source) NormFloat64() float64 { return s.rand.NormFloat64() }

// IntN returns a uniform value in [0, n). n must be positive.
func (s *Source) IntN(n int) int { return s.rand.Intn(n) }

// Perm returns 0 to n−1 in random order.
func (s *Source) Perm(n int) []int { return s.rand.Perm(n) }
