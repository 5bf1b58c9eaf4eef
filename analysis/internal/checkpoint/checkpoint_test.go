package checkpoint

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
)

var errStopped = errors.New("stopped")

// roots stores the square roots of 0 to n − 1, and fails at stop. It returns the numbers that it had to compute.
func roots(t *testing.T, o job.Options, n, stop int) (computed []int, err error) {
	t.Helper()
	s, _ := scenario.Load("small")
	o.Warn = func(text string) { t.Errorf("warned: %s", text) }
	w, err := Open(o, dataset.Manifest{Command: "price", Settings: map[string]any{"n": n}, Files: []string{"roots.json"}}, s)
	if err != nil {
		return nil, err
	}
	defer w.Close()
	for i := range n {
		root, err := Step(w, fmt.Sprint("root\nof ", i), func() (*float64, error) {
			if i == stop {
				return nil, errStopped
			}
			computed = append(computed, i)
			return new(math.Sqrt(float64(i))), nil
		})
		if err != nil {
			return computed, err
		} else if *root != math.Sqrt(float64(i)) {
			t.Errorf("the root of %d is %v", i, *root)
		}
	}
	return computed, w.Finish(func(folder *dataset.Folder) error { return folder.WriteJSON("roots.json", n) })
}

func TestOnlyMissingStepsAreDone(t *testing.T) {
	dir := t.TempDir()
	resume, force, path := job.Options{Dir: dir, Resume: true}, job.Options{Dir: dir, Force: true}, filepath.Join(dir, ".wcnsim", fileName)
	want := func(o job.Options, n, stop int, says, holds string, steps ...int) {
		t.Helper()
		got, err := roots(t, o, n, stop)
		if result, _ := os.ReadFile(filepath.Join(dir, "roots.json")); !slices.Equal(got, steps) || !strings.Contains(fmt.Sprint(err), says) || strings.TrimSpace(string(result)) != holds {
			t.Fatalf("computed %v, and the folder holds %q: %v", got, result, err)
		}
	}
	want(job.Options{}, 2, -1, "nil", "", 0, 1)
	want(resume, 6, 4, "stopped", "", 0, 1, 2, 3)
	want(job.Options{Dir: dir}, 6, -1, "--resume", "")
	want(resume, 5, -1, "--n is 5, not 6", "")

	data, _ := os.ReadFile(path) // a digit changes in one step, and the last is cut short
	if err := os.WriteFile(path, bytes.Replace(data[:len(data)-3], []byte("1.414"), []byte("1.514"), 1), 0o666); err != nil {
		t.Fatal(err)
	}
	want(resume, 6, -1, "nil", "6", 2, 3, 4, 5)
	want(resume, 6, -1, "nil", "6")

	if want(force, 3, 0, "stopped", "6"); dataset.Replacement(dir) != nil {
		t.Error("a replacement without a step was kept")
	}
	want(force, 3, 2, "stopped", "6", 0, 1)
	want(resume, 3, 2, "stopped", "6")
	want(resume, 3, -1, "nil", "3", 2)
}

func TestAResultThatWouldChangeIsNotStored(t *testing.T) {
	type hidden struct{ Shown, hidden float64 }
	folder, warnings := &dataset.Folder{Dir: t.TempDir()}, 0
	for _, result := range []hidden{{1, 2}, {1, 3}, {math.Inf(1), 0}} {
		w := In(folder, job.Options{Warn: func(string) { warnings++ }})
		if got, err := Step(w, "step", func() (hidden, error) { return result, nil }); got != result || err != nil {
			t.Errorf("got %v, want %v: %v", got, result, err)
		}
	}
	if warnings != 3 {
		t.Errorf("%d warnings", warnings)
	}
}
