package main

import "github.com/spf13/cobra"

// traceCommands makes the subcommands of trace. Each file adds its own from an init function.
var traceCommands []func(*app) *cobra.Command

func init() { commands = append(commands, newTraceCommand) }

func newTraceCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "trace",
		Short: "Import recorded movement, and compare it with the models",
		Example: `  wcnsim trace import sessions.csv --tz Europe/Rome --out campus
  wcnsim run campus/scenario.yaml`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	for _, newCommand := range traceCommands {
		cmd.AddCommand(newCommand(a))
	}
	return cmd
}
