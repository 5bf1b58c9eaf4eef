package main

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/wcnsim/wcnsim/mobility/trace"
)

const committed = "../../campus"

func TestGeneratorReproducesTheExample(t *testing.T) {
	dir := t.TempDir()
	if err := generate(t.Context(), dir); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"sessions.csv", "scenario.yaml", "users.csv", "eta.csv", "trace.wcnt"} {
		got, err := os.ReadFile(filepath.Join(dir, name))
		want, missing := os.ReadFile(filepath.Join(committed, name))
		if err != nil || missing != nil || !bytes.Equal(got, want) {
			t.Errorf("%s differs from what 'go generate' writes (%v, %v)", name, err, missing)
		}
	}
}

func TestCampusHasRhythmAndCrowds(t *testing.T) {
	s, err := trace.ReadFile(filepath.Join(committed, "trace.wcnt"))
	if err != nil {
		t.Fatal(err)
	}
	hall := slices.Index(s.APs, "hall1")
	guests := make([]float64, s.Trace.Slots)
	for user, stays := range s.Trace.Stays {
		for _, stay := range stays {
			for slot := stay.First; user != hall && int(stay.AP) == hall && slot < stay.First+stay.Slots; slot++ {
				guests[slot]++
			}
		}
	}
	for slot, n := range guests {
		if minute := 5 * slot; n > 0 && (minute/day%7 >= 5 || minute%day < 8*hour || minute%day > 17*hour) {
			t.Fatalf("%v students are in a lecture hall at minute %d", n, minute)
		}
	}
	// Independent guests would have a variance below their mean.
	if mean, variance := stat.MeanVariance(guests, nil); !(variance > 5*mean) {
		t.Errorf("the hall's guests have mean %v and variance %v", mean, variance)
	}
}
