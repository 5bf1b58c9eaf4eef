package experiment

import (
	"fmt"

	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/analysis/internal/rare"
	"github.com/wcnsim/wcnsim/sim"
)

// Interval is a 95% confidence interval.
type Interval struct {
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

func interval(mean float64, se *float64) *Interval {
	if se == nil {
		return nil
	}
	return &Interval{mean - precision.Z**se, mean + precision.Z**se}
}

// Chance names what is random in a run. Where memberships are, movement usually is too.
type Chance string

// The kinds of Chance.
const (
	Nothing     Chance = "nothing"     // a replay with fixed memberships
	Movement    Chance = "movement"    // memberships are fixed
	Memberships Chance = "memberships" // they are drawn in each round
	Learning    Chance = "learning"    // they are learned in each replication
)

func chance(events *rare.Run, unit sim.SampleUnit) Chance {
	switch {
	case unit == sim.Replications:
		return Learning
	case events.Drawn:
		return Memberships
	case events.Random():
		return Movement
	}
	return Nothing
}

const (
	// enoughSamples is about where the spread of a sample can be trusted, whatever its shape.
	enoughSamples = 30

	// shortRounds is into how many rounds a single one is best cut.
	shortRounds = 100
)

// notes says what the document's sample cannot support. If movement is memoryless, shorter rounds have the same expectation.
func (d *Document) notes(memoryless bool) []string {
	more := fmt.Sprintf("--replications %d", enoughSamples)
	switch {
	case d.Random == "":
		return []string{"Release 0.1.0 made these shards, so the intervals do not allow for rare memberships and may be too narrow. Running them again mends that."}
	case d.Random == Nothing:
		return []string{"Nothing in this run is random, so its figures are exact for the recorded movements. 'wcnsim trace compare' shows how other days might differ."}
	case d.Random == Learning && d.Samples < 2:
		return []string{"Subscribers learn, so the whole replication is one sample and gives no interval. For one, give " + more + "."}
	case d.Random == Learning && d.Samples < enoughSamples:
		return []string{fmt.Sprintf("Subscribers learn, and %d replications may all miss an outcome that learning sometimes has. Give %s for an interval to rely on.", d.Samples, more)}
	case d.Samples >= 2:
		return nil
	case d.Random == Movement:
		return []string{"One round is one sample of the movement, and gives no interval. For one, give " + more + "."}
	case memoryless && d.Slots >= shortRounds:
		more = fmt.Sprintf("--rounds %d --slots %d, which takes about as long", shortRounds, d.Slots/shortRounds)
	}
	return []string{"One round draws the memberships once, so it can be far from the expectation. For an interval, give " + more + "."}
}
