package dataset

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"testing"
)

// contents returns the text of every file below a folder, but for its lock and manifest.
func contents(t *testing.T, dir string) map[string]string {
	all := map[string]string{}
	for _, name := range filesUnder(t, dir) {
		if text, err := os.ReadFile(filepath.Join(dir, name)); err == nil && name != lockName && name != manifestName {
			all[name] = string(text)
		}
	}
	return all
}

// begin writes output whose files all hold its name.
func begin(t *testing.T, dir, name string) *Folder {
	f, err := Create(dir, Manifest{Command: name, Tables: []string{"rounds"}, Files: []string{"result", "sub/" + name}}, true)
	mustSucceed(t, err)
	for _, file := range []string{"result", "sub/" + name, "rounds/" + PartName(0), "rounds/" + PartName(len(name)), privateDir + "/checkpoint"} {
		putFile(t, f.Dir, file, name)
	}
	return f
}

func finished(t *testing.T, name string) string {
	dir := t.TempDir()
	f := begin(t, dir, name)
	mustSucceed(t, f.Finish())
	f.Close()
	putFile(t, dir, "rounds/mine", "mine")
	return dir
}

func wantOutput(t *testing.T, dir, name string) {
	t.Helper()
	m, err := ReadManifest(dir)
	if got, want := contents(t, dir), contents(t, finished(t, name)); err != nil || !m.Complete || m.Command != name || !maps.Equal(got, want) {
		t.Errorf("the folder has %v under %+v (%v), want %v", got, m, err, want)
	}
}

func TestFailedReplacementLeavesNoTrace(t *testing.T) {
	dir, broken := finished(t, "old"), errors.New("broken")
	err := Fill(dir, Manifest{Command: "newer"}, true, func(f *Folder) error { return errors.Join(f.WriteJSON("result", 1), broken) })
	if !errors.Is(err, broken) {
		t.Error(err)
	}
	wantOutput(t, dir, "old")
}

func TestReplacementWaitsForAFileInItsWay(t *testing.T) {
	dir := finished(t, "old")
	f := begin(t, dir, "newer")
	putFile(t, dir, "sub/newer", "mine")
	wantRefusal(t, f.Finish(), "in the way")
	f.Close()
	mustSucceed(t, os.Remove(filepath.Join(dir, "sub/newer")))
	f, err := ReopenReplacement(dir)
	mustSucceed(t, err)
	mustSucceed(t, f.Finish())
	f.Close()
	wantOutput(t, dir, "newer")
}

func TestMoveIsFinishedAfterACrashAtAnyStep(t *testing.T) {
	rename := func(dir, from, to string) error { return os.Rename(filepath.Join(dir, from), filepath.Join(dir, to)) }
	steps := []func(old *Folder) error{
		func(old *Folder) error { old.Manifest.Complete = false; return old.Save() },
		func(old *Folder) error { return os.Remove(old.Path("result")) },
		(*Folder).clear,
		func(old *Folder) error { return rename(old.Dir, nextDir, movingDir) },
		func(old *Folder) error { return rename(old.Dir, movingDir+"/sub", "sub") },
		func(old *Folder) error { return moveContent(old.Path(movingDir), old.Dir, manifestName) },
		func(old *Folder) error { return rename(old.Dir, movingDir+"/"+manifestName, manifestName) },
	}
	for done := range len(steps) + 1 {
		dir := finished(t, "old")
		f := begin(t, dir, "newer")
		f.Manifest.Complete = true
		mustSucceed(t, f.Save())
		for _, step := range steps[:done] {
			mustSucceed(t, step(f.replaces))
		}
		f.Close()
		mustSucceed(t, CheckFree(dir, true, "sub/newer"))
		f, err := Reopen(dir)
		mustSucceed(t, err)
		f.Close()
		wantOutput(t, dir, "newer")
	}
}

func TestInputInsideTheOutputIsRefused(t *testing.T) {
	dir := finished(t, "old")
	copied := filepath.Join(t.TempDir(), "result")
	mustSucceed(t, os.Link(filepath.Join(dir, "result"), copied))
	for _, name := range []string{"result", "sub/../sub/old", "rounds", "rounds/" + PartName(0)} {
		wantRefusal(t, CheckInput(dir, dir+"/"+name), "would remove")
	}
	for _, path := range []string{dir, filepath.Join(dir, "rounds/mine"), copied, "absent"} {
		mustSucceed(t, CheckInput(dir, path))
	}
}
