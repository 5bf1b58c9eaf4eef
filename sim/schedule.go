package sim

const (
	// wantedBatches is how many batches a round is cut into where its size allows.
	wantedBatches = 64

	// A batch has at most mostBatchPlaces agent-slots, and where it is no sample, at
	// least leastBatchPlaces. Below parallelPlaces, handing it over costs more than playing it.
	mostBatchPlaces  = 1 << 22
	leastBatchPlaces = 1 << 15
	parallelPlaces   = 1 << 12
)

// schedule cuts a run into batches of slots, which workers play and which are added up in
// order. It ignores the number of workers and what is recorded, so neither changes a sum.
type schedule struct {
	unit       SampleUnit
	batchSlots int
	batches    int      // in a round
	classes    *classes // nil unless users fall into few
}

func newSchedule(m *model, s *Settings) schedule {
	p, users := schedule{unit: m.memberships.SampleUnit(m.net), classes: findClasses(m.net)}, m.net.Users()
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

func ceilDiv(a, b int) int { return (a + b - 1) / b }
