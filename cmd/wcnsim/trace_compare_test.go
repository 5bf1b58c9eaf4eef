package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/compare"
	"github.com/wcnsim/wcnsim/data/dataset"
)

func TestCompareStoresWhatItPrints(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "out")
	args := []string{"trace", "compare", "campus", "--replications", "2", "--seed", "010", "--out", dir}
	printed := mustRun(t, append(args, "--json")...)
	var d compare.Document
	printed.decode(t, &d)
	stored, err := os.ReadFile(filepath.Join(dir, compare.FileName))
	if err != nil || string(stored) != printed.stdout || d.Seed != 10 || d.Replications != 2 || len(d.Models) != 6 {
		t.Fatalf("error %v, seed %d, %d replications, %d models", err, d.Seed, d.Replications, len(d.Models))
	}
	if m, err := dataset.ReadManifest(dir); err != nil || !m.Complete || len(m.Inputs) != 4 {
		t.Errorf("manifest %+v, error %v", m, err)
	}
	wcnsim(t, args...).wantBadInput(t, "--force")
	table := mustRun(t, append(args, "--force")...).stdout
	for _, m := range d.Models {
		if !strings.Contains(table, "\n"+m.Name+" ") || !strings.Contains(table, compareGap(m.RevenueGap)) {
			t.Errorf("the table lacks %s:\n%s", m.Name, table)
		}
	}
}

func TestCompareKeepsTheImportThatItReads(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "out")
	mustRun(t, "trace", "import", traceWriteFile(t, "log.csv", traceLog), "--out", dir)
	wcnsim(t, "trace", "compare", dir, "--out", dir, "--force").wantBadInput(t, "scenario's own files")
	mustRun(t, "run", dir)
}

func TestCompareRefusesBadInput(t *testing.T) {
	wcnsim(t, "trace", "compare", "small").wantBadInput(t, "no trace")
	wcnsim(t, "trace", "compare", "campus", "--replications", "1").wantBadInput(t, "--replications")
	wcnsim(t, "trace", "compare", "campus", "--day-types", "3").wantBadInput(t, "--day-types")
	wcnsim(t, "trace", "compare", "campus", "--model", "best").wantBadInput(t, "best")
}
