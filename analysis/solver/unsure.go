package solver

import (
	"context"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/analysis/solver/internal/exact"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/refined"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/scene"
	"github.com/wcnsim/wcnsim/operator/network"
)

// Unsure lists the values of a Solution that Refined may have more than 1% off, at that Solution's
// memberships. It rests on a second opinion, and is no bound.
type Unsure struct {
	Payments []int // APs, rising
	Payoff   []int // users, rising

	OperatorRevenue, TotalPayoff bool
}

const (
	// A value is marked if the second opinion moves it by more than this share.
	doubtful = 0.01
	// An AP is suspect if its payers buy less than the share slackAP of the time that they are there,
	// and a user if paying leaves him less than the share slackUser of what roaming free would.
	slackAP   = 0.2
	slackUser = 0.03
	// checkSteps is the arithmetic, in steps of about a nanosecond, that the exact play of suspect scenes may take in all.
	checkSteps = 50e6
)

// HasPayments reports whether an AP's payments are in doubt.
func (u Unsure) HasPayments(ap int) bool {
	_, found := slices.BinarySearch(u.Payments, ap)
	return found
}

// HasPayoff reports whether a user's payoff is in doubt.
func (u Unsure) HasPayoff(user int) bool {
	_, found := slices.BinarySearch(u.Payoff, user)
	return found
}

// marked returns the solution with its Unsure, if the settings ask for that.
func (e *engine) marked(ctx context.Context, s *Solution, settings Settings) (*Solution, error) {
	if !settings.MarkUnsure || e.model != Refined {
		return s, nil
	}
	if err := e.field.Update(ctx, s.Profile, e.models); err != nil { // a survey leaves it elsewhere
		return nil, err
	}
	unsure, err := e.unsure(ctx, s)
	if unsure != nil {
		s.Unsure = *unsure
	}
	return s, err
}

// unsure returns the values of s that are in doubt, or nil if there are none. The field must stand at s.Profile.
//
// The approximation fails for values that rest on the rare slots in which a reluctant payer transmits. So only the
// scenes that such values come from are played again: exactly where that is cheap, and else by a wary approximation.
func (e *engine) unsure(ctx context.Context, s *Solution) (*Unsure, error) {
	if e.model != Refined {
		return nil, nil
	}
	roaming := e.roaming
	if s != e.last {
		roaming = make([]scene.Value, e.net.Users())
		e.field.Roaming(roaming)
	}
	scenes := e.suspectScenes(s, roaming)
	if len(scenes) == 0 {
		return nil, nil
	}
	payments, second, err := e.field.Reconsider(ctx, scenes, e.secondOpinion(scenes))
	if err != nil {
		return nil, err
	}
	var u Unsure
	var revenue, total float64 // how far the second opinion moves them
	moved := func(by, value float64) bool { return math.Abs(by) > doubtful*math.Abs(value)+1e-12 }
	for k := range payments {
		if payments[k] -= s.PaymentsIfOpen[k]; moved(e.field.Open[k]*payments[k], s.Payments[k]) {
			u.Payments = append(u.Payments, k)
		}
		_, by := e.net.Terms(e.net.Owner(k), s.Profile).Split(e.field.Open[k] * payments[k])
		revenue += by
	}
	for user, r := range second {
		r.Add(-1, roaming[user])
		earned := 0.0
		if home := e.net.Home(user); home != network.None {
			earned = payments[home]
		}
		by := r.Free + e.net.Gain(user, e.net.Terms(user, s.Profile), network.Prospect{Roaming: r.Cost, Payments: earned})
		if total += by; moved(by, s.Payoff[user]) {
			u.Payoff = append(u.Payoff, user)
		}
	}
	u.OperatorRevenue, u.TotalPayoff = moved(revenue, s.OperatorRevenue), moved(total, s.TotalPayoff)
	if u.Payments == nil && u.Payoff == nil && !u.OperatorRevenue && !u.TotalPayoff {
		return nil, nil
	}
	return &u, nil
}

// suspectScenes returns the scenes, of those that were approximated, in which a value may rest on rare events.
func (e *engine) suspectScenes(s *Solution, roaming []scene.Value) (scenes []int) {
	reluctant := make([]bool, len(roaming))
	for user, r := range roaming {
		reluctant[user] = s.Payoff[user] < slackUser*r.Free
	}
	tempting := e.field.Tempting(reluctant)
	var at scene.Scene
	for i := range tempting {
		if e.planOf(i) == nil && (tempting[i] || e.field.Slack(&at, i, slackAP)) {
			scenes = append(scenes, i)
		}
	}
	return scenes
}

// secondOpinion returns a model for each worker. It plays a scene exactly if that takes no more than an equal share of checkSteps.
func (e *engine) secondOpinion(scenes []int) []scene.Model {
	cheap := func(c exact.Cost) bool { return c.Play+c.Walk <= checkSteps/float64(len(scenes)) }
	plans := make([]*exact.Plan, e.field.Scenes())
	var s scene.Scene
	for _, i := range scenes {
		// Planning itself takes up to the square of the guests.
		if e.field.Load(&s, i); len(s.Crowds) == 0 && cheap(exact.Cost{Play: 1000 * float64(len(s.Guests)*len(s.Guests))}) {
			if plan := exact.NewPlan(&s, cheap); cheap(plan.Cost) {
				plans[i] = plan
			}
		}
	}
	channels, _ := e.net.Channels()
	tables, models := refined.NewTables(channels), make([]scene.Model, len(e.models))
	for i := range models {
		models[i] = exact.NewModel(plans, refined.NewWaryModel(tables))
	}
	return models
}
