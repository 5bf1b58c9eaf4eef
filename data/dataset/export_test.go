package dataset

import (
	"context"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/wcnsim/wcnsim/data/progress"
)

// exportSource makes a folder with a table of two parts, an empty table and one without parts.
func exportSource(t *testing.T) string {
	t.Helper()
	f, err := Create(t.TempDir(), Manifest{Command: "run", Tables: []string{"visits", "none", "unstarted"}}, false)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	part := func(ids []string, n []int32, x []float64) Batch {
		return Batch{{Name: "user", Values: Coded{[]int32{1, 0}[:len(n)], ids}}, {Name: "n", Values: n}, {Name: "x", Unit: "Mbit/s", Values: x}}
	}
	for name, b := range map[string]Batch{
		"visits/" + PartName(0): part([]string{"=1+1", "007"}, []int32{-1, 2}, []float64{0.1, math.NaN()}),
		"visits/" + PartName(1): part([]string{"a,\"b\"", "圖"}, []int32{3, 4}, []float64{-2.5, 1e-300}),
		"none/" + PartName(0):   part(nil, nil, nil),
	} {
		if err := WriteFile(f.Path(name), func(out io.Writer) error { return WriteBatch(out, b) }); err != nil {
			t.Fatal(err)
		}
	}
	return f.Dir
}

func TestExportCSV(t *testing.T) {
	dir := exportSource(t)
	done, err := Export(t.Context(), dir, ExportOptions{Format: "csv"})
	want := &Exported{Skipped: []string{"unstarted"}, Guarded: "=1+1", Files: []ExportedFile{
		{"visits", filepath.Join(dir, "export", "visits.csv"), 4}, {"none", filepath.Join(dir, "export", "none.csv"), 0},
	}}
	if !reflect.DeepEqual(done, want) {
		t.Fatalf("exported %+v, %v", done, err)
	}
	for i, want := range []string{"\ufeffuser,n,x\n007,-1,0.1\n'=1+1,2,\n圖,3,-2.5\n\"a,\"\"b\"\"\",4,1e-300\n", "user,n,x\n"} {
		if got, _ := os.ReadFile(done.Files[i].Path); string(got) != want {
			t.Errorf("wrote %q, want %q", got, want)
		}
	}
}

func TestCSVKeepsIDsAndHoldsNoFormula(t *testing.T) {
	path := filepath.Join(t.TempDir(), "ids.csv")
	for id, cell := range map[string]string{
		"-1": "-1", "+4366012": "+4366012", "-0.5e-3": "-0.5e-3", "-007": "-007", "Café": "Café",
		"-1+1": "'-1+1", "-1e": "'-1e", "-": "'-", "-inf": "'-inf", "+A1": "'+A1", "@1": "'@1", "=1": "'=1", "'-1": "''-1", "-1\n=2": "\"'-1\n=2\"",
	} {
		// The id comes when much of the file is on the disk already.
		ids := append(slices.Repeat([]string{"filler"}, 20_000), id)
		mustSucceed(t, WriteFile(path, func(out io.Writer) error { return newCSVWriter(out).Write(Batch{{Name: "id", Values: ids}}) }))
		want := map[bool]string{true: "\ufeff"}[id == "Café"] + "id\n" + strings.Repeat("filler\n", len(ids)-1) + cell + "\n"
		if got, _ := os.ReadFile(path); string(got) != want || len(filesUnder(t, filepath.Dir(path))) != 1 {
			t.Errorf("%q: the file has %d bytes, from %q to %q", id, len(got), got[:5], got[len(got)-12:])
		}
		if got, err := readCells(path, "id"); err != nil || !slices.Equal(got["id"], ids) {
			t.Errorf("%q does not read back: %v", id, err)
		}
	}
}

func TestExportParquetReadsBackTheSame(t *testing.T) {
	dir := exportSource(t)
	done, err := Export(t.Context(), dir, ExportOptions{Format: "parquet", Out: filepath.Join(t.TempDir(), "new")})
	if err != nil || len(done.Files) != 2 {
		t.Fatal(done, err)
	}
	for _, file := range done.Files {
		want, _ := ReadAll(filepath.Join(dir, file.Table))
		got, err := ReadAll(file.Path)
		if err != nil || len(got) != 3 || got.Rows() != want.Rows() {
			t.Fatalf("%s: read %v, %v", file.Table, got, err)
		}
		for i, c := range want {
			for row := range c.Len() {
				if g := got[i]; g.Name != c.Name || g.Unit != c.Unit || g.Text(row) != c.Text(row) {
					t.Errorf("%s: column %+v, want %+v", file.Table, g, c)
				}
			}
		}
	}
}

func TestExportLosesNothing(t *testing.T) {
	dir, out := exportSource(t), t.TempDir()
	refused := func(o ExportOptions, says string) {
		t.Helper()
		_, err := Export(t.Context(), dir, o)
		if _, ok := errors.AsType[Refusal](err); !ok || !strings.Contains(err.Error(), says) {
			t.Errorf("%+v: error %v, want a refusal that says %q", o, err, says)
		}
	}
	refused(ExportOptions{Format: "xlsx"}, "parquet or csv")
	refused(ExportOptions{Format: "csv", Tables: []string{"visit"}}, "it has visits, none")
	refused(ExportOptions{Format: "csv", Tables: []string{"unstarted"}}, "no finished part")

	if err := os.WriteFile(filepath.Join(out, "visits.csv"), []byte("mine"), 0o666); err != nil {
		t.Fatal(err)
	}
	refused(ExportOptions{Format: "csv", Out: out, Force: true}, "wcnsim did not write it")

	for _, o := range []ExportOptions{{Format: "csv"}, {Format: "parquet"}, {Format: "csv", Force: true}, {Format: "csv", Out: dir, Force: true}} {
		if _, err := Export(t.Context(), dir, o); err != nil {
			t.Errorf("%+v: %v", o, err)
		}
	}
	refused(ExportOptions{Format: "csv"}, "--force")
	refused(ExportOptions{Format: "parquet"}, "--force")
	if source, err := ReadAll(filepath.Join(dir, "visits")); source.Rows() != 4 {
		t.Errorf("the source was harmed: %v", err)
	}
}

func TestFailedExportLeavesNoFile(t *testing.T) {
	dir := exportSource(t)
	stopped, stop := context.WithCancel(t.Context())
	stop()
	if _, err := Export(stopped, dir, ExportOptions{Format: "csv"}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled export gave %v", err)
	}
	if err := os.Truncate(filepath.Join(dir, "visits", PartName(1)), 100); err != nil {
		t.Fatal(err)
	}
	if _, err := Export(t.Context(), dir, ExportOptions{Format: "csv"}); err == nil || !strings.Contains(err.Error(), PartName(1)) {
		t.Errorf("a part cut short gave %v", err)
	}
	if left, _ := os.ReadDir(filepath.Join(dir, "export")); len(left) > 0 {
		t.Errorf("%v was left", left)
	}
}

// exportDisk is full after so many bytes.
type exportDisk struct{ room int }

func (d *exportDisk) Write(p []byte) (int, error) {
	if d.room -= len(p); d.room < 0 {
		return 0, syscall.ENOSPC
	}
	return len(p), nil
}

func TestExportNoticesAFullDiskAtAnyByte(t *testing.T) {
	parts, _ := tableFiles(filepath.Join(exportSource(t), "visits"))
	for _, newWriter := range []func(io.Writer) batchWriter{newCSVWriter, newParquetWriter} {
		for room := 0; ; room += 7 {
			disk := &exportDisk{room}
			_, err := copyParts(t.Context(), newWriter(disk), parts, new(progress.Meter))
			if full := disk.room < 0; full != errors.Is(err, syscall.ENOSPC) {
				t.Fatalf("with room for %d bytes: %v", room, err)
			} else if !full {
				break
			}
		}
	}
}

func TestExportStaysOutOfTheTables(t *testing.T) {
	dir := exportSource(t)
	for _, out := range []string{"visits", "visits/sheets"} {
		_, err := Export(t.Context(), dir, ExportOptions{Format: "parquet", Out: filepath.Join(dir, out), Force: true})
		wantRefusal(t, err, "is a table")
	}
}

func TestExportClearsWhatAKilledOneLeft(t *testing.T) {
	dir := exportSource(t)
	_, err := Export(t.Context(), dir, ExportOptions{Format: "csv"})
	mustSucceed(t, err)
	const draft = "export/.wcnsim-0123456789abcdef.tmp"
	putFile(t, dir, draft, "half a table")
	_, err = Export(t.Context(), dir, ExportOptions{Format: "csv", Force: true})
	if err != nil || exists(filepath.Join(dir, draft)) {
		t.Errorf("the draft is still there, or %v", err)
	}
}

func TestADeliveredFolderDescribesItsLatestSource(t *testing.T) {
	dir := t.TempDir()
	for _, source := range []Manifest{{Command: "export", Seed: 1, Complete: true}, {Command: "export", Seed: 2}} {
		f, err := Deliver(dir, source, []string{"a.csv"}, true)
		mustSucceed(t, err)
		f.Close()
		if m, err := ReadManifest(dir); err != nil || m.Seed != source.Seed || m.Complete != source.Complete || len(m.Files) != 1 {
			t.Errorf("after %+v the manifest is %+v, %v", source, m, err)
		}
	}
}
