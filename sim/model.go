package sim

import (
	"errors"
	"fmt"
	"runtime"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator"
)

// Model is the network to simulate.
type Model struct {
	Population *agents.Population
	Tariff     operator.Tariff
	Channel    *channel.Channel // nil: channel.Default
	Movement   mobility.Model   // nil: independent draws from the population's patterns

	// BillProbability is, by subscriber, the probability α with which an unpinned
	// subscriber is a Bill in a round; under Learning, in the first round. It may be
	// nil if all are pinned, and under Learning, where nil means one half.
	BillProbability []float64

	// Learning, if not nil, updates each unpinned subscriber's α after every round.
	Learning agents.Rule
}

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

	// Progress, if not nil, is told how many more slots are done. Calls never overlap.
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

// resolved checks the model and returns a copy without nil fields, whose
// BillProbability holds the pinned values too.
func (m Model) resolved() (Model, error) {
	pop := m.Population
	if err := pop.Check(); err != nil {
		return m, err
	}
	if err := m.Tariff.Check(pop.Subscribers()); err != nil {
		return m, err
	}
	given := m.BillProbability
	if given != nil && len(given) != pop.Subscribers() {
		return m, fmt.Errorf("%d bill probabilities for %d subscribers", len(given), pop.Subscribers())
	}
	m.BillProbability = make([]float64, pop.Subscribers())
	for k, alpha := range pop.Pinned {
		switch {
		case alpha != agents.Unpinned:
		case given != nil:
			alpha = given[k]
		case m.Learning != nil:
			alpha = 0.5
		default:
			return m, errors.New("unpinned subscribers need bill probabilities or a learning rule")
		}
		if !(alpha >= 0 && alpha <= 1) {
			return m, fmt.Errorf("subscriber %q: bill probability is %v, not between 0 and 1", pop.IDs[k], alpha)
		}
		m.BillProbability[k] = alpha
	}
	if m.Channel == nil {
		m.Channel = channel.Default()
	}
	if m.Movement == nil {
		m.Movement = mobility.NewIndependent(pop.Patterns)
	}
	return m, nil
}
