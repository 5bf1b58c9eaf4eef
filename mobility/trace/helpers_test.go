package trace

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// write puts files, given as name and content in turn, into a new folder, and returns their paths.
func write(t *testing.T, files ...string) (paths []string) {
	t.Helper()
	dir := t.TempDir()
	for pair := range slices.Chunk(files, 2) {
		path := filepath.Join(dir, pair[0])
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(pair[1]), 0o644); err != nil {
			t.Fatal(err)
		}
		paths = append(paths, path)
	}
	return paths
}

func mustImport(t *testing.T, s Settings, paths ...string) *Result {
	t.Helper()
	r, err := Import(t.Context(), paths, s)
	if err != nil {
		t.Fatal(err)
	}
	if err := r.check(); err != nil {
		t.Fatal(err)
	}
	return r
}

func importText(t *testing.T, s Settings, text string) *Result {
	t.Helper()
	return mustImport(t, s, write(t, "log.csv", text)...)
}

// places spells a user's slots by the last character of each AP's id, with "." for uncovered.
func places(r *Result, user string) string {
	u := slices.Index(r.Users, user)
	if u < 0 {
		return "no such user"
	}
	slots := []byte(strings.Repeat(".", r.Trace.Slots))
	for _, s := range r.Trace.Stays[u] {
		for slot := s.First; slot < s.First+s.Slots; slot++ {
			slots[slot] = r.APs[s.AP][len(r.APs[s.AP])-1]
		}
	}
	return string(slots)
}

// wantPlaces checks pairs of a user and his places.
func wantPlaces(t *testing.T, r *Result, pairs ...string) {
	t.Helper()
	for pair := range slices.Chunk(pairs, 2) {
		if got := places(r, pair[0]); got != pair[1] {
			t.Errorf("user %s: got %s, want %s (users %q)", pair[0], got, pair[1], r.Users)
		}
	}
}

// counts spells the rows that were merged, dropped or adjusted as "reason=rows@line".
func counts(r *Result) string {
	var words []string
	for _, c := range slices.Concat(r.Report.Dropped, r.Report.Merged, r.Report.Adjusted) {
		words = append(words, fmt.Sprintf("%s=%d@%d", c.Reason, c.Rows, c.Line))
	}
	return strings.Join(words, " ")
}

func wantCounts(t *testing.T, r *Result, want string) {
	t.Helper()
	if got := counts(r); got != want {
		t.Errorf("counted %q, want %q", got, want)
	}
}

func wantWarning(t *testing.T, r *Result, text string) {
	t.Helper()
	if !strings.Contains(strings.Join(r.Report.Warnings, "\n"), text) {
		t.Errorf("no warning says %q: %q", text, r.Report.Warnings)
	}
}

func wantRefusal(t *testing.T, s Settings, paths []string, says ...string) {
	t.Helper()
	_, err := Import(t.Context(), paths, s)
	for _, text := range says {
		if err == nil || !strings.Contains(err.Error(), text) {
			t.Errorf("got the error %v, want one with %q", err, text)
		}
	}
}

// content returns one of the scenario's files.
func content(t *testing.T, r *Result, name string) string {
	t.Helper()
	var text strings.Builder
	for _, file := range r.Files() {
		if file.Name == name {
			if err := file.Write(&text); err != nil {
				t.Fatal(err)
			}
		}
	}
	return text.String()
}
