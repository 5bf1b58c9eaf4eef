package mobility

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Uncovered is the place of a user who is at no AP.
const Uncovered = -1

// sumSlack is how far above 1 the probabilities of a pattern may sum, so that
// values rounded to six decimals are taken. Such a pattern is scaled back to 1.
const sumSlack = 1e-5

// Share is one entry of a mobility pattern: the probability η of being at an AP in a slot.
type Share struct {
	AP          int32
	Probability float64
}

// Patterns holds the mobility pattern of every user. A pattern that several
// users have is stored once. The zero value holds no user.
type Patterns struct {
	index  []int32          // user → distinct pattern
	ends   []int            // distinct pattern → end of its shares
	shares []Share          // all distinct patterns, each sorted by AP
	byHash map[uint64]int32 // hash → the first distinct pattern that has it

	residents []resident // by distinct pattern, as far as the last that is derived; those have no shares
}

// Add appends a user with the given pattern, which it copies. Zero entries are
// left out, and what remains to 1 is the probability of being uncovered. It fails on
// a probability outside [0, 1], a repeated or negative AP and a sum above 1.
func (p *Patterns) Add(pattern []Share) error {
	start := len(p.shares)
	p.shares = append(p.shares, pattern...)
	own, err := normalize(p.shares[start:])
	if err != nil {
		p.shares = p.shares[:start]
		return err
	}
	h := hashShares(own)
	twin, seen := p.byHash[h]
	if seen && slices.Equal(own, p.Pattern(int(twin))) {
		p.shares = p.shares[:start]
		p.index = append(p.index, twin)
		return nil
	}
	if p.byHash == nil {
		p.byHash = map[uint64]int32{}
	}
	if !seen {
		p.byHash[h] = int32(len(p.ends))
	}
	p.shares = p.shares[:start+len(own)]
	p.index = append(p.index, int32(len(p.ends)))
	p.ends = append(p.ends, len(p.shares))
	return nil
}

// AddLike appends a user who has the pattern of an earlier user, in constant time.
func (p *Patterns) AddLike(user int) { p.index = append(p.index, p.index[user]) }

// Grow reserves room for that many more users and non-zero shares.
func (p *Patterns) Grow(users, shares int) {
	p.index = slices.Grow(p.index, users)
	p.ends = slices.Grow(p.ends, users)
	p.shares = slices.Grow(p.shares, shares)
	if p.byHash == nil {
		p.byHash = make(map[uint64]int32, users)
	}
}

// Users returns the number of users.
func (p *Patterns) Users() int { return len(p.index) }

// Of returns a user's pattern, sorted by AP. The caller must not change it.
// That of a user from AddResidents is written out anew by each call.
func (p *Patterns) Of(user int) []Share { return p.Pattern(int(p.index[user])) }

// At returns a user's η at an AP, which is 0 at Uncovered.
func (p *Patterns) At(user, ap int) float64 {
	if r := p.resident(p.Index(user)); r != nil {
		return r.probabilityAt(int32(ap))
	}
	pattern := p.Of(user)
	if i := position(pattern, int32(ap)); i < len(pattern) && int(pattern[i].AP) == ap {
		return pattern[i].Probability
	}
	return 0
}

// Distinct returns the number of different patterns.
func (p *Patterns) Distinct() int { return len(p.ends) }

// Index returns which of the distinct patterns a user has.
func (p *Patterns) Index(user int) int { return int(p.index[user]) }

// Pattern returns the i-th distinct pattern, sorted by AP. The caller must not change it.
func (p *Patterns) Pattern(i int) []Share {
	if r := p.resident(i); r != nil {
		return r.pattern()
	}
	return p.stored(i)
}

// stored returns the shares that the i-th distinct pattern has of its own.
func (p *Patterns) stored(i int) []Share {
	start := 0
	if i > 0 {
		start = p.ends[i-1]
	}
	return p.shares[start:p.ends[i]:p.ends[i]]
}

// normalize checks a pattern, sorts it in place and removes its zeros.
func normalize(pattern []Share) ([]Share, error) {
	slices.SortFunc(pattern, func(a, b Share) int { return cmp.Compare(a.AP, b.AP) })
	sum := 0.0
	for i, s := range pattern {
		switch {
		case !(s.Probability >= 0 && s.Probability <= 1+sumSlack):
			return nil, fmt.Errorf("probability %v is not between 0 and 1", s.Probability)
		case s.AP < 0:
			return nil, fmt.Errorf("AP index %d is negative", s.AP)
		case i > 0 && s.AP == pattern[i-1].AP:
			return nil, fmt.Errorf("AP index %d is listed twice", s.AP)
		}
		sum += s.Probability
	}
	if sum > 1+sumSlack {
		return nil, fmt.Errorf("probabilities sum to %.7g, which is above 1", sum)
	}
	// The margin leaves a scaled pattern alone when it is saved and read again.
	if sum > 1+1e-12 {
		for i := range pattern {
			pattern[i].Probability /= sum
		}
	}
	return slices.DeleteFunc(pattern, func(s Share) bool { return s.Probability == 0 }), nil
}

func hashShares(pattern []Share) uint64 {
	h := uint64(len(pattern))
	for _, s := range pattern {
		h = mix(h+uint64(s.AP)*golden) ^ math.Float64bits(s.Probability)
	}
	return h
}
