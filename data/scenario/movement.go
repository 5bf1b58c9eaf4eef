package scenario

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/wcnsim/wcnsim/data/scenario/internal/tree"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/mobility/trace"
	"github.com/wcnsim/wcnsim/operator/network"
	"github.com/wcnsim/wcnsim/sim"
)

var mobilityKeys = []string{"model", "trace", "stickiness", "day_types", "hourly", "daily", "slot_minutes"}

const minutesPerDay = 24 * 60

func (b builder) readMovement() error {
	peopled := b.changed(populationKeys...)
	if peopled || b.changed("mobility") {
		b.forget("mobility")
		f := b.root.Get("mobility").Fields("mobility", mobilityKeys...)
		if n := f.Node.Get("trace"); f.Err == nil && (peopled || n != b.old.Get("mobility").Get("trace")) {
			f.Fail(b.readTrace(n))
		}
		if f.Err == nil {
			f.Fail(b.readModel(f))
		}
		if f.Err != nil {
			return f.Err
		}
		b.top.Read["mobility"], b.parts.movement = f.Read, b.Movement
	}
	if !b.top.Has("slots") && b.changed("slots", "mobility") {
		b.Slots = b.parts.naturalSlots
	}
	return nil
}

// readModel sets the movement, and the length of a round that suits it.
func (b builder) readModel(f *tree.Fields) (err error) {
	b.parts.naturalSlots = sim.DefaultSlots
	models := []string{"independent", "replay", "sticky", "timed", "bootstrap"}
	if b.Trace != nil {
		b.parts.naturalSlots, f.Read["trace"] = b.Trace.Slots, f.Node.Get("trace").Text
		models[0], models[1] = models[1], models[0] // the default
	}
	model := f.Choice("model", models...)
	switch {
	case f.Err != nil:
		return f.Err
	case model == "independent":
		b.Movement = nil
	case model == "sticky":
		b.Movement, err = b.sticky(f)
	case model == "timed" && (f.Has("hourly") || f.Has("daily")):
		b.Movement, err = b.rhythm(f)
	case b.Trace == nil && model == "timed":
		err = errors.New("timed movement needs hourly or daily activity, or a trace to fit")
	case b.Trace == nil:
		err = fmt.Errorf("a %s needs a trace; 'wcnsim trace import' makes one", model)
	case model == "timed":
		b.Movement, err = mobility.FitTimed(b.Trace, f.Whole("day_types", 2, 1, 7))
	case model == "bootstrap":
		b.Movement, err = mobility.NewBootstrap(b.Trace)
	default:
		b.Movement = mobility.NewReplay(b.Trace)
	}
	if err != nil {
		return lastSet(f.Node).Errorf("mobility: %v", err)
	}
	for _, key := range mobilityKeys {
		if _, used := f.Read[key]; !used && f.Has(key) {
			b.warnf("mobility", "mobility.%s has no effect on this %s movement", key, model)
		}
	}
	return nil
}

func (b builder) sticky(f *tree.Fields) (_ mobility.Model, err error) {
	var stickiness []float64
	switch {
	case f.Has("stickiness"):
		stickiness = slices.Repeat([]float64{f.Number("stickiness", 0, 0, mobility.MaxStickiness)}, b.Population.Users())
	case b.Trace == nil:
		return nil, errors.New("sticky movement needs a stickiness, or a trace to fit it to")
	default:
		if stickiness, err = mobility.FitStickiness(b.Trace); err != nil {
			return nil, err
		}
	}
	return mobility.NewSticky(b.Population.Patterns, stickiness)
}

// rhythm returns timed movement over a week that starts on Monday at midnight.
func (b builder) rhythm(f *tree.Fields) (mobility.Model, error) {
	hourly, daily := readActivity(f, "hourly", 24), readActivity(f, "daily", 7)
	minutes := f.Whole("slot_minutes", 5, 1, minutesPerDay)
	if minutesPerDay%minutes != 0 {
		f.Fail(f.Node.Get("slot_minutes").Errorf("slot_minutes is %d, which does not divide a day", minutes))
		return nil, nil
	}
	activity := make([]float64, 7*minutesPerDay/minutes)
	for minute := range 7 * minutesPerDay {
		activity[minute/minutes] += float64(daily[minute/minutesPerDay] * hourly[minute/60%24])
	}
	b.parts.naturalSlots = len(activity)
	net, err := network.New(network.Tables{Population: b.Population, Tariff: b.Tariff, Offer: b.Offer}) // it knows who is at home where
	if err != nil {
		return nil, err
	}
	rhythm, err := mobility.NewRhythmWithHomes(net.Patterns(), net.Home, activity, time.Duration(minutes)*time.Minute)
	if peak, ok := errors.AsType[*mobility.PeakError](err); ok {
		err = fmt.Errorf("the peak of activity is %.4g times its mean, but %q roams with probability %.4g, which allows %.4g times",
			peak.Peak, b.Population.IDs[peak.User], peak.Roaming, 1/peak.Roaming)
	}
	return rhythm, err
}

func readActivity(f *tree.Fields, key string, length int) []float64 {
	weights, given := slices.Repeat([]float64{1}, length), f.List(key)
	if f.Has(key) && len(given) != length {
		f.Fail(f.Node.Get(key).Errorf("%s has %d numbers, not %d", key, len(given), length))
		return weights
	}
	for i, n := range given {
		var err error
		weights[i], err = n.Number("a number in "+key, 0, 1e12)
		f.Fail(err)
	}
	f.Read[key] = weights
	return weights
}

// readTrace reads the stored trace that n names, if it names one.
func (b builder) readTrace(n *tree.Node) error {
	b.forget("trace")
	if b.Trace = nil; n.Null() {
		return nil
	}
	f, err := b.file("trace", n, false)
	if err != nil {
		return err
	}
	stored, err := readStored(f)
	if err != nil {
		return err
	}
	if b.Trace, err = b.parts.roster.renumber(stored); err != nil {
		return n.Errorf("%s: %v", f.path, err)
	}
	if extra := len(stored.Users) - b.Population.Users(); extra > 0 {
		b.warnf("trace", "%s: %d of its users are not in the scenario, and are left out", f.path, extra)
	}
	return nil
}

func readStored(f file) (*trace.Slotted, error) {
	if !f.embedded {
		return trace.ReadFile(f.path)
	}
	r, err := f.open()
	if err != nil {
		return nil, err
	}
	defer r.Close() //nolint:errcheck // only read
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	return trace.Parse(f.path, data)
}

// renumber returns the trace with the population's numbers for users and APs, which it
// matches by id. It takes over the stays of stored.
func (r *roster) renumber(stored *trace.Slotted) (*mobility.Trace, error) {
	aps := make([]int32, len(stored.APs))
	for k, id := range stored.APs {
		aps[k] = int32(r.aps.Find(id))
	}
	t := *stored.Trace
	t.Stays = make([][]mobility.Stay, r.Users())
	traced := make([]bool, r.Users())
	for i, id := range stored.Users {
		u := r.users.Find(id)
		if u < 0 {
			continue
		}
		traced[u], t.Stays[u] = true, stored.Trace.Stays[i]
		for j, stay := range t.Stays[u] {
			if t.Stays[u][j].AP = aps[stay.AP]; aps[stay.AP] < 0 {
				return nil, fmt.Errorf("%q visits an %s", id, r.unknownAP(stored.APs[stay.AP]))
			}
		}
	}
	if u := slices.Index(traced, false); u >= 0 {
		return nil, fmt.Errorf("the trace has no user %q", r.IDs[u])
	}
	return &t, nil
}
