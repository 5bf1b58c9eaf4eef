package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/operator/network"
)

// release is the version of the program, and of the Python package, whose build reads it from this line.
const release = "0.2.0"

// Exit statuses.
const (
	exitFailed      = 1
	exitBadInput    = 2
	exitInterrupted = 130
)

// app is what every command shares.
type app struct {
	stdout, stderr io.Writer
	tracker        *tracker // nil unless progress is shown
}

// commands makes the subcommands. Each file adds its own from an init function.
var commands []func(*app) *cobra.Command

// run is the whole program, and returns its exit status.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	a := &app{stdout: stdout, stderr: stderr}
	root := a.rootCommand()
	started := false // until a command starts, every error is about how it was called
	markStart(root, &started)
	explainArgs(root)
	root.SetArgs(append([]string{}, args...))
	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return 0
	case ctx.Err() != nil:
		if errors.Is(err, context.Canceled) { // which step noticed it is of no interest
			err = errors.New("interrupted")
		}
		fmt.Fprintln(stderr, "wcnsim:", err)
		return exitInterrupted
	case !started:
		fmt.Fprintf(stderr, "wcnsim: %v\nRun '%s --help' for usage.\n", err, cmd.CommandPath())
		return exitBadInput
	}
	fmt.Fprintln(stderr, "wcnsim:", err)
	if isBadInput(err) {
		return exitBadInput
	}
	return exitFailed
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "wcnsim",
		Short: "Simulate, solve and price community Wi-Fi networks",
		Long: `wcnsim simulates a community Wi-Fi network, in which subscribers share their home APs
as Linus (roam free) or Bill (pay to roam, earn a share), and Aliens only pay.

A SCENARIO is the path of a YAML file or the name of a built-in example.
Exit status: 0 success, 1 a check or the work failed, 2 bad input, 130 interrupted.`,
		Example: `  wcnsim validate small --out runs/small   # simulate, solve and compare
  wcnsim report runs/small                 # one HTML page with the figures
  wcnsim init small                        # write an example out to edit it`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	for _, newCommand := range commands {
		root.AddCommand(newCommand(a))
	}
	a.addProgress(root)
	addGuards(root)
	return root
}

// markStart makes every command under cmd set *started when its work begins.
func markStart(cmd *cobra.Command, started *bool) {
	if work := cmd.RunE; work != nil {
		cmd.RunE = func(c *cobra.Command, args []string) error {
			*started = true
			return work(c, args)
		}
	}
	for _, sub := range cmd.Commands() {
		markStart(sub, started)
	}
}

// explainArgs makes every command under cmd say what it takes when it gets too few or too many arguments.
func explainArgs(cmd *cobra.Command) {
	if check := cmd.Args; check != nil && !cmd.HasSubCommands() {
		cmd.Args = func(c *cobra.Command, args []string) error {
			switch {
			case check(c, args) == nil:
				return nil
			case len(args) == 0:
				return fmt.Errorf("an argument is missing; write %s", c.UseLine())
			}
			return fmt.Errorf("unexpected argument %q; write %s", args[len(args)-1], c.UseLine())
		}
	}
	for _, sub := range cmd.Commands() {
		explainArgs(sub)
	}
}

// version returns the release, with the commit where the build recorded one.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, s := range info.Settings {
			if s.Key == "vcs.revision" && len(s.Value) >= 12 {
				return release + "+" + s.Value[:12]
			}
		}
	}
	return release
}

// inputError marks an error as the user's to mend, for exit status 2.
type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }

// isBadInput reports whether an error is the user's to mend, whichever command met it.
func isBadInput(err error) bool {
	return errors.As(err, new(inputError)) || errors.As(err, new(dataset.Refusal)) || errors.Is(err, solver.ErrUnaffordable) ||
		errors.Is(err, solver.ErrNoSuchEquilibrium) || errors.Is(err, network.ErrNoClock)
}

// badInput marks err, unless it is nil, as caused by the input.
func badInput(err error) error {
	if err == nil {
		return nil
	}
	return inputError{err}
}

// badInputf makes an error that is caused by the input.
func badInputf(format string, args ...any) error { return inputError{fmt.Errorf(format, args...)} }
