package main

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/data/dataset"
)

// learn runs one replication of an example whose subscribers learn from experience.
func learn(t *testing.T, example string, args ...string) (d experiment.Document) {
	t.Helper()
	mustRun(t, append([]string{"run", example, "--set", "learning=experience", "--replications", "1", "--json"}, args...)...).decode(t, &d)
	if d.Equilibrium != nil {
		t.Error("learning called the solver")
	}
	return d
}

// The expected values are the exact equilibria of the reference vectors.
func TestLearningFindsTheLogitEquilibrium(t *testing.T) {
	d := learn(t, "five", "--slots", "500", "--rounds", "400")
	for k, want := range []float64{0.17332, 0.31007, 0.04438} {
		if got := d.Users[k].BillProbability; math.Abs(got-want) > 0.02 {
			t.Errorf("%s learned %v, want %v", d.Users[k].ID, got, want)
		}
	}
}

func TestLearningAveragesToTheMixedEquilibrium(t *testing.T) {
	d := learn(t, "only-mixed", "--slots", "5000", "--rounds", "6000")
	for k, want := range []float64{0.59977, 0.30183, 1} {
		if got := d.Users[k].BillShare; math.Abs(got-want) > 0.1 {
			t.Errorf("%s was a Bill in a share %v of the rounds, want %v", d.Users[k].ID, got, want)
		}
	}
}

func TestLearningOnAReplayIsRecordedRoundByRound(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "run")
	learn(t, "campus", "--rounds", "3", "--set", "gamma=0.05", "--out", dir)
	rows, err := dataset.ReadAll(filepath.Join(dir, "user_rounds"), "round", "bill_probability")
	if err != nil {
		t.Fatal(err)
	}
	undecided := map[float64]int{} // by round
	for i := range rows.Rows() {
		if rows[1].Float(i) == 0.5 {
			undecided[rows[0].Float(i)]++
		}
	}
	if undecided[0] == 0 || undecided[2] >= undecided[0]/2 {
		t.Errorf("subscribers still at one half, by round: %v", undecided)
	}
}
