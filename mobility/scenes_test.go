package mobility

import (
	"math"
	"testing"
)

// How often each user is at an AP, and each pair of guests together, is what the solver takes from a
// Mixture. The movement's own draws must agree, in rounds shorter and longer than its cycle.
func TestAMixtureHasTheMeetingsOfItsMovement(t *testing.T) {
	const users, aps = 4, 8
	models := modelsWithMemory(t, users)
	recorded := models["bootstrap"].(*Bootstrap).replay
	models["replay"] = recorded
	delete(models, "sticky")
	patterns := new(Patterns)
	for u := range users { // those of the rhythm, measured over whole cycles
		shares, places := []Share{}, placesOf(models["rhythm"], users, 200_000, 1)
		for k := range int32(aps) {
			n := 0.0
			for i := u; i < len(places); i += users {
				if places[i] == k {
					n++
				}
			}
			shares = append(shares, Share{k, n / 200_000})
		}
		if err := patterns.Add(shares); err != nil {
			t.Fatal(err)
		}
	}
	for name, m := range models {
		for _, slots := range []int{7, 130, 451} {
			x, err := MixtureOf(m, func(u int) int { return u }, slots, [24]int{})
			if err != nil {
				t.Fatal(err)
			}
			scenes := x.Scenes
			for _, level := range x.Levels {
				for k := range int32(aps) {
					s := Scene{AP: k, Weight: level.Weight}
					for u := range int32(users) {
						if u != k {
							s.Guests = append(s.Guests, Presence{u, level.Activity * patterns.At(int(u), int(k))})
						}
					}
					scenes = append(scenes, s)
				}
			}
			var want, got [aps][users][users]float64
			for u, home := range x.Home {
				got[u][u][u] = home
			}
			for _, s := range scenes {
				for _, a := range s.Guests {
					for _, b := range s.Guests {
						if a != b {
							got[s.AP][a.User][b.User] += s.Weight * a.Probability * b.Probability
						}
					}
					got[s.AP][a.User][a.User] += s.Weight * a.Probability
				}
			}
			rounds, tolerance := 3000, 0.025
			if name == "replay" {
				rounds, tolerance = 1, 1e-12
			}
			for round := range rounds {
				places := placesOf(m, users, slots, uint64(round)*0x9e3779b97f4a7c15)
				for i, k := range places {
					for b, other := range places[i-i%users:][:users] {
						if a := i % users; k == other && k != Uncovered && (a == b || int(k) != a && int(k) != b) {
							want[k][a][b] += 1 / float64(rounds*slots)
						}
					}
				}
			}
			for i := range aps * users * users {
				if k, a, b := i/users/users, i/users%users, i%users; math.Abs(got[k][a][b]-want[k][a][b]) > tolerance {
					t.Errorf("%s, %d slots: users %d and %d are at AP %d for %v, not %v", name, slots, a, b, k, want[k][a][b], got[k][a][b])
				}
			}
		}
	}
}
