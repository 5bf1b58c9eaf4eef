package mobility

// Movement uses a counter-based generator: the draw of a user in a slot is the
// SplitMix64 output function (Steele, Lea and Flood, 2014) of a counter, so it
// needs no state and no order.

const golden = 0x9e3779b97f4a7c15

func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// slotSeed starts the SplitMix64 stream of one slot, whose u-th value belongs to user u.
func slotSeed(key uint64, slot int) uint64 { return mix(mix(key) + uint64(slot)*golden) }

// draw returns the 64 random bits of a user in the slot that has the given seed.
func draw(seed uint64, user int) uint64 { return mix(seed + uint64(user)*golden) }
