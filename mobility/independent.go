package mobility

// Independent is the paper's movement: in each slot every user draws his place
// from his pattern, independently of other users and other slots.
type Independent struct {
	patterns    Patterns
	cells       []cell   // the alias tables of the distinct patterns
	start, size []uint32 // user → his table in cells
	aps         int      // the highest AP that anyone visits, plus 1

	towns []*townTables // by user, nil unless he is a resident; nil if nobody is
}

// shortTable is the most cells of a table that the vector kernel holds in two registers. It loads
// both whatever the length, so the last table is followed by spare cells.
const shortTable = 10

// NewIndependent prepares the patterns for sampling in constant time.
// Probabilities are resolved to 2⁻³².
func NewIndependent(p *Patterns) *Independent {
	m := &Independent{
		patterns: *p,
		cells:    make([]cell, len(p.shares)+p.Distinct(), len(p.shares)+p.Distinct()+shortTable+1),
		start:    make([]uint32, p.Users()),
		size:     make([]uint32, p.Users()),
	}
	var builder aliasBuilder
	starts := make([]uint32, p.Distinct()+1)
	for i := range p.Distinct() {
		pattern := p.stored(i)
		starts[i+1] = starts[i] + uint32(len(pattern)) + 1
		builder.fill(m.cells[starts[i]:starts[i+1]], pattern)
		if len(pattern) > 0 {
			m.aps = max(m.aps, int(pattern[len(pattern)-1].AP)+1)
		}
	}
	for u, i := range p.index {
		m.start[u], m.size[u] = starts[i], starts[i+1]-starts[i]
	}
	m.settleResidents(&builder)
	return m
}

// NewMover implements Model. The movement has no state, so it is its own Mover.
func (m *Independent) NewMover() Mover { return m }

// tileSlots is how many slots a user draws while his table is in the cache.
const tileSlots = 16

// Move implements Mover.
func (m *Independent) Move(places []int32, key uint64, first int) {
	users := len(m.start)
	var seeds [tileSlots]uint64
	for users > 0 && len(places) >= users {
		n := min(tileSlots, len(places)/users)
		for s := range n {
			seeds[s] = slotSeed(key, first+s)
		}
		m.moveTile(places[:n*users], &seeds, n)
		m.moveResidents(places, seeds[:n])
		places, first = places[n*users:], first+n
	}
}

// moveTilePortable fills one row of places for each seed.
func (m *Independent) moveTilePortable(places []int32, seeds []uint64) {
	users := len(m.start)
	for u := range users {
		table := m.table(u)
		for s, seed := range seeds {
			places[s*users+u] = pick(table, draw(seed, u))
		}
	}
}

func (m *Independent) table(user int) []cell {
	return m.cells[m.start[user]:][:m.size[user]]
}
