package mobility

import (
	"cmp"
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"sort"
	"time"
)

// Mixture says what the APs see in a round of some movement, in the terms that the solver works in.
// Each AP's life is a weighted mixture of scenes, in which guests are present independently of each other.
// A Mixture has Levels or Scenes.
type Mixture struct {
	// Levels give every AP one scene each, whose guests are there by their patterns times an activity.
	Levels []Level

	// Scenes are in order of AP. Slots in which an AP has no guest have none.
	Scenes []Scene

	// Home is, by user, his share of the round at his own AP. It is nil if his pattern says it.
	Home []float64
}

// Level is a share of a round in which everyone roams so many times as much as his pattern says.
type Level struct {
	Weight, Activity float64
	Band             int
}

// Scene is a share of a round in which an AP has the same possible guests.
type Scene struct {
	AP     int32
	Weight float64
	Band   int
	Guests []Presence // in order of user; the owner is no guest
}

// Presence is a guest of a Scene, with the probability that he is there.
type Presence struct {
	User        int32
	Probability float64
}

// ErrNoMixture is the error of MixtureOf for a model from outside this package.
var ErrNoMixture = errors.New("the solver cannot follow a movement that was made in code")

// MixtureOf returns the Mixture of a round of that many slots. home returns a user's own AP, or
// Uncovered. Nil stands for independent draws, which have a single Level, as sticky movement does.
//
// bands gives each hour of the movement's Clock a number, such as that of its price. Slots of different bands share no scene.
func MixtureOf(m Model, home func(user int) int, slots int, bands [24]int) (*Mixture, error) {
	switch m := m.(type) {
	case nil, *Independent, *Sticky:
		return &Mixture{Levels: []Level{{Weight: 1, Activity: 1}}}, nil
	case *Rhythm:
		return m.mixture(slots, bands), nil
	case *Timed:
		return m.mixture(home, slots, bands), nil
	case *Replay:
		return m.mixture(home, bands, func(slot int) float64 { return float64(passes(0, slot, m.trace.Slots, slots)) / float64(slots) }), nil
	case *Bootstrap:
		return m.replay.mixture(home, bands, m.weightBefore(slots)), nil
	}
	return nil, ErrNoMixture
}

// passes returns how many slots of a round fall from first up to end of a cycle that it repeats.
func passes(first, end, cycle, slots int) int {
	return slots/cycle*(end-first) + max(min(end, slots%cycle)-first, 0)
}

func (m *Rhythm) mixture(slots int, bands [24]int) *Mixture {
	x, index, mean := &Mixture{Home: make([]float64, len(m.home))}, map[Level]int{}, 0.0
	for i, activity := range m.activity {
		weight := float64(passes(i, i+1, len(m.activity), slots)) / float64(slots)
		if weight == 0 || activity == 0 {
			continue
		}
		level := Level{Activity: activity, Band: bands[m.hour(i)]}
		if _, seen := index[level]; !seen {
			index[level], x.Levels = len(x.Levels), append(x.Levels, level)
		}
		x.Levels[index[level]].Weight += weight
		mean += weight * activity
	}
	for u, home := range m.home {
		x.Home[u] = home * max(1-mean*m.roaming[u], 0)
	}
	return x
}

func (m *Timed) mixture(home func(int) int, slots int, bands [24]int) *Mixture {
	weights, first := make([]float64, len(m.periods)), 0
	for _, s := range m.spans {
		weights[s.period] += float64(passes(first, s.end, m.slots(), slots)) / float64(slots)
		first = s.end
	}
	_, aps := m.extent()
	c, guests := newSceneCounter(m.users), make([][]Presence, aps)
	for period, weight := range weights {
		for u := range m.users {
			for _, s := range m.patterns[period].Of(u) {
				if int(s.AP) == home(u) {
					c.Home[u] += weight * s.Probability
				} else {
					guests[s.AP] = append(guests[s.AP], Presence{int32(u), s.Probability})
				}
			}
		}
		for k := range guests {
			c.add(int32(k), bands[period%24], weight, guests[k])
			guests[k] = guests[k][:0]
		}
	}
	return c.finish()
}

// mixture goes through the trace's changes once, so it costs what changes. before returns the
// share of the round that repeats the trace's slots before a given one.
func (r *Replay) mixture(home func(int) int, bands [24]int, before func(slot int) float64) *Mixture {
	users, aps := r.extent()
	c, guests, since := newSceneCounter(users), make([][]Presence, aps), make([]int32, aps)
	places := slices.Repeat([]int32{Uncovered}, users)
	spans := r.trace.bands(bands)
	move := func(ap int32, by change, arrives bool) {
		if ap == Uncovered || int(ap) == home(int(by.user)) {
			return
		}
		if from, end := int(since[ap]), int(by.slot); len(guests[ap]) > 0 {
			for i := sort.Search(len(spans), func(i int) bool { return spans[i].end > from }); from < end; i++ {
				to := min(spans[i].end, end)
				c.add(ap, spans[i].period, before(to)-before(from), guests[ap])
				from = to
			}
		}
		i, _ := slices.BinarySearchFunc(guests[ap], by.user, func(p Presence, user int32) int { return cmp.Compare(p.User, user) })
		if since[ap] = by.slot; arrives {
			guests[ap] = slices.Insert(guests[ap], i, Presence{by.user, 1})
		} else {
			guests[ap] = slices.Delete(guests[ap], i, i+1)
		}
	}
	for _, by := range r.changes { // every stay ends in a change, the last ones at the end of the trace
		move(places[by.user], by, false)
		move(by.place, by, true)
		places[by.user] = by.place
	}
	for u, stays := range r.trace.Stays {
		for _, s := range stays {
			if int(s.AP) == home(u) {
				c.Home[u] += before(int(s.First+s.Slots)) - before(int(s.First))
			}
		}
	}
	return c.finish()
}

// bands cuts a trace into the runs of slots that lie in one band, which is their period.
func (t *Trace) bands(byHour [24]int) (spans []span) {
	t.hours(func(end int, at time.Time) {
		if band := byHour[at.Hour()]; len(spans) == 0 || spans[len(spans)-1].period != band {
			spans = append(spans, span{period: band})
		}
		spans[len(spans)-1].end = end
	})
	return spans
}

// weightBefore returns the expected share of a round that repeats the trace's slots before a given one.
// A slot of the round repeats each recorded slot of its time of day with the same probability.
func (m *Bootstrap) weightBefore(slots int) func(slot int) float64 {
	recorded := m.replay.trace.Slots
	sums := make([]float64, recorded+1)
	for slot := range recorded {
		at := slot % m.day // a round starts at the trace's time of day, so both count alike
		sums[slot+1] = sums[slot] + float64(passes(at, at+1, m.day, slots))/float64(passes(at, at+1, m.day, recorded))
	}
	return func(slot int) float64 { return sums[slot] / float64(slots) }
}

// sceneCounter adds up the weights of equal scenes.
type sceneCounter struct {
	Mixture
	index map[string]int
	key   []byte
}

func newSceneCounter(users int) *sceneCounter {
	return &sceneCounter{Mixture: Mixture{Home: make([]float64, users)}, index: map[string]int{}}
}

func (c *sceneCounter) add(ap int32, band int, weight float64, guests []Presence) {
	if weight <= 0 || len(guests) == 0 {
		return
	}
	c.key = binary.AppendUvarint(append(c.key[:0], byte(band)), uint64(ap))
	for _, g := range guests {
		c.key = binary.AppendUvarint(binary.AppendUvarint(c.key, uint64(g.User)), math.Float64bits(1)-math.Float64bits(g.Probability))
	}
	i, seen := c.index[string(c.key)]
	if !seen {
		i, c.Scenes = len(c.Scenes), append(c.Scenes, Scene{AP: ap, Band: band, Guests: slices.Clone(guests)})
		c.index[string(c.key)] = i
	}
	c.Scenes[i].Weight += weight
}

func (c *sceneCounter) finish() *Mixture {
	slices.SortStableFunc(c.Scenes, func(a, b Scene) int { return cmp.Compare(a.AP, b.AP) })
	return &Mixture{Scenes: c.Scenes, Home: c.Home}
}
