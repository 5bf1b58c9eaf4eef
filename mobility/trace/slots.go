package trace

import (
	"slices"

	"github.com/wcnsim/wcnsim/mobility"
)

// slotter cuts one user's time at APs into slots. A slot belongs to the AP at which he spent
// most of it, the one reached first among equals, and is uncovered if he was away for longer.
type slotter struct {
	window  *window
	current int64   // the slot that is being summed
	spent   []int64 // by AP, in that slot
	visited []int32 // the APs with time in spent
	stays   []mobility.Stay
}

func newSlotter(w *window, aps int) *slotter { return &slotter{window: w, spent: make([]int64, aps)} }

// add takes a stretch at an AP. Stretches come in order of time and do not overlap.
func (s *slotter) add(from, to int64, ap int32) {
	w := s.window
	for from, to = max(from, w.start)-w.start, min(to, w.end)-w.start; from < to; {
		slot := from / w.slot
		if slot != s.current {
			s.decide()
			s.current = slot
		}
		if whole := (to - from) / w.slot; whole > 0 && from == slot*w.slot {
			s.assign(slot, whole, ap)
			from += whole * w.slot
			continue
		}
		if s.spent[ap] == 0 {
			s.visited = append(s.visited, ap)
		}
		end := min(to, (slot+1)*w.slot)
		s.spent[ap] += end - from
		from = end
	}
}

// decide gives the current slot away.
func (s *slotter) decide() {
	best, most, away := int32(mobility.Uncovered), int64(0), s.window.slot
	for _, ap := range s.visited {
		if s.spent[ap] > most {
			best, most = ap, s.spent[ap]
		}
		away -= s.spent[ap]
		s.spent[ap] = 0
	}
	if s.visited = s.visited[:0]; most >= away {
		s.assign(s.current, 1, best)
	}
}

func (s *slotter) assign(first, slots int64, ap int32) {
	if n := len(s.stays) - 1; n >= 0 && s.stays[n].AP == ap && int64(s.stays[n].First+s.stays[n].Slots) == first {
		s.stays[n].Slots += int32(slots)
		return
	}
	s.stays = append(s.stays, mobility.Stay{First: int32(first), Slots: int32(slots), AP: ap})
}

// finish returns the user's stays, and makes ready for the next user.
func (s *slotter) finish() (stays []mobility.Stay) {
	if s.decide(); len(s.stays) > 0 {
		stays = slices.Clone(s.stays)
	}
	s.stays = s.stays[:0]
	return stays
}
