package main

import (
	"os"
	"runtime"
	"slices"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/wcnsim/wcnsim/data/dataset"
)

// addGuards makes every command under cmd keep to the CPUs of a Slurm job, and spare its own input.
func addGuards(cmd *cobra.Command) {
	if work := cmd.RunE; work != nil {
		cmd.RunE = func(c *cobra.Command, args []string) error {
			if err := checkOwnInput(c, args); err != nil {
				return err
			}
			// Every default number of workers is GOMAXPROCS, which also bounds the garbage collector.
			if workers := c.Flags().Lookup("workers"); workers == nil || !workers.Changed || workers.Value.String() == "0" {
				if granted := slurmCPUs(); granted < runtime.GOMAXPROCS(0) {
					defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(granted))
				}
			}
			return work(c, args)
		}
	}
	for _, sub := range cmd.Commands() {
		addGuards(sub)
	}
}

// slurmCPUs returns how many CPUs the program may use, which inside a Slurm job are those it was granted.
// It takes the lower of Slurm's two counts, since a job inherits the first from a job that submitted it.
func slurmCPUs() int {
	most := runtime.GOMAXPROCS(0)
	for _, name := range []string{"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"} {
		if granted, err := strconv.Atoi(os.Getenv(name)); err == nil && granted > 0 {
			most = min(most, granted)
		}
	}
	return most
}

// addingCommands put files beside what --out holds, and with --force replace only those of the same names.
var addingCommands = []string{"export", "report", "init"}

// inputFlags name a file to read, in whichever command has them.
var inputFlags = []string{"points", "memberships", "homes", "home-table", "aliens", "aps"}

// checkOwnInput refuses a --force that would remove a file named on the command line.
// The files that a scenario names are checked once it is loaded.
func checkOwnInput(cmd *cobra.Command, args []string) error {
	out := cmd.Flags().Lookup("out")
	if force, _ := cmd.Flags().GetBool("force"); !force || out == nil || !out.Changed || slices.Contains(addingCommands, cmd.Name()) {
		return nil
	}
	inputs := slices.Clone(args)
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if slices.Contains(inputFlags, flag.Name) {
			inputs = append(inputs, flagValues(flag)...)
		}
	})
	for _, input := range inputs {
		if err := dataset.CheckInput(out.Value.String(), input); err != nil {
			return err
		}
	}
	return nil
}

// flagValues returns a flag's value, or all its values if it can be repeated.
func flagValues(flag *pflag.Flag) []string {
	if list, ok := flag.Value.(pflag.SliceValue); ok {
		return list.GetSlice()
	}
	return []string{flag.Value.String()}
}
