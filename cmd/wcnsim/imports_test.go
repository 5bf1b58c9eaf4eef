package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/data/testdata/testenv"
)

// These tests hold the code to docs/architecture.md.

const modulePath = "github.com/wcnsim/wcnsim/"

// floors gives each folder its floor. The longest prefix counts.
var floors = map[string]float64{
	"cmd": 5, "analysis": 4, "data": 3, "sim": 2, "analysis/solver": 2, "operator/network": 1.5,
	"agents": 1, "operator": 1, "channel": 1, "mobility": 1, "data/table": 0, "data/progress": 0,
}

// soleImporters names the one package, with its internal ones, that may import a library.
var soleImporters = map[string]string{
	"golang.org/x/exp/rand":          "operator/stream",
	"github.com/apache/arrow":        "data/dataset",
	"github.com/parquet-go/":         "data/dataset",
	"github.com/spf13/":              "cmd",
	"github.com/schollz/progressbar": "cmd",
}

// part returns the entry of floors that a package belongs to.
func part(pkg string) string {
	for ; pkg != "."; pkg = path.Dir(pkg) {
		if _, ok := floors[pkg]; ok {
			return pkg
		}
	}
	return ""
}

func mayImport(from, to string) bool {
	a, b := part(from), part(to)
	switch {
	case a == "" || b == "" || strings.Contains(to, "/testdata/"):
		return false
	case floors[a] == 1 && a != b:
		return a == "agents" && (b == "mobility" || b == "channel") || a == "mobility" && floors[b] == 0
	}
	return a == b || floors[b] < floors[a]
}

// sourceImports returns the imports of each package outside its tests, for every platform.
func sourceImports(t *testing.T) map[string][]string {
	t.Helper()
	root, imports := testenv.Root(t), map[string][]string{}
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, d fs.DirEntry, err error) error {
		if err == nil && d.IsDir() && name != "." && (d.Name()[0] == '.' || d.Name() == "testdata") {
			return fs.SkipDir
		}
		if err != nil || path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(root, name), nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		pkg := path.Dir(name)
		if file.Name.Name == "main" { // a generator or a driver is a command, wherever it lives
			pkg = path.Join("cmd", pkg)
		}
		imports[pkg] = append(imports[pkg], "")
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			imports[pkg] = append(imports[pkg], imported)
		}
		return nil
	})
	if err != nil || len(imports) < len(floors) {
		t.Fatalf("found %d packages: %v", len(imports), err)
	}
	return imports
}

func TestImportsKeepToTheFloors(t *testing.T) {
	if mayImport("sim", "analysis/solver") || mayImport("analysis/solver/internal/x", "sim") || mayImport("channel", "mobility") {
		t.Fatal("the rules allow too much")
	}
	for pkg, imports := range sourceImports(t) {
		for _, imported := range imports {
			if own, ok := strings.CutPrefix(imported, modulePath); ok && !mayImport(pkg, own) {
				t.Errorf("%s imports %s", pkg, own)
			}
			for library, importer := range soleImporters {
				if strings.HasPrefix(imported, library) && !strings.HasPrefix(pkg+"/", importer+"/") {
					t.Errorf("%s imports %s, which is for %s alone", pkg, imported, importer)
				}
			}
			if part(pkg) != "cmd" && slices.Contains([]string{"C", "flag", "log"}, imported) {
				t.Errorf("%s imports %s", pkg, imported)
			}
		}
	}
}

func TestPublicPackagesHaveADocAndAnExample(t *testing.T) {
	root := os.DirFS(testenv.Root(t))
	for pkg := range sourceImports(t) {
		if part(pkg) == "cmd" || strings.Contains(pkg, "/internal/") {
			continue
		}
		tests, _ := fs.Glob(root, pkg+"/*_test.go")
		runnable := slices.ContainsFunc(tests, func(name string) bool {
			text, _ := fs.ReadFile(root, name)
			return strings.Contains(string(text), "\nfunc Example") && strings.Contains(string(text), "// Output:")
		})
		if _, err := fs.Stat(root, pkg+"/doc.go"); err != nil || !runnable {
			t.Errorf("%s lacks a doc.go or a runnable Example", pkg)
		}
	}
}
