package solver

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/data/progress"
)

// ErrNoJoining is the error for the critical mass of a network that nobody can leave.
var ErrNoJoining = errors.New("a critical mass needs joining in the scenario, since otherwise every subscriber is a member")

const (
	// In each round of a drift, the share pace of the users responds. A slow pace keeps them from swinging all together.
	pace = 0.5
	// A drift is at rest when the share of members moves by less than resting for restRounds in a row, and ends after driftRounds in any case.
	resting     = 1e-5
	restRounds  = 3
	driftRounds = 200
	// Two ends closer than sameEnd, in the share of members, are one.
	sameEnd = 0.02
	// halvings narrow the critical mass to a thousandth.
	halvings = 10
)

// CriticalMass says where a network ends, given how many are members at the start. All three figures are shares of the
// unpinned subscribers. The first members are chosen by lot, and then everyone keeps moving toward his best response.
type CriticalMass struct {
	// Share is the least start from which the network ends at Above. It is nil if every start does.
	Share *float64 `json:"share"`

	Below float64 `json:"below"` // where it ends if none is a member at the start
	Above float64 `json:"above"` // where it ends if all are

	// Settled is false if the members were still changing at one of those two ends, as when responses go round in circles.
	Settled bool `json:"settled"`
}

// Answer returns the finding in a sentence.
func (c *CriticalMass) Answer() string {
	text := fmt.Sprintf("There is no critical mass: from any start, %.1f%% of the unpinned subscribers end as members.", 100*c.Above)
	if c.Share != nil {
		text = fmt.Sprintf("The critical mass is %.1f%% of the unpinned subscribers. With more members at the start, the network ends with %.1f%%; with fewer, it falls short, down to %.1f%%.",
			100**c.Share, 100*c.Above, 100*c.Below)
	}
	if !c.Settled {
		text += " The members did not come to rest, so these figures are rough."
	}
	return text
}

func (e *engine) criticalMass(ctx context.Context, watch progress.Func) (*CriticalMass, error) {
	meter := watch.Start("seeking the critical mass", 2+halvings) // its steps are drifts
	never := func(float64) bool { return false }
	below, lowSettled, errLow := e.drift(ctx, 0, never)
	meter.Add(1)
	above, highSettled, errHigh := e.drift(ctx, 1, never)
	meter.Add(1)
	c := &CriticalMass{Below: below, Above: above, Settled: lowSettled && highSettled}
	if err := errors.Join(errLow, errHigh); err != nil || above-below < sameEnd {
		meter.Reach(meter.Total)
		return c, err
	}
	// A drift that has come this near to an end does not turn back.
	near := max(sameEnd/4, (above-below)/50)
	decided := func(members float64) bool { return math.Abs(members-above) < near || math.Abs(members-below) < near/8 }
	low, high := 0.0, 1.0
	for range halvings {
		end, _, err := e.drift(ctx, (low+high)/2, decided)
		if err != nil {
			return nil, err
		}
		if meter.Add(1); end > above-near {
			high = (low + high) / 2
		} else {
			low = (low + high) / 2
		}
	}
	c.Share = &high
	return c, nil
}

// drift lets users respond from a start with that share of members. It returns the share at rest, or the first that is enough.
func (e *engine) drift(ctx context.Context, start float64, enough func(members float64) bool) (members float64, settled bool, err error) {
	net, free := e.net, unpinned(e.net)
	profile, members := net.Undecided(&start), start
	for round, calm := 0, 0; round < driftRounds; round++ {
		var opening, subscribers float64
		err = e.eachStance(ctx, profile, free, func(u int, s *stance) {
			floats.Scale(1-pace, s.chances)
			agents.Respond(s.advantages, s.advantages, net.Gamma())
			floats.AddScaled(s.chances, pace, s.advantages)
			if net.SetChances(profile, u, s.chances); u < net.Subscribers() {
				opening, subscribers = opening+net.Terms(u, profile).Opens, subscribers+1
			}
		})
		before := members
		if members, calm = opening/max(subscribers, 1), calm+1; math.Abs(members-before) > resting {
			calm = 0
		}
		if err != nil || calm == restRounds || round >= restRounds && enough(members) {
			return members, true, err
		}
	}
	return members, false, nil
}
