package solver_test

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/scenario"
)

func TestTheEquilibriaAreThoseOfGambit(t *testing.T) {
	var file struct {
		Games []struct {
			Scenario   json.RawMessage
			Equilibria [][]float64
		}
	}
	data, err := os.ReadFile("testdata/gambit/games.json")
	if err != nil || json.Unmarshal(data, &file) != nil {
		t.Fatal("the games cannot be read: ", err)
	}
	path, several, all := filepath.Join(t.TempDir(), "game.json"), 0, 0
	for i, game := range file.Games {
		if err := os.WriteFile(path, game.Scenario, 0o666); err != nil {
			t.Fatal(err)
		}
		sc, err := scenario.Load(path)
		if err != nil {
			t.Fatal(err)
		}
		net, _ := sc.Network()
		s, err := solver.Search(t.Context(), net, solver.Settings{Equilibrium: solver.First})
		if err != nil {
			t.Fatal(err)
		}
		found := s.Equilibria.List
		for _, want := range game.Equilibria {
			if !slices.ContainsFunc(found, func(q solver.Equilibrium) bool { return floats.Distance(q.BillProbability, want, math.Inf(1)) < 1e-5 }) {
				t.Errorf("game %d lacks %v", i, want)
			}
		}
		if len(found) != len(game.Equilibria) || !s.Equilibria.Complete {
			t.Errorf("game %d has %d equilibria, and %d were found: %+v", i, len(game.Equilibria), len(found), s.Equilibria)
		}
		if all += len(found); len(found) > 1 {
			several++
		}
	}
	if t.Logf("%d games, %d with several, %d equilibria", len(file.Games), several, all); several < 50 {
		t.Errorf("only %d games have several equilibria", several)
	}
}
