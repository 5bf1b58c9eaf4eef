package main

import (
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/wcnsim/wcnsim/analysis/report"
)

func init() { commands = append(commands, newReportCommand) }

func newReportCommand(a *app) *cobra.Command {
	var options report.Options
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Write one HTML page with the figures of a result",
		Long: `Write DIR/report.html: one page that works offline, about the folder that
run, validate, price, sweep, diff or trace compare wrote with --out.

With --figures, each figure is also written to DIR/figures, with its numbers as CSV.`,
		Example: `  wcnsim report runs/small
  wcnsim report runs/small --figures pdf,png
  wcnsim report runs/small --figures svg --out paper/small`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			written, err := report.Write(cmd.Context(), args[0], options)
			if err != nil {
				return err
			}
			if !written.Complete {
				a.warnf("%s is incomplete: the page shows only its finished parts", args[0])
			}
			if written.Omitted != "" {
				a.warnf("%s", printable(written.Omitted))
			}
			if len(written.Figures) > 0 {
				a.notef("%d files of figures and their tables are in %s", len(written.Figures), filepath.Dir(written.Figures[0]))
			}
			_, err = fmt.Fprintln(a.stdout, written.Page)
			return err
		},
	}
	cmd.Flags().StringSliceVar(&options.Figures, "figures", nil, "also write each figure in these `formats`: svg, png, pdf")
	cmd.Flags().StringVar(&options.Out, "out", "", "write to this `folder` instead")
	cmd.Flags().StringVar(&options.Inputs, "inputs", "", inputsUsage)
	cmd.Flags().BoolVar(&options.Force, "force", false, "replace an earlier report that differs")
	return cmd
}
