package scenario

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace"
)

// importReport is the file of an imported folder that holds the trace.Report.
const importReport = "import.json"

// SaveImport writes an imported trace as a folder that Load opens, with a manifest that names the
// program's version. With force it replaces what wcnsim wrote there; see dataset.Create.
func SaveImport(ctx context.Context, result *trace.Result, dir, programVersion string, force bool) error {
	files, names := result.Files(), []string{importReport}
	for _, file := range files {
		names = append(names, file.Name)
	}
	manifest := dataset.Manifest{Command: "trace import", ProgramVersion: programVersion, Files: names}
	return dataset.Fill(dir, manifest, force, func(folder *dataset.Folder) error {
		if err := folder.WriteJSON(importReport, result.Report); err != nil {
			return err
		}
		for _, file := range files {
			if err := ctx.Err(); err != nil {
				return err
			}
			write := file.Write
			if file.Name == "scenario.yaml" {
				write = func(out io.Writer) error { return errors.Join(file.Write(out), writeIDTypes(out, result)) }
			}
			if err := folder.WriteFile(file.Name, write); err != nil {
				return err
			}
		}
		return nil
	})
}

// writeIDTypes adds the key ids if the trace held users or APs as integers, since the CSV files of the folder cannot say so.
func writeIDTypes(out io.Writer, result *trace.Result) (err error) {
	typeOf := func(role string, ids []string) string {
		someText := slices.ContainsFunc(result.Report.Files, func(f trace.InputFile) bool { return !holdsNumbers(f.Path, f.Columns[role]) })
		if someText || firstNonInteger(ids) >= 0 {
			return "text"
		}
		return "integer"
	}
	if user, ap := typeOf("user", result.Users), typeOf("ap", result.APs); user == "integer" || ap == "integer" {
		_, err = fmt.Fprintf(out, "ids: {user: %s, ap: %s} # as the trace had them\n", user, ap)
	}
	return err
}

// holdsNumbers reports whether a file is a typed table with numbers in that column. It reads one row, and leaves a pipe alone.
func holdsNumbers(path, column string) (numbers bool) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || column == "" {
		return false
	}
	err := dataset.ReadTable(path, table.Settings{Columns: []table.Column{{Name: column, Required: true}}}, func(t *dataset.Table) error {
		numbers = t.Next() && t.Stored(0) == dataset.AsNumbers
		return nil
	})
	return err == nil && numbers
}
