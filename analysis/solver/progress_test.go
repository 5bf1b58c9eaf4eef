package solver_test

import (
	"reflect"
	"slices"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/progress"
	"github.com/wcnsim/wcnsim/data/scenario"
)

func TestProgressAdvancesThroughEachPhaseAndChangesNothing(t *testing.T) {
	for _, c := range []struct {
		example, override string
		settings          solver.Settings
		phases            []string
	}{
		{"five", "gamma=0.1", solver.Settings{}, []string{"solving"}},
		{"districts", "gamma=0", solver.Settings{Equilibrium: solver.First, Starts: 4}, []string{"solving", "seeking other equilibria"}},
		{"tipping", "cohorts.s.count=200", solver.Settings{CriticalMass: true}, []string{"solving", "seeking the critical mass"}},
	} {
		s, err := scenario.Load(c.example, c.override)
		if err != nil {
			t.Fatal(err)
		}
		net, _ := s.Network()
		quiet, _ := solver.Search(t.Context(), net, c.settings)
		var phases []string
		done, totals := map[string][]int64{}, map[string]int64{}
		c.settings.Watch = func(r progress.Report) {
			phases, done[r.Phase], totals[r.Phase] = append(phases, r.Phase), append(done[r.Phase], r.Done), r.Total
		}
		if watched, err := solver.Search(t.Context(), net, c.settings); err != nil || !reflect.DeepEqual(watched, quiet) {
			t.Errorf("%s: watching changes the solution, or fails: %v", c.example, err)
		}
		if phases = slices.Compact(phases); !slices.Equal(phases, c.phases) {
			t.Errorf("%s has the phases %q, want %q", c.example, phases, c.phases)
		}
		for phase, steps := range done {
			if !slices.IsSorted(steps) || steps[len(steps)-1] != totals[phase] || len(slices.Compact(steps)) < 4 {
				t.Errorf("%s: %s goes through %v of %d", c.example, phase, steps, totals[phase])
			}
		}
	}
}
