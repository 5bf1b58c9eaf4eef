package sim

import (
	"math"
	"math/bits"
	"slices"

	"github.com/wcnsim/wcnsim/operator/network"
)

// Games are memoised if there are at most mostClasses valuations, and about mostGames
// different games that are at all likely.
const (
	mostClasses = 12
	mostGames   = 1 << 17
)

// mostOffers is the most pairs of a price and a channel among which games are memoised.
const mostOffers = 1024

// classes describes a network whose users have few valuations. An access game there
// is told by its offer and by how many guests of each class it has, and that fits in
// a key of 64 bits: a field for each count, and above them the index of the offer.
//
// Class c < len(rho) is the payers of valuation rho[c], and the last is all who roam free.
type classes struct {
	rho   []float64 // falling
	of    []uint8   // by user: the index of his valuation
	shift []int     // by class: where its count starts in a key; last, where the offer does

	offers []offer
	empty  [][]uint64 // by band of hours and AP: the key of no guests
}

// offer is all of an AP that matters to its guests.
type offer struct {
	price   float64
	channel uint16
}

// findClasses returns nil if the network has too many different games to remember.
func findClasses(net *network.Network) *classes {
	c := &classes{rho: distinct(net.Rho(), mostClasses)}
	if c.rho == nil || !c.listOffers(net) {
		return nil
	}
	slices.Reverse(c.rho)
	c.of = make([]uint8, net.Users())
	plans := net.Plans()
	members := make([][]int, len(c.rho)+1) // a user may be in two classes
	for u, rho := range net.Rho() {
		i := slices.Index(c.rho, rho)
		c.of[u], members[i] = uint8(i), append(members[i], u)
		if slices.ContainsFunc(net.Menu(u), func(plan int) bool { return plans[plan].Pays == 0 }) {
			members[len(c.rho)] = append(members[len(c.rho)], u)
		}
	}
	c.shift = []int{0}
	games := float64(len(c.offers))
	for i, users := range members {
		c.shift = append(c.shift, c.shift[i]+bits.Len(uint(len(users))))
		load := busiest(net, users)
		games *= 1 + min(float64(len(users)), load+4*math.Sqrt(load)+1)
	}
	offerShift := c.shift[len(members)]
	if games > mostGames || offerShift+bits.Len(uint(len(c.offers))) > 64 {
		return nil
	}
	for _, keys := range c.empty {
		for k := range keys {
			keys[k] <<= offerShift
		}
	}
	return c
}

// listOffers sets offers, and in empty each AP's index among them. It reports whether they are few.
func (c *classes) listOffers(net *network.Network) bool {
	_, channelOf := net.Channels()
	index := map[offer]uint64{}
	c.empty = make([][]uint64, len(net.Bands()))
	for band, prices := range net.Bands() {
		for k, price := range prices {
			o := offer{price, channelOf[k]}
			if _, seen := index[o]; !seen {
				if len(c.offers) == mostOffers {
					return false
				}
				index[o], c.offers = uint64(len(c.offers)), append(c.offers, o)
			}
			c.empty[band] = append(c.empty[band], index[o])
		}
	}
	return true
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
func busiest(net *network.Network, users []int) float64 {
	return slices.Max(net.Patterns().Loads(users, net.APs()))
}

// one returns what a guest of a class adds to a key.
func (c *classes) one(class int) uint64 { return 1 << c.shift[class] }

// count returns the guests of a class in a key.
func (c *classes) count(key uint64, class int) int {
	return int(key & (c.one(class+1) - 1) >> c.shift[class])
}

// hasRoom reports whether a key can count one more guest of a class.
func (c *classes) hasRoom(key uint64, class int) bool { return c.count(key+c.one(class), class) > 0 }

func (c *classes) offer(key uint64) offer { return c.offers[key>>c.shift[len(c.rho)+1]] }
