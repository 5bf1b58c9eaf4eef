package main

import (
	"strconv"

	"github.com/spf13/cobra"

	"github.com/wcnsim/wcnsim/data/dataset"
)

func init() { commands = append(commands, newExportCommand) }

// exportSheetRows is how many rows Excel and LibreOffice open, the header included.
const exportSheetRows = 1 << 20

func newExportCommand(a *app) *cobra.Command {
	var options dataset.ExportOptions
	cmd := &cobra.Command{
		Use:   "export DIR",
		Short: "Write the tables of a run or a sweep as Parquet or CSV",
		Long: `Write each table of an output folder as one Parquet or CSV file, in DIR/export.

CSV is safe to open in a spreadsheet: text that would be run as a formula gets an
apostrophe in front, though not a plain number such as -1, and a file with text beyond
ASCII starts with a byte-order mark. Parquet keeps ids, types and units exactly.`,
		Example: `  wcnsim export runs/small --format parquet
  wcnsim export runs/small --format csv --table rounds,users --out sheets`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			watch, wipe := a.progress()
			options.Watch = watch
			done, err := dataset.Export(cmd.Context(), args[0], options)
			if wipe(); err != nil {
				return err
			}
			return a.exportPrint(args[0], options.Format, done)
		},
	}
	cmd.Flags().StringVar(&options.Format, "format", "parquet", "parquet or csv")
	cmd.Flags().StringSliceVar(&options.Tables, "table", nil, "export only these `tables`")
	cmd.Flags().StringVar(&options.Out, "out", "", "write the files to this `folder` instead")
	cmd.Flags().BoolVar(&options.Force, "force", false, "replace the files of an earlier export")
	return cmd
}

func (a *app) exportPrint(dir, format string, done *dataset.Exported) error {
	if !done.Complete {
		a.warnf("%s is incomplete: the files hold only its finished parts", dir)
	}
	for _, table := range done.Skipped {
		a.warnf("the table %s has no finished part, and was left out", printable(table))
	}
	if done.Guarded != "" {
		a.warnf("ids that a spreadsheet would run as formulas, such as %q, have an apostrophe in front; Parquet keeps them as they are", done.Guarded)
	}
	rows := [][]string{{"table", "rows", "file"}}
	for _, file := range done.Files {
		rows = append(rows, []string{file.Table, strconv.FormatInt(file.Rows, 10), file.Path})
		if format == "csv" && file.Rows >= exportSheetRows {
			a.warnf("%s has %d rows, and a spreadsheet shows only the first %d", file.Path, file.Rows, exportSheetRows-1)
		}
	}
	return a.printTable(rows)
}
