package validate

import (
	"fmt"
	"math"

	"github.com/wcnsim/wcnsim/analysis/internal/stage"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/sim"
)

// What a validation aims at where the scenario leaves its size open.
const (
	budget       = 2e8 // agent-slots: a second or two
	mostSlots    = 5e6 // in all, however few the users
	leastSlots   = 640
	leastSamples = 32
	mostSamples  = 20_000
	userRounds   = 2e5 // rounds × users, which keeps a stored run small
)

// simulation is the run whose true expectation is the solution, if the model is right.
type simulation struct {
	scenario *scenario.Scenario // as it is simulated
	*stage.Stage
	settings sim.Settings
	notes    []string // how it differs from the user's scenario
}

func prepare(s *scenario.Scenario, own *stage.Stage) (run simulation, err error) {
	notes := []string{}
	gives := s.Gives
	if !own.Net.Modelled() {
		notes = append(notes, "The scenario's users do not move independently by a constant η, as the models assume. "+
			"The checks are of users who do, with the same η; the scenario's own movement is reported beside them.")
		if s, err = s.With("mobility.model=independent"); err != nil {
			return run, err
		}
	}
	sized := *s
	if sized.Learning != nil {
		notes = append(notes, "Learning is off: memberships are drawn from the solved equilibrium.")
		sized.Learning = nil
	}
	net, err := own.Net.WithMovement(s.Movement)
	if err != nil {
		return run, err
	}
	set := stage.At(net, own.Solution)
	if !net.Stationary() { // the solution is that of a round of the scenario's length
		sized.Slots = net.Tables().FollowedSlots
		gives = func(key string) bool { return key == "slots" || s.Gives(key) }
	}
	batches := set.Memberships.SampleUnit(net) == sim.Batches
	chooseSize(&sized, batches, gives)
	if _, replays := net.Movement().(*mobility.Replay); replays && !set.Drawn() && (!gives("replications") || sized.Replications == 1) {
		sized.Replications = 2 // all rounds are alike, and the second shows it
	}
	if sized.Rounds == 1 && sized.Replications == 1 && (!batches || sized.Slots == 1) {
		return run, fmt.Errorf("%w; give more replications", ErrTooShort)
	}
	run = simulation{&sized, set, sized.Settings(), notes}
	run.settings.Counterfactual = !net.AllPinned()
	return run, nil
}

// chooseSize fills in the sizes that are not given. Where a whole round is one sample,
// many short rounds tell far more than a few long ones.
func chooseSize(s *scenario.Scenario, batches bool, gives func(key string) bool) {
	users := float64(s.Population.Users())
	slots := min(max(budget/users, leastSlots), mostSlots)
	rounds := 1.0
	if !batches {
		rounds = min(max(userRounds/users, 2*leastSamples), mostSamples)
	}
	switch {
	case gives("slots") && batches:
		rounds = leastSamples / float64(s.Slots)
	case gives("slots"):
		rounds = max(min(rounds, slots/float64(s.Slots)), leastSamples)
	}
	switch {
	case !gives("replications"):
		s.Replications = int(math.Ceil(rounds / float64(s.Rounds)))
	case !gives("rounds") && !gives("slots"):
		s.Rounds = int(math.Ceil(rounds / float64(s.Replications)))
	}
	if !gives("slots") {
		s.Slots = max(int(slots/float64(s.Rounds*s.Replications)), 1)
	}
}
