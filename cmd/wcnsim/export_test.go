package main

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/testdata/testenv"
)

const exportAwkwardIDs = "testdata/awkward-ids.yaml"

// exportInterrupted interrupts a long run, ever later until it has finished a part of the table rounds.
func exportInterrupted(t *testing.T, dir string) {
	t.Helper()
	for wait := 20 * time.Millisecond; wait < time.Minute; wait *= 2 {
		ctx, stop := context.WithTimeout(t.Context(), wait)
		args := []string{"run", exportAwkwardIDs, "--slots", "20000", "--replications", "1e6", "--out", dir, "--force"}
		status := run(ctx, args, io.Discard, io.Discard)
		if stop(); status != exitInterrupted {
			t.Fatalf("exit status %d, want %d", status, exitInterrupted)
		}
		if rounds, err := dataset.ReadAll(filepath.Join(dir, "rounds")); err == nil && rounds.Rows() > 0 {
			return
		}
	}
	t.Fatal("no interrupted run kept a row")
}

func TestPythonReadsEveryTable(t *testing.T) {
	python, root := testenv.Python(t), t.TempDir()
	script := []string{"testdata/read_tables.py"}
	exported := func(dir string) {
		mustRun(t, "export", dir, "--format", "parquet")
		mustRun(t, "export", dir, "--format", "csv")
		script = append(script, dir)
	}
	for name, commands := range map[string][]string{
		"summary":  {"run --record summary"},
		"slots":    {"run --record slots --set learning=experience"},
		"extended": {"run --record slots", "run --record slots --replications 6 --resume"},
		"single":   {"run --replications 1 --rounds 1"},
		"empty":    {"run --record slots --record-users NA --record-aps 7"},
		"sweep":    {"sweep --vary price=1,2 --vary revenue_share=0.3,0.5 --method both"},
	} {
		dir := filepath.Join(root, name)
		for _, command := range commands {
			mustRun(t, append(strings.Fields(command), exportAwkwardIDs, "--out", dir)...)
		}
		exported(dir)
	}
	exportInterrupted(t, filepath.Join(root, "interrupted"))
	exported(filepath.Join(root, "interrupted"))

	var stderr bytes.Buffer
	check := exec.CommandContext(t.Context(), python, script...)
	check.Stderr = &stderr
	stdout, err := check.Output()
	if err != nil {
		t.Fatalf("%v\n%s", err, &stderr)
	}
	var rows map[string]map[string]int
	if err := json.Unmarshal(stdout, &rows); err != nil {
		t.Fatal(err)
	}
	for table, want := range map[string]int{
		"summary/rounds": 12, "slots/user_rounds": 60, "slots/ap_rounds": 48, "slots/eta": 9,
		"extended/rounds": 18, "single/results": 1, "empty/slots": 0, "sweep/points": 4,
	} {
		folder, name, _ := strings.Cut(table, "/")
		if got, read := rows[folder][name]; !read || got != want {
			t.Errorf("%s: read %v, with %d rows, want %d", table, read, got, want)
		}
	}
	if rows["slots"]["slots"] == 0 || rows["interrupted"]["rounds"] == 0 {
		t.Errorf("tables are empty that should not be: %v", rows)
	}
}

func TestExport(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "run")
	wcnsim(t, "export", dir).wantBadInput(t, dir, "there is no folder")
	mustRun(t, "run", exportAwkwardIDs, "--out", dir)
	wcnsim(t, "export", dir, "--format", "xlsx").wantBadInput(t, "parquet or csv")
	wcnsim(t, "export", dir, "--table", "slots").wantBadInput(t, "no table", "user_rounds")

	file := filepath.Join(dir, "export", "aps.csv")
	if o := mustRun(t, "export", dir, "--format", "csv", "--table", "aps"); !strings.Contains(o.stdout, file) || !strings.Contains(o.stderr, `"=1+1"`) {
		t.Errorf("export printed %+v", o)
	}
	if data, err := os.ReadFile(file); !strings.HasPrefix(string(data), "ap,owner,price\n007,007,1\n7,-1,1\n'=1+1,NA,1\n") {
		t.Errorf("aps.csv holds %q, %v", data, err)
	}
	wcnsim(t, "export", dir, "--format", "csv").wantBadInput(t, "aps.csv", "--force")

	// Replacing the run removes what was made from it.
	mustRun(t, "run", exportAwkwardIDs, "--out", dir, "--force", "--replications", "5")
	if _, err := os.Stat(file); err == nil {
		t.Error("the export of the replaced run is still there")
	}
}

func TestExportWarnsOfAnIncompleteRun(t *testing.T) {
	dir := t.TempDir()
	exportInterrupted(t, dir)
	if o := mustRun(t, "export", dir); !strings.Contains(o.stderr, "incomplete") || !strings.Contains(o.stderr, "user_results") {
		t.Errorf("export warned %q", o.stderr)
	}
}
