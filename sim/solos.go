package sim

import (
	"math"

	"github.com/wcnsim/wcnsim/sim/internal/arena"
)

// solos are the guests of a group who have an AP to themselves, as most do in a large network.
type solos struct {
	visits []int32

	// By place in visits.
	arena.Solos
	advantage []float64 // 0 unless the counterfactual is measured
}

func (v *packed) solveSolos() {
	s, n := &v.solos, len(v.solos.visits)
	if v.enterSolos(); v.advantage == nil {
		s.Solve(n)
		return
	}
	// Each plays with the other membership, and then with his own. Of the two payoffs, that as a payer counts for him.
	clear(s.advantage[:n])
	for range 2 {
		for j := range s.Stake[:n] {
			s.Stake[j] = -s.Stake[j]
		}
		s.Solve(n)
		for j, stake := range s.Stake[:n] {
			s.advantage[j] += stake*s.Gain[j] - s.Paid[j]
		}
	}
}

func (v *packed) enterSolos() {
	s, n := &v.solos, len(v.solos.visits)
	users, stakes, stake := v.user, v.stakes, s.Stake[:n]
	for j, i := range s.visits {
		stake[j] = float64(stakes[users[i]])
	}
	prices, channelOf := v.offers()
	aps, differ, rates, price, rate := v.ap, v.differ, v.arena.Rate, s.Price[:n], s.Rate[:n]
	for j, i := range s.visits {
		ap := aps[i] & differ
		price[j], rate[j] = prices[ap], rates[int(channelOf[ap])*arena.ChannelRows+1]
	}
}

func (s *solos) outcome(j int32) outcome {
	return outcome{utility: math.Abs(s.Stake[j]) * s.Gain[j], paid: s.Paid[j], advantage: s.advantage[j], guests: 1, sigma: s.AccessTime[j], rate: s.Rate[j]}
}

func (v *packed) bookSolos() {
	s, n := &v.solos, len(v.solos.visits)
	credited, aps, accounts, tills := v.credited, v.ap, v.accounts[:cap(v.accounts)], v.tills
	stake, gain, paid := s.Stake[:n], s.Gain[:n], s.Paid[:n]
	for j, i := range s.visits {
		a := &accounts[credited[i]]
		a.utility += math.Abs(stake[j]) * gain[j]
		a.paid += paid[j]
	}
	for j, i := range s.visits {
		t := &tills[aps[i]]
		t.payments += paid[j]
		t.visits++
	}
	if closed := v.closed; closed != nil {
		for _, i := range s.visits {
			n -= int(closed[aps[i]])
		}
	}
	if v.met[1] += float64(n); v.advantage == nil {
		return
	}
	for j, i := range s.visits {
		if u := credited[i]; int(u) < len(v.advantage) {
			v.advantage[u] += s.advantage[j]
		}
	}
}
