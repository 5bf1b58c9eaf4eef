//go:build !amd64 || purego

package sim

func gather(users, aps, places, homes, home []int32) int {
	return gatherPortable(users, aps, places, homes, home)
}
