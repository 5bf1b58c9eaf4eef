package sim

import (
	"context"
	"math"

	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator/stream"
)

const (
	// Visits gather until there are groupVisits of them, or groupPlaces agent-slots
	// have passed, and then all their games are played: enough to fill the arena's
	// packs, and few enough to stay in the cache.
	// A slot that has half as many is a group of its own.
	groupVisits = 8192
	groupPlaces = 1 << 16

	// A block of movement is at least blockSlots long, and longer while it has fewer than blockPlaces.
	blockSlots  = 16
	blockPlaces = 1 << 13
)

// account is what the slot loop adds up for a user.
type account struct{ utility, paid float64 }

// stake is all that the slot loop reads of a user: his ρ if he pays, and −ρ if he
// roams free. One word keeps the pass over a million users short.
type stake float64

func newStake(rho float64, pays bool) stake {
	return stake(math.Copysign(rho, float64(bit(pays))-0.5))
}

func (s stake) rho() float64 { return math.Abs(float64(s)) }

// pays returns 1 for a payer and 0 for a free guest.
func (s stake) pays() int32 { return int32(^math.Float64bits(float64(s)) >> 63) }

// charge returns an amount for a payer, and 0 for a free guest.
func (s stake) charge(amount float64) float64 {
	return math.Float64frombits(math.Float64bits(amount) &^ uint64(int64(math.Float64bits(float64(s)))>>63))
}

// value returns channel.Value for a payer, and +Inf for a free guest, who plays 1 at any price.
func (s stake) value(price float64) float64 {
	if s.pays() == 0 {
		return math.Inf(1)
	}
	return channel.Value(float64(s), price)
}

// till is what the slot loop adds up for an AP.
type till struct {
	payments float64
	visits   int64
}

// crowdSizes is the length of Result.Crowds.
const crowdSizes = 129

// meet counts so many visits by the size of their crowd. The last size stands for many, so it counts games.
func meet(met *[crowdSizes]float64, guests int, visits float64) {
	if uint(guests) < crowdSizes-1 {
		met[guests] += visits
	} else {
		met[crowdSizes-1] += visits / float64(guests)
	}
}

// outcome is what a guest gets from one game.
type outcome struct {
	utility, paid float64
	advantage     float64 // his payoff here as a payer less that as a free guest, if the counterfactual is measured
	guests        int
	sigma, rate   float64
}

// host plays the access games of a worker's group of visits.
type host interface {
	// seat takes the newest visits, from the given one on. Those at the same AP play one game.
	seat(from int)
	solve()
	outcome(visit int) outcome
	// book adds each outcome to the worker's totals as one slot's.
	book()
	reset()
}

// worker plays batches of slots on one goroutine. It owns all the memory that takes.
type worker struct {
	*model

	// A worker either scans every user in every slot, or has a follower.
	mover    mobility.Mover
	block    []int32 // places, a row for each slot
	follower *follower

	// The group of visits at hand: the first n entries.
	n        int
	user, ap []int32

	replication, round int
	plans              []uint8 // by user who has a choice: his row in the table of plans
	closed             []int32 // by AP: 1 if it is closed in this round; nil if none can be. See turnAway
	stakes             []stake // by user
	band               int     // of hours, which sets the prices of the group of visits at hand

	// The totals of the batch.
	accounts []account
	tills    []till
	home     []int32             // by subscriber: slots at home
	met      [crowdSizes]float64 // see meet

	// advantage is, by user who has a choice, his roaming payoff as a payer less that as a free guest.
	// It is nil unless the counterfactual is measured.
	advantage []float64

	host host
	rows *rowBuffer // nil unless slots are recorded
}

func newWorker(m *model, s *Settings, p schedule) *worker {
	users, subscribers := m.net.Users(), m.net.Subscribers()
	w := &worker{
		model:       m,
		user:        make([]int32, groupVisits+users+gatherSlack),
		ap:          make([]int32, groupVisits+users+gatherSlack),
		replication: -1,
		plans:       make([]uint8, m.net.Choosers()),
		stakes:      make([]stake, users),
		accounts:    make([]account, users, users+1),
		tills:       make([]till, m.net.APs()),
		home:        make([]int32, subscribers),
	}
	for u, rho := range m.net.Rho() {
		w.stakes[u] = newStake(rho, m.net.Terms(u, m.start).Pays > 0)
	}
	if s.Counterfactual {
		w.advantage = make([]float64, m.net.Choosers())
	}
	if m.net.MayClose() {
		w.closed = make([]int32, m.net.APs())
	}
	if p.sparse != nil {
		w.follower = newFollower(w, p.sparse)
	} else {
		w.mover, w.block = m.movement.NewMover(), make([]int32, users*min(max(blockSlots, blockPlaces/users), p.batchSlots))
	}
	if p.classes != nil {
		w.host = newMemo(w, p.classes)
	} else {
		w.host = newPacked(w)
	}
	return w
}

// enterRound draws the round's memberships, unless the worker has them. Everyone
// who has a choice takes one draw, pinned or not, so that runs of different scenarios
// share their random numbers.
func (w *worker) enterRound(seed uint64, replication, round int, alpha []float64) {
	if w.replication == replication && w.round == round {
		return
	}
	w.replication, w.round = replication, round
	draws := stream.New(seed, "membership", replication, round)
	plans := w.net.Plans()
	for u := range w.plans {
		plan := w.net.Draw(u, alpha, draws.Float64())
		w.plans[u], w.stakes[u] = uint8(plan), newStake(w.stakes[u].rho(), plans[plan].Pays > 0)
		if home := w.homes[u]; w.closed != nil && home >= 0 {
			w.closed[home] = bit(plans[plan].Opens == 0)
		}
	}
}

// play runs slots from first on, and leaves their totals in the worker.
func (w *worker) play(ctx context.Context, key uint64, first, slots int) (err error) {
	if w.clearTotals(); w.follower != nil {
		err = w.follower.follow(ctx, key, first, first+slots)
	} else {
		err = w.scan(ctx, key, first, first+slots)
	}
	for u, slots := range w.home {
		w.accounts[u].utility += float64(slots) * w.stakes[u].rho() * w.homeGain[u]
	}
	return err
}

// scan plays the slots before end one by one, from everyone's place in each.
func (w *worker) scan(ctx context.Context, key uint64, slot, end int) error {
	users, gathered := len(w.accounts), 0
	for slot < end {
		if err := ctx.Err(); err != nil {
			return err
		}
		block := w.block[:min(len(w.block), (end-slot)*users)]
		if w.net.MovementFits() {
			w.mover.Move(block, key, slot)
		} else if err := mobility.MoveChecked(w.mover, block, key, slot, len(w.tills)); err != nil {
			return err
		}
		for ; len(block) > 0; block = block[users:] {
			if band := w.net.Band(key, slot); band != w.band {
				if err := w.endGroup(); err != nil {
					return err
				}
				w.band, gathered = band, 0
			}
			from := w.n
			w.n += gather(w.user[from:], w.ap[from:], block[:users], w.homes, w.home)
			if w.host.seat(from); w.rows != nil {
				w.rows.noteSlot(slot, block[:users], w.homes, w.closed, int32(from))
			}
			slot, gathered = slot+1, gathered+users
			if w.n < groupVisits && w.n-from < groupVisits/2 && gathered < groupPlaces && slot < end {
				continue
			}
			if err := w.endGroup(); err != nil {
				return err
			}
			gathered = 0
		}
	}
	return nil
}

func (w *worker) clearTotals() {
	clear(w.accounts)
	clear(w.tills)
	clear(w.home)
	clear(w.met[:])
	clear(w.advantage)
}

// endGroup plays the gathered visits, records them, and books each as one slot's.
func (w *worker) endGroup() (err error) {
	if w.host.solve(); w.rows != nil {
		err = w.rows.addGroup(w)
	}
	w.host.book()
	w.newGroup()
	return err
}

func (w *worker) newGroup() {
	w.host.reset()
	w.n = 0
}
