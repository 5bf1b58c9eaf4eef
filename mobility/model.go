package mobility

// Model says where users are. Every round is an independent realisation of it,
// selected by a key, and starts at slot 0.
type Model interface {
	// NewMover returns a Mover for the use of one goroutine.
	NewMover() Mover
}

// Mover writes the places of all users for a block of consecutive slots.
type Mover interface {
	// Move sets places[s*users+u] to the AP of user u in slot first+s, or to
	// Uncovered. len(places) is a multiple of the number of users.
	//
	// The outcome depends on the key, the slot and the user alone, never on earlier
	// calls, so any goroutine can take any block. Move should not allocate.
	Move(places []int32, key uint64, first int)
}

// Stationary reports whether a model moves users independently of each other, with the same η in
// every slot. Nil stands for independent draws.
func Stationary(m Model) bool {
	switch m.(type) {
	case nil, *Independent, *Sticky:
		return true
	}
	return false
}
