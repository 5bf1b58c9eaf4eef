package main

import (
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/testdata/testenv"
	"github.com/wcnsim/wcnsim/mobility/trace"
)

// traceLog has one guest, who is alone at an AP in three of four slots.
const traceLog = "user,ap,start,end\n007,=A,2024-05-06 08:00,2024-05-06 08:10\n007,B,2024-05-06 08:15,2024-05-06 08:20\n"

func traceWriteFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// traceImported imports files, and returns the stored trace.
func traceImported(t *testing.T, args ...string) string {
	t.Helper()
	out := filepath.Join(t.TempDir(), "out")
	mustRun(t, append([]string{"trace", "import", "--tz", "Europe/Rome", "--out", out}, args...)...)
	stored, err := os.ReadFile(filepath.Join(out, "trace.wcnt"))
	if err != nil {
		t.Fatal(err)
	}
	return string(stored)
}

func TestTraceImportThenRun(t *testing.T) {
	out := filepath.Join(t.TempDir(), "out")
	var report trace.Report
	mustRun(t, "trace", "import", traceWriteFile(t, "log.csv", traceLog), "--rho", "0.5", "--json", "--out", out).decode(t, &report)
	if report.FormatVersion != 1 || report.Rows != 2 || report.Slots != 4 || report.Aliens != 1 || report.AddedOwners != 2 {
		t.Errorf("reported %+v", report)
	}
	var result struct {
		Revenue float64 `json:"operator_revenue"`
	}
	mustRun(t, "run", filepath.Join(out, "scenario.yaml"), "--json").decode(t, &result)
	// He pays σ = ρ/p − 1/R(1), of which the operator keeps half.
	if want := 0.75 * (0.5 - 1/14.2366) / 2; math.Abs(result.Revenue-want) > 1e-6 {
		t.Errorf("revenue %v, want %v", result.Revenue, want)
	}
}

func TestTraceImportOverwritesNothingUnasked(t *testing.T) {
	log, out := traceWriteFile(t, "log.csv", traceLog), filepath.Join(t.TempDir(), "out")
	mustRun(t, "trace", "import", log, "--out", out)
	wcnsim(t, "trace", "import", log, "--out", out).wantBadInput(t, "--force")
	wcnsim(t, "trace", "import", traceWriteFile(t, "bad.csv", ""), "--out", out, "--force").wantBadInput(t, "bad.csv")
	mustRun(t, "solve", filepath.Join(out, "scenario.yaml"))
	mustRun(t, "trace", "import", log, "--out", out, "--force")

	own := traceWriteFile(t, "users.csv", "mine")
	wcnsim(t, "trace", "import", log, "--out", filepath.Dir(own), "--force").wantBadInput(t, "users.csv")
	if text, err := os.ReadFile(own); string(text) != "mine" {
		t.Errorf("the user's file holds %q, %v", text, err)
	}
}

func TestTraceImportRefusesBadFlags(t *testing.T) {
	log := traceWriteFile(t, "log.csv", traceLog)
	wcnsim(t, "trace", "import", log).wantBadInput(t, "--out")
	wcnsim(t, "trace", "imprt").wantBadInput(t, "imprt")
	for _, flag := range [][2]string{{"--slot", "0s"}, {"--slot", "5"}, {"--dwell", "NaNd"}, {"--max-gap", "-1h"}, {"--radius", "0"},
		{"--rho", "-1"}, {"--bill-probability", "2"}, {"--max-aps", "-1"}, {"--tz", "Mars/Olympus"}} {
		wcnsim(t, "trace", "import", log, flag[0], flag[1], "--out", filepath.Join(t.TempDir(), "out")).wantBadInput(t, flag[0])
	}
}

func TestTraceImportReadsArrow(t *testing.T) {
	at := func(minute int) time.Time { return time.Date(2024, 5, 6, 6, minute, 0, 0, time.UTC) }
	path := filepath.Join(t.TempDir(), "log.bin")
	if err := dataset.WriteFile(path, func(out io.Writer) error {
		return dataset.WriteBatch(out, dataset.Batch{
			{Name: "user", Values: []string{"007", "007"}}, {Name: "ap", Values: []string{"=A", "B"}},
			{Name: "start", Values: []time.Time{at(0), at(15)}}, {Name: "duration", Values: []float64{600, 300}},
		})
	}); err != nil {
		t.Fatal(err)
	}
	if traceImported(t, path) != traceImported(t, traceWriteFile(t, "log.csv", traceLog)) {
		t.Error("Arrow and CSV give different traces")
	}
	wcnsim(t, "trace", "import", traceWriteFile(t, "cut.arrow", "ARROW1\x00\x00"), "--out", filepath.Join(t.TempDir(), "out")).wantBadInput(t, "cut.arrow")
}

func TestTraceImportReadsWhatNotebooksWrite(t *testing.T) {
	log, dir := traceWriteFile(t, "log.csv", traceLog), t.TempDir()
	const script = `
import sys, pandas, polars
d = pandas.read_csv(sys.argv[1], dtype={"user": str, "ap": "category"}, parse_dates=["start", "end"])
d.to_parquet("local.parquet")
d.to_feather("local.feather")
d.to_csv("indexed.csv")
polars.from_pandas(d).write_ipc_stream("polars.arrows")
d["duration"] = d.pop("end") - d["start"]
d["start"] = d["start"].dt.tz_localize("Europe/Rome")
d.to_csv("zoned.csv", index=False)
d.to_feather("zoned.feather")
d.set_index("start").to_parquet("zoned.parquet")
polars.from_pandas(d).write_parquet("polars.parquet")
`
	python := exec.CommandContext(t.Context(), testenv.Python(t), "-c", script, log)
	python.Dir = dir
	if output, err := python.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	want := traceImported(t, log)
	for _, name := range []string{"local.parquet", "local.feather", "indexed.csv", "polars.arrows", "zoned.csv", "zoned.feather", "zoned.parquet", "polars.parquet"} {
		if traceImported(t, filepath.Join(dir, name)) != want {
			t.Errorf("%s gives another trace", name)
		}
	}
}

func TestTraceImportKeepsTheTypesOfTypedTables(t *testing.T) {
	dir := testenv.Shared(t, "cases/columnar")
	// shares returns the probabilities of eta.csv in order, since some files spell the users otherwise.
	shares := func(path string, flags ...string) (shares []string) {
		out := filepath.Join(t.TempDir(), "out")
		mustRun(t, append([]string{"trace", "import", path, "--tz", "Europe/Rome", "--homes", "none", "--out", out}, flags...)...)
		text, err := os.ReadFile(filepath.Join(out, "eta.csv"))
		if err != nil {
			t.Fatal(err)
		}
		for line := range strings.Lines(string(text)) {
			_, share, _ := strings.Cut(line, ",")
			shares = append(shares, share)
		}
		return slices.Sorted(slices.Values(shares))
	}
	want := shares(filepath.Join(dir, "base.csv"))
	for name := range strings.FieldsSeq("duck_decid.parquet duck_hive_ap duck_interval.parquet duck_time.parquet duck_uuid.parquet extra_dec64.parquet pa_lz4.parquet pd_dur_min.parquet pl_lz4.arrow") {
		if !slices.Equal(shares(filepath.Join(dir, name), "--data-tz", "UTC"), want) {
			t.Errorf("%s differs from base.csv", name)
		}
	}
	if !slices.Equal(shares(testenv.Shared(t, "cases/traces/geoparquet/geo.parquet")), shares(testenv.Shared(t, "cases/traces/json/fixes.geojson"))) {
		t.Error("GeoParquet and GeoJSON differ")
	}
	// In the CSV that DuckDB makes of this file, five users stay within one AP's reach for 400 of 401 slots.
	if got := strings.Join(shares(filepath.Join(dir, "duck_v2_gps.parquet")), ""); strings.Count(got, "ap1,0.99750623") != 5 {
		t.Errorf("the fixes in byte-stream split columns give %q", got)
	}
}

func TestTraceImportReplaysTheNCCUWeek(t *testing.T) {
	out := filepath.Join(t.TempDir(), "campus")
	mustRun(t, "trace", "import", testenv.Shared(t, "traces/nccu"), "--tz", "Asia/Taipei", "--out", out)
	var result struct {
		Revenue float64 `json:"operator_revenue"`
	}
	// No user pays more than the price of 1 in a slot, and nearly all are covered.
	if mustRun(t, "run", filepath.Join(out, "scenario.yaml"), "--json").decode(t, &result); !(result.Revenue > 1 && result.Revenue < 115) {
		t.Errorf("revenue %v", result.Revenue)
	}
}
