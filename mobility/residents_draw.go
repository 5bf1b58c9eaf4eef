package mobility

import "slices"

// atHome stands for a resident's own AP in the table of his town.
const atHome = -2

// townTables let the residents of a town draw their places from tables that they share.
type townTables struct {
	// If all APs of the district are equally popular, the residents' alias tables differ only in their order. Then whole is that
	// of the resident called first, and every draw is the one that a table of the user's own would give.
	// Otherwise whole is the town's roaming with atHome, and district serves to draw again.
	first           *resident
	whole, district []cell
}

func newTownTables(r *resident, builder *aliasBuilder) *townTables {
	table := func(pattern []Share) []cell {
		cells := make([]cell, len(pattern)+1)
		builder.fill(cells, pattern)
		return cells
	}
	district := slices.Clone(r.roaming[r.from:r.to])
	even := !slices.ContainsFunc(district, func(s Share) bool { return s.Probability != district[0].Probability })
	if n := len(district); n == 0 || even && int(district[n-1].AP-district[0].AP) == n-1 {
		return &townTables{first: r, whole: table(r.pattern())}
	}
	sum := total(district)
	for i := range district {
		district[i].Probability /= sum
	}
	return &townTables{whole: table(append(slices.Clip(r.roaming), Share{atHome, r.home})), district: table(district)}
}

// pick maps 64 random bits to the place of a resident.
func (t *townTables) pick(r *resident, bits uint64) int32 {
	if t.first != nil {
		return t.pickEvenly(r, bits)
	}
	place := pick(t.whole, bits)
	if place == atHome {
		return r.ap
	}
	for try := 0; place == r.ap || try > 0 && place == Uncovered; try++ { // rounding leaves the district's table a trace of Uncovered
		place = pick(t.district, draw(bits, try))
	}
	return place
}

// pickEvenly moves the first resident's home to where r has his, and the APs in between down by one.
func (t *townTables) pickEvenly(r *resident, bits uint64) int32 {
	column := int32((bits >> 32) * uint64(len(t.whole)) >> 32)
	if r.home > 0 && column == r.at {
		column = t.first.at
	} else if r.home > 0 && column >= t.first.at && column < r.at {
		column++
	}
	switch place := pick(t.whole[column:][:1], bits); {
	case place == t.first.ap:
		return r.ap
	case place > t.first.ap && place <= r.ap:
		return place - 1
	default:
		return place
	}
}

// settleResidents gives each resident the tables of his town. His own table is that of an empty pattern.
func (m *Independent) settleResidents(builder *aliasBuilder) {
	if m.patterns.residents == nil {
		return
	}
	m.towns = make([]*townTables, len(m.start))
	made := map[*town]*townTables{}
	for u, i := range m.patterns.index {
		r := m.patterns.resident(int(i))
		if r == nil {
			continue
		}
		if made[r.town] == nil {
			made[r.town] = newTownTables(r, builder)
		}
		if m.towns[u] = made[r.town]; m.patterns.Len(u) > 0 {
			m.aps = max(m.aps, int(r.nth(m.patterns.Len(u)-1).AP)+1)
		}
	}
}

// place maps 64 random bits to the place of any user.
func (m *Independent) place(user int, bits uint64) int32 {
	if m.towns != nil && m.towns[user] != nil {
		return m.towns[user].pick(&m.patterns.residents[m.patterns.index[user]], bits)
	}
	return pick(m.table(user), bits)
}

// moveResidents fills in the residents' places, in one row for each seed.
func (m *Independent) moveResidents(places []int32, seeds []uint64) {
	for u, tables := range m.towns {
		for s := 0; tables != nil && s < len(seeds); s++ {
			places[s*len(m.towns)+u] = m.place(u, draw(seeds[s], u))
		}
	}
}
