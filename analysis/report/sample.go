package report

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/wcnsim/wcnsim/analysis/internal/replay"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator/network"
	"github.com/wcnsim/wcnsim/operator/stream"
	"github.com/wcnsim/wcnsim/sim"
)

// Limits of a sample, in users times slots.
const (
	samplePlaces = 20_000_000    // further rounds are played while they fit, which takes under a second
	mostPlaces   = 1_000_000_000 // of the least sample that will do, which then takes some tens of seconds
	roundPlaces  = 10_000        // what even the smallest round costs
)

const hoursPerDay = 24

// sample is the start of a run, played again for what its tables do not hold: the hours
// of the day, what other plans would have paid, and what the network adds to home use.
type sample struct {
	*replay.Run
	net   *network.Network
	clock mobility.Clock // nil if the movement has none
	first int            // the first round of a replication that counts: where users learn, the last
	size  int            // of the rounds that count

	// These are sums over those rounds of values per slot.
	gain     []float64               // by user: his payoff less his home use
	offers   [][]float64             // by chooser and plan: what it pays him above his default plan
	switches map[holder]*switchTotal // what the other plans would add for those who hold one

	slots, guests, payments [hoursPerDay]float64
}

// switchTotal sums, by plan, what switching to it would add.
type switchTotal struct {
	holders float64
	gains   []float64
}

// readSample returns nil, and tells the reader why, if the run cannot be played again.
func (s *source) readSample(ctx context.Context, p *page, r *run) (*sample, error) {
	places := max(float64(len(r.Users))*float64(r.Slots), roundPlaces)
	o := replay.Options{Rounds: max(r.Rounds, 1), Inputs: s.inputs}
	if !s.learns() {
		o.Rounds = min(max(int(samplePlaces/places), 1), o.Rounds)
	}
	places *= float64(o.Rounds)
	o.Replications = max(int(samplePlaces/places), 1)
	var m *sample
	err := dataset.Refusef("%s is too large to be played again for a report", s.dir)
	if places <= mostPlaces {
		m, err = playSample(ctx, s.dir, o, r)
	}
	if _, refused := errors.AsType[dataset.Refusal](err); !refused {
		return m, err
	}
	why := err.Error()
	if rest, found := strings.CutPrefix(why, s.dir); found { // a page that is mailed should not tell its author's paths
		why = "the folder" + rest
	}
	p.omitted = "the page lacks the hours, the map and what each user gains, since " + why
	p.notify(caution, "Left out.", capital(p.omitted)+".")
	return nil, nil
}

func playSample(ctx context.Context, dir string, o replay.Options, r *run) (*sample, error) {
	again, err := replay.Open(ctx, dir, o)
	if err != nil {
		return nil, err
	}
	net, settings := again.Stage.Net, again.Settings
	if net.Users() != len(r.Users) || net.APs() != len(r.APs) || len(net.Plans()) != len(r.Plans) {
		return nil, dataset.Refusef("%s has a result that does not fit its scenario", dir)
	}
	m := &sample{
		Run: again, net: net, clock: mobility.ClockOf(net.Movement()),
		gain: make([]float64, net.Users()), offers: make([][]float64, net.Choosers()), switches: map[holder]*switchTotal{},
	}
	for u := range m.offers {
		m.offers[u] = make([]float64, len(net.Plans()))
	}
	if again.Stage.Memberships.Learning != nil && !net.AllPinned() {
		m.first = settings.Rounds - 1
	}
	settings.Recorder, settings.SlotRecorder = m, m
	_, err = again.Stage.Simulate(ctx, settings)
	return m, err
}

// hours returns the hour of each slot of a round. It asks the clock only when the slot changes.
func (m *sample) hours(replication, round int) func(slot int) int {
	key, last, hour := stream.Key(m.Settings.Seed, "movement", replication, round), -1, 0
	return func(slot int) int {
		if slot != last && m.clock != nil {
			last, hour = slot, m.clock(key, slot)
		}
		return hour
	}
}

func (m *sample) RecordSlots(replication, round int, rows []sim.SlotRow) error {
	if round < m.first {
		return nil
	}
	hourOf := m.hours(replication, round)
	for _, row := range rows {
		if m.net.Home(int(row.User)) != int(row.AP) {
			hour := hourOf(int(row.Slot))
			m.gain[row.User] += row.Utility / float64(m.Settings.Slots)
			m.guests[hour]++
			m.payments[hour] += row.Paid
		}
	}
	return nil
}

func (m *sample) RecordRound(round *sim.Round) error {
	if err := m.Check(round); err != nil || round.Round < m.first {
		return err
	}
	m.size++
	hourOf, slots := m.hours(round.Replication, round.Round), float64(round.Slots)
	for slot := 0; m.clock != nil && slot < round.Slots; slot++ {
		m.slots[hourOf(slot)]++
	}
	for sign, columns := range [...][][]float64{{round.Earned}, {round.Paid, round.Fee, round.SharingCost}} {
		for _, column := range columns {
			for u, amount := range column {
				m.gain[u] += float64(1-2*sign) * amount / slots
			}
		}
	}
	gains := make([]float64, len(m.net.Plans()))
	for u, offers := range m.offers {
		if m.net.Added(u) {
			continue
		}
		replay.Gains(gains, m.net, round, u)
		menu := m.net.Menu(u)
		who := holder{alien: u >= m.net.Subscribers(), plan: m.net.Plans()[replay.Plan(round, u)].Name}
		if m.switches[who] == nil {
			m.switches[who] = &switchTotal{gains: make([]float64, len(gains))}
		}
		total := m.switches[who]
		total.holders++
		for plan, gain := range gains {
			offers[plan] += gain - gains[menu[len(menu)-1]]
			total.gains[plan] += gain
		}
	}
	return nil
}

func (m *sample) RecordReplication(int, *sim.Tally) error { return nil }

// source says which of the run's rounds a figure rests on.
func (m *sample) source(r *run) string {
	switch all := r.Replications * r.Rounds; {
	case m.first > 0 && r.Replications == 1:
		return " From the last round, without an interval."
	case m.first > 0:
		return fmt.Sprintf(" From the last round in %s of %s, without an interval.", count(m.size), counted(r.Replications, "replication"))
	case m.size < all:
		return fmt.Sprintf(" From %s of the run's %s, without an interval.", count(m.size), counted(all, "round"))
	}
	return " From the whole run, without an interval."
}
