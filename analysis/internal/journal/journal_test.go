package journal

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
	"pgregory.net/rapid"

	_ "github.com/wcnsim/wcnsim/data/testdata/seeded"
)

// The work of these tests has units of two steps. Step s yields the rows 10s to 10s+5 of
// the table "fine" in two portions, and ends with the row s of the table "coarse".
const testUnits, testSteps = 4, 2

var errStopped = errors.New("stopped")

// attempt resumes the work. Before each portion and each end of a step it asks whether to stop, or to end the segment.
func attempt(dir string, s *scenario.Scenario, ask func() (stop, cut bool)) error {
	tables := []string{"fine", "coarse", "empty"}
	j, err := Open(job.Options{Dir: dir, Resume: true}, Work{
		Manifest: dataset.Manifest{Tables: tables}, Scenario: s, Tables: tables, Units: testUnits, UnitSteps: testSteps,
	})
	if err != nil {
		return err
	}
	defer j.Close()
	for _, w := range j.Writers(false) {
		if err := w.Close(produce(w, ask)); err != nil {
			return err
		}
	}
	return j.Finish()
}

func produce(w *Writer, ask func() (stop, cut bool)) error {
	var fine, coarse, none []int64
	tables := []*Table{{Name: "fine"}, {Name: "coarse"}, {Name: "empty"}}
	for i, column := range []*[]int64{&fine, &coarse, &none} {
		Bind(tables[i], "x", "", column)
	}
	done := w.First
	w.State = func() (int, []byte, error) { return done, nil, nil }
	w.Begin(tables...)
	for event := w.First * testSteps * 3; event < w.End*testSteps*3; event++ {
		stop, cut := ask()
		if stop {
			return errStopped
		}
		step, portion := int64(event/3), int64(event%3)
		var err error
		if portion < 2 {
			first := 10*step + 3*portion
			low, high := w.Clip(3)
			fine = append(fine, []int64{first, first + 1, first + 2}[low:high]...)
			err = w.spill(cut)
		} else {
			if done = int(step+1) / testSteps; w.Wanted() {
				coarse = append(coarse, step)
			}
			w.due.Store(cut)
			if err = w.Step(); err == nil {
				err = w.Rest()
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func TestAnyHistoryGivesTheSameTables(t *testing.T) {
	s, err := scenario.Load("small")
	if err != nil {
		t.Fatal(err)
	}
	want := map[string][]int64{"fine": nil, "coarse": nil, "empty": nil}
	for step := range int64(testUnits * testSteps) {
		want["coarse"] = append(want["coarse"], step)
		for row := range int64(6) {
			want["fine"] = append(want["fine"], 10*step+row)
		}
	}
	root := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		dir, _ := os.MkdirTemp(root, "")
		for range rapid.IntRange(0, 3).Draw(t, "attempts") {
			left, cuts := rapid.IntRange(0, 30).Draw(t, "events"), rapid.SliceOfN(rapid.IntRange(0, 30), 0, 3).Draw(t, "cuts")
			err := attempt(dir, s, func() (bool, bool) { left--; return left < 0, slices.Contains(cuts, left) })
			if err != nil && !errors.Is(err, errStopped) {
				t.Fatal(err)
			}
			harm(t, dir)
		}
		if err := attempt(dir, s, func() (bool, bool) { return false, false }); err != nil {
			t.Fatal(err)
		}
		for table, rows := range want {
			all, err := dataset.ReadAll(filepath.Join(dir, table))
			if err != nil || !slices.Equal(all[0].Values.([]int64), rows) {
				t.Fatalf("table %s is %v (%v)", table, all, err)
			}
		}
	})
}

// harm may remove, shorten or alter one part or the checkpoint.
func harm(t *rapid.T, dir string) {
	files, _ := filepath.Glob(filepath.Join(dir, "*", "[pc]*"))
	if len(files) == 0 {
		return
	}
	path := files[rapid.IntRange(0, len(files)-1).Draw(t, "file")]
	data, err := os.ReadFile(path)
	switch rapid.SampledFrom([]string{"none", "remove", "shorten", "alter"}).Draw(t, "harm") {
	case "remove":
		err = os.Remove(path)
	case "shorten":
		err = os.Truncate(path, int64(len(data)/2))
	case "alter":
		if len(data) > 0 {
			data[len(data)/2] ^= 1
		}
		err = os.WriteFile(path, data, 0o666)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestNewerCheckpointIsRefused(t *testing.T) {
	var sum part
	content := []byte("{\"format_version\":2}\n")
	if _, err := sum.Write(content); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), checkpointName)
	if err := os.WriteFile(path, append(content, byte(sum.CRC), byte(sum.CRC>>8), byte(sum.CRC>>16), byte(sum.CRC>>24)), 0o666); err != nil {
		t.Fatal(err)
	}
	if _, err := readCheckpoint(path); err == nil || !strings.Contains(err.Error(), "newer wcnsim") {
		t.Errorf("error %v", err)
	}
}
