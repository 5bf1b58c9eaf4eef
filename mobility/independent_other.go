//go:build !amd64 || purego

package mobility

func (m *Independent) moveTile(places []int32, seeds []uint64) { m.moveTilePortable(places, seeds) }
