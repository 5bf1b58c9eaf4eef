package mobility

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// plainRhythm moves one user the obvious way, from the place that he drew. Stored runs rely on these very draws.
func plainRhythm(m *Rhythm, key uint64, slot, u int, place int32) int32 {
	extra, bits := m.activity[slot%len(m.activity)]-1, draw(slotSeed(coinKey(key), slot), u)
	isGuest := func(place int32) bool { return place != Uncovered && place != m.homes[u] }
	switch coin := unit(bits); {
	case extra > 0 && !isGuest(place) && coin*(1-m.roaming[u]) < extra*m.roaming[u]:
		for try := range 32 {
			if place = pick(m.fresh.table(u), draw(bits, try)); isGuest(place) {
				return place
			}
		}
		return m.invert(u, unit(draw(bits, 32)), place)
	case isGuest(place) && coin < -extra*m.home[u]:
		return m.homes[u]
	case isGuest(place) && coin < -extra:
		return Uncovered
	}
	return place
}

func TestRhythmMovesAsItsPlainVersion(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		key, users := rapid.Uint64().Draw(t, "key"), rapid.SampledFrom([]int{1, 17, 50, sieveUsers + 3}).Draw(t, "users")
		p := new(Patterns)
		for u := range int32(users) {
			roaming := []float64{0, 0.02, 0.1, 0.25}[(key>>(u%60))%4]
			if err := p.Add([]Share{{0, 0.3 * float64(u%3)}, {1 + u%5, roaming * 0.7}, {7, roaming * 0.3}}); err != nil {
				t.Fatal(err)
			}
		}
		m := built(NewRhythmWithHomes(p, func(u int) int { return -bit(u%3 == 0) }, []float64{0, 0.1, 0.4, 1, 4, 1.5, 0, 1}, 0))
		got, want := placesOf(m, users, 8, key), placesOf(m.fresh, users, 8, key)
		for i, place := range want {
			want[i] = plainRhythm(m, key, i/users, i%users, place)
		}
		if !slices.Equal(got, want) {
			t.Fatalf("%v, want %v", got, want)
		}
	})
}
