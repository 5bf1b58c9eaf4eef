//go:build !amd64 || purego

package refined

// tile is needed by the vector kernel alone.
type tile struct{}

func (m *Model) creditGuests(l *level, points []point) {
	m.creditParties(l, points, 0, len(m.scene.Guests))
}
