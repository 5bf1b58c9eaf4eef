package view

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator/network"
	"github.com/wcnsim/wcnsim/operator/stream"
	"github.com/wcnsim/wcnsim/sim"
)

// film is a stretch of the slots of one round.
type film struct {
	Round int `json:"round"`
	First int `json:"first"`
	Slots int `json:"slots"`

	// A user has the same visit in many slots, so each distinct one is stored once.
	Visits visits `json:"visits"`
	Counts wholes `json:"counts"` // by user: how many of the visits are his
	Script wholes `json:"script"` // by user and then slot: which of his visits he makes, from 1, or 0 for none

	// By slot.
	Revenue  reals    `json:"revenue"`
	Payments reals    `json:"payments"`
	Guests   []wholes `json:"guests"` // by plan
	AtHome   wholes   `json:"atHome"`
	Band     wholes   `json:"band"` // of prices
	Clock    *clock   `json:"clock,omitempty"`
}

// visits are slot rows without their slot, in order of user.
type visits struct {
	AP         wholes `json:"ap"`
	AccessTime reals  `json:"accessTime"`
	Rate       reals  `json:"rate"`
	Utility    reals  `json:"utility"`
	Paid       reals  `json:"paid"`
}

type visit struct {
	user, ap                        int32
	accessTime, rate, utility, paid float32
}

// errFilmFull stops the simulator once a film has all its slots.
var errFilmFull = errors.New("the film is full")

// camera is the sim.SlotRecorder of the second pass.
type camera struct {
	net   *network.Network
	film  *film
	plans wholes // by user
	room  int    // for visits; the slot in which it runs out is the last
	slot  int    // of the last row, counted in the film

	numbers           map[visit]int32
	visits            [][]visit // by user
	script            [][]int32 // by user
	revenue, payments []float64
}

// recordFilm plays a round again from its bookmark, which is nil for round 0.
func (w *show) recordFilm(ctx context.Context, round int, bookmark []byte, slots, room int) (*film, error) {
	users := w.net.Users()
	f := &film{Round: round, First: w.FirstSlot, Slots: slots, AtHome: make(wholes, slots)}
	for range w.page.Plans {
		f.Guests = append(f.Guests, make(wholes, slots))
	}
	c := &camera{
		net: w.net, film: f, plans: w.page.plansIn(round), room: room, numbers: map[visit]int32{},
		visits: make([][]visit, users), script: make([][]int32, users), revenue: make([]float64, slots), payments: make([]float64, slots),
	}
	for u := range c.script {
		c.script[u] = make([]int32, slots)
	}
	settings := w.settings
	settings.Rounds, settings.Bookmark, settings.SlotRecorder = round+1, bookmark, c
	if _, err := w.stage.Simulate(ctx, settings); err != nil && !errors.Is(err, errFilmFull) {
		return nil, err
	}
	key := stream.Key(settings.Seed, "movement", settings.FirstReplication, round)
	c.addTurnedAway(key)
	c.develop(float64(w.page.Totals.Fees[round]))
	for slot := range f.Slots {
		f.Band = append(f.Band, int32(w.net.Band(key, f.First+slot)))
	}
	f.Clock = w.calendar().clock(key, f.First, f.Slots)
	return f, nil
}

func (c *camera) RecordSlots(_, _ int, rows []sim.SlotRow) error {
	f := c.film
	for _, row := range rows {
		slot := int(row.Slot) - f.First
		if slot < 0 {
			continue
		}
		if slot > c.slot && len(c.numbers) >= c.room {
			f.Slots = min(f.Slots, slot)
		}
		if c.slot = slot; slot >= f.Slots {
			return errFilmFull
		}
		c.script[row.User][slot] = c.number(row)
		c.book(slot, row)
	}
	return nil
}

// number returns which of the user's visits a row is, from 1.
func (c *camera) number(row sim.SlotRow) int32 {
	v := visit{row.User, row.AP, float32(row.AccessTime), float32(row.Rate), float32(row.Utility), float32(row.Paid)}
	n, known := c.numbers[v]
	if !known {
		c.visits[v.user] = append(c.visits[v.user], v)
		n = int32(len(c.visits[v.user]))
		c.numbers[v] = n
	}
	return n
}

// book adds a row to the totals of its slot.
func (c *camera) book(slot int, row sim.SlotRow) {
	owner, kept := c.net.Owner(int(row.AP)), row.Paid
	if owner == int(row.User) {
		c.film.AtHome[slot]++
		return
	}
	if owner != network.None {
		_, kept = c.net.Plans()[c.plans[owner]].Split(row.Paid)
	}
	c.film.Guests[c.plans[row.User]][slot]++
	c.payments[slot] += row.Paid
	c.revenue[slot] += kept
}

// addTurnedAway enters the visits to closed APs, of which the simulator makes no rows. The key is that of the round's movement.
func (c *camera) addTurnedAway(key uint64) {
	if !c.net.MayClose() {
		return
	}
	movement := c.net.Movement()
	if movement == nil {
		movement = mobility.NewIndependent(c.net.Patterns())
	}
	mover, places := movement.NewMover(), make([]int32, c.net.Users())
	for slot := range c.film.Slots {
		if slot > 0 && len(c.numbers) >= 2*c.room { // these visits hold little but an AP, so they get as much room again
			c.film.Slots = slot
			return
		}
		mover.Move(places, key, c.film.First+slot)
		for u, ap := range places {
			if ap != mobility.Uncovered && c.script[u][slot] == 0 {
				c.script[u][slot] = c.number(sim.SlotRow{User: int32(u), AP: ap})
			}
		}
	}
}

// develop turns what was recorded into the film's columns. The operator gets the fees in every slot.
func (c *camera) develop(fees float64) {
	f, v := c.film, &c.film.Visits
	for u, own := range c.visits {
		f.Counts, f.Script = append(f.Counts, int32(len(own))), append(f.Script, c.script[u][:f.Slots]...)
		for _, x := range own {
			v.AP, v.AccessTime, v.Rate = append(v.AP, x.ap), append(v.AccessTime, x.accessTime), append(v.Rate, x.rate)
			v.Utility, v.Paid = append(v.Utility, x.utility), append(v.Paid, x.paid)
		}
	}
	floats.AddConst(fees, c.revenue)
	f.Revenue.add(1, c.revenue[:f.Slots]...)
	f.Payments.add(1, c.payments[:f.Slots]...)
	f.AtHome = f.AtHome[:f.Slots]
	for plan, guests := range f.Guests {
		f.Guests[plan] = guests[:f.Slots]
	}
}
