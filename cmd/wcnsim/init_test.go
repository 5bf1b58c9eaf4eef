package main

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/data/examples"
	"github.com/wcnsim/wcnsim/data/notebooks"
	"github.com/wcnsim/wcnsim/data/scenario"
)

func TestInitWritesEachExampleWhole(t *testing.T) {
	t.Chdir(t.TempDir())
	list := mustRun(t, "init", "--list").stdout
	inputs := func(ref string) []scenario.Input {
		s, err := scenario.Load(ref)
		if err != nil {
			t.Fatal(err)
		}
		inputs, err := s.Inputs()
		if err != nil {
			t.Fatal(err)
		}
		return inputs
	}
	for _, example := range examples.All() {
		dir := filepath.Join("my work", example.Name)
		mustRun(t, "init", example.Name, "--out", dir)
		if !reflect.DeepEqual(inputs(dir), inputs(example.Name)) || !strings.Contains(list, example.Summary) {
			t.Errorf("%s was not listed, or not written as it is", example.Name)
		}
	}
}

func TestInitOverwritesOnlyByForce(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("scenario.yaml", []byte("mine"), 0o666); err != nil {
		t.Fatal(err)
	}
	wcnsim(t, "init", "five", "--notebooks").wantBadInput(t, "scenario.yaml exists", "--force")
	wcnsim(t, "init", "--out", "scenario.yaml/x.yaml").wantBadInput(t, "not a folder")
	wcnsim(t, "init", "fiv").wantBadInput(t, `no example "fiv"`)
	entries, _ := os.ReadDir(".")
	if text, _ := os.ReadFile("scenario.yaml"); string(text) != "mine" || len(entries) != 1 {
		t.Fatalf("a refusal left %d files and the text %q", len(entries), text)
	}
	mustRun(t, "init", "--force")
	mustRun(t, "init", "small", "--out", "named.yml")
	if a, b := mustRun(t, "solve", "scenario.yaml"), mustRun(t, "solve", "named.yml"); a != b || a != mustRun(t, "solve", "small") {
		t.Error("the default is not small")
	}
}

func TestInitWritesTheNotebooksAlone(t *testing.T) {
	dir := t.TempDir()
	mustRun(t, "init", "--notebooks", "--out", dir)
	if entries, _ := os.ReadDir(dir); len(entries) != len(notebooks.Files()) {
		t.Errorf("it wrote %v", entries)
	}
	for name, want := range notebooks.Files() {
		if got, err := os.ReadFile(filepath.Join(dir, name)); err != nil || string(got) != string(want) {
			t.Errorf("%s differs: %v", name, err)
		}
	}
}
