package generate

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator/stream"
)

// MaxPlaces is the most favourite places that a user may have in an area.
const MaxPlaces = 100

// Area is a range of APs, and the probability of being at one of them in a slot.
type Area struct {
	First, APs  int
	Probability float64
}

// Habits say where the users of a cohort go.
type Habits struct {
	// With HasHome, user k is at AP k with probability Home, and roams over the others.
	// Without, his own AP is a place like any other.
	HasHome bool
	Home    float64

	Areas []Area // apart from each other
	// Exponent sets popularity: the j-th AP of an area, from 1, has the weight j^Exponent.
	Exponent float64
	// Places, if not 0, is how many APs of each area a user picks, by weight and without
	// replacement. He visits them equally often. With 0 he visits all, by weight.
	Places int

	// Derived has users with a home and without Places share what they have in common. See mobility.Patterns.AddResidents.
	Derived bool
}

func (h Habits) residents() bool { return h.Derived && h.HasHome && h.Places == 0 }

func (h Habits) shared() bool { return !h.HasHome && h.Places == 0 }

// Shares returns at most how many probabilities the patterns of that many users store.
func (h Habits) Shares(users int) int {
	each := 1
	for _, a := range h.Areas {
		if a.Probability > 0 {
			each += h.visited(a.APs)
		}
	}
	if h.shared() || h.residents() {
		return each
	}
	return each * users
}

// visited returns how many of the APs open to him a user visits.
func (h Habits) visited(open int) int {
	if h.Places > 0 {
		return min(h.Places, open)
	}
	return open
}

// AddTo appends the patterns of that many users.
func (h Habits) AddTo(patterns *mobility.Patterns, users int, source *stream.Source) error {
	total := h.Home
	var areas []*popularity
	for _, a := range h.Areas {
		if total += a.Probability; a.Probability > 0 {
			areas = append(areas, newPopularity(a, h.Exponent))
		}
	}
	if total > 1+1e-9 {
		return fmt.Errorf("home and roaming sum to %.7g, which is above 1", total)
	}
	if h.residents() {
		return h.addResidents(patterns, users, areas)
	}
	patterns.Grow(users, h.Shares(users))
	var pattern []mobility.Share
	first := patterns.Users()
	for u := first; u < first+users; u++ {
		if h.shared() && u > first {
			patterns.AddLike(first)
			continue
		}
		var err error
		if pattern, err = h.appendPattern(pattern[:0], u, areas, source); err != nil {
			return err
		}
		if err := patterns.Add(pattern); err != nil {
			return err
		}
	}
	return nil
}

// addResidents appends users whose homes all lie in one area, or in none.
func (h Habits) addResidents(patterns *mobility.Patterns, users int, areas []*popularity) error {
	var roaming []mobility.Share
	var district Area
	home := patterns.Users()
	for _, a := range areas {
		if home >= a.First && home < a.First+a.APs {
			district = a.Area
		}
		if roaming = a.appendAll(roaming, -1); users > 0 && (a.APs == 0 || district.APs == 1) {
			return errNowhere
		}
	}
	return patterns.AddResidents(users, mobility.Share{AP: int32(home), Probability: h.Home}, roaming, int32(district.First), int32(district.First+district.APs))
}

var errNowhere = errors.New("roaming is above 0 where there is no AP to roam to")

func (h Habits) appendPattern(pattern []mobility.Share, user int, areas []*popularity, source *stream.Source) ([]mobility.Share, error) {
	if h.HasHome {
		pattern = append(pattern, mobility.Share{AP: int32(user), Probability: h.Home})
	}
	for _, a := range areas {
		own, open := -1, a.APs
		if h.HasHome && user >= a.First && user < a.First+a.APs {
			own, open = user-a.First, open-1
		}
		switch {
		case open == 0:
			return nil, errNowhere
		case h.Places == 0:
			pattern = a.appendAll(pattern, own)
		default:
			pattern = a.appendPicked(pattern, own, h.visited(open), source)
		}
	}
	return pattern, nil
}

// popularity holds the weights of an area's APs.
type popularity struct {
	Area
	weights []float64
	// AP j holds the tickets from starts[j] up to starts[j+1]. Whole numbers let picked APs
	// be taken out exactly, however steep the weights are.
	starts []uint64
	taken  []int // scratch, sorted
}

func newPopularity(a Area, exponent float64) *popularity {
	p := &popularity{Area: a, weights: make([]float64, a.APs), starts: make([]uint64, a.APs+1)}
	sum := 0.0
	for j := range p.weights {
		p.weights[j] = math.Pow(float64(j+1), exponent)
		sum += p.weights[j]
	}
	for j, w := range p.weights {
		p.starts[j+1] = p.starts[j] + max(uint64(w/sum*(1<<62)), 1)
	}
	return p
}

func (p *popularity) tickets(j int) uint64 { return p.starts[j+1] - p.starts[j] }

// appendAll spreads the area's probability by weight over all APs but own.
func (p *popularity) appendAll(pattern []mobility.Share, own int) []mobility.Share {
	sum := 0.0
	for j, w := range p.weights {
		if j != own {
			sum += w
		}
	}
	for j, w := range p.weights {
		if j != own {
			pattern = append(pattern, mobility.Share{AP: int32(p.First + j), Probability: p.Probability * w / sum})
		}
	}
	return pattern
}

// appendPicked spreads the area's probability equally over n APs other than own.
func (p *popularity) appendPicked(pattern []mobility.Share, own, n int, source *stream.Source) []mobility.Share {
	left := p.starts[p.APs]
	p.taken = p.taken[:0]
	if own >= 0 {
		p.taken, left = append(p.taken, own), left-p.tickets(own)
	}
	for range n {
		ticket, _ := bits.Mul64(source.Uint64(), left)
		before := 0
		for ; before < len(p.taken) && ticket >= p.starts[p.taken[before]]; before++ {
			ticket += p.tickets(p.taken[before])
		}
		j, _ := slices.BinarySearch(p.starts[1:], ticket+1)
		p.taken, left = slices.Insert(p.taken, before, j), left-p.tickets(j)
		pattern = append(pattern, mobility.Share{AP: int32(p.First + j), Probability: p.Probability / float64(n)})
	}
	return pattern
}
