package mobility

import "math"

// The models that draw places have no list of trips. But a user who is rarely away can be so only in a slot whose
// coin for the alias table is very low. So they compute just the coins, many at once, and look up the few low ones.

// What a coin and the look-up of a low one cost, where following a trip costs 1, as measured with vector kernels.
const (
	coinWork   = 1.0 / 256
	lookUpWork = 1.0 / 4
)

// sieve finds the draws of an Independent that are not at given places.
type sieve struct {
	model *Independent
	usual []int32

	// By user who may be elsewhere.
	users   []int32
	offsets []uint64 // what he adds to the seed of a slot
	limits  []uint32 // his highest coin that may take him there

	away, work float64 // as in Sparse, but for the trips themselves
}

// habit is what a sieve needs of a pattern.
type habit struct {
	likeliest int32
	away      float64 // the probability of another place
	limit     int64   // the highest coin that may pick one, or −1
}

// habits returns the habit of each distinct pattern.
func (m *Independent) habits() []habit {
	habits, cells := make([]habit, m.patterns.Distinct()), m.cells
	for i := range habits {
		pattern, top, uncovered := m.patterns.Pattern(i), Share{}, 1.0
		for _, s := range pattern {
			if uncovered -= s.Probability; s.Probability > top.Probability {
				top = s
			}
		}
		if uncovered >= top.Probability {
			top = Share{Uncovered, uncovered}
		}
		h := habit{top.AP, 1 - top.Probability, -1}
		for _, c := range cells[:len(pattern)+1] {
			if c.place[1] != top.AP {
				h.limit = math.MaxUint32
			} else if c.place[0] != top.AP {
				h.limit = max(h.limit, int64(c.cut)-1)
			}
		}
		habits[i], cells = h, cells[len(pattern)+1:]
	}
	return habits
}

// newSieve takes each user's likeliest place as his usual one if usual is nil.
func newSieve(m *Independent, usual []int32) *sieve {
	s, habits := &sieve{model: m, usual: usual}, m.habits()
	for u, i := range m.patterns.index {
		h := habits[i]
		if usual == nil {
			s.usual = append(s.usual, h.likeliest)
		} else if usual[u] != h.likeliest {
			h.away, h.limit = 1-m.patterns.At(u, int(usual[u])), math.MaxUint32
		}
		if h.limit >= 0 {
			s.users, s.offsets, s.limits = append(s.users, int32(u)), append(s.offsets, uint64(u)*golden), append(s.limits, uint32(h.limit))
			s.away, s.work = s.away+h.away, s.work+coinWork+lookUpWork*float64(h.limit)/math.MaxUint32
		}
	}
	return s
}

// sieveUsers is how many users are sifted at once. Their coins' inputs stay in the first cache from slot to slot.
const sieveUsers = 1024

// Trips makes a trip of one slot of each unusual draw.
func (s *sieve) Trips(to []Trip, key uint64, first, end int) []Trip {
	var low [sieveUsers + siftSlack]int32
	for from := 0; from < len(s.users); from += sieveUsers {
		until := min(from+sieveUsers, len(s.users))
		for slot := first; slot < end; slot++ {
			seed := slotSeed(key, slot)
			for _, i := range low[:sift(low[:], s.offsets[from:until], s.limits[from:until], seed)] {
				u := s.users[from+int(i)]
				if place := pick(s.model.table(int(u)), draw(seed, int(u))); place != s.usual[u] {
					to = append(to, Trip{u, place, int32(slot), int32(slot + 1)})
				}
			}
		}
	}
	return to
}

// HourEnd is never reached, since the movement has no clock.
func (*sieve) HourEnd(uint64, int) int { return math.MaxInt }

// siftSlack is how far past the last index sift may write.
const siftSlack = 16

// siftPortable lists in low the indices whose coin is within its limit, and returns their number.
func siftPortable(low []int32, offsets []uint64, limits []uint32, seed uint64) (n int) {
	for i, limit := range limits[:len(offsets)] {
		if uint32(mix(seed+offsets[i])) <= limit {
			low[n], n = int32(i), n+1
		}
	}
	return n
}

func (m *Independent) sparse() *Sparse {
	s := newSieve(m, nil)
	return &Sparse{Usual: s.usual, Away: s.away, Work: s.work + s.away, tripper: s}
}

// stickyTrips is the tripper of a Sticky. A trip begins where a user draws an unusual place, and lasts until he draws again.
type stickyTrips struct {
	*sieve
	keep []uint32
}

func (m *Sticky) sparse() *Sparse {
	s := m.fresh.sparse()
	x := stickyTrips{s.tripper.(*sieve), m.keep}
	for _, u := range x.users { // finding his last draw takes so many coins, one by one
		s.Setup += lookUpWork / (1 - float64(m.keep[u])/(1<<32))
	}
	s.tripper = x
	return s
}

func (x stickyTrips) Trips(to []Trip, key uint64, first, end int) []Trip {
	coins := coinKey(key)
	keeps := func(user int32, slot int) bool {
		return slot > 0 && uint32(draw(slotSeed(coins, slot), int(user))) < x.keep[user]
	}
	begin := func(user, place int32, slot int) Trip {
		until := slot + 1
		for until < end && keeps(user, until) {
			until++
		}
		return Trip{user, place, int32(slot), int32(until)}
	}
	for _, u := range x.users {
		drawn := first
		for keeps(u, drawn) {
			drawn--
		}
		if place := pick(x.model.table(int(u)), draw(slotSeed(key, drawn), int(u))); place != x.usual[u] {
			to = append(to, begin(u, place, first))
		}
	}
	n := len(to)
	to = x.sieve.Trips(to, key, first+1, end)
	for _, t := range to[n:] {
		if !keeps(t.User, int(t.First)) {
			to[n], n = begin(t.User, t.Place, int(t.First)), n+1
		}
	}
	return to[:n]
}

// timedTrips is the tripper of a Timed.
type timedTrips struct {
	*Timed
	sieves []*sieve // by period
}

func (m *Timed) sparse() *Sparse {
	x := timedTrips{m, make([]*sieve, len(m.periods))}
	s, first := &Sparse{Usual: m.usual, tripper: x}, 0
	for _, span := range m.spans {
		if x.sieves[span.period] == nil {
			x.sieves[span.period] = newSieve(m.periods[span.period], m.usual)
		}
		share, sieve := float64(span.end-first)/float64(m.slots()), x.sieves[span.period]
		s.Away, s.Work, first = s.Away+share*sieve.away, s.Work+share*(sieve.work+sieve.away), span.end
	}
	return s
}

func (x timedTrips) Trips(to []Trip, key uint64, first, end int) []Trip {
	for first < end {
		period, slots := x.periodAt(first)
		until := min(first+slots, end)
		to, first = x.sieves[period].Trips(to, key, first, until), until
	}
	return to
}

func (x timedTrips) HourEnd(_ uint64, slot int) int {
	_, slots := x.periodAt(slot)
	return slot + slots
}
