package sim

import (
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/channel"
)

// recentBits is the logarithm of the size of the cache in front of a memo's map.
const recentBits = 14

// memo is the host for a network of few classes. It solves each different game once.
// An outcome depends on the game's key alone, so what a worker has seen before
// changes nothing but its speed. It allocates only on first meeting a game.
type memo struct {
	*worker
	*classes

	roles []role     // by user, in the present round
	keys  [][]uint64 // by band of hours and AP: its guests in the present slot; nil until the band is met

	recent   [1 << recentBits]recalled
	known    map[uint64]int32 // key → its first outcome
	outcomes []outcome        // first that of being turned away, which is zero; then for each known game, one for each role
	result   []int32          // by visit: its outcome
	open     []int32          // by AP: a mask for an outcome's index, which is 0 if the AP is closed

	// What book needs of each outcome, kept apart so that many fit in the cache.
	entries []account
	sizes   []uint8 // the guests, up to crowdSizes − 1

	rolesOf [2]int          // the replication and round that roles is for
	games   []*channel.Game // by channel
	guests  []channel.Guest
}

// role is a valuation with a membership.
type role struct {
	one   uint64 // what he adds to a key
	index int32  // among the outcomes of a game: twice his valuation's index, plus 1 if he pays
}

type recalled struct {
	key   uint64
	first int32
}

func newMemo(w *worker, c *classes) *memo {
	var games []*channel.Game
	channels, _ := w.net.Channels()
	for _, c := range channels {
		games = append(games, channel.NewGame(c))
	}
	return &memo{
		worker: w, classes: c, known: map[uint64]int32{}, games: games,
		roles: make([]role, len(w.accounts)), keys: make([][]uint64, len(c.empty)), rolesOf: [2]int{-2, -2},
		result: make([]int32, len(w.user)), open: slices.Repeat([]int32{-1}, len(w.tills)),
		outcomes: make([]outcome, 1), entries: make([]account, 1), sizes: make([]uint8, 1),
	}
}

// seat finds the outcomes at once.
func (m *memo) seat(from int) {
	if now := [2]int{m.replication, m.round}; now != m.rolesOf {
		m.rolesOf = now
		m.assignRoles()
	}
	if m.keys[m.band] == nil {
		m.keys[m.band] = slices.Clone(m.empty[m.band])
	}
	users, aps := m.user[from:m.n], m.ap[from:m.n]
	roles, keys, result := m.roles, m.keys[m.band], m.result[from:m.n]
	for i, ap := range aps {
		keys[ap] += roles[users[i]].one
	}
	for i, ap := range aps {
		key := keys[ap]
		r := &m.recent[key*0x9e3779b97f4a7c15>>(64-recentBits)]
		if r.key != key {
			*r = recalled{key, m.recall(key)}
		}
		result[i] = r.first + roles[users[i]].index
	}
	m.clearKeys(aps)
}

func (m *memo) assignRoles() {
	for u, class := range m.of {
		m.roles[u] = role{m.one(len(m.rho)), 2 * int32(class)}
		if m.stakes[u].pays() == 1 {
			m.roles[u] = role{m.one(int(class)), 2*int32(class) + 1}
		}
	}
	for ap, closed := range m.closed {
		m.open[ap] = closed - 1
	}
}

// clearKeys empties the visited APs, one by one where they are few.
func (m *memo) clearKeys(visited []int32) {
	keys, empty := m.keys[m.band], m.empty[m.band]
	if len(keys) < 8*len(visited) {
		copy(keys, empty)
		return
	}
	for _, ap := range visited {
		keys[ap] = empty[ap]
	}
}

func (*memo) solve() {}

// book gives a visit to a closed AP its place in the till, and no other. See turnAway.
func (m *memo) book() {
	users, aps, result := m.user[:m.n], m.ap[:m.n], m.result[:m.n]
	accounts, tills, entries, sizes, open := m.accounts, m.tills, m.entries, m.sizes[:len(m.entries)], m.open[:len(m.tills)]
	var met [1 << 8]int32
	for i, r := range result {
		ap := aps[i]
		t, served := &tills[ap], r&open[ap]
		t.payments += entries[r].paid
		t.visits++
		a, e := &accounts[users[i]], &entries[served]
		a.utility += e.utility
		a.paid += e.paid
		met[sizes[served]]++
	}
	for guests := 1; guests < min(crowdSizes-1, len(accounts)+1); guests++ {
		m.met[guests] += float64(met[guests])
	}
	if met[crowdSizes-1] == 0 && m.advantage == nil {
		return
	}
	for i, r := range result {
		o := &m.outcomes[r&open[aps[i]]]
		if o.guests >= crowdSizes-1 {
			meet(&m.met, o.guests, 1)
		}
		if u := users[i]; int(u) < len(m.advantage) {
			m.advantage[u] += o.advantage
		}
	}
}

func (m *memo) outcome(visit int) outcome { return m.outcomes[m.result[visit]] }

// reset also forgets all games if there are more than were foreseen, as a trace can bring about.
func (m *memo) reset() {
	if len(m.known) > mostGames {
		clear(m.known)
		clear(m.recent[:])
		m.outcomes, m.entries, m.sizes = m.outcomes[:1], m.entries[:1], m.sizes[:1]
	}
}

// recall returns the index of a game's first outcome, and solves the game if it is new.
func (m *memo) recall(key uint64) int32 {
	first, ok := m.known[key]
	if ok {
		return first
	}
	first = int32(len(m.outcomes))
	m.known[key] = first
	linus := len(m.rho)
	var lived, flipped [2 * mostClasses]outcome
	m.play(key, &lived)
	for class := range m.rho {
		asLinus, asPayer := &lived[2*class], &lived[2*class+1]
		// A flip needs a guest who can make it, and room for him in the other count.
		if m.advantage != nil && m.count(key, linus) > 0 && m.hasRoom(key, class) {
			m.play(key-m.one(linus)+m.one(class), &flipped)
			asLinus.advantage = flipped[2*class+1].utility - flipped[2*class+1].paid - asLinus.utility
		}
		if m.advantage != nil && m.count(key, class) > 0 && m.hasRoom(key, linus) {
			m.play(key-m.one(class)+m.one(linus), &flipped)
			asPayer.advantage = asPayer.utility - asPayer.paid - flipped[2*class].utility
		}
	}
	for _, o := range lived[:2*len(m.rho)] {
		m.outcomes, m.entries = append(m.outcomes, o), append(m.entries, account{o.utility, o.paid})
		m.sizes = append(m.sizes, uint8(min(o.guests, crowdSizes-1)))
	}
	return first
}

// play fills in the outcomes of the roles that a game has.
func (m *memo) play(key uint64, outcomes *[2 * mostClasses]outcome) {
	offer, linus := m.offer(key), m.count(key, len(m.rho))
	m.guests = append(m.guests[:0], make([]channel.Guest, linus)...)
	var last [mostClasses]int // by class: one of its payers, counted from 1
	for class, rho := range m.rho {
		for range m.count(key, class) {
			m.guests = append(m.guests, channel.Guest{Rho: rho, Pays: true})
			last[class] = len(m.guests)
		}
	}
	m.games[offer.channel].Play(offer.price, m.guests)
	of := func(g channel.Guest, rho, price float64) outcome {
		return outcome{utility: rho * math.Log1p(g.Rate*g.AccessTime), paid: price * g.AccessTime, guests: len(m.guests), sigma: g.AccessTime, rate: g.Rate}
	}
	for class, rho := range m.rho {
		if linus > 0 {
			outcomes[2*class] = of(m.guests[0], rho, 0)
		}
		if last[class] > 0 {
			outcomes[2*class+1] = of(m.guests[last[class]-1], rho, offer.price)
		}
	}
}
