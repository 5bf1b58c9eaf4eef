package compare

import (
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
)

// Store writes the comparison of a scenario as an output folder, with a manifest that names
// the program's version. With force it replaces what wcnsim wrote there; see dataset.Create.
func (d *Document) Store(dir string, s *scenario.Scenario, programVersion string, force bool) error {
	manifest, err := s.Manifest("trace compare", programVersion, map[string]any{"replications": d.Replications, "day_types": d.DayTypes, "model": d.AnalyticModel})
	if err != nil {
		return err
	}
	manifest.Seed = d.Seed
	return dataset.Fill(dir, manifest, force, func(folder *dataset.Folder) error { return folder.WriteJSON(FileName, d) })
}
