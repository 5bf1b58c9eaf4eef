package main

import (
	"github.com/spf13/cobra"

	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/analysis/sweep"
)

func init() { commands = append(commands, newMergeCommand) }

func newMergeCommand(a *app) *cobra.Command {
	var output outputFlags
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "merge SHARD... --out FOLDER",
		Short: "Join the shards of a run or a sweep",
		Long: `Merge joins the folders that 'run --shard i/n' or 'sweep --shard i/n' wrote, given in any
order or as the folder that holds them. The result equals that of one process exactly,
and the shards stay as they are. Shards that are missing, doubled, foreign, incomplete
or damaged are named, and then nothing is written.`,
		Example: `  wcnsim run small --replications 100 --shard 1/2 --out shards/1
  wcnsim run small --replications 100 --shard 2/2 --out shards/2
  wcnsim merge shards --out runs/small`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			o := output.options(a).Options
			if o.Dir == "" {
				return badInputf("a merge needs --out")
			}
			dirs, sweeps := job.FindShards(args)
			if sweeps {
				d, err := sweep.Merge(dirs, o)
				if err != nil {
					return err
				}
				return a.sweepPrint(d, o.Dir, true, asJSON)
			}
			d, err := experiment.Merge(cmd.Context(), dirs, o)
			if err != nil {
				return err
			}
			return a.runPrint(d, o.Dir, asJSON)
		},
	}
	output.addFolder(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON document and nothing else")
	return cmd
}
