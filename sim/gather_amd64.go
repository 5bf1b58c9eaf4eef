//go:build !purego

package sim

import "golang.org/x/sys/cpu"

var hasAVX512 = cpu.X86.HasAVX512F

func gather(users, aps, places, home []int32) int {
	if !hasAVX512 || len(places) < 16 {
		return gatherPortable(users, aps, places, home)
	}
	_, _ = users[len(places)+gatherSlack-1], aps[len(places)+gatherSlack-1]
	return gatherAVX512(&users[0], &aps[0], &places[0], &home[0], len(places), len(home))
}

//go:noescape
func gatherAVX512(users, aps, places, home *int32, n, subscribers int) int
