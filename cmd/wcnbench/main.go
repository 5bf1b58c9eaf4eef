// Command wcnbench measures wcnsim's speed beside what a researcher would use instead.
//
// From a clone, with a C compiler and a Python that has the packages of
// cmd/wcnbench/rivals/requirements.txt:
//
//	go run ./cmd/wcnbench                     # against C, Numba and Mesa
//	go run ./cmd/wcnbench -release 6fee8dd    # against release 0.1.0
//	go run ./cmd/wcnbench -features           # with channels, four plans and prices by the hour
//	go run ./cmd/wcnbench -portable           # without vector kernels
//	go run ./cmd/wcnbench -scale              # a million agents, memory, slot rows and learning
//
// Only the first needs the compiler and the packages. The others can be given together, and -rows picks some of their rows.
//
// The method and the figures are in docs/performance.md.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"regexp"
)

// options are the command's flags.
type options struct {
	python, cc                string
	release                   string
	repeats                   int
	shrink                    int
	scale, features, portable bool
	gowalla                   string
	rows                      *regexp.Regexp
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	status := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(status)
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	o := options{rows: regexp.MustCompile("")}
	flags := flag.NewFlagSet("wcnbench", flag.ContinueOnError)
	flags.SetOutput(stderr)
	flags.StringVar(&o.python, "python", cmp.Or(os.Getenv("WCNSIM_PYTHON"), "python3"), "the Python that writes the workloads; the comparison with Mesa and Numba needs them in it")
	flags.StringVar(&o.cc, "cc", "gcc", "the C compiler")
	flags.IntVar(&o.repeats, "repeats", 5, "timed runs of each program, taken in turn; the median counts")
	flags.IntVar(&o.shrink, "shrink", 1, "divide slots, rounds and agents by this, for a quick look; pricing and trace compare keep their size")
	flags.BoolVar(&o.scale, "scale", false, "measure how wcnsim scales, not how it compares")
	flags.StringVar(&o.release, "release", "", "time this tree against that `commit`, from the root of a clone")
	flags.BoolVar(&o.features, "features", false, "measure what channels, four plans and prices by the hour cost")
	flags.BoolVar(&o.portable, "portable", false, "measure a build without vector kernels")
	flags.StringVar(&o.gowalla, "gowalla", "", "the `file` of Gowalla's check-ins in New York, for two rows of -release")
	flags.Func("rows", "measure only the rows whose first cell matches this regular `expression`", func(text string) (err error) {
		o.rows, err = regexp.Compile(text)
		return err
	})
	if err := flags.Parse(args); errors.Is(err, flag.ErrHelp) {
		return 0
	} else if err != nil {
		return 2
	}
	if o.repeats < 1 || o.shrink < 1 || flags.NArg() > 0 {
		fmt.Fprintln(stderr, "wcnbench: -repeats and -shrink must be at least 1, and there are no arguments")
		return 2
	}
	if err := measure(ctx, o, stdout, stderr); err != nil {
		fmt.Fprintln(stderr, "wcnbench:", err)
		return 1
	}
	return 0
}

func measure(ctx context.Context, o options, stdout, stderr io.Writer) (err error) {
	dir, err := os.MkdirTemp("", "wcnbench")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	b := &bench{o, dir, stdout, stderr}
	if err := b.setUp(ctx); err != nil {
		return err
	}
	if o.release == "" && !o.features && !o.portable && !o.scale {
		return b.compareRivals(ctx)
	}
	for _, table := range []struct {
		asked bool
		print func(context.Context) error
	}{{o.release != "", b.compareRelease}, {o.features, b.compareFeatures}, {o.portable, b.comparePortable}, {o.scale, b.measureScale}} {
		if table.asked && ctx.Err() == nil { // one that fails does not cost the others
			err = errors.Join(err, table.print(ctx))
			fmt.Fprintln(stdout)
		}
	}
	return err
}
