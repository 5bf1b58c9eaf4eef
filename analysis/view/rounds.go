package view

import (
	"context"
	"slices"

	"github.com/wcnsim/wcnsim/analysis/internal/replay"
	"github.com/wcnsim/wcnsim/operator/network"
	"github.com/wcnsim/wcnsim/sim"
)

// mostFrameRows limits the frames times the users and APs. A row takes about 10 bytes of the page.
const mostFrameRows = 600_000

// totals has a number for every round.
type totals struct {
	Revenue     reals    `json:"revenue"`
	Payments    reals    `json:"payments"`
	Fees        reals    `json:"fees"` // for memberships and passes
	Guests      reals    `json:"guests"`
	Coverage    reals    `json:"coverage"`
	Subscribers []wholes `json:"subscribers"` // by plan
}

// frames are the rounds that the map can show. Each column holds one frame after another.
type frames struct {
	Rounds wholes `json:"rounds"`

	Plan    wholes  `json:"plan"` // by user, like the next seven
	Utility reals   `json:"utility"`
	Paid    reals   `json:"paid"`
	Earned  reals   `json:"earned"`
	Fee     reals   `json:"fee"`
	Cost    reals   `json:"cost"` // of sharing
	Payoff  reals   `json:"payoff"`
	Gains   []reals `json:"gains"` // by plan: what it would add to his payoff, or NaN if it is not open to him

	Payments reals `json:"payments"` // by AP
	Guests   reals `json:"guests"`
}

// roundRecorder is the sim.Recorder of the first pass.
type roundRecorder struct {
	*show
	framed []bool // by round
	check  func(*sim.Round) error
	round  int // the last one recorded
}

// recordRounds plays the replication. It returns, by round, the bookmarks from which the filmed ones can be played again.
func (w *show) recordRounds(ctx context.Context, filmed []int, check func(*sim.Round) error) (map[int][]byte, error) {
	r := &roundRecorder{show: w, framed: w.chooseFrames(filmed), check: check}
	w.page.Totals.Subscribers, w.page.Frames.Gains = make([]wholes, len(w.page.Plans)), make([]reals, len(w.page.Plans))
	bookmarks, settings := map[int][]byte{}, w.settings
	settings.Recorder, settings.Watch = r, w.Watch
	settings.Between = func(bookmark func() []byte) error {
		if slices.Contains(filmed, r.round+1) {
			bookmarks[r.round+1] = bookmark()
		}
		return nil
	}
	_, err := w.stage.Simulate(ctx, settings)
	return bookmarks, err
}

// chooseFrames marks the rounds that the map can show: evenly spaced ones, the last, and those that are filmed.
func (w *show) chooseFrames(filmed []int) []bool {
	rounds, most := w.settings.Rounds, max(mostFrameRows/(w.net.Users()+w.net.APs()), 2)
	every := (rounds + most - 1) / most
	every += 1 - every%2 // an even step would hide a cycle of two rounds, which is the common one
	framed, n := make([]bool, rounds), 0
	for round := range framed {
		if round%every == 0 || round == rounds-1 || slices.Contains(filmed, round) {
			framed[round], n = true, n+1
		}
	}
	if n < rounds {
		w.sampled("The map has %s of the %s rounds, about one in %d; the charts have all.", count(n), count(rounds), every)
	}
	return framed
}

func (r *roundRecorder) RecordReplication(int, *sim.Tally) error { return nil }

func (r *roundRecorder) RecordRound(round *sim.Round) error {
	if r.round = round.Round; r.check != nil {
		if err := r.check(round); err != nil {
			return err
		}
	}
	t, slots := &r.page.Totals, float64(round.Slots)
	for plan := range t.Subscribers {
		t.Subscribers[plan] = append(t.Subscribers[plan], 0)
	}
	visits := int64(0)
	for k, n := range round.Visits {
		if visits += n; r.net.Owner(k) != network.None {
			t.Subscribers[replay.Plan(round, r.net.Owner(k))][round.Round]++
		}
	}
	t.Revenue.add(slots, round.OperatorRevenue)
	t.Payments.add(slots, round.Payments)
	t.Fees.add(slots, round.Fees)
	t.Coverage.add(1, round.Coverage())
	t.Guests.add(slots, float64(visits))
	if r.framed[round.Round] {
		r.page.Frames.add(r.net, round)
	}
	return nil
}

func (f *frames) add(net *network.Network, round *sim.Round) {
	slots, gains := float64(round.Slots), make([]float64, len(f.Gains))
	f.Rounds = append(f.Rounds, int32(round.Round))
	f.Utility.add(slots, round.Utility...)
	f.Paid.add(slots, round.Paid...)
	for column, values := range map[*reals][]float64{&f.Earned: round.Earned, &f.Fee: round.Fee, &f.Cost: round.SharingCost} {
		column.add(slots, values...)
		*column = append(*column, make(reals, net.Users()-len(values))...) // the last users have none
	}
	for u := range net.Users() {
		f.Plan = append(f.Plan, int32(replay.Plan(round, u)))
		f.Payoff.add(slots, round.Payoff(u))
		replay.Gains(gains, net, round, u)
		for plan, gain := range gains {
			f.Gains[plan].add(1, gain)
		}
	}
	f.Payments.add(slots, round.APPayments...)
	for _, visits := range round.Visits {
		f.Guests.add(slots, float64(visits))
	}
}

// plansIn returns every user's plan in a round that has a frame.
func (p *page) plansIn(round int) wholes {
	n := len(p.Users.IDs)
	return p.Frames.Plan[slices.Index(p.Frames.Rounds, int32(round))*n:][:n]
}
