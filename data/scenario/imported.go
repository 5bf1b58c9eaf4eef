package scenario

import (
	"context"

	"github.com/wcnsim/wcnsim/data/dataset"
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
			if err := folder.WriteFile(file.Name, file.Write); err != nil {
				return err
			}
		}
		return nil
	})
}
