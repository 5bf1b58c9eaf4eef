// Package testenv finds what some of this module's tests need beyond Go. Where
// a thing is missing the test skips, except under CI=true, where it fails.
//
// Tests in several top-level folders use it, so it cannot be internal. It lies under
// testdata to stay out of the module's API.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Root returns the folder that holds go.mod.
func Root(t testing.TB) string {
	t.Helper()
	dir := startDir
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		parent := filepath.Dir(dir)
		if parent == dir {
			t.Fatal("no go.mod above", startDir)
		}
		dir = parent
	}
}

// startDir is the package's folder, noted before any test changes directory.
var startDir, _ = os.Getwd()

// Shared returns the path of a file or folder in the folder "shared" beside the module.
func Shared(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(filepath.Dir(Root(t)), "shared", filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		Missing(t, "../shared/"+name)
	}
	return path
}

// Python returns the interpreter named by WCNSIM_PYTHON, which must have the
// packages of .ci/requirements.txt.
func Python(t testing.TB) string {
	t.Helper()
	path, err := exec.LookPath(os.Getenv("WCNSIM_PYTHON"))
	if err != nil {
		Missing(t, "WCNSIM_PYTHON, set to a Python that has the packages of .ci/requirements.txt")
	}
	return path
}

// Program returns the path of a program on PATH.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name+" on PATH")
	}
	return path
}

// Missing ends a test that lacks something it needs.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatal("CI needs", what)
	}
	t.Skip("needs", what)
}
