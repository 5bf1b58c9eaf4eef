package dataset

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func mustSucceed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantRefusal(t *testing.T, err error, says string) {
	t.Helper()
	if refusal, ok := errors.AsType[Refusal](err); !ok || !strings.Contains(string(refusal), says) {
		t.Errorf("error %v, want a refusal that says %q", err, says)
	}
}

func putFile(t *testing.T, dir, name, content string) {
	t.Helper()
	mustSucceed(t, WriteFile(filepath.Join(dir, name), func(out io.Writer) error {
		_, err := io.WriteString(out, content)
		return err
	}))
}

func filesUnder(t *testing.T, dir string) (names []string) {
	t.Helper()
	mustSucceed(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, _ fs.DirEntry, err error) error {
		names = append(names, name)
		return err
	}))
	return names[1:]
}

func TestForceRemovesOnlyWhatWcnsimWrote(t *testing.T) {
	dir := t.TempDir()
	f, err := Create(dir, Manifest{Command: "run"}, false)
	mustSucceed(t, err)
	for _, table := range []string{"rounds", "slots"} {
		mustSucceed(t, f.WriteTable(table, Batch{{Name: "x", Values: []int64{1}}}))
	}
	mustSucceed(t, f.WriteJSON("figures/a.json", 1))
	putFile(t, f.Private(""), "checkpoint", "")
	putFile(t, dir, "slots/.wcnsim-0123456789abcdef.tmp", "left by a crash")
	mustSucceed(t, f.Finish())
	f.Close()
	putFile(t, dir, "notes.txt", "mine")
	putFile(t, dir, "rounds/mine.arrow", "mine")

	_, err = Create(dir, Manifest{}, false)
	wantRefusal(t, err, "--force")
	f, err = Create(dir, Manifest{Command: "sweep"}, true)
	mustSucceed(t, err)
	wantRefusal(t, f.WriteJSON("notes.txt", 1), "did not write it")
	mustSucceed(t, f.Finish())
	f.Close()
	if got, want := filesUnder(t, dir), []string{lockName, manifestName, "notes.txt", "rounds", "rounds/mine.arrow"}; !slices.Equal(got, want) {
		t.Errorf("left %v, want %v", got, want)
	}
	if m, err := ReadManifest(dir); err != nil || !m.Complete || m.Command != "sweep" || f.Dir != dir {
		t.Errorf("manifest %+v, %v", m, err)
	}
}

func TestAStrangersFolderIsKept(t *testing.T) {
	dir := t.TempDir()
	putFile(t, dir, "result.json", "mine")
	_, err := Create(dir, Manifest{}, false)
	wantRefusal(t, err, "not empty")
	_, err = Create(dir, Manifest{Files: []string{"result.json"}}, true)
	wantRefusal(t, err, "did not write it")
	_, err = Create(filepath.Join(dir, "result.json"), Manifest{}, true)
	wantRefusal(t, err, "is a file")
	for manifest, says := range map[string]string{
		`{"name": "a web app"}`: "not from wcnsim",
		`{"program": "wcnsim", "format_version": 2, "tables": {}}`:              "newer wcnsim",
		`{"program": "wcnsim", "format_version": 1, "files": ["../notes.txt"]}`: "outside its folder",
		`{"program": "wcnsim", "form`:                                           "damaged",
	} {
		putFile(t, dir, manifestName, manifest)
		_, err = Create(dir, Manifest{}, true)
		wantRefusal(t, err, says)
	}
	if kept, _ := os.ReadFile(filepath.Join(dir, "result.json")); string(kept) != "mine" {
		t.Errorf("the user's file now holds %q", kept)
	}
}

func TestAFolderHasOneWriter(t *testing.T) {
	dir := t.TempDir()
	first, err := Create(dir, Manifest{}, false)
	mustSucceed(t, err)
	_, err = Create(dir, Manifest{}, true)
	wantRefusal(t, err, "in use")
	_, err = Reopen(dir)
	wantRefusal(t, err, "in use")
	first.Close()
	second, err := Reopen(dir)
	mustSucceed(t, err)
	second.Close()
}

func TestAFailedWriteLeavesTheOldFile(t *testing.T) {
	dir := t.TempDir()
	putFile(t, dir, "a", "old")
	broken := errors.New("broken")
	err := WriteFile(filepath.Join(dir, "a"), func(out io.Writer) error {
		_, err := out.Write(make([]byte, 1<<20))
		return errors.Join(err, broken)
	})
	kept, _ := os.ReadFile(filepath.Join(dir, "a"))
	if !errors.Is(err, broken) || string(kept) != "old" || len(filesUnder(t, dir)) != 1 {
		t.Errorf("error %v, %d bytes, files %v", err, len(kept), filesUnder(t, dir))
	}
}

func TestNewerDocumentIsRefused(t *testing.T) {
	wantRefusal(t, DecodeJSON("a.json", []byte(`{"format_version": 3}`), 2, new(struct{})), "version 3")
}

func TestAForeignFileIsNoticedBeforeAnyChange(t *testing.T) {
	dir := t.TempDir()
	putFile(t, dir, "scenario.yaml", "mine")
	wantRefusal(t, CheckFree(dir, true, "scenario.yaml"), "did not write it")
	_, err := Create(dir, Manifest{Files: []string{"scenario.yaml"}}, true)
	wantRefusal(t, err, "did not write it")
	if left := filesUnder(t, dir); len(left) != 1 {
		t.Errorf("the refusal left %v", left)
	}
	_, err = ReadManifest(filepath.Join(dir, "misspelt"))
	wantRefusal(t, err, "there is no folder")
}
