//go:build !amd64 || purego

package mobility

func (m *Independent) moveTile(places []int32, seeds *[tileSlots]uint64, slots int) {
	m.moveTilePortable(places, seeds[:slots])
}

func sift(low []int32, offsets []uint64, limits []uint32, seed uint64) int {
	return siftPortable(low, offsets, limits, seed)
}

func (q *shortlist) fill(list []int32) int { return q.fillPortable(list) }
