//go:build !purego

package mobility

import (
	"math"

	"golang.org/x/sys/cpu"
)

var hasAVX512 = cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ

func (m *Independent) moveTile(places []int32, seeds []uint64) {
	// The kernel indexes the three words of each cell with an int32.
	if !hasAVX512 || len(m.start) < 6 || len(m.cells) > math.MaxInt32/3 {
		m.moveTilePortable(places, seeds)
		return
	}
	_ = places[len(seeds)*len(m.start)-1]
	moveAVX512(&places[0], &m.cells[0], &m.start[0], &m.size[0], len(m.start), &seeds[0], len(seeds))
}

//go:noescape
func moveAVX512(places *int32, cells *cell, start, size *uint32, users int, seeds *uint64, slots int)
