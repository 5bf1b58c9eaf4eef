package sim

import (
	"fmt"
	"runtime"

	"github.com/wcnsim/wcnsim/data/progress"
)

// Settings say how much to simulate and whom to tell. The zero value runs one
// replication of one round of DefaultSlots slots on all cores.
type Settings struct {
	Seed             uint64
	Slots            int // per round
	Rounds           int // per replication
	Replications     int
	FirstReplication int // the number of the first replication; a replication's outcome depends on its number alone
	Workers          int // changes the speed and nothing else

	// Counterfactual measures Result.Advantage. Learning implies it.
	Counterfactual bool

	// Recorder, if not nil, receives each round and replication in order.
	Recorder Recorder

	// SlotRecorder, if not nil, receives the slot rows of a round, in order,
	// before Recorder receives that round.
	SlotRecorder SlotRecorder

	// SlotFilter limits the slot rows.
	SlotFilter SlotFilter

	// Between, if not nil, is called between the rounds of a replication, after the
	// Recorder. During the call, bookmark returns the replication's state in a stored form.
	Between func(bookmark func() []byte) error

	// Bookmark, if not nil, is such a state of the first replication, under the same model
	// and settings. The run goes on from there, and ends as if it had never stopped.
	Bookmark []byte

	// Watch, if not nil, hears of the phase "simulating", whose steps are slots.
	Watch progress.Func

	// Progress, if not nil, is told how many more slots are done. Calls never overlap.
	//
	// Deprecated: Use Watch.
	Progress func(slots int)
}

// DefaultSlots is the length of a round unless the Settings give one.
const DefaultSlots = 10_000

// Limits of a run.
const (
	MaxSlots        = 2_000_000_000 // per round
	MaxRounds       = 100_000_000   // per replication
	MaxReplications = 100_000_000
	maxRunSlots     = 1e15 // slots × rounds × replications
	maxWorkers      = 4096
)

// Check reports a size that is negative or beyond the limits.
func (s Settings) Check() error {
	for _, f := range []struct {
		name   string
		v, top int
	}{
		{"slots", s.Slots, MaxSlots},
		{"rounds", s.Rounds, MaxRounds},
		{"replications", s.Replications, MaxReplications},
		{"the first replication", s.FirstReplication, MaxReplications},
		{"workers", s.Workers, maxWorkers},
	} {
		if f.v < 0 || f.v > f.top {
			return fmt.Errorf("%s is %d, not between 0 and %d", f.name, f.v, f.top)
		}
	}
	if s.SlotFilter.Every < 0 {
		return fmt.Errorf("the interval of slot rows is %d, which is negative", s.SlotFilter.Every)
	}
	s = s.withDefaults()
	if total := float64(s.Slots) * float64(s.Rounds) * float64(s.Replications); total > maxRunSlots {
		return fmt.Errorf("slots × rounds × replications is %.3g, above the limit of %.0g", total, maxRunSlots)
	}
	return nil
}

func (s Settings) withDefaults() Settings {
	if s.Slots == 0 {
		s.Slots = DefaultSlots
	}
	if s.Workers == 0 {
		s.Workers = runtime.GOMAXPROCS(0)
	}
	s.Rounds, s.Replications = max(s.Rounds, 1), max(s.Replications, 1)
	s.SlotFilter.Every = max(s.SlotFilter.Every, 1)
	return s
}

// TotalSlots returns slots × rounds × replications, with the defaults.
func (s Settings) TotalSlots() int64 {
	s = s.withDefaults()
	return int64(s.Slots) * int64(s.Rounds) * int64(s.Replications)
}
