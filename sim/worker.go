package sim

import (
	"context"
	"math"

	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator/stream"
	"github.com/wcnsim/wcnsim/sim/internal/arena"
)

const (
	// Visits gather until there are groupVisits of them, or groupPlaces agent-slots
	// have passed, and then all their games are played: enough to fill the arena's
	// packs, and few enough to stay in the cache.
	groupVisits = 8192
	groupPlaces = 1 << 16

	// A block of movement is at least blockSlots long, and longer while it has fewer than blockPlaces.
	blockSlots  = 16
	blockPlaces = 1 << 13
)

// account is what the slot loop knows of a user, and what it adds up for him.
type account struct {
	rho     float64
	bid     float64 // what his access time follows: see bid
	utility float64
	paid    float64
}

// bid is ρ for a payer. A Linus, who plays 1 at any price, bids +Inf, and a payer
// with ρ = 0, who plays 0 even at price 0, bids −1.
func bid(rho float64, pays bool) float64 {
	switch {
	case !pays:
		return math.Inf(1)
	case rho == 0:
		return -1
	}
	return rho
}

// pays returns 1 for a payer and 0 for a Linus.
func (a *account) pays() float64 { return float64(bit(a.bid <= math.MaxFloat64)) }

// till is what the slot loop adds up for an AP, beside its price.
type till struct {
	price    float64
	payments float64
	visits   int64
}

// crowdSizes is the length of Result.Crowds.
const crowdSizes = 129

// worker plays batches of slots on one goroutine. It owns all the memory that takes.
type worker struct {
	model *Model
	mover mobility.Mover
	block []int32 // places, a row for each slot

	replication, round int
	bill               []bool // by subscriber

	// The totals of the batch.
	accounts []account
	tills    []till
	home     []int32           // by subscriber: slots at home
	met      [crowdSizes]int64 // visits by the size of their crowd; of the last size, games

	visits visits
	arena  *arena.Arena
	flips  *flips     // nil unless the counterfactual is measured
	rows   *rowBuffer // nil unless slots are recorded
}

func newWorker(m *Model, s *Settings, longestBatch int) *worker {
	users, aps := m.Population.Users(), m.Population.Subscribers()
	mostVisits := groupVisits + users
	w := &worker{
		model:       m,
		mover:       m.Movement.NewMover(),
		block:       make([]int32, users*min(max(blockSlots, blockPlaces/users), longestBatch)),
		replication: -1,
		bill:        make([]bool, aps),
		accounts:    make([]account, users),
		tills:       make([]till, aps),
		home:        make([]int32, aps),
		visits:      newVisits(mostVisits, aps),
		arena:       arena.New(m.Channel, mostVisits),
	}
	for u, rho := range m.Population.Rho {
		w.accounts[u] = account{rho: rho, bid: bid(rho, true)}
	}
	for k, price := range m.Tariff.Prices {
		w.tills[k].price = price
	}
	if s.Counterfactual {
		w.flips = newFlips(m, mostVisits)
	}
	return w
}

// enterRound draws the round's memberships, unless the worker has them. Every
// subscriber takes one draw, pinned or not, so that runs of different scenarios
// share their random numbers.
func (w *worker) enterRound(seed uint64, replication, round int, alpha []float64) {
	if w.replication == replication && w.round == round {
		return
	}
	w.replication, w.round = replication, round
	draws := stream.New(seed, "membership", replication, round)
	for k := range w.bill {
		w.bill[k] = draws.Float64() < alpha[k]
		w.accounts[k].bid = bid(w.accounts[k].rho, w.bill[k])
	}
}

// play runs slots from first on, and leaves their totals in the worker.
func (w *worker) play(ctx context.Context, key uint64, first, slots int) error {
	w.clearTotals()
	users, gathered := len(w.accounts), 0
	for slot, end := first, first+slots; slot < end; {
		if err := ctx.Err(); err != nil {
			return err
		}
		block := w.block[:min(len(w.block), (end-slot)*users)]
		w.mover.Move(block, key, slot)
		for ; len(block) > 0; block = block[users:] {
			w.visits.addSlot(block[:users], w.home)
			if w.rows != nil {
				w.rows.noteSlot(slot, block[:users], w.visits.n)
			}
			slot, gathered = slot+1, gathered+users
			if w.visits.n < groupVisits && gathered < groupPlaces && slot < end {
				continue
			}
			if err := w.playGames(); err != nil {
				return err
			}
			gathered = 0
		}
	}
	homeGain := math.Log1p(w.model.Channel.HomeRate())
	for k, slots := range w.home {
		w.accounts[k].utility += float64(slots) * w.accounts[k].rho * homeGain
	}
	return nil
}

func (w *worker) clearTotals() {
	for u := range w.accounts {
		w.accounts[u].utility, w.accounts[u].paid = 0, 0
	}
	for k := range w.tills {
		w.tills[k].payments, w.tills[k].visits = 0, 0
	}
	clear(w.home)
	clear(w.met[:])
	if w.flips != nil {
		clear(w.flips.advantage)
	}
}

// playGames plays the games of the gathered visits and books their outcomes.
func (w *worker) playGames() (err error) {
	w.seatGuests()
	w.arena.Solve()
	w.book()
	if w.flips != nil {
		w.flips.measure(w)
	}
	if w.rows != nil {
		err = w.rows.addGroup(w)
	}
	w.visits.reset()
	w.arena.Reset()
	return err
}
