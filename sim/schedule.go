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

	// Following a trip takes about as long as tripCost agent-slots of a scan, and a scan spends visitCost more on a guest.
	tripCost  = 48
	visitCost = 8

	// Where trips are followed, a batch that is no sample has the work of at least so many: about a millisecond.
	leastBatchTrips = 1 << 14
)

// schedule cuts a run into batches of slots, which workers play and which are added up in
// order. It ignores the number of workers and what is recorded, so neither changes a sum.
type schedule struct {
	unit       SampleUnit
	batchSlots int
	batches    int              // in a round
	classes    *classes         // nil unless users fall into few
	sparse     *mobility.Sparse // nil unless following trips beats a scan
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
	if x := mobility.SparseOf(m.movement); x != nil && tripCost*x.Work < float64(users)+visitCost*x.Away {
		if p.sparse = x; p.unit != Batches {
			// A batch is as long as it takes to outweigh its passes over all users and APs.
			work := max(leastBatchTrips, float64(users+m.net.APs())+x.Setup)
			p.batchSlots = int(min(work/x.Work, MaxSlots))
		}
	}
	p.batchSlots = min(max(p.batchSlots, 1), s.Slots)
	p.batches = ceilDiv(s.Slots, p.batchSlots)
	return p
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
