package dataset

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/wcnsim/wcnsim/data/dataset/internal/columnar"
	_ "github.com/wcnsim/wcnsim/data/testdata/seeded"
)

// cellsOf words a column's rows, with ∅ for null.
func cellsOf(c Column) string {
	cells := make([]string, c.Len())
	for i := range cells {
		if cells[i] = c.Text(i); c.IsNull(i) {
			cells[i] = "∅"
		}
	}
	return strings.Join(cells, "|")
}

var notebookFiles = []string{"notebook.arrow", "notebook.arrows", "notebook.parquet"}

// The files come from pyarrow, by testdata/make.py.
func TestReadsWhatANotebookSaves(t *testing.T) {
	const clock = "2024-03-31T01:30:00.25"
	want := map[string]string{
		"user": "007|∅|é|007", "large": "a||∅|d", "small": "-1|2|∅|4", "hash": "18446744073709551615|0|1|∅",
		"single": "0.5|∅|-2|1000000", "money": "1.25|∅|0|-3", "flag": "true|false|∅|true", "nothing": "∅|∅|∅|∅",
		"zoned": clock + "Z|∅|" + clock + "Z|" + clock + "Z", "clock": clock + "|" + clock + "|∅|" + clock,
		"stay": "90.5|0|∅|0.001", "path": "[1,2]|[]|∅|[3]", "day": "2024-03-31T00:00:00|∅|2024-03-31T00:00:00|2024-03-31T00:00:00",
	}
	for _, name := range notebookFiles {
		all, err := ReadAll(filepath.Join("testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		for column, cells := range want {
			if got := cellsOf(all.Column(column)); got != cells {
				t.Errorf("%s: %s is %s, want %s", name, column, got, cells)
			}
		}
	}
}

func TestFileCutShortIsAnError(t *testing.T) {
	for _, name := range []string{"notebook.arrow", "notebook.parquet"} {
		whole, err := os.ReadFile(filepath.Join("testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		path := filepath.Join(t.TempDir(), name)
		for size := 0; size < len(whole); size += 37 {
			if err := os.WriteFile(path, whole[:size], 0o666); err != nil {
				t.Fatal(err)
			}
			if _, err := ReadAll(path); err == nil || !strings.Contains(err.Error(), path) {
				t.Fatalf("%s cut to %d bytes: error %v", name, size, err)
			}
		}
	}
}

// A damaged file may still be a table, but it must never end the program.
func TestDamagedFileGivesRowsOrAnError(t *testing.T) {
	for _, name := range notebookFiles {
		whole, err := os.ReadFile(filepath.Join("testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		path := filepath.Join(t.TempDir(), name)
		for at := 0; at < len(whole); at += 29 {
			damaged := slices.Clone(whole)
			damaged[at] ^= 0xff
			if err := os.WriteFile(path, damaged, 0o666); err != nil {
				t.Fatal(err)
			}
			if all, err := ReadAll(path); err == nil && slices.ContainsFunc(all, func(c Column) bool { return c.Len() != all.Rows() }) {
				t.Errorf("%s, byte %d: columns of unequal length", name, at)
			}
		}
	}
}

func writeBatches(t interface{ Fatal(...any) }, path string, batches ...Batch) {
	err := WriteFile(path, func(out io.Writer) error {
		w := NewWriter(out)
		for _, b := range batches {
			if err := w.Write(b); err != nil {
				return err
			}
		}
		return w.Close()
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	path := filepath.Join(t.TempDir(), "table.arrow")
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(0, 20).Draw(t, "rows")
		null := rapid.SliceOfN(rapid.Bool(), n, n).Draw(t, "null")
		times := rapid.Map(rapid.Int64Range(-1e15, 4e15), func(us int64) time.Time { return time.UnixMicro(us).UTC() })
		batch := Batch{
			{Name: "int", Unit: "slots", Values: rapid.SliceOfN(rapid.Int32(), n, n).Draw(t, "int")},
			{Name: "float", Values: rapid.SliceOfN(rapid.Float64(), n, n).Draw(t, "float"), Null: null},
			{Name: "text", Values: rapid.SliceOfN(rapid.String(), n, n).Draw(t, "text"), Null: null},
			{Name: "bytes", Values: rapid.SliceOfN(rapid.SliceOf(rapid.Byte()), n, n).Draw(t, "bytes")},
			{Name: "bool", Values: null},
			{Name: "time", Values: rapid.SliceOfN(times, n, n).Draw(t, "time"), Zoneless: n%2 == 0},
			{Name: "id", Values: Coded{rapid.SliceOfN(rapid.Int32Range(0, 2), n, n).Draw(t, "id"), []string{"007", "7", ""}}, Null: null},
		}
		writeBatches(t, path, batch)
		got, err := ReadAll(path)
		if err != nil || len(got) != len(batch) {
			t.Fatal(got, err)
		}
		for i, c := range batch {
			if got[i].Name != c.Name || got[i].Unit != c.Unit || cellsOf(got[i]) != cellsOf(c) {
				t.Fatalf("wrote %v, read %v", c, got[i])
			}
		}
	})
}

func TestPartsReadInOrderAndInBoundedBatches(t *testing.T) {
	dir := t.TempDir()
	long := make([]float64, columnar.BatchRows+1)
	writeBatches(t, filepath.Join(dir, PartName(10)), Batch{{Name: "x", Values: []float64{math.NaN(), 2}}})
	writeBatches(t, filepath.Join(dir, PartName(9)), Batch{{Name: "x", Values: long}})
	var sizes []int
	for batch, err := range Read(dir, "x") {
		if err != nil {
			t.Fatal(err)
		}
		sizes = append(sizes, batch.Rows())
	}
	if want := []int{columnar.BatchRows, 1, 2}; !slices.Equal(sizes, want) {
		t.Errorf("batches of %v rows, want %v", sizes, want)
	}
	all, err := ReadAll(dir)
	if err != nil || slices.Index(all[0].Null, true) != len(long) || all[0].Float(len(long)+1) != 2 {
		t.Errorf("NaN did not come back as null in its place: %v", err)
	}
	if _, err := ReadAll(dir, "y"); !strings.Contains(fmt.Sprint(err), `no column "y"`) {
		t.Errorf("an unknown column gave %v", err)
	}
	if _, err := ReadAll(t.TempDir()); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("a table without parts gave %v", err)
	}
}

func TestWriterRefusesRaggedColumns(t *testing.T) {
	err := WriteBatch(new(bytes.Buffer), Batch{{Name: "a", Values: []int64{1}}, {Name: "b", Values: []int64{1, 2}}})
	if err == nil {
		t.Error("columns of unequal length were written")
	}
}
