package notebooks

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/data/testdata/testenv"
)

func TestNotebooksRunAndDrawTheirFigures(t *testing.T) {
	python, root, bin := testenv.Python(t), testenv.Root(t), t.TempDir()
	build := exec.CommandContext(t.Context(), "go", "build", "-o", bin, "./cmd/wcnsim")
	build.Dir = root
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	for name, content := range Files() {
		t.Run(name, func(t *testing.T) {
			var stderr bytes.Buffer
			execute := exec.CommandContext(t.Context(), python, filepath.Join(root, "data/notebooks/testdata/execute.py"), name)
			execute.Dir, execute.Stderr = t.TempDir(), &stderr
			execute.Env = append(os.Environ(), "PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"), "IPYTHONDIR="+execute.Dir)
			if err := os.WriteFile(filepath.Join(execute.Dir, name), content, 0o666); err != nil {
				t.Fatal(err)
			}
			out, err := execute.Output()
			if err != nil {
				t.Fatalf("%v\n%s", err, &stderr)
			}
			if got, want := strings.TrimSpace(string(out)), bytes.Count(content, []byte("plt.show()")); want == 0 || got != strconv.Itoa(want) {
				t.Errorf("it drew %s figures, want %d", got, want)
			}
		})
	}
}
