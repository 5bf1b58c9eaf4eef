package main

import (
	"bytes"
	"context"
	"embed"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

//go:embed rivals/*.py rivals/*.c
var rivals embed.FS

// bench is a scratch folder that holds the programs and their workloads.
type bench struct {
	options
	dir            string
	stdout, stderr io.Writer
}

func (b *bench) path(parts ...string) string {
	return filepath.Join(append([]string{b.dir}, parts...)...)
}

func (b *bench) setUp(ctx context.Context) error {
	if err := os.CopyFS(b.dir, rivals); err != nil {
		return err
	}
	return b.build(ctx, "wcnsim.exe", "")
}

func (b *bench) build(ctx context.Context, name, tags string) error {
	_, err := execute(ctx, program{args: []string{"go", "build", "-tags=" + tags, "-o", b.path(name), "github.com/wcnsim/wcnsim/cmd/wcnsim"}})
	return err
}

// workload writes a workload, and returns its folder.
func (b *bench) workload(ctx context.Context, name string, scale int) (string, error) {
	dir := b.path(fmt.Sprint(name, "-", scale))
	if _, err := os.Stat(dir); err == nil {
		return dir, nil
	}
	fmt.Fprintf(b.stderr, "writing %s at scale %d\n", name, scale)
	_, err := execute(ctx, program{args: []string{b.python, b.path("rivals", "workloads.py"), name, dir, strconv.Itoa(scale)}})
	return dir, err
}

// program is a command line, with additions to its environment.
type program struct{ args, env []string }

// by returns the same call of another executable.
func (p program) by(executable string) program {
	return program{append([]string{executable}, p.args[1:]...), p.env}
}

// wcnsim returns a call of wcnsim on a scenario or its folder. Its loader and collector get no more cores than its workers.
func (b *bench) wcnsim(cores int, command, scenario string, args ...string) program {
	return program{
		slices.Concat([]string{b.path("wcnsim.exe")}, strings.Fields(command), []string{scenario, "--json", "--workers", strconv.Itoa(cores)}, args),
		[]string{"GOMAXPROCS=" + strconv.Itoa(cores)},
	}
}

// simulate returns a run of so many slots, before -shrink, that stores a summary.
func (b *bench) simulate(cores int, scenario string, slots int, args ...string) program {
	return b.wcnsim(cores, "run", scenario, append([]string{"--slots", strconv.Itoa(max(slots/b.shrink, 1)), "--record", "summary", "--out", b.path("out"), "--force"}, args...)...)
}

// wanted reports whether -rows lets the rows of that name be measured.
func (b *bench) wanted(name string) bool { return b.rows.MatchString(name) }

// execution is what one process printed and cost.
type execution struct {
	stdout  []byte
	seconds float64 // by the wall clock
	peakMiB float64 // resident; 0 where the system does not tell
}

func execute(ctx context.Context, p program) (execution, error) {
	// The output goes to a file, since reading hundreds of megabytes from a pipe would be timed too.
	stdout, err := os.CreateTemp("", "wcnbench")
	if err != nil {
		return execution{}, err
	}
	defer func() { _, _ = stdout.Close(), os.Remove(stdout.Name()) }()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, p.args[0], p.args[1:]...)
	cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), p.env...), stdout, &stderr
	began := time.Now()
	peak, err := runForPeak(cmd)
	if err != nil {
		return execution{}, fmt.Errorf("%s: %w\n%s", cmd, err, &stderr)
	}
	e := execution{seconds: time.Since(began).Seconds(), peakMiB: peak}
	e.stdout, err = os.ReadFile(stdout.Name())
	return e, err
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// mebibytes formats a peak of memory, which 0 says is unknown.
func mebibytes(peak float64) string {
	if peak == 0 {
		return "–"
	}
	return fmt.Sprintf("%.0f", peak)
}
