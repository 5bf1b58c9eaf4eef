package examples

import (
	"embed"
	"io/fs"
	"strings"
)

//go:embed */*.yaml */*.csv */*.wcnt
var folders embed.FS

// ScenarioFile is the name of the scenario among an example's files.
const ScenarioFile = "scenario.yaml"

// Example is a built-in scenario.
type Example struct {
	Name    string
	Summary string // one line
	Files   fs.FS  // ScenarioFile, and the tables and trace that it names
}

// All returns the examples, sorted by name.
func All() []Example {
	entries, _ := folders.ReadDir(".") // the root of an embed.FS always exists
	all := make([]Example, 0, len(entries))
	for _, entry := range entries {
		if example, ok := Find(entry.Name()); ok {
			all = append(all, example)
		}
	}
	return all
}

// Find returns the example that has the given name.
func Find(name string) (Example, bool) {
	text, err := folders.ReadFile(name + "/" + ScenarioFile)
	if err != nil {
		return Example{}, false
	}
	files, err := fs.Sub(folders, name)
	firstLine, _, _ := strings.Cut(string(text), "\n")
	return Example{name, strings.TrimPrefix(firstLine, "# "), files}, err == nil
}

// Contents returns the example's files by name.
func (e Example) Contents() (map[string][]byte, error) {
	files := map[string][]byte{}
	return files, fs.WalkDir(e.Files, ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[path], err = fs.ReadFile(e.Files, path)
		}
		return err
	})
}
