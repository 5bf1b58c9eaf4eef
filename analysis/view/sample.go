package view

import (
	"cmp"
	"context"
	"slices"

	"github.com/wcnsim/wcnsim/data/dataset"
)

// Limits of the films, which keep a page small enough to mail and quick to open.
const (
	// A film holds up to so many users times slots, and distinct visits: a day of 20,000 users, in about 15 MB.
	mostPlaces = 6_000_000
	mostVisits = 1_200_000

	// Further films are added while all together stay within this part of those limits.
	extraShare = 4

	mostFilms = 30

	// Without a clock or a trace, more slots would only show more of the same.
	mostTimedSlots, mostPlainSlots = 20_000, 500
)

// filmSlots returns how many slots a film may have.
func (w *show) filmSlots() int {
	most := mostPlainSlots
	if w.calendar() != nil {
		most = mostTimedSlots
	}
	return min(w.settings.Slots-w.FirstSlot, most, mostPlaces/max(len(w.Rounds), 1)/w.net.Users())
}

// chooseFilms returns the rounds to film, the most wanted first. That is the last if users
// learn, and otherwise the first. The other end follows, and then the middle of the widest gap.
func (w *show) chooseFilms() ([]int, error) {
	rounds := w.settings.Rounds
	for _, round := range w.Rounds {
		if round < 0 || round >= rounds {
			return nil, dataset.Refusef("there is no round %d: the run has the rounds 0 to %d", round, rounds-1)
		}
	}
	if w.Rounds = slices.Compact(slices.Sorted(slices.Values(w.Rounds))); len(w.Rounds) > mostFilms {
		return nil, dataset.Refusef("a page holds the slots of up to %d rounds, not of %d", mostFilms, len(w.Rounds))
	} else if len(w.Rounds) > 0 {
		return w.Rounds, nil
	}
	n := min(max(mostPlaces/extraShare/w.net.Users()/w.filmSlots(), 1), mostFilms, rounds)
	chosen := []int{0, rounds - 1}
	if w.stage.Memberships.Learning != nil {
		slices.Reverse(chosen)
	}
	for len(chosen) < n {
		sorted, widest := slices.Sorted(slices.Values(chosen)), 0
		for i := range len(sorted) - 1 {
			if sorted[i+1]-sorted[i] > sorted[widest+1]-sorted[widest] {
				widest = i
			}
		}
		chosen = append(chosen, (sorted[widest]+sorted[widest+1])/2)
	}
	return chosen[:n], nil
}

// recordFilms plays the chosen rounds again, for as long as there is room, and says what is left out.
func (w *show) recordFilms(ctx context.Context, rounds []int, bookmarks map[int][]byte) error {
	p, slots, visits := &w.page, w.filmSlots(), 0
	meter := w.Watch.Start("recording slots", int64(len(rounds)))
	for i, round := range rounds {
		if len(w.Rounds) == 0 && i > 0 && visits+visits/i > mostVisits/extraShare {
			break
		}
		f, err := w.recordFilm(ctx, round, bookmarks[round], slots, mostVisits/max(len(w.Rounds), 1))
		if err != nil {
			return err
		}
		p.Films, visits = append(p.Films, f), visits+len(f.Visits.AP)
		meter.Add(1)
	}
	slices.SortFunc(p.Films, func(a, b *film) int { return cmp.Compare(a.Round, b.Round) })
	if n := len(p.Films); n == 1 && w.settings.Rounds > 1 {
		w.sampled("Slots are kept for round %d only.", p.Films[0].Round)
	} else if n < w.settings.Rounds {
		w.sampled("Slots are kept for %d of the %s rounds.", n, count(w.settings.Rounds))
	}
	bySlots := func(a, b *film) int { return cmp.Compare(a.Slots, b.Slots) }
	if least, most := slices.MinFunc(p.Films, bySlots).Slots, slices.MaxFunc(p.Films, bySlots).Slots; least < p.Slots {
		last := count(w.FirstSlot + least - 1)
		if least < most {
			last += " or later"
		}
		w.sampled("Of a round's %s slots, %s to %s are shown; figures by round count them all.", count(p.Slots), count(w.FirstSlot), last)
	}
	return nil
}
