//go:build !purego

package refined

import (
	"golang.org/x/sys/cpu"

	"github.com/wcnsim/wcnsim/analysis/solver/internal/scene"
)

var hasAVX512 = cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL

// tileGuests is how many guests the vector kernel takes at once.
const tileGuests = 8

// logBits hands the constant to the kernel.
const logBits = scene.LogBits

// tile is the input and output of the vector kernel.
type tile struct {
	rates        *float64
	logs         *[1 << logBits]scene.LogRow
	price, alone float64
	visits       [widePoints]tileVisits // by point
}

// tileVisits is what Outlook.Visit gives for each guest of a tile.
type tileVisits struct{ free, cost, accessTime [tileGuests]float64 }

// creditGuests is creditParties for all guests. The kernel leaves to that a tile in which a rate or a logarithm is off its table.
func (m *Model) creditGuests(l *level, points []point) {
	guests, t := m.scene.Guests, &m.tile
	if !hasAVX512 || l.load >= tableUsers {
		m.creditParties(l, points, 0, len(guests))
		return
	}
	t.rates, t.logs, t.price, t.alone = &m.rates.table[0], &scene.LogTable, m.scene.Price, m.rates.alone
	visits := t.visits[:len(points)]
	for from := 0; from < len(guests); from += tileGuests {
		parties := m.parties[from:min(from+tileGuests, len(guests))]
		if !visitAVX512(t, l, parties, points) {
			m.creditParties(l, points, from, from+len(parties))
			continue
		}
		for i := range visits {
			v, share := &visits[i], points[i].weight
			for j := range min(len(parties), tileGuests) {
				p := &parties[j]
				p.add(p.weight*share, scene.Value{Free: v.free[j], Cost: v.cost[j]}, v.accessTime[j])
			}
		}
	}
}

//go:noescape
func visitAVX512(t *tile, l *level, guests []party, points []point) bool
