//go:build !purego

package sim

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

var hasAVX512 = cpu.X86.HasAVX512F

func gather(users, aps, places, homes, home []int32) int {
	if !hasAVX512 || len(places) < 16 {
		return gatherPortable(users, aps, places, homes, home)
	}
	_, _ = users[len(places)+gatherSlack-1], aps[len(places)+gatherSlack-1]
	// A network may have no subscriber, and then the kernel reads neither homes nor home.
	return gatherAVX512(&users[0], &aps[0], &places[0], unsafe.SliceData(homes[:len(home)]), unsafe.SliceData(home), len(places), len(home))
}

//go:noescape
func gatherAVX512(users, aps, places, homes, home *int32, n, subscribers int) int
