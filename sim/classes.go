package sim

import (
	"math"
	"math/bits"
	"slices"
)

// Games are memoised if there are at most mostClasses valuations, and about mostGames
// different games that are at all likely.
const (
	mostClasses = 12
	mostGames   = 1 << 17
)

// classes describes a network whose users have few valuations. An access game there
// is told by its price and by how many guests of each class it has, and that fits in
// a key of 64 bits: a field for each count, and above them the index of the price.
//
// Class c < len(rho) is the payers of valuation rho[c], and the last is every Linus.
type classes struct {
	rho   []float64 // falling
	of    []uint8   // by user: the index of his valuation
	shift []int     // by class: where its count starts in a key; last, where the price does

	prices []float64
	empty  []uint64 // by AP: the key of no guests
}

// findClasses returns nil if the network has too many different games to remember.
func findClasses(m *Model) *classes {
	pop := m.Population
	c := &classes{rho: distinct(pop.Rho, mostClasses), prices: distinct(m.Tariff.Prices, 1024)}
	if c.rho == nil || c.prices == nil {
		return nil
	}
	slices.Reverse(c.rho)
	c.of = make([]uint8, pop.Users())
	members := make([][]int, len(c.rho)+1) // a subscriber may be in two classes
	for u, rho := range pop.Rho {
		i := slices.Index(c.rho, rho)
		c.of[u], members[i] = uint8(i), append(members[i], u)
		if u < pop.Subscribers() {
			members[len(c.rho)] = append(members[len(c.rho)], u)
		}
	}
	c.shift = []int{0}
	games := float64(len(c.prices))
	for i, users := range members {
		c.shift = append(c.shift, c.shift[i]+bits.Len(uint(len(users))))
		load := busiest(m, users)
		games *= 1 + min(float64(len(users)), load+4*math.Sqrt(load)+1)
	}
	priceShift := c.shift[len(members)]
	if games > mostGames || priceShift+bits.Len(uint(len(c.prices))) > 64 {
		return nil
	}
	for _, price := range m.Tariff.Prices {
		i, _ := slices.BinarySearch(c.prices, price)
		c.empty = append(c.empty, uint64(i)<<priceShift)
	}
	return c
}

// distinct returns the different values in rising order, or nil if there are more than most.
func distinct(values []float64, most int) (found []float64) {
	for _, v := range values {
		if i, seen := slices.BinarySearch(found, v); !seen {
			if found = slices.Insert(found, i, v); len(found) > most {
				return nil
			}
		}
	}
	return found
}

// busiest returns the largest mean number of the given users at any one AP.
func busiest(m *Model, users []int) float64 {
	patterns := m.Population.Patterns
	count, load := make([]float64, patterns.Distinct()), make([]float64, m.Population.Subscribers())
	for _, u := range users {
		count[patterns.Index(u)]++
	}
	for p, n := range count {
		if n == 0 {
			continue
		}
		for _, eta := range patterns.Pattern(p) {
			load[eta.AP] += n * eta.Probability
		}
	}
	return slices.Max(load)
}

// one returns what a guest of a class adds to a key.
func (c *classes) one(class int) uint64 { return 1 << c.shift[class] }

// count returns the guests of a class in a key.
func (c *classes) count(key uint64, class int) int {
	return int(key & (c.one(class+1) - 1) >> c.shift[class])
}

// hasRoom reports whether a key can count one more guest of a class.
func (c *classes) hasRoom(key uint64, class int) bool { return c.count(key+c.one(class), class) > 0 }

func (c *classes) price(key uint64) float64 { return c.prices[key>>c.shift[len(c.rho)+1]] }
