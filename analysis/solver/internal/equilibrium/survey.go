package equilibrium

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/data/progress"
	"github.com/wcnsim/wcnsim/operator/stream"
)

// Same is how far two profiles may differ in every probability and still count as one equilibrium.
const Same = 1e-3

const (
	// maxStartCalls is how often the search from one start may call the Oracle or the guide.
	maxStartCalls = 600
	// captured is how near to a known equilibrium a search has to come to be taken to end there.
	captured = 0.03
)

// Survey collects the equilibria of a game.
type Survey struct {
	Search
	Corners [][]float64   // the first starts of Wander
	Found   [][]float64   // the distinct ones, in the order in which they were found
	Watch   progress.Func // hears of the starts of Wander
}

func (v *Survey) knows(profile []float64) bool { return v.knowsWithin(Same, profile) }

func (v *Survey) knowsWithin(distance float64, profile []float64) bool {
	return slices.ContainsFunc(v.Found, func(known []float64) bool { return floats.Distance(known, profile, math.Inf(1)) < distance })
}

func (v *Survey) add(profile []float64) {
	if !v.knows(profile) {
		v.Found = append(v.Found, slices.Clone(profile))
	}
}

var errNothingNew = errors.New("the search is of no further use")

// Wander searches from that many starts: the corners, in which all choose alike, and then
// seeded points. It finds equilibria that attract, and says nothing of those that it does not find.
//
// A scout, if not nil, is a cheap likeness of the Oracle. A start is dropped if it leads to nothing new there.
func (v *Survey) Wander(starts int, scout Oracle) error {
	if starts == 0 {
		return nil
	}
	meter := v.Watch.Start("seeking other equilibria", int64(starts))
	for i := range starts {
		profile, err := v.start(i), error(nil)
		if scout != nil {
			profile, err = v.wander(profile, scout, nil)
		}
		if err == nil {
			profile, err = v.wander(profile, v.Oracle, v.Guide)
		}
		if err == nil {
			s := v.at(profile)
			if err = s.err; s.solved(v.Gamma) {
				v.add(profile)
			}
		}
		if err != nil && !errors.Is(err, errNothingNew) {
			return err
		}
		meter.Add(1)
	}
	return nil
}

// wander searches from one start. Most end at a known equilibrium, and stopping near it saves most of their cost.
func (v *Survey) wander(from []float64, oracle, guide Oracle) ([]float64, error) {
	calls := 0
	watched := func(oracle Oracle) Oracle {
		if oracle == nil {
			return nil
		}
		return func(profile, advantage, stake []float64) error {
			if calls++; calls > maxStartCalls || v.knowsWithin(captured, profile) {
				return errNothingNew
			}
			return oracle(profile, advantage, stake)
		}
	}
	return Find(Search{Players: v.Players, Gamma: v.Gamma, Start: from, Oracle: watched(oracle), Guide: watched(guide), Crowded: v.Crowded})
}

// Scout returns the guide, corrected so that it agrees with the Oracle at a profile.
func (search Search) Scout(profile []float64) (Oracle, error) {
	own, rough := search.at(profile), Search{Players: search.Players, Oracle: search.Guide}.at(profile)
	floats.Sub(own.advantage, rough.advantage)
	return func(profile, advantage, stake []float64) error {
		err := search.Guide(profile, advantage, stake)
		floats.Add(advantage, own.advantage)
		return err
	}, errors.Join(own.err, rough.err)
}

// start returns the i-th start. The seeded ones are pure, each with a share of its own of second choices.
func (v *Survey) start(i int) []float64 {
	players := v.Players
	if i < len(v.Corners) {
		return v.Corners[i]
	}
	random := stream.New(0, "equilibrium start", i)
	share, profile := random.Float64(), make([]float64, players)
	for k := range profile {
		if random.Float64() < share {
			profile[k] = 1
		}
	}
	return profile
}

// at returns the state of the game at a profile.
func (search Search) at(profile []float64) *state {
	s := newState(search.Oracle, search.Players)
	copy(s.profile, profile)
	s.evaluate()
	return s
}

// Nearest returns an equilibrium that is close to search.Start, or nil. Unlike Find it does not
// run away from one that is unstable, as long as few enough players mix for Newton's method.
func Nearest(search Search) ([]float64, error) {
	s := search.at(search.Start)
	var mixing []int
	for i, p := range s.profile {
		if search.Gamma > 0 || p != 0 && p != 1 || !s.content(i, 0) {
			mixing = append(mixing, i)
		}
	}
	switch {
	case s.solved(search.Gamma):
	case len(mixing) <= maxRescued:
		g := newSubgame(s, mixing)
		floats.Scale(0.05, g.scale) // so that mixers are content before finish lets them respond, which would carry them off
		g.finish(search.Gamma)
	default:
		newRelaxation(s).run(search.Gamma, warmRounds)
	}
	if errors.Is(s.err, errExhausted) {
		return nil, nil
	}
	if s.err != nil || !s.solved(search.Gamma) {
		return nil, s.err
	}
	return s.profile, nil
}
