package sim

// gatherSlack is how far past the last guest gather may write.
const gatherSlack = 16

// gatherPortable lists the guests of a slot in users and aps, and returns their
// number. It adds 1 to home for each subscriber who is at his own AP, as homes gives it.
func gatherPortable(users, aps, places, homes, home []int32) int {
	aps, homes = aps[:len(users)], homes[:len(home)]
	n := 0
	for u, place := range places[:len(home)] {
		atHome := bit(place == homes[u])
		users[n], aps[n] = int32(u), place
		n += int(bit(place >= 0) - atHome)
		home[u] += atHome
	}
	for u := len(home); u < len(places); u++ {
		users[n], aps[n] = int32(u), places[u]
		n += int(bit(places[u] >= 0))
	}
	return n
}

// bit returns 1 for true and 0 for false. It compiles to no branch.
func bit(b bool) int32 {
	if b {
		return 1
	}
	return 0
}
