//go:build !purego

package mobility

import "golang.org/x/sys/cpu"

var hasAVX512 = cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ

// leastVectorSlots is where the kernel begins to pay, since it always draws a whole tile.
const leastVectorSlots = 4

func (m *Independent) moveTile(places []int32, seeds *[tileSlots]uint64, slots int) {
	if !hasAVX512 || slots < leastVectorSlots {
		m.moveTilePortable(places, seeds[:slots])
		return
	}
	_ = places[slots*len(m.start)-1]
	moveAVX512(&places[0], &m.cells[0], &m.start[0], &m.size[0], len(m.start), seeds, slots)
}

func sift(low []int32, offsets []uint64, limits []uint32, seed uint64) int {
	if !hasAVX512 {
		return siftPortable(low, offsets, limits, seed)
	}
	_, _ = low[len(offsets)+siftSlack-1], limits[len(offsets)-1]
	return siftAVX512(&low[0], &offsets[0], &limits[0], len(offsets), seed)
}

func (q *shortlist) fill(list []int32) int {
	if !hasAVX512 {
		return q.fillPortable(list)
	}
	_, _, _ = list[len(q.places)-q.from+siftSlack-1], q.homes[len(q.places)-1], q.odds[len(q.places)-1]
	return shortlistAVX512(&list[0], q)
}

//go:noescape
func shortlistAVX512(list *int32, q *shortlist) int

//go:noescape
func moveAVX512(places *int32, cells *cell, start, size *uint32, users int, seeds *[tileSlots]uint64, slots int)

//go:noescape
func siftAVX512(low *int32, offsets *uint64, limits *uint32, n int, seed uint64) int
