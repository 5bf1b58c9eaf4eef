package scenario

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility"
)

// folder writes files, given as name and content in turn, and returns the path of the first.
func folder(t testing.TB, files ...string) string {
	t.Helper()
	dir := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		if err := os.WriteFile(filepath.Join(dir, files[i]), []byte(files[i+1]), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(dir, files[0])
}

// failer is what testing and rapid have in common.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func mustLoad(t failer, ref string, overrides ...string) *Scenario {
	t.Helper()
	s, err := Load(ref, overrides...)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return s
}

func mustWith(t failer, s *Scenario, overrides ...string) *Scenario {
	t.Helper()
	next, err := s.With(overrides...)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return next
}

func loadText(t testing.TB, text string, overrides ...string) *Scenario {
	t.Helper()
	return mustLoad(t, folder(t, "s.yaml", text), overrides...)
}

// wantFault fails unless err blames that line of that file, and says the given thing.
func wantFault(t *testing.T, err error, file string, line int, says string) {
	t.Helper()
	fault, ok := errors.AsType[*table.Error](err)
	if !ok || filepath.Base(fault.File) != file || fault.Line != line || !strings.Contains(fault.Cause, says) {
		t.Errorf("got %v\nwant %s:%d: …%s…", err, file, line, says)
	}
}

func wantEqual(t failer, what string, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

// etaOf returns a user's pattern by the ids of the APs.
func etaOf(s *Scenario, id string) map[string]float64 {
	eta := map[string]float64{}
	for _, share := range s.Population.Patterns.Of(slices.Index(s.Population.IDs, id)) {
		eta[s.Population.APs[share.AP]] = share.Probability
	}
	return eta
}

// places returns where a scenario's users are in its first slots.
func places(s *Scenario, slots int) []int32 {
	movement := s.Movement
	if movement == nil {
		movement = mobility.NewIndependent(s.Population.Patterns)
	}
	block := make([]int32, slots*s.Population.Users())
	movement.NewMover().Move(block, 1, 0)
	return block
}

// wantSame fails unless two scenarios describe the same network and the same run.
func wantSame(t failer, got, want *Scenario) {
	t.Helper()
	g, w := got.Population, want.Population
	wantEqual(t, "users", []any{g.IDs, g.APs, g.Rho, g.Pinned}, []any{w.IDs, w.APs, w.Rho, w.Pinned})
	for u, id := range w.IDs {
		if !slices.Equal(g.Patterns.Of(u), w.Patterns.Of(u)) {
			t.Fatalf("eta of %q: got %v, want %v", id, g.Patterns.Of(u), w.Patterns.Of(u))
		}
	}
	rest := func(s *Scenario) []any {
		return []any{s.Tariff, s.Channel.Params(), s.Gamma, s.Settings(), s.Learning, s.Trace == nil}
	}
	wantEqual(t, "settings", rest(got), rest(want))
	wantEqual(t, "movement", places(got, 30), places(want, 30))
}
