package view

import (
	"fmt"
	"strconv"
	"time"

	"github.com/wcnsim/wcnsim/mobility"
)

// clock is the local time of a film's slots. It is worked out here, since the reader's browser is in another zone.
type clock struct {
	Zone   string   `json:"zone"`   // "" if the days are not those of a real calendar
	Days   []string `json:"days"`   // their names
	Day    wholes   `json:"day"`    // by slot
	Second wholes   `json:"second"` // by slot: since midnight, as the wall clock shows it
}

// calendar says when the slots of a round begin.
type calendar struct {
	zone string
	at   func(key uint64, slot int) (day string, wall time.Time)
}

// calendar returns nil if the movement does not know the time.
func (w *show) calendar() *calendar {
	trace, hour := w.scenario.Trace, mobility.ClockOf(w.net.Movement())
	switch w.net.Movement().(type) {
	case *mobility.Rhythm:
		movement, _ := w.scenario.Resolved()["mobility"].(map[string]any)
		minutes, err := strconv.Atoi(fmt.Sprint(movement["slot_minutes"]))
		if err != nil { // it was made in code
			return nil
		}
		return &calendar{at: func(_ uint64, slot int) (string, time.Time) {
			const minutesPerWeek = 7 * 24 * 60
			at := time.Date(2024, time.January, 1, 0, slot*minutes%minutesPerWeek, 0, 0, time.UTC) // from a Monday
			return at.Format("Mon"), at
		}}
	case *mobility.Bootstrap:
		if trace == nil {
			return nil
		}
		// Its days are drawn, so they have no date. The hour is that of the drawn day, whose clock may have been changed.
		y, m, d := trace.Start.Date()
		first := trace.Start.Sub(time.Date(y, m, d, 0, 0, 0, 0, trace.Start.Location())).Seconds()
		return &calendar{at: func(key uint64, slot int) (string, time.Time) {
			const secondsPerDay = 24 * 3600
			second := int(first + float64(slot)*trace.SlotLength.Seconds())
			return fmt.Sprint("Day ", second/secondsPerDay+1), time.Date(y, m, d, hour(key, slot), 0, second%3600, 0, time.UTC)
		}}
	}
	if trace == nil || hour == nil {
		return nil
	}
	return &calendar{trace.Start.Location().String(), func(_ uint64, slot int) (string, time.Time) {
		at := trace.Time(slot % trace.Slots)
		return at.Format("Mon 2 Jan 2006"), at
	}}
}

// clock returns the times of some slots. The key is that of the round's movement.
func (c *calendar) clock(key uint64, first, slots int) *clock {
	if c == nil {
		return nil
	}
	times := &clock{Zone: c.zone}
	for slot := first; slot < first+slots; slot++ {
		day, at := c.at(key, slot)
		if n := len(times.Days); n == 0 || times.Days[n-1] != day {
			times.Days = append(times.Days, day)
		}
		h, m, s := at.Clock()
		times.Day, times.Second = append(times.Day, int32(len(times.Days)-1)), append(times.Second, int32((h*60+m)*60+s))
	}
	return times
}
