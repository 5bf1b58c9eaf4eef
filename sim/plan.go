package sim

import "github.com/wcnsim/wcnsim/mobility"

const (
	// wantedBatches is how many batches a round is cut into where its size allows.
	wantedBatches = 64

	// A batch has at most mostBatchPlaces agent-slots, and where it is no sample, at
	// least leastBatchPlaces. Below parallelPlaces, handing it over costs more than playing it.
	mostBatchPlaces  = 1 << 22
	leastBatchPlaces = 1 << 15
	parallelPlaces   = 1 << 12
)

// plan cuts a run into batches of slots, which workers play and which are added up in
// order. It ignores the number of workers and what is recorded, so neither changes a sum.
type plan struct {
	unit       SampleUnit
	batchSlots int
	batches    int      // in a round
	classes    *classes // nil unless users fall into few
}

func newPlan(m *Model, s *Settings) plan {
	p, users := plan{unit: sampleUnit(m), classes: findClasses(m)}, m.Population.Users()
	p.batchSlots = min(ceilDiv(s.Slots, wantedBatches), mostBatchPlaces/users)
	if p.unit != Batches {
		p.batchSlots = max(p.batchSlots, leastBatchPlaces/users)
	}
	// A batch costs a pass over all users, which must stay small beside its slots.
	if users > leastBatchPlaces/blockSlots {
		p.batchSlots = max(p.batchSlots, min(blockSlots, s.Slots/8))
	}
	p.batchSlots = min(max(p.batchSlots, 1), s.Slots)
	p.batches = ceilDiv(s.Slots, p.batchSlots)
	return p
}

func sampleUnit(m *Model) SampleUnit {
	if m.Learning != nil && !m.Population.AllPinned() {
		return Replications
	}
	if _, memoryless := m.Movement.(*mobility.Independent); !memoryless {
		return Rounds
	}
	for _, alpha := range m.BillProbability {
		if alpha > 0 && alpha < 1 {
			return Rounds
		}
	}
	return Batches
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
